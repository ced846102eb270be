//! From bytes to a tree of values that know where they came from.

mod item;
mod settings;
mod text;
mod tree;

pub use item::{Item, Table};
pub use settings::apply;
pub use text::read_text;
pub use tree::parse;
