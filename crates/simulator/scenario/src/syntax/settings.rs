//! `KEY=VALUE` from the command line.

use toml::de::DeValue;

use super::parse::from_toml;
use super::tree::{Node, Origin, Value};
use crate::error::{Place, Result, excerpt};
use crate::limits::NESTING;

/// The key is a dotted path, in which a list's entry goes by its number or its name. A value that is not
/// TOML is text.
pub fn apply(root: &mut Node, setting: &str) -> Result<()> {
    let place = Place::file(format!("--set {}", excerpt(setting)));
    let (path, text) = setting
        .split_once('=')
        .ok_or_else(|| place.error("expected KEY=VALUE, such as simulation.dt=0.005"))?;
    let keys: Vec<&str> = path.split(['.', '[', ']']).map(str::trim).filter(|key| !key.is_empty()).collect();
    if keys.is_empty() || keys.len() > NESTING {
        return Err(place.error("expected a key such as simulation.dt before the ="));
    }
    let mut node = root;
    for key in keys {
        node = child(node, key).map_err(|cause| place.error(cause))?;
    }
    *node = match DeValue::parse(text.trim()) {
        Ok(value) => from_toml(value, &|_| Origin::Setting),
        Err(_) => Node { value: Value::Text(text.trim().to_owned()), origin: Origin::Setting },
    };
    Ok(())
}

/// Sets a value unless one is there. Returns whether the key then has this value as its text.
pub fn apply_default(root: &mut Node, path: &str, value: impl std::fmt::Display) -> Result<bool> {
    let (value, found) = (value.to_string(), path.split('.').try_fold(&mut *root, child));
    match found.map(|node| &node.value) {
        Ok(Value::Null) => apply(root, &format!("{path}={value}")).map(|()| true),
        Ok(Value::Text(text)) => Ok(*text == value),
        // Whatever is in the way gets its error when the table is read.
        _ => Ok(false),
    }
}

fn child<'a>(node: &'a mut Node, key: &str) -> Result<&'a mut Node, String> {
    if matches!(node.value, Value::Null) {
        node.value = Value::Table(Vec::new());
    }
    match &mut node.value {
        Value::Table(entries) => {
            let at = entries.iter().position(|(name, _)| name == key).unwrap_or_else(|| {
                entries.push((key.to_owned(), Node { value: Value::Null, origin: Origin::Setting }));
                entries.len() - 1
            });
            Ok(&mut entries[at].1)
        }
        Value::List(items) => {
            let is_name = |(field, name): &(String, Node)| {
                field == "name" && matches!(&name.value, Value::Text(name) if name == key)
            };
            let named = items
                .iter()
                .position(|item| matches!(&item.value, Value::Table(entries) if entries.iter().any(is_name)));
            let count = items.len();
            let entry = named.or(key.parse().ok()).and_then(|at| items.get_mut(at));
            entry.ok_or_else(|| {
                format!("`{key}` is neither a name nor a number from 0 among these {count} entries")
            })
        }
        _ => Err(format!("what comes before `{key}` is a plain value; set it as a whole")),
    }
}
