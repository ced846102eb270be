//! All that is wrong with a plan file, gathered so that it can be said at once.

use std::collections::HashMap;
use std::fmt::Display;

use crate::error::{InputError, Place, Result};

/// Kinds of error, and of warning, that are spelled out.
const MOST_LISTED: usize = 40;

#[derive(Default)]
pub struct Problems {
    errors: Vec<(InputError, usize)>,
    /// Each cause's place among the errors.
    causes: HashMap<String, usize>,
    unlisted_errors: usize,
    pub warnings: Vec<String>,
    tallies: Vec<Tally>,
    unlisted_items: usize,
}

struct Tally {
    first: Place,
    fate: String,
    noun: String,
    count: usize,
}

impl Problems {
    /// Errors of one cause are counted, and the first is shown.
    pub fn refuse(&mut self, place: &Place, cause: impl Display) {
        let cause = cause.to_string();
        if let Some(&known) = self.causes.get(&cause) {
            self.errors[known].1 += 1;
        } else {
            if self.errors.len() < MOST_LISTED {
                self.causes.insert(cause.clone(), self.errors.len());
            }
            self.add(place.error(cause));
        }
    }

    pub fn add(&mut self, error: InputError) {
        if self.errors.len() < MOST_LISTED { self.errors.push((error, 1)) } else { self.unlisted_errors += 1 }
    }

    /// With the errors and the plain warnings of `other`.
    pub fn and(mut self, mut other: Self) -> Self {
        self.errors.append(&mut other.errors);
        self.unlisted_errors += other.unlisted_errors;
        self.warnings.append(&mut other.warnings);
        self
    }

    /// Keeps the error, if it is one.
    pub fn note<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.add(error)).ok()
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub fn warn(&mut self, place: &Place, cause: impl Display) {
        self.warnings.push(place.warning(cause));
    }

    /// Counts towards a warning such as "3 stray lines: left out". In `noun`, `(s)` marks the plural.
    pub fn count(&mut self, place: &Place, noun: &str, fate: &str) {
        if let Some(known) = self.tallies.iter_mut().find(|known| known.noun == noun && known.fate == fate) {
            known.count += 1;
        } else if self.tallies.len() < MOST_LISTED {
            self.tallies.push(Tally { first: place.clone(), fate: fate.into(), noun: noun.into(), count: 1 });
        } else {
            self.unlisted_items += 1;
        }
    }

    /// `outcome` is what the reading ended with. An error takes the warnings along, since they may explain it.
    pub fn conclude<T>(mut self, outcome: Result<T>, file: &Place, warnings: &mut Vec<String>) -> Result<T> {
        for Tally { first, fate, noun, count } in self.tallies {
            self.warnings.push(first.warning(match count {
                1 => format!("1 {}: {fate}", noun.replacen("(s)", "", 1)),
                _ => format!("this is the first of {count} {}: {fate}", noun.replacen("(s)", "s", 1)),
            }));
        }
        if self.unlisted_items > 0 {
            let cause = format!("{} items of yet other kinds are left out or repaired", self.unlisted_items);
            self.warnings.push(file.warning(cause));
        }
        match outcome {
            Ok(value) if self.errors.is_empty() => {
                warnings.append(&mut self.warnings);
                return Ok(value);
            }
            Ok(_) => {}
            Err(error) => self.errors.push((error, 1)),
        }
        if let ([(only, 1)], []) = (&self.errors[..], &self.warnings[..]) {
            return Err(only.clone());
        }
        let count = self.errors.iter().map(|error| error.1).sum::<usize>() + self.unlisted_errors;
        let mut lines = vec![format!("cannot be used, for {}:", counted(count, "reason"))];
        lines.extend(self.errors.iter().map(|(error, count)| match count {
            1 => error.to_string(),
            _ => format!("{error} (and {} more like it)", count - 1),
        }));
        lines.extend((self.unlisted_errors > 0).then(|| format!("and {} more", self.unlisted_errors)));
        lines.extend(self.warnings.iter().map(|warning| format!("warning: {warning}")));
        Err(file.error(lines.join("\n  ")))
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
