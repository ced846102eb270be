//! Puts people into their cells, and adds them to the densities and the queues.

use jostle_model::Vec2;
use serde::{Deserialize, Serialize};

use super::density::Density;
use super::queues::Queues;
use super::site::Site;
use crate::background::Worker;

#[derive(Clone, Serialize, Deserialize)]
pub struct Counts {
    /// The time of the first.
    pub start: Option<f64>,
    pub density: Density,
    pub queues: Queues,
    /// How often someone was in no cell, and how often in one.
    pub missed: u64,
    pub placed: u64,
    /// The highest density before `start`, if a checkpoint held no more than that.
    pub earlier_peak: Option<f64>,
}

/// Some of the people of one count.
#[derive(Default)]
pub struct Lot {
    pub positions: Vec<Vec2>,
    pub are_held_up: Vec<bool>,
    /// That of the count, if they are its last.
    pub time: Option<f64>,
}

pub struct Counter {
    pub site: Site,
    pub counts: Counts,
    /// Yet to be counted.
    pub lot: Lot,
    /// In this count so far: everyone's cell, and those of the held up.
    cells: Vec<u32>,
    held_up: Vec<u32>,
}

impl Counter {
    pub fn new(site: Site, counts: Counts) -> Self {
        Self { site, counts, lot: Lot::default(), cells: Vec::new(), held_up: Vec::new() }
    }

    /// Cells are numbered as they are met, and those that lie together should do so in memory.
    fn meet_cells_in_order(&mut self) {
        let mut positions = self.lot.positions.clone();
        positions.sort_by_cached_key(|position| [position.y / 2.0, position.x].map(|at| at as i32));
        self.site.cells_at(&positions);
    }

    fn end_count(&mut self, time: f64) {
        let Self { site, counts, cells, held_up, .. } = self;
        for cell in counts.density.cells()..site.grid.cells().len() {
            counts.density.add_cell(site.grid.shape(cell as u32).area);
        }
        counts.start.get_or_insert(time);
        counts.placed += cells.len() as u64;
        counts.queues.count(counts.density.counts, held_up, site);
        counts.density.count(std::mem::take(cells));
        held_up.clear();
    }
}

impl Worker for Counter {
    fn catch_up(&mut self) {
        if self.counts.start.is_none() {
            self.meet_cells_in_order();
        }
        let cells = self.site.cells_at(&self.lot.positions);
        self.lot.positions.clear();
        self.cells.reserve(cells.len());
        for (cell, is_held_up) in cells.into_iter().zip(self.lot.are_held_up.drain(..)) {
            match cell {
                Some(cell) if is_held_up => {
                    [&mut self.cells, &mut self.held_up].into_iter().for_each(|list| list.push(cell))
                }
                Some(cell) => self.cells.push(cell),
                None => self.counts.missed += 1,
            }
        }
        if let Some(time) = self.lot.time.take() {
            self.end_count(time);
        }
    }
}
