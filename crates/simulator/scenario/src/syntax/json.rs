//! JSON into the tree.

use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::Item;
use super::text::hint;
use super::tree::{Node, Origin, Value};
use crate::error::{InputError, Place, Result};
use crate::limits::NESTING;

/// The key of a top-level list, and who takes its entries one at a time. The tree gets an empty list.
pub type Stream<'a> = (&'a str, &'a mut dyn FnMut(&Item) -> Result<()>);

pub fn parse_json<'a>(label: &'a str, text: &str, stream: Option<Stream<'a>>) -> Result<Node> {
    let mut sink = stream.map(|stream| Sink { label, stream, taken: 0, refusal: None });
    let mut reader = serde_json::Deserializer::from_str(text);
    let root = Json { depth: 0, sink: sink.as_mut() }.deserialize(&mut reader);
    root.and_then(|root| reader.end().map(|()| root)).map_err(|error| {
        let cause = format!("not valid JSON: {error}{}", hint(text, error.line()));
        sink.and_then(|sink| sink.refusal)
            .unwrap_or_else(|| Place::file(label).on_line(error.line()).error(cause))
    })
}

struct Sink<'a> {
    label: &'a str,
    stream: Stream<'a>,
    taken: usize,
    /// The parser's own error type could only carry its text.
    refusal: Option<InputError>,
}

impl Sink<'_> {
    fn take(&mut self, entry: &Node) -> Result<(), ()> {
        self.taken += 1;
        let item = Item::streamed(self.label, self.stream.0, self.taken - 1, entry);
        (self.stream.1)(&item).map_err(|refusal| self.refusal = Some(refusal))
    }
}

/// Reads a JSON value at this depth. Repeated keys are kept, so that they can be refused.
struct Json<'a, 'b> {
    depth: usize,
    /// Only for the root, and for the list that is streamed.
    sink: Option<&'a mut Sink<'b>>,
}

impl<'de> DeserializeSeed<'de> for Json<'_, '_> {
    type Value = Node;

    fn deserialize<D: de::Deserializer<'de>>(self, reader: D) -> Result<Node, D::Error> {
        if self.depth > NESTING {
            return Err(de::Error::custom(format!("values nest more than {NESTING} deep")));
        }
        Ok(Node { value: reader.deserialize_any(self)?, origin: Origin::Unknown })
    }
}

impl<'de> Visitor<'de> for Json<'_, '_> {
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
        let (mut items, mut sink) = (Vec::new(), self.sink.filter(|_| self.depth == 1));
        while let Some(item) = list.next_element_seed(Json { depth: self.depth + 1, sink: None })? {
            match &mut sink {
                Some(sink) => sink.take(&item).map_err(|()| de::Error::custom("refused"))?,
                None => items.push(item),
            }
        }
        items.shrink_to_fit();
        Ok(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Value, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = map.next_key::<String>()? {
            let sink = self.sink.as_deref_mut().filter(|sink| self.depth == 0 && sink.stream.0 == key);
            entries.push((key, map.next_value_seed(Json { depth: self.depth + 1, sink })?));
        }
        entries.shrink_to_fit();
        Ok(Value::Table(entries))
    }
}
