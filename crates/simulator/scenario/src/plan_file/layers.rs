//! Which of a file's layers are read, and as what: by the key `layers`, or else by JuPedSim's names.

use super::drawing::Layer;
use crate::error::{Place, Result};
use crate::syntax::Item;

/// In the order of [`Layer::DRAWN`].
const KEYS: [&str; 5] = ["walkable", "obstacles", "exits", "starts", "waypoints"];

#[derive(Default)]
pub struct LayerMap {
    pub patterns: Vec<Pattern>,
    /// For these, JuPedSim's names do not count.
    mapped: Vec<Layer>,
}

pub struct Pattern {
    pub layer: Layer,
    pub text: String,
    pub place: Place,
    letters: Vec<char>,
}

impl LayerMap {
    pub fn read(item: &Item) -> Result<Self> {
        let (table, mut map) = (item.table(&KEYS)?, Self::default());
        for (key, layer) in KEYS.into_iter().zip(Layer::DRAWN) {
            let Some(names) = table.get(key) else { continue };
            map.mapped.push(layer);
            for name in names.one_or_more() {
                let (text, letters) = (name.text()?.to_owned(), folded(name.text()?));
                if map.patterns.iter().any(|known| known.letters == letters && known.layer != layer) {
                    return Err(name.error("this layer is listed under another key too"));
                }
                map.patterns.push(Pattern { layer, text, place: name.place(), letters });
            }
        }
        Ok(map)
    }

    pub fn is_set(&self) -> bool {
        !self.mapped.is_empty()
    }

    pub fn maps(&self, layer: Layer) -> bool {
        self.mapped.contains(&layer)
    }

    /// Of several patterns that match, the one that spells out most wins.
    pub fn layer_of(&self, name: &str) -> Option<Layer> {
        let letters = |pattern: &&Pattern| pattern.letters.iter().filter(|c| !"*?".contains(**c)).count();
        let best = self.patterns.iter().filter(|pattern| pattern.matches(name)).max_by_key(letters);
        best.map(|pattern| pattern.layer).or_else(|| by_convention(name).filter(|&layer| !self.maps(layer)))
    }
}

impl Pattern {
    pub fn matches(&self, name: &str) -> bool {
        [name, own_name(name)].into_iter().any(|name| glob(&self.letters, &folded(name)))
    }
}

fn folded(name: &str) -> Vec<char> {
    unicode_normalization::UnicodeNormalization::nfc(name.trim()).flat_map(char::to_lowercase).collect()
}

/// A layer of an external reference is `file|name`, and `file$0$name` once that is bound.
pub fn own_name(name: &str) -> &str {
    let name = name.rsplit('|').next().unwrap_or(name);
    match name.rsplitn(3, '$').collect::<Vec<_>>()[..] {
        [own, number, _] if number.parse::<u32>().is_ok() => own,
        _ => name,
    }
}

/// `*` stands for any text, and `?` for one character.
fn glob(pattern: &[char], name: &[char]) -> bool {
    let (mut at, mut read, mut star) = (0, 0, None);
    while read < name.len() {
        match (pattern.get(at), star) {
            (Some('*'), _) => (at, star) = (at + 1, Some((at + 1, read))),
            (Some(&letter), _) if letter == '?' || letter == name[read] => (at, read) = (at + 1, read + 1),
            (_, Some((after, taken))) => (at, read, star) = (after, taken + 1, Some((after, taken + 1))),
            _ => return false,
        }
    }
    pattern[at..].iter().all(|&letter| letter == '*')
}

/// JuPedSim's names, whatever their case, prefix, separators or number, and with a suffix such as `-columns`.
pub fn by_convention(name: &str) -> Option<Layer> {
    let name = own_name(name).to_lowercase();
    let plain = name.replace(['-', '_', ' '], "");
    let whole = match plain.trim_start_matches("jps").trim_end_matches('s') {
        "walkablearea" | "walkable" => Some(Layer::Walkable),
        "exit" => Some(Layer::Exits),
        "distribution" => Some(Layer::Starts),
        "waypoint" => Some(Layer::Waypoints),
        _ => plain.contains("obstacle").then_some(Layer::Obstacles),
    };
    let words = Vec::from_iter(name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()));
    // Before a suffix, the singular is no sign of intent: `exit-signs` holds no exits.
    let (words, is_meant) = words.strip_prefix(&["jps"]).map_or((&words[..], false), |rest| (rest, true));
    let is_meant = is_meant || words.len() == 1;
    whole.or(match words {
        ["walkablearea" | "walkableareas", ..] | ["walkable", "area" | "areas", ..] => Some(Layer::Walkable),
        [first, ..] => Layer::DRAWN.into_iter().find(|layer| {
            layer.name() == *first || (is_meant && layer.name().strip_suffix('s') == Some(first))
        }),
        [] => None,
    })
}
