//! One tree for TOML and JSON.

use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Place, Result};
use crate::limits::NESTING;

#[derive(Clone, Debug)]
pub struct Node {
    pub value: Value,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug)]
pub enum Origin {
    Line(u32),
    /// JSON values are known by their path alone.
    Unknown,
    Setting,
}

#[derive(Clone, Debug)]
pub enum Value {
    Null,
    Flag(bool),
    Whole(u64),
    Number(f64),
    Text(String),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

/// No TOML document starts with a brace, and every JSON scenario does.
pub fn parse(label: &str, text: &str) -> Result<Node> {
    let place = Place::file(label);
    if text.trim_start().starts_with('{') || label.to_lowercase().ends_with(".json") {
        let mut reader = serde_json::Deserializer::from_str(text);
        let root = Json(0).deserialize(&mut reader).and_then(|root| reader.end().map(|()| root));
        return root.map_err(|error| {
            place.on_line(error.line()).error(format!("not valid JSON: {error}{}", hint(text, error.line())))
        });
    }
    let line_starts: Vec<usize> = text.match_indices('\n').map(|(at, _)| at + 1).collect();
    let line = |offset: usize| line_starts.partition_point(|&start| start <= offset) + 1;
    let root = DeTable::parse(text).map_err(|error| {
        let line = line(error.span().map_or(0, |span| span.start));
        place.on_line(line).error(format!("not valid TOML: {}{}", error.message(), hint(text, line)))
    })?;
    let root = Spanned::new(0..0, DeValue::Table(root.into_inner()));
    Ok(Node { origin: Origin::Unknown, ..from_toml(root, &|offset| Origin::Line(line(offset) as u32)) })
}

/// Word processors swap in characters that look right and are not.
fn hint(text: &str, line: usize) -> &'static str {
    match text.lines().nth(line.saturating_sub(1)).unwrap_or_default() {
        line if line.contains(['“', '”', '„', '‘', '’']) => {
            "; this line has curly quotes, where straight ones are needed"
        }
        line if line.contains('\u{a0}') => "; this line has a no-break space, where a plain one is needed",
        _ => "",
    }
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

/// Reads a JSON value at this depth. Repeated keys are kept, so that they can be refused.
#[derive(Clone, Copy)]
struct Json(usize);

impl<'de> DeserializeSeed<'de> for Json {
    type Value = Node;

    fn deserialize<D: de::Deserializer<'de>>(self, reader: D) -> Result<Node, D::Error> {
        if self.0 > NESTING {
            return Err(de::Error::custom(format!("values nest more than {NESTING} deep")));
        }
        Ok(Node { value: reader.deserialize_any(self)?, origin: Origin::Unknown })
    }
}

impl<'de> Visitor<'de> for Json {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(Value::Flag(flag))
    }

    fn visit_u64<E>(self, whole: u64) -> Result<Value, E> {
        Ok(Value::Whole(whole))
    }

    fn visit_i64<E>(self, negative: i64) -> Result<Value, E> {
        Ok(Value::Number(negative as f64))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Value::Number(number))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(Self(self.0 + 1))? {
            items.push(item);
        }
        items.shrink_to_fit();
        Ok(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = map.next_key()? {
            entries.push((key, map.next_value_seed(Self(self.0 + 1))?));
        }
        entries.shrink_to_fit();
        Ok(Value::Table(entries))
    }
}
