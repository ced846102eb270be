//! The shortest way to one target from anywhere in a mesh.

use jostle_model::Vec2;

use crate::distance_table::DistanceTable;
use crate::propagation::{Coverage, Propagation};
use crate::window_table::WindowTable;
use crate::{Area, Mesh, MeshPoint};

/// A waypoint nearer than this, in m, counts as passed.
const PASSED: f64 = 0.02;

/// The first straight piece of a shortest way.
#[derive(Clone, Copy, Debug)]
pub struct PathStart {
    /// A unit vector, or zero on the target's edge.
    pub direction: Vec2,
    /// How far that piece goes.
    pub length: f64,
    /// Whether the ways from nearby meet at its end. If not, they run in parallel.
    pub converges: bool,
    /// The length of the whole way.
    pub remaining: f64,
}

/// An exact shortest-path map. Its constructors take an `allowance` in bytes. If its windows would take more,
/// it keeps only distances, which take about a fiftieth but are slower to look up.
pub struct ShortestPathMap {
    form: Form,
    coverage: Coverage,
}

enum Form {
    Windows(WindowTable),
    Distances(DistanceTable),
}

impl ShortestPathMap {
    /// To the nearest of `areas`.
    pub fn to_areas<'a>(mesh: &Mesh, areas: impl IntoIterator<Item = &'a Area>, allowance: usize) -> Self {
        let mut propagation = Propagation::new(mesh, None, allowance);
        areas.into_iter().for_each(|area| propagation.start_at_area(area));
        Self::finish(mesh, propagation, true)
    }

    /// To a point of the mesh. With a `focus`, it covers only the surroundings of the path from there.
    pub fn to_point(mesh: &Mesh, point: Vec2, focus: Option<MeshPoint>, allowance: usize) -> Self {
        let mut propagation = Propagation::new(mesh, focus, allowance);
        propagation.start_at_point(point);
        Self::finish(mesh, propagation, focus.is_none())
    }

    fn finish(mesh: &Mesh, mut propagation: Propagation, is_whole: bool) -> Self {
        propagation.run();
        let Propagation { windows, best, seeds, coverage, .. } = propagation;
        let form = match windows {
            Some(windows) => Form::Windows(WindowTable::new(windows, is_whole.then_some(mesh.cells.len()))),
            None => Form::Distances(DistanceTable::new(mesh, &best, seeds, coverage)),
        };
        Self { form, coverage }
    }

    pub fn bytes(&self) -> usize {
        match &self.form {
            Form::Windows(table) => table.bytes(),
            Form::Distances(table) => table.bytes(),
        }
    }

    /// `None` if there is no path, or the map does not cover it. `mesh` is the one that it was made on.
    pub fn path(&self, mesh: &Mesh, from: MeshPoint) -> Option<PathStart> {
        let (found, point) = (&mut None, mesh.fold(from.point));
        let (window, remaining) = match &self.form {
            Form::Windows(table) => table.shortest(MeshPoint { point, ..from })?,
            Form::Distances(table) => {
                let (window, remaining) = found.insert(table.shortest(mesh, from, self.coverage)?);
                (&*window, *remaining)
            }
        };
        if !self.coverage.has(point, remaining) {
            return None;
        }
        let (ahead, length) = (window.source.nearest(point) - point, remaining - window.remaining);
        let passed = length < PASSED && window.onward != Vec2::ZERO;
        let direction = if passed { window.onward } else { ahead.normalize_or_zero() };
        Some(PathStart { direction, length, converges: !window.is_parallel(), remaining })
    }
}
