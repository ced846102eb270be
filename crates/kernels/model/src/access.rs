//! What checkpoints and changes from outside ask of a back end, beyond stepping.

use crate::{Cutoff, Person, RouteState, Sample, Vec2};

/// All that changes about one person during a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PersonState {
    pub index: u32,
    pub position: Vec2,
    pub velocity: Vec2,
    pub desired_speed: f64,
    pub held: bool,
    /// The offset and the replan distance of their last [`Aim`](crate::Aim).
    pub aim: Vec2,
    pub replan_distance: f64,
    /// The way that they have come since.
    pub displacement: Vec2,
    /// The largest sum of the forces that pressed on them, in N.
    pub peak_compression: f64,
    pub route: RouteState,
}

/// Something that is done to one person from outside. They count as strayed afterwards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Remove,
    /// Sets the desired speed.
    Speed(f64),
    /// Holds them at this velocity, which only walls change.
    Drive(Vec2),
}

/// Every call comes between two steps.
pub trait Access {
    /// Visits everyone who has not left, by rising index. Nobody may be due for steering.
    fn save(&mut self, visitor: &mut dyn FnMut(PersonState));

    /// Fills a crowd that was made empty. A [`Person`] gives the id, the radius and the mass.
    fn restore(&mut self, people: &mut dyn Iterator<Item = (Person, PersonState)>);

    /// Forgets whatever [`Self::save`] leaves out, such as the order of people and the age of lists. From
    /// here on the crowd moves, to the bit, as one that was saved just before and then restored.
    fn canonicalize(&mut self);

    fn find(&mut self, index: u32) -> Option<Sample>;

    /// Does nothing to someone who is not there.
    fn edit(&mut self, index: u32, edit: Edit);

    fn set_cutoff(&mut self, cutoff: Cutoff);

    /// Writes each position plus `origin` to `table[rows[index]]`, if the table has such a row. Those who
    /// have left must have none.
    fn positions(&self, origin: Vec2, rows: &[u32], table: &mut [[f64; 2]]);
}
