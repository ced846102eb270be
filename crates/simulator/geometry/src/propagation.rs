//! Spreads windows from a target through a mesh, nearest first.
//!
//! This is the continuous Dijkstra algorithm of Mitchell, Mount and Papadimitriou. As Xin and Wang proposed,
//! a window is dropped where the way by a vertex is shorter, and is not otherwise compared with other windows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use jostle_model::{Segment, Vec2};

use crate::area::sides;
use crate::box_tree::bounds_round;
use crate::triangle::OUTSIDE;
use crate::window::{OVERLAP, Window};
use crate::{Area, Mesh, MeshPoint, Outline};

/// A focused search covers the ways that are longer than the best by this much, in m.
const DETOUR: f64 = 3.0;

enum Event {
    /// A window comes from the cell `from` through an `interval` of the side between two vertices.
    Enter { window: Window, cell: u32, from: u32, interval: Segment, ends: [u32; 2] },
    /// A vertex is reached with this distance left.
    Reach(u32, f64),
}

/// The paths that a map has: those whose length, with the straight way from the focus to their start, is
/// within a bound.
#[derive(Clone, Copy)]
pub struct Coverage {
    focus: Vec2,
    bound: f64,
}

impl Coverage {
    pub fn longest_from(self, point: Vec2) -> f64 {
        self.bound - point.distance(self.focus)
    }

    #[inline]
    pub fn has(self, point: Vec2, length: f64) -> bool {
        self.bound.is_infinite() || length + point.distance(self.focus) <= self.bound
    }
}

pub struct Propagation<'a> {
    mesh: &'a Mesh,
    /// The one place whose path is wanted, if not all are.
    focus: Option<MeshPoint>,
    /// Nothing is spread beyond this.
    pub coverage: Coverage,
    /// For each vertex, the distance left and the direction onward.
    pub best: Vec<(f64, Vec2)>,
    /// Slots are used again, so that memory follows the wavefront and not all that it has swept.
    events: Vec<Event>,
    free_slots: Vec<usize>,
    /// The slots of the events, by distance and then by how many were `scheduled` before.
    queue: BinaryHeap<Reverse<(u64, usize, usize)>>,
    scheduled: usize,
    /// Each with its cell. `None` once they are more than `most_windows`.
    pub windows: Option<Vec<(u32, Window)>>,
    most_windows: usize,
    /// Those that start at the target.
    pub seeds: Vec<(u32, Window)>,
}

impl<'a> Propagation<'a> {
    /// `allowance` is the memory for windows, in bytes.
    pub fn new(mesh: &'a Mesh, focus: Option<MeshPoint>, allowance: usize) -> Self {
        let focus = focus.map(|focus| MeshPoint { point: mesh.fold(focus.point), ..focus });
        Self {
            mesh,
            focus,
            coverage: Coverage { focus: focus.map_or(Vec2::ZERO, |focus| focus.point), bound: f64::INFINITY },
            best: vec![(f64::INFINITY, Vec2::ZERO); mesh.vertices.len()],
            events: Vec::new(),
            free_slots: Vec::new(),
            queue: BinaryHeap::new(),
            scheduled: 0,
            windows: Some(Vec::new()),
            most_windows: allowance / size_of::<Window>(),
            seeds: Vec::new(),
        }
    }

    pub fn start_at_point(&mut self, point: Vec2) {
        self.start_at_corner(Window::everywhere(point));
    }

    pub fn start_at_area(&mut self, area: &Area) {
        let outward = |edge: Segment| (edge.start - edge.end).perp().normalize_or_zero();
        for ring in area.outlines().iter().flat_map(Outline::rings) {
            let edges: Vec<Segment> = sides(ring).collect();
            for (&edge, &next) in edges.iter().zip(edges.iter().cycle().skip(1)) {
                self.start_at_edge(edge, outward(edge));
                let rays = [outward(edge), outward(next)];
                if rays[0].perp_dot(rays[1]) > OVERLAP {
                    self.start_at_corner(Window { rays, ..Window::everywhere(edge.end) });
                }
            }
        }
    }

    fn start_at_corner(&mut self, window: Window) {
        let (mesh, corner) = (self.mesh, window.source.start);
        let window = Window { rays: window.rays, ..Window::everywhere(mesh.fold(corner)) };
        mesh.cells_at(corner).for_each(|cell| self.seed(window, cell));
    }

    fn seed(&mut self, window: Window, cell: u32) {
        self.seeds.push((cell, window));
        self.propagate(window, cell, OUTSIDE);
    }

    fn start_at_edge(&mut self, edge: Segment, outward: Vec2) {
        let mesh = self.mesh;
        for cell in mesh.touching(bounds_round(&edge, OVERLAP)) {
            let triangle = mesh.triangle(cell);
            let Some(piece) = triangle.clip(edge) else {
                continue;
            };
            self.seed(
                Window::parallel(Segment::new(mesh.fold(piece.start), mesh.fold(piece.end)), outward),
                cell,
            );
            // Where the edge leaves the mesh, the ways fan out as they do at a corner.
            for end in [piece.start, piece.end] {
                if (0..3)
                    .any(|k| triangle.neighbours[k] == OUTSIDE && triangle.side(k).distance(end) < OVERLAP)
                {
                    self.start_at_corner(Window::everywhere(end));
                }
            }
        }
    }

    pub fn run(&mut self) {
        while let Some(Reverse((distance, _, slot))) = self.queue.pop() {
            if f64::from_bits(distance) > self.coverage.bound {
                return;
            }
            self.free_slots.push(slot);
            match self.events[slot] {
                Event::Enter { window, cell, from, interval, ends }
                    if !self.is_dominated(&window, interval, ends) =>
                {
                    self.propagate(window, cell, from);
                }
                Event::Reach(vertex, remaining) if remaining == self.best[vertex as usize].0 => {
                    self.bend(vertex)
                }
                _ => {}
            }
        }
        self.coverage.bound = f64::INFINITY;
    }

    fn schedule(&mut self, distance: f64, place: Segment, event: Event) {
        let to_focus = self.focus.map_or(0.0, |focus| place.distance(focus.point));
        let slot = self.free_slots.pop().unwrap_or(self.events.len());
        if slot < self.events.len() {
            self.events[slot] = event
        } else {
            self.events.push(event)
        }
        // Positive floats order as their bits do.
        self.queue.push(Reverse(((distance + to_focus).to_bits(), self.scheduled, slot)));
        self.scheduled += 1;
    }

    fn keep(&mut self, window: Window, cell: u32) {
        match &mut self.windows {
            Some(windows) if windows.len() < self.most_windows => windows.push((cell, window)),
            _ => self.windows = None,
        }
        if let Some(focus) = self.focus.filter(|focus| focus.cell == cell && window.contains(focus.point)) {
            self.coverage.bound = self.coverage.bound.min(window.distance(focus.point) + DETOUR);
        }
    }

    /// Lets a window relax one cell's vertices, and passes it on to the cells beyond.
    fn propagate(&mut self, window: Window, cell: u32, from: u32) {
        self.keep(window, cell);
        self.relax_vertices(&window, cell);
        let triangle = self.mesh.folded(cell);
        for k in (0..3).filter(|&k| triangle.neighbours[k] != OUTSIDE && triangle.neighbours[k] != from) {
            let ends = [triangle.vertices[k], triangle.vertices[(k + 1) % 3]];
            if let Some((window, interval)) = window
                .through(triangle.side(k))
                .filter(|(b, interval)| !self.is_dominated(b, *interval, ends))
            {
                let event = Event::Enter { window, cell: triangle.neighbours[k], from: cell, interval, ends };
                self.schedule(window.remaining + window.source.gap(&interval), interval, event);
            }
        }
    }

    fn relax_vertices(&mut self, window: &Window, cell: u32) {
        let triangle = self.mesh.folded(cell);
        for (vertex, corner) in triangle.vertices.into_iter().zip(triangle.corners) {
            let remaining = window.distance(corner);
            if window.contains(corner) && remaining < self.best[vertex as usize].0 - 0.01 * OVERLAP {
                let ahead = window.source.nearest(corner) - corner;
                let onward = if ahead.length() > OVERLAP { ahead.normalize() } else { window.onward };
                self.best[vertex as usize] = (remaining, onward);
                self.schedule(remaining, Segment::new(corner, corner), Event::Reach(vertex, remaining));
            }
        }
    }

    /// Whether a vertex offers a shorter way even from the far end of the interval.
    fn is_dominated(&self, window: &Window, interval: Segment, ends: [u32; 2]) -> bool {
        ends.into_iter().zip([interval.end, interval.start]).any(|(vertex, far)| {
            let by_vertex = self.best[vertex as usize].0 + self.mesh.vertices[vertex as usize].distance(far);
            window.distance(far) > by_vertex + 10.0 * OVERLAP
        })
    }

    /// Lets the ways bend round a vertex, into the shadow of its wall.
    fn bend(&mut self, vertex: u32) {
        let (mesh, (remaining, onward)) = (self.mesh, self.best[vertex as usize]);
        let all_round = Window { remaining, onward, ..Window::everywhere(mesh.vertices[vertex as usize]) };
        let shadow = self.shadow(vertex, -onward).map(|rays| Window { rays, ..all_round });
        for &cell in mesh.fans().at(vertex) {
            // Whatever rounding does to the windows, the way by a triangle's corners remains.
            self.keep(all_round, cell);
            self.relax_vertices(&all_round, cell);
            let triangle = mesh.folded(cell);
            let opposite =
                (0..3).find(|&k| triangle.vertices[(k + 2) % 3] == vertex).map(|k| triangle.side(k));
            if let Some((window, _)) = shadow.zip(opposite).and_then(|(window, side)| window.through(side)) {
                self.propagate(window, cell, OUTSIDE);
            }
        }
    }

    /// The rays between which a window that passes `vertex` along `passing` leaves a shadow.
    fn shadow(&self, vertex: u32, passing: Vec2) -> Option<[Vec2; 2]> {
        let (mut arriving, mut leaving, mut walls) = (Vec2::ZERO, Vec2::ZERO, 0);
        for triangle in self.mesh.fans().at(vertex).iter().map(|&cell| self.mesh.triangle(cell)) {
            for k in (0..3).filter(|&k| triangle.neighbours[k] == OUTSIDE) {
                let along = (triangle.side(k).end - triangle.side(k).start).normalize_or_zero();
                if triangle.vertices[k] == vertex {
                    (leaving, walls) = (along, walls + 1);
                } else if triangle.vertices[(k + 1) % 3] == vertex {
                    (arriving, walls) = (along, walls + 1);
                }
            }
        }
        if walls != 2 || passing == Vec2::ZERO {
            return Some([Vec2::ZERO; 2]);
        }
        if arriving.perp_dot(leaving) >= 0.0 {
            return None;
        }
        let into_wall = (leaving - arriving).normalize_or_zero();
        Some(if passing.perp_dot(into_wall) > 0.0 { [passing, into_wall] } else { [into_wall, passing] })
    }
}
