//! Whole runs through the public API.

mod bad_input;
mod buildings;
mod changes;
mod checkpoints;
mod crowds;
mod defaults;
mod detours;
mod every_key;
mod features;
mod finite;
mod hazards;
mod known_answers;
mod parties;
mod preferences;
mod profiles;
mod route_choice;
mod stuck_people;
mod support;
mod turnstiles;
mod walls;
mod warnings;
