//! What every part of jostle agrees on: parameters, people, wall faces and the contract of a back end.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod access;
mod cutoff;
mod dynamics;
mod guard;
pub mod limits;
pub mod noise;
mod parameters;
mod person;
mod walls;

pub use access::{Access, Edit, PersonState};
pub use cutoff::Cutoff;
pub use dynamics::{
    Aim, Attempt, Change, Dynamics, Period, Physics, Replan, RouteState, Router, Sample, SubStep,
};
pub use glam::DVec2 as Vec2;
pub use guard::confine;
pub use parameters::{Calibrated, Domain, Helbing1995, Helbing2000, Model, Parameter};
pub use person::Person;
pub use walls::{Face, Segment, Walls};
