//! From bytes to a tree of values that know where they came from.

mod item;
mod json;
mod parse;
mod settings;
mod text;
mod tree;

pub use item::{Item, Table};
pub use json::parse_json;
pub use parse::parse;
pub use settings::{apply, apply_default};
pub use text::{decode_text, read_bytes, read_text};
pub use tree::Node;
