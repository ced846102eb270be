//! The layers that a file has, and what to tell a user who has not mapped them.

use std::collections::BTreeMap;

use super::drawing::Layer;
use super::layers::{LayerMap, by_convention, own_name};
use super::problems::{Problems, counted};
use crate::error::{Place, excerpt};

const MOST_LISTED: usize = 60;
const MOST_SUGGESTED: usize = 12;

/// How words for walls and columns begin, in some languages, and words for what only goes with them.
const WALLS: &str =
    "wall wand wänd waend mur pared paret parede cloison column cols stütz stuetz poteau pilar glaz";
const NOT_WALLS: &str = "stem foot found dim text anno iden tag note demo";

/// The number of items on each layer.
#[derive(Default)]
pub struct Census(BTreeMap<String, usize>);

impl Census {
    pub fn add(&mut self, layer: &str, items: usize) {
        match self.0.get_mut(layer) {
            Some(count) => *count += items,
            None if items == 0 => {}
            None => drop(self.0.insert(layer.to_owned(), items)),
        }
    }

    /// Reports the patterns that match no layer.
    pub fn check(&self, map: &LayerMap, file: &Place, problems: &mut Problems) {
        let is_used = |pattern: &&super::layers::Pattern| self.0.keys().any(|name| pattern.matches(name));
        let has_walls = map.patterns.iter().filter(is_used).any(|pattern| pattern.layer == Layer::Obstacles);
        for pattern in map.patterns.iter().filter(|pattern| !is_used(pattern)) {
            let cause =
                format!("`{}` matches no layer with anything on it in {}", excerpt(&pattern.text), file.file);
            if pattern.layer == Layer::Obstacles && !has_walls {
                problems.refuse(&pattern.place, format!("{cause}. {}", self.listing()));
            } else {
                problems.warn(&pattern.place, cause);
            }
        }
    }

    /// Warns of the layers that are not read, but look as if they should be.
    pub fn warn_of_unread(&self, map: &LayerMap, file: &Place, problems: &mut Problems) {
        let looks_meant = |name: &str| {
            let lower = name.to_lowercase();
            let parts = ["wall", "exits", "walkablearea", "distributions", "waypoints"];
            lower.starts_with("jps")
                || parts.iter().any(|part| lower.contains(part))
                || by_convention(name).is_some()
        };
        let unread = self.0.iter().filter(|(name, _)| map.layer_of(name).is_none() && looks_meant(name));
        let unread = Vec::from_iter(unread);
        if !unread.is_empty() {
            let cause =
                format!("not read: {}; `layers` under [geometry] says which layers are", list(unread));
            problems.warn(file, cause);
        }
    }

    /// Its layers, the largest first.
    fn listing(&self) -> String {
        if self.0.is_empty() {
            "It has no layers".into()
        } else {
            format!("Its layers are {}", list(self.0.iter().collect()))
        }
    }

    pub fn no_usable_layer(&self) -> String {
        let cause =
            "nothing is drawn on a layer for the floor or the walls, such as `walkablearea` or `obstacles`";
        let mut names =
            Vec::from_iter(self.0.keys().filter(|name| looks_like_walls(name)).take(MOST_SUGGESTED));
        if names.is_empty() {
            names.extend(self.0.iter().max_by_key(|(_, count)| **count).map(|(name, _)| name));
        }
        if names.is_empty() {
            return cause.into();
        }
        // A wildcard takes the place of whatever TOML or a shell would trip over.
        let safe = |c: char| if c.is_control() || "\"'\\".contains(c) { '?' } else { c };
        let quoted = |name: &String| {
            let rest = name.chars().nth(255).map(|_| '*');
            format!("\"{}\"", String::from_iter(name.chars().take(255).map(safe).chain(rest)))
        };
        let names = Vec::from_iter(names.into_iter().map(quoted)).join(", ");
        format!(
            "{cause}. {}. Say which hold the walls, under [geometry] or on the command line:\n    \
             layers = {{ obstacles = [{names}] }}\n    --set 'geometry.layers.obstacles=[{names}]'\n  \
             `layers` also takes walkable, exits, starts and waypoints",
            self.listing()
        )
    }
}

fn looks_like_walls(name: &str) -> bool {
    let name = own_name(name).to_lowercase();
    let has = |stems: &str| {
        name.split(|c: char| !c.is_alphabetic())
            .any(|word| stems.split(' ').any(|stem| word.starts_with(stem)))
    };
    (has(WALLS) || name.contains("wall")) && !has(NOT_WALLS)
}

fn list(mut layers: Vec<(&String, &usize)>) -> String {
    layers.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    let each = layers.iter().take(MOST_LISTED);
    let each = each.map(|(name, count)| format!("`{}` ({})", excerpt(name), counted(**count, "item")));
    let more = (layers.len() > MOST_LISTED).then(|| format!("and {} more", layers.len() - MOST_LISTED));
    Vec::from_iter(each.chain(more)).join(", ")
}
