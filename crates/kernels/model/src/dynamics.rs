//! The contract between the engine and a back end.
//!
//! People are named by their index in the list that the back end was made from.

use std::sync::Arc;

use crate::{
    Cutoff, Departure, Glimpse, Layout, Model, Period, Person, PersonState, Replan, Router, Sample, Totals,
    Vec2, Walls,
};

/// Everything but the people that a back end needs.
#[derive(Clone)]
pub struct Physics {
    pub model: Model,
    pub cutoff: Cutoff,
    pub walls: Arc<dyn Walls>,
    pub seed: u64,
    pub period: Option<Period>,
    /// With floors, positions and walls are in its coordinates.
    pub layout: Option<Arc<Layout>>,
}

/// One attempt to advance time.
#[derive(Clone, Copy, Debug)]
pub struct SubStep {
    pub dt: f64,
    /// How many sub-steps came before. It selects the noise.
    pub counter: u64,
    /// Take the step even if its load is above 1.
    pub insist: bool,
}

/// What came of a [`SubStep`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Attempt {
    /// The square of `dt` over the longest stable step. Above 1, nobody moved unless the caller insisted.
    pub load: f64,
    /// Whether anyone's friction was treated implicitly.
    pub implicit: bool,
}

impl Attempt {
    /// The worse of the two in each respect.
    pub fn merge(self, other: Self) -> Self {
        Self { load: self.load.max(other.load), implicit: self.implicit || other.implicit }
    }

    pub fn taken(&self, step: &SubStep) -> bool {
        self.load <= 1.0 || step.insist
    }
}

/// Something that is done to one person between steps. They are due for steering afterwards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    /// Lets them go if they are held.
    Release,
    /// Puts them on another leg.
    Redirect(u32),
    /// Sets the desired speed.
    Speed(f64),
    /// Holds them at this velocity, which only walls change.
    Drive(Vec2),
    /// Puts them at another position.
    Place(Vec2),
    /// Right after a sub-step: puts them back at this position, which they had before it, and at rest.
    Undo(Vec2),
    Remove,
}

/// The state of a back end's Verlet lists, for tests and benchmarks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ListStatistics {
    /// The ordered pairs that the last step tried against the cutoff, idle lanes included.
    pub pairs: usize,
    /// Those of them whose entries have 32 bits, not 16.
    pub wide_pairs: usize,
    /// How often the lists have been built.
    pub builds: u64,
}

/// A crowd in motion.
pub trait Dynamics: Send {
    /// Gives new aims. Those who leave are removed and appended to `left`, in any order.
    fn steer(&mut self, replan: Replan, router: &dyn Router, left: &mut Vec<Departure>);

    /// Updates everyone from the same frozen state.
    fn advance(&mut self, step: SubStep) -> Attempt;

    /// Adds a person under an index that has not been used. They are due for steering.
    fn insert(&mut self, index: u32, person: &Person);

    /// Does nothing to someone who is not there.
    fn edit(&mut self, index: u32, edit: Edit);

    fn replace_walls(&mut self, walls: Arc<dyn Walls>);

    fn set_cutoff(&mut self, cutoff: Cutoff);

    /// Right after a step: a back end may stop stepping those who stand out of reach of anyone who moves. They are
    /// there as before for every other purpose, and wake before anyone could reach them.
    fn let_sleep(&mut self, _router: &dyn Router) {}

    /// A hint that these people are soon to be edited, and had better be awake. It replaces the last.
    fn expect_edits(&mut self, _people: &[u32]) {}

    /// Visits everyone who has not left, by rising index. Positions may lie a little outside the period,
    /// or past a joint.
    fn sample(&mut self, visitor: &mut dyn FnMut(Sample));

    /// The same in any order, which is quicker.
    fn sample_unordered(&mut self, visitor: &mut dyn FnMut(Sample)) {
        self.sample(visitor);
    }

    /// Appends everyone who has not left, in any order.
    fn glimpse(&mut self, everyone: &mut Vec<Glimpse>) {
        self.sample(&mut |person| everyone.push(person.into()));
    }

    /// Over everyone who has not left.
    fn totals(&mut self) -> Totals {
        let mut totals = Totals::default();
        self.sample(&mut |person| totals.add(&person));
        totals
    }

    fn find(&mut self, index: u32) -> Option<Sample> {
        let mut found = None;
        self.sample(&mut |person| found = found.or((person.index == index).then_some(person)));
        found
    }

    /// Writes each position plus `origin` to `table[rows[index]]`, if the table has such a row. Those who
    /// have left must have none.
    fn positions(&mut self, origin: Vec2, rows: &[u32], table: &mut [[f64; 2]]) {
        self.sample(&mut |person| {
            if let Some(row) = table.get_mut(rows[person.index as usize] as usize) {
                *row = (person.position + origin).into();
            }
        });
    }

    /// Visits everyone who has not left, by rising index. Nobody may be due for steering.
    fn save(&mut self, visitor: &mut dyn FnMut(PersonState));

    /// Fills a crowd that was made empty. A [`Person`] gives the id, the radius and the mass.
    fn restore(&mut self, people: &mut dyn Iterator<Item = (Person, PersonState)>);

    /// Forgets whatever [`Self::save`] leaves out, such as the order of people and the age of lists. From
    /// here on the crowd moves, to the bit, as one that was saved just before and then restored.
    fn canonicalize(&mut self);

    /// `None` without Verlet lists.
    fn list_statistics(&self) -> Option<ListStatistics> {
        None
    }
}
