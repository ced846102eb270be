//! Whole runs through the public API.

mod bad_input;
mod buildings;
mod changes;
mod checkpoints;
mod crowds;
mod defaults;
mod every_key;
mod features;
mod finite;
mod known_answers;
mod route_choice;
mod stuck_people;
mod support;
mod walls;
mod warnings;
