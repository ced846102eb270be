//! What every part of jostle agrees on: parameters, people, wall faces and the contract of a back end.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod cutoff;
mod dynamics;
mod guard;
mod joint_map;
mod layout;
pub mod limits;
mod models;
pub mod noise;
mod parameters;
mod period;
mod person;
mod relaxation;
mod route_state;
mod router;
mod specification;
mod walls;

pub use cutoff::Cutoff;
pub use dynamics::{Attempt, Dynamics, Edit, ListStatistics, Physics, SubStep};
pub use glam::DVec2 as Vec2;
pub use guard::confine;
pub use layout::{Joint, Layout, Level, Slot, Spot, View};
pub use models::*;
pub use parameters::{Domain, Parameter};
pub use period::Period;
pub use person::{Glimpse, Person, PersonState, Sample, Totals};
pub use relaxation::exponential_steps;
pub use route_state::{LegProgress, RouteState};
pub use router::{Aim, Departure, Guidance, Replan, Router, STEERED_AT_ONCE};
pub use specification::{Defaults, Specification, Spread};
pub use walls::{Face, Segment, Walls};
