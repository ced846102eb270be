//! CSV sheets, Markdown tables and SVG charts.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

pub mod axis;
pub mod chart;
pub mod markdown;
pub mod paths;
pub mod sheet;
