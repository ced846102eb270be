//! What changes from outside leave behind.

use std::collections::BTreeMap;

use jostle_model::{Person, Vec2};

pub struct Edits {
    pub added: usize,
    pub removed: usize,
    /// By index, the velocity that each was given.
    pub driven: BTreeMap<u32, Vec2>,
    /// As wide, light and fast as anyone has been. The cutoff must do for such a person.
    pub extreme: Person,
    /// Someone has been edited since the last step.
    pub pending: bool,
}

impl Edits {
    pub fn new(people: &[Person]) -> Self {
        let nobody = Person { speed: 0.0, radius: 0.0, mass: f64::MAX, ..Person::at(0, Vec2::ZERO) };
        let extreme = people.iter().fold(nobody, Person::extreme);
        Self { added: 0, removed: 0, driven: BTreeMap::new(), extreme, pending: false }
    }
}
