//! One tree for TOML and JSON.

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

impl Node {
    pub fn has(&self, key: &str) -> bool {
        matches!(&self.value, Value::Table(entries) if entries.iter().any(|(name, _)| name == key))
    }

    /// The first value that lies more than `depth` lists and tables down.
    pub fn below(&self, depth: usize) -> Option<&Self> {
        let search = |child| if depth == 0 { Some(child) } else { Self::below(child, depth - 1) };
        match &self.value {
            Value::List(items) => items.iter().find_map(search),
            Value::Table(entries) => entries.iter().map(|(_, node)| node).find_map(search),
            _ => None,
        }
    }
}
