//! The key `layers`: which of a file's layers are read, and as what.

use super::drawing::Layer;
use crate::error::{Place, Result};
use crate::syntax::Item;

/// In the order of [`Layer::DRAWN`].
const KEYS: [&str; 5] = ["walkable", "obstacles", "exits", "starts", "waypoints"];

pub struct LayerMap {
    patterns: Vec<(Layer, String, Place)>,
}

impl LayerMap {
    pub fn read(item: &Item) -> Result<Self> {
        let (table, mut patterns) = (item.table(&KEYS)?, Vec::new());
        for (key, layer) in KEYS.into_iter().zip(Layer::DRAWN) {
            for name in table.get(key).iter().flat_map(Item::one_or_more) {
                patterns.push((layer, name.text()?.to_owned(), name.place()));
            }
        }
        Ok(Self { patterns })
    }
}
