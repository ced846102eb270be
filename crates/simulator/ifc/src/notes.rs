//! What was left out or assumed.

/// Of a longer list, only this many names are given.
const MOST_NAMES: usize = 6;

#[derive(Default)]
pub struct Notes {
    /// What may change a result, each with the things that it holds for.
    warnings: Vec<(String, Vec<String>)>,
    assumptions: Vec<(String, Vec<String>)>,
}

impl Notes {
    pub(crate) fn warn(&mut self, what: &str, thing: impl Into<String>) {
        add(&mut self.warnings, what, thing.into());
    }

    pub(crate) fn assume(&mut self, what: &str, thing: impl Into<String>) {
        add(&mut self.assumptions, what, thing.into());
    }

    /// With the first few things that each holds for.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().map(|note| sentence(note, MOST_NAMES))
    }

    /// The assumptions, and in full those warnings that were cut short.
    pub fn details(&self) -> impl Iterator<Item = String> {
        let long = self.warnings.iter().filter(|(_, things)| things.len() > MOST_NAMES);
        long.chain(&self.assumptions).map(|note| sentence(note, usize::MAX))
    }
}

fn add(notes: &mut Vec<(String, Vec<String>)>, what: &str, thing: String) {
    match notes.iter_mut().find(|(known, _)| known == what) {
        Some((_, things)) => things.push(thing),
        None => notes.push((what.into(), vec![thing])),
    }
}

fn sentence((what, things): &(String, Vec<String>), most: usize) -> String {
    let listed = things[..things.len().min(most)].join(", ");
    match things.len().saturating_sub(most) {
        0 => format!("{what}: {listed}"),
        more => format!("{what}: {listed} and {more} more"),
    }
}
