//! The small form of a shortest-path map: only the distance that is left at each vertex.
//!
//! A shortest path goes straight to a vertex or to the target. A lookup finds which by triangular expansion
//! (Bungiu et al. 2014) of the view from its point, best first, until no better one can come into view.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use jostle_model::{Segment, Vec2};

use crate::mesh::{Mesh, MeshPoint};
use crate::propagation::Coverage;
use crate::triangle::OUTSIDE;
use crate::window::{TIE, Window};

struct Reached {
    vertex: u32,
    /// The angle at which the path goes on, unless it ends here.
    onward: f32,
    remaining: f64,
}

pub struct DistanceTable {
    /// By vertex, without those that the map does not cover.
    vertices: Vec<Reached>,
    /// The windows that start at the target, by cell.
    seeds: Vec<(u32, Window)>,
}

impl DistanceTable {
    /// `best` has each vertex's distance left and direction onward.
    pub fn new(mesh: &Mesh, best: &[(f64, Vec2)], mut seeds: Vec<(u32, Window)>, coverage: Coverage) -> Self {
        let reached = |((vertex, &(remaining, onward)), &corner): ((u32, &(f64, Vec2)), &Vec2)| {
            let is_covered = remaining.is_finite() && remaining <= coverage.longest_from(corner);
            is_covered.then(|| Reached { vertex, onward: onward.to_angle() as f32, remaining })
        };
        let mut vertices: Vec<Reached> = (0..).zip(best).zip(&mesh.vertices).filter_map(reached).collect();
        vertices.shrink_to_fit();
        seeds.sort_by_key(|(cell, _)| *cell);
        seeds.shrink_to_fit();
        Self { vertices, seeds }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.vertices[..]) + size_of_val(&self.seeds[..])
    }

    fn reached(&self, vertex: u32) -> Option<&Reached> {
        let search =
            || Some(&self.vertices[self.vertices.binary_search_by_key(&vertex, |one| one.vertex).ok()?]);
        self.vertices.get(vertex as usize).filter(|one| one.vertex == vertex).or_else(search)
    }

    /// A window of the shortest path, and that path's length.
    pub fn shortest(&self, mesh: &Mesh, from: MeshPoint, coverage: Coverage) -> Option<(Window, f64)> {
        let (eye, views, queue) = (mesh.fold(from.point), Vec::new(), BinaryHeap::new());
        let remaining = coverage.longest_from(eye).min(f64::MAX);
        let mut search = Expansion { table: self, mesh, coverage, eye, best: None, remaining, views, queue };
        // A point on a side sees into both of its triangles.
        for cell in mesh.cells_at(from.point).filter(|&cell| cell != from.cell).chain([from.cell]) {
            search.enter(&View { window: Window::everywhere(eye), cell, from: OUTSIDE });
        }
        while let Some(Reverse((least, number))) = search.queue.pop()
            && f64::from_bits(least) <= search.remaining + TIE
        {
            let view = search.views[number];
            search.enter(&view);
        }
        Some((search.best?, search.remaining))
    }
}

/// What the eye sees of one cell, through the cell `from`.
#[derive(Clone, Copy)]
struct View {
    window: Window,
    cell: u32,
    from: u32,
}

struct Expansion<'a> {
    table: &'a DistanceTable,
    mesh: &'a Mesh,
    coverage: Coverage,
    eye: Vec2,
    best: Option<Window>,
    /// No longer path than this is of interest.
    remaining: f64,
    views: Vec<View>,
    /// The numbers of views, by the least length of a path through them.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Expansion<'_> {
    fn enter(&mut self, &View { window: view, cell, from }: &View) {
        let (table, triangle) = (self.table, self.mesh.folded(cell));
        let seeds = &table.seeds[table.seeds.partition_point(|seed| seed.0 < cell)..];
        for (_, seed) in seeds.iter().take_while(|seed| seed.0 == cell) {
            if seed.contains(self.eye) && view.contains(seed.source.nearest(self.eye)) {
                self.offer(0.0, seed.distance(self.eye), || *seed);
            }
        }
        let reached = triangle.vertices.map(|vertex| table.reached(vertex));
        for (reached, corner) in reached.into_iter().zip(triangle.corners) {
            if let Some(&Reached { onward, remaining, .. }) = reached.filter(|_| view.contains(corner)) {
                self.offer(remaining, remaining + corner.distance(self.eye), || Window {
                    remaining,
                    onward: if remaining > 0.0 { Vec2::from_angle(onward.into()) } else { Vec2::ZERO },
                    ..Window::everywhere(corner)
                });
            }
        }
        for k in (0..3).filter(|&k| triangle.neighbours[k] != OUTSIDE && triangle.neighbours[k] != from) {
            let Some((window, Segment { start, end })) = view.through(triangle.side(k)) else { continue };
            // No point has less left than a vertex has, minus the way to it. With the way from the eye, that
            // bound is lowest at the interval's far end.
            let by_vertex = |k: usize, far: Vec2| {
                let corner = triangle.corners[k];
                let left = reached[k].map_or_else(|| self.coverage.longest_from(corner), |one| one.remaining);
                left - corner.distance(far) + far.distance(self.eye)
            };
            let least = by_vertex(k, end).max(by_vertex((k + 1) % 3, start)).max(0.0);
            if least <= self.remaining + TIE {
                // Positive floats order as their bits do.
                self.queue.push(Reverse((least.to_bits(), self.views.len())));
                self.views.push(View { window, cell: triangle.neighbours[k], from: cell });
            }
        }
    }

    /// Of two paths that are as short, the one with less left `at_source` has the longer first piece.
    fn offer(&mut self, at_source: f64, length: f64, window: impl FnOnce() -> Window) {
        let wins_tie = self.best.is_none_or(|best| at_source < best.remaining);
        if length < self.remaining + if wins_tie { TIE } else { -TIE } {
            (self.best, self.remaining) = (Some(window()), length);
        }
    }
}
