//! Markdown tables, and the marked blocks of a page that hold them.

use anyhow::{Context, Result};

use crate::sheet::{Row, Sheet};

const START: &str = "<!-- table: ";
const END: &str = "<!-- end of table -->";

/// Three significant digits, or a dash for a missing figure.
pub fn figure(value: Option<f64>) -> String {
    match value {
        Some(0.0) => "0".to_owned(),
        Some(value) if (0.01..1e5).contains(&value.abs()) => {
            format!("{value:.*}", (2.0 - value.abs().log10().floor()).max(0.0) as usize)
        }
        Some(value) => format!("{value:.1e}"),
        None => "–".to_owned(),
    }
}

pub fn ratio(above: Option<f64>, below: Option<f64>) -> Option<f64> {
    Some(above? / below?)
}

pub fn times(ratio: Option<f64>) -> String {
    ratio.map_or(figure(None), |ratio| figure(Some(ratio)) + "×")
}

pub fn percent(share: Option<f64>) -> String {
    share.map_or(figure(None), |share| format!("{:.0}%", 100.0 * share))
}

/// A table with a line for each row of a sheet, built column by column.
pub struct Table {
    sheet: Sheet,
    /// The heading, the rule below it, and the cells.
    lines: Vec<String>,
}

impl Table {
    pub fn new(sheet: Sheet) -> Self {
        Self { lines: vec!["|".to_owned(); sheet.0.len() + 2], sheet }
    }

    fn add(mut self, heading: &str, rule: &str, cell: impl Fn(&Row) -> String) -> Self {
        let cells = [heading.to_owned(), rule.to_owned()].into_iter().chain(self.sheet.0.iter().map(cell));
        for (line, cell) in self.lines.iter_mut().zip(cells) {
            *line += &format!(" {cell} |");
        }
        self
    }

    /// A column of the sheet as it is.
    pub fn text(self, heading: &str, column: &str) -> Self {
        self.add(heading, "---", |row| row.text(column).to_owned())
    }

    /// A column of the sheet as code.
    pub fn code(self, heading: &str, column: &str) -> Self {
        self.add(heading, "---", |row| format!("`{}`", row.text(column)))
    }

    /// A column of the sheet as figures.
    pub fn number(self, heading: &str, column: &str) -> Self {
        self.computed(heading, |row| figure(row.number(column)))
    }

    pub fn computed(self, heading: &str, cell: impl Fn(&Row) -> String) -> Self {
        self.add(heading, "---:", cell)
    }
}

/// `page` with the content of each marked block replaced by the table of its name.
pub fn fill(page: &str, table: impl Fn(&str) -> Result<Table>) -> Result<String> {
    let mut blocks = page.split(START);
    let mut filled = blocks.next().unwrap_or_default().to_owned();
    for block in blocks {
        let (name, rest) = block.split_once(" -->").context("a table's first marker is not closed")?;
        let (_, after) =
            rest.split_once(END).with_context(|| format!("the table `{name}` has no `{END}`"))?;
        let table = table(name).with_context(|| format!("cannot make the table `{name}`"))?;
        filled += &format!("{START}{name} -->\n{}\n{END}{after}", table.lines.join("\n"));
    }
    Ok(filled)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sheet::row;

    fn table(name: &str) -> Result<Table> {
        Ok(Table::new(Sheet(vec![row!(x = 1.23456)])).number(name, "x"))
    }

    #[test]
    fn only_the_marked_block_changes() {
        let page = "before\n<!-- table: a -->\nstale\n<!-- end of table -->\nafter\n";
        assert_eq!(fill(page, table).unwrap(), page.replace("stale", "| a |\n| ---: |\n| 1.23 |"));
    }

    #[test]
    fn an_open_block_does_not_swallow_the_text_up_to_the_next() {
        let page = "<!-- table: a -->\nprose\n<!-- table: b -->\n<!-- end of table -->";
        assert!(fill(page, table).unwrap_err().to_string().contains("`a` has no"));
    }
}
