//! The cells of a scenario, and which of them belong together.

use std::sync::Arc;

use jostle_geometry::Grid;
use jostle_model::{Spot, Vec2};
use jostle_picture::Bounds;
use jostle_scenario::{Attribute, Setup};

/// On an open plane people may walk on for ever, so they are followed only this far beyond the plan, in m.
const SURROUNDINGS: f64 = 50.0;
/// A bound on memory, at some 150 bytes each: this many cells, and a few more for each person.
const MOST_CELLS: usize = 2_000_000;
const CELLS_PER_PERSON: usize = 4;
/// A cell whose middle is this many sides from a line may touch it.
const TOUCHING: f64 = 1.2;

pub struct Site {
    pub setup: Arc<Setup>,
    pub grid: Grid,
    /// Of what is mapped.
    bounds: [Vec2; 2],
    most_cells: usize,
}

impl Site {
    pub fn new(setup: Arc<Setup>, bounds: Bounds) -> Self {
        let ever_closed =
            setup.features.doors.iter().filter(|door| door.starts_closed || !door.changes.is_empty());
        let doors = Vec::from_iter(ever_closed.map(|door| door.line));
        // A cell must hold several people, or it would only show where each stood.
        let side = if setup.attributes[Attribute::Radius].largest() < 0.0995 { 0.25 } else { 1.0 };
        let margin = if setup.plan().is_enclosed() { f64::INFINITY } else { SURROUNDINGS };
        Self {
            grid: Grid::new(setup.plan(), &doors, side),
            bounds: [Vec2::from(bounds.min) - margin, Vec2::from(bounds.max) + margin],
            most_cells: MOST_CELLS + CELLS_PER_PERSON * setup.roster.len(),
            setup,
        }
    }

    /// `None` beyond what is mapped, or in a wall.
    pub fn cell_at(&mut self, position: Vec2) -> Option<u32> {
        if !self.is_mapped(position) {
            None
        } else if self.grid.cells().len() < self.most_cells {
            self.grid.cell_at(position, self.setup.plan())
        } else {
            self.grid.known_cell_at(position)
        }
    }

    /// The same for many, which is several times quicker.
    pub fn cells_at(&mut self, positions: &[Vec2]) -> Vec<Option<u32>> {
        let mut cells = Vec::with_capacity(positions.len());
        self.grid.guess_cells(positions, &mut cells);
        for (cell, &position) in cells.iter_mut().zip(positions) {
            if cell.is_none() || !self.is_mapped(position) {
                *cell = self.cell_at(position);
            }
        }
        cells
    }

    #[inline]
    fn is_mapped(&self, position: Vec2) -> bool {
        position.cmpge(self.bounds[0]).all() && position.cmple(self.bounds[1]).all()
    }

    /// The level of a cell, and its middle in the building's own coordinates.
    pub fn spot(&self, cell: u32) -> Spot {
        let point = self.grid.middle(cell);
        self.setup.plan().layout().map_or(Spot { level: 0, point }, |layout| layout.fold(point))
    }

    /// The floor of a level, or the one at the foot of that storey of a stair.
    pub fn storey(&self, level: usize) -> usize {
        self.setup.building().map_or(0, |building| building.levels[level].floor)
    }

    /// Its place among the building's names.
    pub fn name(&self, level: usize) -> usize {
        self.setup.building().map_or(0, |building| building.levels[level].name)
    }

    /// Adds those of [`Grid::neighbours`], and the cells beyond a periodic seam or a joint within a stair.
    #[inline]
    pub fn add_neighbours(&mut self, cell: u32, found: &mut Vec<u32>) {
        found.extend(self.grid.neighbours(cell));
        let side = self.grid.side();
        if let Some(period) = self.setup.plan().period() {
            let middle = self.grid.middle(cell);
            let (west, east) = (period.start, period.start + period.length);
            for (seam, beyond) in [(west, east - 0.1 * side), (east, west + 0.1 * side)] {
                if (middle.x - seam).abs() < TOUCHING * side {
                    found.extend(self.grid.known_cell_at(middle.with_x(beyond)));
                }
            }
        }
        let Some((building, layout)) = self.setup.building_and_layout() else { return };
        let Spot { level, point } = layout.fold(self.grid.middle(cell));
        let joints = if level < building.floors { &[][..] } else { &layout.levels()[level].joints };
        for joint in joints.iter().filter(|joint| joint.beyond >= building.floors) {
            if joint.is_within(point, TOUCHING * side) {
                let across = joint.line.nearest(point).lerp(joint.line.middle(), 0.05);
                let spot = Spot { level: joint.beyond, point: across - 0.1 * side * joint.line.normal() };
                found.extend(self.grid.known_cell_at(layout.unfold(spot)));
            }
        }
    }

    /// Whether two cells are within `range`, with no wall between them.
    pub fn are_near(&self, cells: [u32; 2], range: f64) -> bool {
        let [a, b] = cells.map(|cell| self.grid.middle(cell));
        a == b || a.distance(b) <= range && self.setup.plan().walls().clear(a, b)
    }
}
