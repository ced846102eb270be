//! People files, as spreadsheets and scripts write them.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use csv::{ReaderBuilder, StringRecord};
use jostle_model::Vec2;

use crate::attributes::Attribute;
use crate::draft::{Listed, NO_ID};
use crate::error::{Result, excerpt};
use crate::files::File;
use crate::limits;
use crate::local_origin::LocalOrigin;

const PLACE: RangeInclusive<f64> = -limits::COORDINATE..=limits::COORDINATE;
const VELOCITY: RangeInclusive<f64> = -*limits::SPEED.end()..=*limits::SPEED.end();

/// A column's name, the unit that may follow it in brackets, and its values.
type Column = (&'static str, &'static str, RangeInclusive<f64>);

const OWN_COLUMNS: [Column; 7] = [
    ("id", "", 0.0..=(NO_ID - 1) as f64),
    ("x", "m", PLACE),
    ("y", "m", PLACE),
    ("vx", "m/s", VELOCITY),
    ("vy", "m/s", VELOCITY),
    ("goal_x", "m", PLACE),
    ("goal_y", "m", PLACE),
];

/// The file's own, and then one for each attribute.
static COLUMNS: LazyLock<Vec<Column>> = LazyLock::new(|| {
    let attributes = Attribute::ALL.map(Attribute::declaration);
    OWN_COLUMNS.into_iter().chain(attributes.map(|one| (one.key, one.unit, one.range.clone()))).collect()
});

/// In the order of [`COLUMNS`].
type Row = [Option<f64>; OWN_COLUMNS.len() + Attribute::ALL.len()];

/// The header must be among this many lines with text.
const HEADER_SEARCH: usize = 20;

/// The columns that name a floor: someone's own, and their goal's.
const FLOOR_COLUMNS: [&str; 2] = ["floor", "goal_floor"];

/// The level of those for whom the file names none.
#[derive(Clone, Copy)]
pub struct Floors {
    pub level: usize,
    /// Whether the group has no other.
    pub is_alone: bool,
}

pub fn read(
    file: &File,
    floors: Floors,
    local_origin: &mut LocalOrigin,
    warnings: &mut Vec<String>,
) -> Result<Listed> {
    let (text, place) = (file.text()?, file.place());
    let (offset, delimiter) = find_header(&text)
        .ok_or_else(|| place.error("no header row with the columns `x` and `y` was found"))?;
    let lines_before = text[..offset].matches('\n').count();
    let text = if delimiter == b' ' {
        Cow::Owned(single_spaced(&text[offset..]))
    } else {
        Cow::Borrowed(&text[offset..])
    };

    let (mut reader, mut record) = (reader(&text, delimiter), StringRecord::new());
    let mut listed = Listed { place: place.clone(), ..Listed::default() };
    let mut table: Option<Header> = None;
    while reader.read_record(&mut record).map_err(|cause| place.error(cause))? {
        // A record's position is where the empty lines before it start.
        let (start, line) = record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
        let line = lines_before + line + text[start..].bytes().take_while(|&byte| byte == b'\n').count();
        let failed = |cause| place.on_line(line).error(cause);
        match &mut table {
            None => {
                let columns =
                    table.insert(Header::new(&record, local_origin.building.is_some()).map_err(failed)?);
                if columns.floors[0].is_some() && !floors.is_alone {
                    return Err(failed(
                        "this has a column `floor`, so its group must not name several floors".into(),
                    ));
                }
                let is_ignored = |&(at, name): &(usize, &str)| {
                    columns.kinds[at].is_none()
                        && !columns.floors.contains(&Some(at))
                        && !name.trim().is_empty()
                };
                for (_, name) in record.iter().enumerate().filter(is_ignored) {
                    let warning = place.warning(format!("the column `{}` is not used", excerpt(name)));
                    warnings.extend((!warnings.contains(&warning)).then_some(warning));
                }
            }
            Some(_) if listed.people.len() == limits::PEOPLE => {
                return Err(failed(format!("more than {} people", limits::PEOPLE)));
            }
            Some(_) if record.iter().all(|cell| cell.trim().is_empty()) || is_comment(&record) => {}
            Some(columns) if listed.people.is_empty() && columns.are_units(&record) => {}
            Some(columns) => columns
                .values(&record, line)
                .and_then(|row| {
                    let levels = columns.levels(&record, floors.level, local_origin)?;
                    add(&mut listed, row, levels, line, local_origin)
                })
                .map_err(failed)?,
        }
    }
    if listed.people.is_empty() {
        warnings.push(place.warning("there is nobody in it"));
    }
    // Semicolons are what a spreadsheet writes where commas are decimal.
    match table.filter(|columns| !columns.has_decimal_comma && delimiter != b';').and_then(|columns| columns.doubt) {
        Some((cell, line)) => Err(place.on_line(line).error(format!(
            "`{cell}` is ambiguous, since its comma may separate thousands or decimals; write it with a point or without the comma"
        ))),
        None => Ok(listed),
    }
}

/// A spreadsheet's errors, such as `#N/A` and `#REF!`, start as a comment does, but stand for a lost value.
fn is_comment(record: &StringRecord) -> bool {
    let is_error =
        |rest: &str| !rest.is_empty() && rest.chars().all(|c| c.is_uppercase() || "/0!?#".contains(c));
    record[0].trim().strip_prefix('#').is_some_and(|rest| record.len() == 1 || !is_error(rest))
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

fn single_spaced(text: &str) -> String {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

/// Where the header starts, and what separates its columns.
fn find_header(text: &str) -> Option<(usize, u8)> {
    let starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
    let lines = starts.zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()).take(HEADER_SEARCH);
    // Spaces come last, since a title may well speak of x and y.
    [&b",;\t|"[..], b" "].into_iter().find_map(|delimiters| {
        lines.clone().find_map(|(start, line)| {
            // NumPy writes its header as a comment.
            let header = line.trim_start_matches(['#', ' ']);
            let splits = |delimiter: &&u8| {
                let cells =
                    reader(header, **delimiter).records().next().and_then(Result::ok).unwrap_or_default();
                ["x", "y"].iter().all(|&name| cells.iter().any(|cell| name_and_unit(cell).0 == name))
            };
            delimiters.iter().find(splits).map(|&delimiter| (start + line.len() - header.len(), delimiter))
        })
    })
}

fn name_and_unit(cell: &str) -> (String, String) {
    let cell = unquoted(cell).to_lowercase();
    let (name, unit) = cell.split_once(['(', '[']).unwrap_or((&cell, ""));
    (name.trim().replace([' ', '-', '\u{a0}'], "_"), unit.trim_end_matches([')', ']']).trim().to_owned())
}

/// A space after the delimiter keeps the reader from taking off the quotes.
fn unquoted(cell: &str) -> &str {
    cell.trim().trim_matches('"').trim()
}

struct Header {
    /// For each cell of a row, which of [`COLUMNS`] it is.
    kinds: Vec<Option<usize>>,
    /// The cells that are [`FLOOR_COLUMNS`].
    floors: [Option<usize>; 2],
    /// The first decimal mark that was met, and its line.
    mark: Option<(char, usize)>,
    /// The first number such as `1,250`, and its line. Any comma that cannot separate thousands settles it.
    doubt: Option<(String, usize)>,
    has_decimal_comma: bool,
}

impl Header {
    fn new(header: &StringRecord, has_floors: bool) -> Result<Self, String> {
        let (mut kinds, mut floors) = (Vec::new(), [None; 2]);
        let is_idle = |key: &str| {
            !has_floors && Attribute::ALL.iter().any(|one| one.needs_floors() && one.key() == key)
        };
        let known = || {
            COLUMNS
                .iter()
                .map(|column| column.0)
                .chain(FLOOR_COLUMNS.into_iter().filter(|_| has_floors))
                .filter(|key| !is_idle(key))
        };
        for (name, unit) in header.iter().map(name_and_unit) {
            let is_it = |key: &str| key.replace('_', "") == name.replace('_', "");
            if let Some(column) = FLOOR_COLUMNS.into_iter().position(is_it).filter(|_| has_floors) {
                if floors[column].replace(kinds.len()).is_some() {
                    return Err(format!("the column `{name}` appears twice"));
                }
                kinds.push(None);
                continue;
            }
            let kind = COLUMNS.iter().position(|column| is_it(column.0) && !is_idle(column.0));
            let misspelt =
                |known: &&str| known.len() > 3 && strsim::damerau_levenshtein(known, &excerpt(&name)) <= 1;
            match (kind, known().find(misspelt)) {
                (Some(_), _) if kinds.contains(&kind) => {
                    return Err(format!("the column `{name}` appears twice"));
                }
                (Some(kind), _) if !unit.is_empty() && unit != COLUMNS[kind].1 => {
                    return Err(format!(
                        "the column `{name}` is in {unit}, but must be in {}",
                        COLUMNS[kind].1
                    ));
                }
                (None, Some(known)) => {
                    return Err(format!("unknown column `{name}`; did you mean `{known}`?"));
                }
                _ => kinds.push(kind),
            }
        }
        Ok(Self { kinds, floors, mark: None, doubt: None, has_decimal_comma: false })
    }

    /// Someone's level, and their goal's. Each defaults to the one before it.
    fn levels(
        &self,
        record: &StringRecord,
        default: usize,
        local_origin: &LocalOrigin,
    ) -> Result<[usize; 2], String> {
        let named = |column: usize| {
            let cell = unquoted(record.get(self.floors[column]?)?);
            let level = local_origin.building.as_ref().filter(|_| !cell.is_empty())?.level_named(cell);
            Some(level.map_err(|cause| format!("column `{}`: {cause}", FLOOR_COLUMNS[column])))
        };
        let own = named(0).unwrap_or(Ok(default))?;
        Ok([own, named(1).unwrap_or(Ok(own))?])
    }

    /// Whether a row only says which units the columns are in, and those are ours.
    fn are_units(&self, record: &StringRecord) -> bool {
        record.iter().zip(&self.kinds).all(|(cell, kind)| {
            let unit = unquoted(cell).trim_matches(['(', ')', '[', ']']);
            kind.is_none_or(|kind| ["", "-", COLUMNS[kind].1].contains(&unit))
        })
    }

    fn values(&mut self, record: &StringRecord, line: usize) -> Result<Row, String> {
        if record.iter().skip(self.kinds.len()).any(|cell| !cell.trim().is_empty()) {
            let (cells, columns) = (record.len(), self.kinds.len());
            return Err(format!(
                "{cells} values under {columns} columns; with decimal commas, separate the columns by `;`"
            ));
        }
        let mut values: Row = [None; _];
        for (at, cell) in record.iter().map(unquoted).enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let Some(kind) = self.kinds[at] else { continue };
            let (name, _, range) = &COLUMNS[kind];
            let value = self.number(cell, line).map_err(|cause| format!("column `{name}`: {cause}"))?;
            if !range.contains(&value) || (*name == "id" && value.fract() != 0.0) {
                let (kind, from, to) =
                    (if *name == "id" { "whole number" } else { "number" }, range.start(), range.end());
                return Err(format!(
                    "column `{name}`: expected a {kind} from {from} to {to}, found {}",
                    excerpt(cell)
                ));
            }
            values[kind] = Some(value);
        }
        Ok(values)
    }

    fn note_comma(&mut self, cell: &str, line: usize) {
        let (whole, rest) = cell.trim_start_matches(['-', '+', '−']).split_once(',').unwrap_or_default();
        if !(rest.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0')) {
            self.has_decimal_comma = true;
        } else if self.doubt.is_none() {
            self.doubt = Some((excerpt(cell), line));
        }
    }

    fn number(&mut self, cell: &str, line: usize) -> Result<f64, String> {
        // The last mark is the decimal one. In a file that uses both, one may separate thousands instead.
        let mark = cell.bytes().rfind(|byte| matches!(byte, b'.' | b',')).map(char::from);
        // One that comes twice can only separate thousands.
        let mark = mark.filter(|&mark| cell.find(mark) == cell.rfind(mark));
        if let Some(mark) = mark {
            if mark == ',' {
                self.note_comma(cell, line);
            }
            let (first, first_line) = *self.mark.get_or_insert((mark, line));
            if mark != first {
                return Err(format!(
                    "`{}` is ambiguous, since line {first_line} has `{first}` as the decimal mark",
                    excerpt(cell)
                ));
            }
        }
        let plain = || {
            let (whole, fraction) = mark.and_then(|mark| cell.rsplit_once(mark)).unwrap_or((cell, "0"));
            let mut thousands = whole.split(['.', ',', ' ', '\u{a0}', '\u{202f}', '\'', '’']);
            let mut digits = thousands.next()?.to_owned();
            for group in thousands {
                digits += Some(group).filter(|group| group.len() == 3)?;
            }
            digits.ends_with(|last: char| last.is_ascii_digit() || mark.is_some()).then_some(())?;
            format!("{digits}.{fraction}").replace('−', "-").parse().ok()
        };
        cell.parse().ok().or_else(plain).ok_or_else(|| format!("`{}` is not a number", excerpt(cell)))
    }
}

fn add(
    listed: &mut Listed,
    row: Row,
    [level, goal_level]: [usize; 2],
    line: usize,
    local_origin: &mut LocalOrigin,
) -> Result<(), String> {
    let [id, x, y, vx, vy, goal_x, goal_y, attributes @ ..] = row;
    let position = local_origin.point(x.zip(y).ok_or("`x` and `y` must both have a value")?.into())?;
    if goal_x.is_some() || goal_y.is_some() {
        let goal =
            local_origin.goal(goal_x.zip(goal_y).ok_or("`goal_x` and `goal_y` go together")?.into())?;
        listed.goals.resize(listed.people.len(), None);
        listed.goals.push(Some(local_origin.place(goal, goal_level)?));
    }
    let person = listed.push(local_origin.place(position, level)?, line);
    person.id = id.map_or(NO_ID, |id| id as u32);
    person.velocity = Vec2::new(vx.unwrap_or(0.0), vy.unwrap_or(0.0));
    for (attribute, value) in Attribute::ALL.into_iter().zip(attributes) {
        value.into_iter().for_each(|value| listed.give(attribute, value));
    }
    Ok(())
}
