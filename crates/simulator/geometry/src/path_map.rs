//! The shortest way to one target from anywhere in a mesh.

use jostle_model::Vec2;

use crate::propagation::Propagation;
use crate::window::Window;
use crate::{Area, Mesh, MeshPoint};

/// A waypoint nearer than this, in m, counts as passed.
pub const PASSED: f64 = 0.02;

/// The first straight piece of a shortest way.
#[derive(Clone, Copy, Debug)]
pub struct PathStart {
    /// A unit vector, or zero on the target's edge.
    pub direction: Vec2,
    /// How far that piece goes.
    pub length: f64,
    /// Whether the ways from nearby meet at its end. If not, they run in parallel.
    pub converges: bool,
    /// From that end away from its wall, as far as there is room. Zero at a target.
    pub corner_clearance: Vec2,
    /// The length of the whole way.
    pub remaining: f64,
}

/// An exact shortest-path map: for each triangle, the few windows that reach it.
pub struct ShortestPathMap {
    /// The cells that have an entry in `starts`, in order.
    cells: Vec<u32>,
    starts: Vec<u32>,
    windows: Vec<Window>,
    focus: Vec2,
    bound: f64,
}

impl ShortestPathMap {
    /// To the nearest of `areas`.
    pub fn to_areas<'a>(mesh: &Mesh, areas: impl IntoIterator<Item = &'a Area>) -> Self {
        let mut propagation = Propagation::new(mesh, None);
        areas.into_iter().for_each(|area| propagation.start_at_area(area));
        Self::finish(mesh, propagation, None)
    }

    /// To a point of the mesh. With a `focus`, the field covers only the surroundings of the way from there.
    pub fn to_point(mesh: &Mesh, point: Vec2, focus: Option<MeshPoint>) -> Self {
        let mut propagation = Propagation::new(mesh, focus);
        propagation.start_at_point(point);
        Self::finish(mesh, propagation, focus)
    }

    fn finish(mesh: &Mesh, mut propagation: Propagation, focus: Option<MeshPoint>) -> Self {
        propagation.run();
        let mut found = propagation.windows;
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
            windows: found.iter().map(|(_, window)| *window).collect(),
            focus: focus.map_or(Vec2::ZERO, |focus| focus.point),
            bound: propagation.bound,
        }
    }

    /// Whether no point of the mesh has a way.
    pub fn is_empty(&self) -> bool {
        self.windows.is_empty()
    }

    /// The windows that reach a triangle, by the distance that is left at their sources.
    pub fn windows(&self, cell: u32) -> &[Window] {
        let listed = self.cells.get(cell as usize) == Some(&cell);
        let entry = if listed { Ok(cell as usize) } else { self.cells.binary_search(&cell) };
        entry.map_or(&[], |entry| &self.windows[self.starts[entry] as usize..self.starts[entry + 1] as usize])
    }

    /// `None` if there is no way from `spot`, or the field does not cover it.
    pub fn way(&self, MeshPoint { cell, point }: MeshPoint) -> Option<PathStart> {
        let (mut best, mut remaining) = (None, f64::INFINITY);
        for window in self.windows(cell) {
            if window.remaining >= remaining {
                break;
            }
            // Of two ways that are as short, the earlier has the longer first piece.
            if window.contains(point) && window.distance(point) < remaining - 1e-9 {
                (best, remaining) = (Some(window), window.distance(point));
            }
        }
        let window = best
            .filter(|_| self.bound.is_infinite() || remaining + point.distance(self.focus) <= self.bound)?;
        let (ahead, length) = (window.source.nearest(point) - point, remaining - window.remaining);
        let passed = length < PASSED && window.onward != Vec2::ZERO;
        let direction = if passed { window.onward } else { ahead.normalize_or_zero() };
        Some(PathStart {
            direction,
            length,
            converges: !window.is_parallel(),
            corner_clearance: window.corner_clearance,
            remaining,
        })
    }
}
