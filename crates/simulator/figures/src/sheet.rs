//! A CSV file in memory, with cells found by the name of their column.

use std::fmt::Display;
use std::path::Path;

use anyhow::{Context, Result, ensure};

/// Makes a [`Row`] from `column = value` pairs.
#[macro_export]
macro_rules! row {
    ($($column:ident = $value:expr),* $(,)?) => {
        $crate::sheet::Row::default()$(.with(stringify!($column), $value))*
    };
}
pub use row;

/// Four significant digits, which is more than any timing here is good for.
pub fn rounded(value: f64) -> String {
    let scientific = format!("{value:.3e}");
    let plain = value == 0.0 || (1e-3..1e6).contains(&value.abs());
    scientific.parse::<f64>().ok().filter(|_| plain).map_or(scientific, |value| value.to_string())
}

/// An empty cell for a figure that could not be measured.
pub fn optional(value: Option<f64>) -> String {
    value.map(rounded).unwrap_or_default()
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row(Vec<(String, String)>);

impl Row {
    pub fn with(mut self, column: &str, value: impl Display) -> Self {
        self.0.push((column.to_owned(), value.to_string()));
        self
    }

    /// Empty if there is no such column.
    pub fn text(&self, column: &str) -> &str {
        self.0.iter().find(|(name, _)| name == column).map_or("", |(_, value)| value)
    }

    pub fn number(&self, column: &str) -> Option<f64> {
        self.text(column).parse().ok()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet(pub Vec<Row>);

impl Sheet {
    pub fn read(path: &Path) -> Result<Self> {
        let read = || -> csv::Result<Self> {
            let mut reader = csv::Reader::from_path(path)?;
            let header = reader.headers()?.clone();
            let row = |cells: csv::StringRecord| {
                header.iter().zip(&cells).fold(Row::default(), |row, (column, cell)| row.with(column, cell))
            };
            reader.records().map(|cells| cells.map(row)).collect::<Result<_, _>>().map(Self)
        };
        read().with_context(|| format!("cannot read {}", path.display()))
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let write = || -> Result<()> {
            let mut writer = csv::Writer::from_path(path)?;
            if let Some(Row(first)) = self.0.first() {
                writer.write_record(first.iter().map(|(column, _)| column))?;
            }
            for Row(cells) in &self.0 {
                writer.write_record(cells.iter().map(|(_, value)| value))?;
            }
            Ok(writer.flush()?)
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    }

    /// Fails unless every row has these columns.
    pub fn require(&self, columns: &[&str]) -> Result<()> {
        for &column in columns {
            let present = |row: &Row| row.0.iter().any(|(name, _)| name == column);
            ensure!(self.0.iter().all(present), "there is no column `{column}`");
        }
        Ok(())
    }

    pub fn filter(&self, keep: impl Fn(&Row) -> bool) -> Self {
        Self(self.0.iter().filter(|row| keep(row)).cloned().collect())
    }

    /// The rows that have `value` in `column`.
    pub fn with(&self, column: &str, value: impl Display) -> Self {
        let value = value.to_string();
        self.filter(|row| row.text(column) == value)
    }

    /// The number in the first row.
    pub fn number(&self, column: &str) -> Option<f64> {
        self.0.first()?.number(column)
    }

    /// The numbers in two columns, from the rows that have both.
    pub fn points(&self, x: &str, y: &str) -> Vec<(f64, f64)> {
        self.0.iter().filter_map(|row| row.number(x).zip(row.number(y))).collect()
    }

    /// The rows by their values in `columns`, joined by spaces, in the order of first appearance.
    pub fn groups(&self, columns: &[&str]) -> Vec<(String, Self)> {
        let mut groups: Vec<(String, Self)> = Vec::new();
        for row in &self.0 {
            let key = columns.iter().map(|column| row.text(column)).collect::<Vec<_>>().join(" ");
            match groups.iter_mut().find(|(known, _)| *known == key) {
                Some((_, group)) => group.0.push(row.clone()),
                None => groups.push((key, Self(vec![row.clone()]))),
            }
        }
        groups
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sheet_survives_its_file() {
        let sheet =
            Sheet(vec![row!(name = "a, b", x = rounded(1.23456e-7)), row!(name = "c", x = optional(None))]);
        let file = tempfile::NamedTempFile::new().unwrap();
        sheet.write(file.path()).unwrap();
        assert_eq!(Sheet::read(file.path()).unwrap(), sheet);
        assert_eq!(sheet.with("name", "a, b").number("x"), Some(1.235e-7));
        assert_eq!(sheet.with("name", "c").number("x"), None);
    }
}
