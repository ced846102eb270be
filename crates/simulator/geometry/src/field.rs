//! The shortest way to one target from anywhere in a mesh.

use jostle_model::Vec2;

use crate::beam::Beam;
use crate::propagation::Propagation;
use crate::{Area, Mesh, Spot};

/// A waypoint nearer than this, in m, counts as passed.
pub const PASSED: f64 = 0.02;

/// The first straight piece of a shortest way.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    /// A unit vector, or zero on the target's edge.
    pub direction: Vec2,
    /// How far that piece goes.
    pub length: f64,
    /// Whether the ways from nearby meet at its end. If not, they run in parallel.
    pub converges: bool,
    /// From that end away from its wall, as far as there is room. Zero at a target.
    pub leeway: Vec2,
    /// The length of the whole way.
    pub remaining: f64,
}

/// An exact shortest-path map: for each triangle, the few beams that reach it.
pub struct Field {
    /// The cells that have an entry in `starts`, in order.
    cells: Vec<u32>,
    starts: Vec<u32>,
    beams: Vec<Beam>,
    focus: Vec2,
    bound: f64,
}

impl Field {
    /// To the nearest of `areas`.
    pub fn to_areas<'a>(mesh: &Mesh, areas: impl IntoIterator<Item = &'a Area>) -> Self {
        let mut propagation = Propagation::new(mesh, None);
        areas.into_iter().for_each(|area| propagation.start_at_area(area));
        Self::finish(mesh, propagation, None)
    }

    /// To a point of the mesh. With a `focus`, the field covers only the surroundings of the way from there.
    pub fn to_point(mesh: &Mesh, point: Vec2, focus: Option<Spot>) -> Self {
        let mut propagation = Propagation::new(mesh, focus);
        propagation.start_at_point(point);
        Self::finish(mesh, propagation, focus)
    }

    fn finish(mesh: &Mesh, mut propagation: Propagation, focus: Option<Spot>) -> Self {
        propagation.run();
        let mut found = propagation.beams;
        found.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.remaining.total_cmp(&b.1.remaining)));
        let mut cells: Vec<u32> = match focus {
            Some(_) => found.iter().map(|(cell, _)| *cell).collect(),
            None => (0..mesh.triangles.len() as u32).collect(),
        };
        cells.dedup();
        cells.shrink_to_fit();
        let first = |cell: u32| found.partition_point(|entry| entry.0 < cell) as u32;
        Self {
            starts: cells.iter().copied().chain([u32::MAX]).map(first).collect(),
            cells,
            beams: found.iter().map(|(_, beam)| *beam).collect(),
            focus: focus.map_or(Vec2::ZERO, |focus| focus.point),
            bound: propagation.bound,
        }
    }

    /// Whether no point of the mesh has a way.
    pub fn is_empty(&self) -> bool {
        self.beams.is_empty()
    }

    /// The beams that reach a triangle, by the distance that is left at their sources.
    pub fn beams(&self, cell: u32) -> &[Beam] {
        let listed = self.cells.get(cell as usize) == Some(&cell);
        let entry = if listed { Ok(cell as usize) } else { self.cells.binary_search(&cell) };
        entry.map_or(&[], |entry| &self.beams[self.starts[entry] as usize..self.starts[entry + 1] as usize])
    }

    /// `None` if there is no way from `spot`, or the field does not cover it.
    pub fn way(&self, Spot { cell, point }: Spot) -> Option<Way> {
        let (mut best, mut remaining) = (None, f64::INFINITY);
        for beam in self.beams(cell) {
            if beam.remaining >= remaining {
                break;
            }
            // Of two ways that are as short, the earlier has the longer first piece.
            if beam.contains(point) && beam.distance(point) < remaining - 1e-9 {
                (best, remaining) = (Some(beam), beam.distance(point));
            }
        }
        let beam = best
            .filter(|_| self.bound.is_infinite() || remaining + point.distance(self.focus) <= self.bound)?;
        let (ahead, length) = (beam.source.nearest(point) - point, remaining - beam.remaining);
        let passed = length < PASSED && beam.onward != Vec2::ZERO;
        let direction = if passed { beam.onward } else { ahead.normalize_or_zero() };
        Some(Way { direction, length, converges: !beam.is_parallel(), leeway: beam.leeway, remaining })
    }
}
