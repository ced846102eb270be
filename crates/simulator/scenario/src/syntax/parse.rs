//! TOML or JSON into the tree.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::json::{Stream, parse_json};
use super::text::hint;
use super::tree::{Node, Origin, Value};
use crate::error::{Place, Result};
use crate::limits::NESTING;

/// No TOML document starts with a brace, and every JSON scenario does.
pub fn parse<'a>(label: &'a str, text: &str, stream: Option<Stream<'a>>) -> Result<Node> {
    let place = Place::file(label);
    if text.trim_start().starts_with('{') || label.to_lowercase().ends_with(".json") {
        return parse_json(label, text, stream);
    }
    let line_starts: Vec<usize> = text.match_indices('\n').map(|(at, _)| at + 1).collect();
    let line = |offset: usize| line_starts.partition_point(|&start| start <= offset) + 1;
    let root = DeTable::parse(text).map_err(|error| {
        let line = line(error.span().map_or(0, |span| span.start));
        place.on_line(line).error(format!("not valid TOML: {}{}", error.message(), hint(text, line)))
    })?;
    let root = Spanned::new(0..0, DeValue::Table(root.into_inner()));
    let root = from_toml(root, &|offset| Origin::Line(line(offset) as u32));
    if let Some(&Node { origin: Origin::Line(line), .. }) = root.below(NESTING) {
        return Err(place.on_line(line as usize).error(format!("values nest more than {NESTING} deep")));
    }
    Ok(Node { origin: Origin::Unknown, ..root })
}

pub fn from_toml(value: Spanned<DeValue>, origin: &impl Fn(usize) -> Origin) -> Node {
    let start = value.span().start;
    let value = match value.into_inner() {
        DeValue::Boolean(flag) => Value::Flag(flag),
        DeValue::Integer(digits) => match u64::from_str_radix(digits.as_str(), digits.radix()) {
            Ok(whole) => Value::Whole(whole),
            Err(_) => Value::Number(digits.as_str().parse().unwrap_or(f64::INFINITY)),
        },
        DeValue::Float(digits) => Value::Number(digits.as_str().parse().unwrap_or(f64::NAN)),
        DeValue::String(text) => Value::Text(text.into_owned()),
        DeValue::Datetime(moment) => Value::Text(moment.to_string()),
        DeValue::Array(items) => Value::List(items.into_iter().map(|item| from_toml(item, origin)).collect()),
        DeValue::Table(entries) => {
            let entries = entries
                .into_iter()
                .map(|(key, item)| (key.into_inner().into_owned(), from_toml(item, origin)));
            Value::Table(entries.collect())
        }
    };
    Node { value, origin: origin(start) }
}
