//! The fast marching method on triangles (Kimmel and Sethian 1998, doi:10.1073/pnas.95.15.8431).
//!
//! Each vertex keeps the direction of its route. The cost along a side is then known to second order, which
//! keeps a coarse mesh accurate where routes fan out from a corner.

use jostle_model::{Segment, Vec2};

use super::front::Front;
use super::queues::{Chain, NO_GATE, Queues};
use super::rides::Rides;
use crate::Mesh;

/// Behind an obtuse angle a vertex is settled too early. It is settled again, at most this often, if its cost
/// falls by this much, in m.
const MOST_VISITS: u8 = 6;
const WORTH_A_VISIT: f64 = 1e-3;
/// In m.
const TINY_STEP: f64 = 5e-3;

/// A vertex of the destination.
#[derive(Clone, Copy, Debug)]
pub struct Seed {
    pub vertex: u32,
    /// The caller's number for the part of the destination that it lies in.
    pub end: u32,
    /// What a route pays for ending there.
    pub cost: f64,
}

impl Seed {
    pub fn at(vertex: u32) -> Self {
        Self { vertex, end: 0, cost: 0.0 }
    }
}

/// The cheapest route from one vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label {
    /// Of walking it, in metres of free walking.
    pub cost: f64,
    /// At its gates, in the same unit.
    pub wait: f64,
    pub length: f64,
    /// A unit vector, or zero in the destination and where there is no route.
    pub direction: Vec2,
    /// The first that it crosses, or [`NO_GATE`].
    pub gate: u32,
    /// The stops at which its first ride starts and ends.
    pub ride: Option<[u16; 2]>,
    /// That of its seed.
    pub end: u32,
    chain: Chain,
    /// That of the triangle which it starts in. Zero if it starts in none.
    slowness: f64,
}

impl Label {
    /// Whether its route starts on foot, and not in the destination or with a ride.
    pub(super) fn is_walked(&self) -> bool {
        self.direction != Vec2::ZERO && self.slowness > 0.0
    }
}

/// A settled corner of the triangle that is being crossed.
#[derive(Clone, Copy)]
struct Known {
    /// From the vertex that is being labelled.
    offset: Vec2,
    /// With the gates between that vertex and the corner.
    label: Label,
}

struct March<'a> {
    mesh: &'a Mesh,
    slowness: &'a dyn Fn(u32, Vec2) -> f64,
    queues: Queues<'a>,
    rides: Rides<'a>,
    /// The vertices of the stops, rising, each with its stop.
    stops: Vec<(u32, usize)>,
    /// Final for those that have been visited, and else the last that was offered.
    labels: Vec<Label>,
    visits: Vec<u8>,
    front: Front<(u32, Label)>,
}

/// Labels every vertex. `slowness` is the cost of a metre in a cell, in a direction that need not be a unit one.
pub fn march(
    mesh: &Mesh,
    seeds: &[Seed],
    slowness: &dyn Fn(u32, Vec2) -> f64,
    queues: Queues,
    rides: Rides,
) -> Vec<Label> {
    let (direction, gate, chain, count) = (Vec2::ZERO, NO_GATE, Chain::default(), mesh.vertices.len());
    let arrived = Label {
        cost: 0.0,
        wait: 0.0,
        length: 0.0,
        direction,
        gate,
        ride: None,
        end: 0,
        chain,
        slowness: 0.0,
    };
    let labels = vec![Label { cost: f64::INFINITY, length: f64::INFINITY, ..arrived }; count];
    let of_stop = |(number, stop): (usize, &super::Stop)| {
        Vec::from_iter(stop.vertices.iter().map(|&vertex| (vertex, number)))
    };
    let mut stops: Vec<(u32, usize)> = rides.stops.iter().enumerate().flat_map(of_stop).collect();
    stops.sort_unstable();
    let mut march =
        March { mesh, slowness, queues, rides, stops, labels, visits: vec![0; count], front: Front::new() };
    for &Seed { vertex, end, cost } in seeds {
        march.front.push(chain, cost, (vertex, Label { cost, end, ..arrived }));
    }
    while let Some((vertex, label)) = march.front.pop(&march.queues) {
        march.settle(vertex, label);
    }
    march.labels
}

impl March<'_> {
    /// Equal waits at two gates would not do: every equilibrium has them, and the shorter route would take all.
    fn are_one_front(&self, a: &Label, b: &Label) -> bool {
        let hold_up = |label: &Label| self.queues.hold_up(label.chain, a.cost);
        a.chain == b.chain || hold_up(a) == hold_up(b)
    }

    fn improves(&self, vertex: usize, label: &Label) -> bool {
        let known = &self.labels[vertex];
        match self.visits[vertex] {
            0 => label.cost < known.cost || label.chain != known.chain,
            MOST_VISITS.. => false,
            _ => label.cost < known.cost - WORTH_A_VISIT && self.are_one_front(label, known),
        }
    }

    fn settle(&mut self, vertex: u32, mut label: Label) {
        let at = vertex as usize;
        if self.visits[at] == 0 {
            label.wait = self.queues.wait(label.chain, label.cost);
            self.queues.join(vertex, label.chain, label.cost);
        } else if self.improves(at, &label) {
            label.wait = self.labels[at].wait;
        } else {
            return;
        }
        self.labels[at] = label;
        self.visits[at] += 1;
        if self.visits[at] == 1 && !self.stops.is_empty() {
            self.offer_rides(vertex, label);
        }
        for &cell in &self.mesh.fans[at] {
            let own = self.mesh.triangles[cell as usize].vertices.iter().position(|&other| other == vertex);
            for steps in [[0, 1, 2], [0, 2, 1]] {
                self.offer(cell, steps.map(|step| (own.unwrap_or(0) + step) % 3));
            }
        }
    }

    /// Offers a route to everywhere that a ride leads from to `vertex`, which has just been settled.
    fn offer_rides(&mut self, vertex: u32, onward: Label) {
        let Rides { stops, ride } = self.rides;
        let first = self.stops.partition_point(|stop| stop.0 < vertex);
        for &(_, to) in self.stops[first..].iter().take_while(|stop| stop.0 == vertex) {
            // Nobody gets off only to get on again.
            if !onward.is_walked() && onward.ride.is_some_and(|[from, _]| usize::from(from) == to) {
                continue;
            }
            for from in stops[to].line.clone().filter(|&from| from != to) {
                let Some([cost, length]) = ride(from, to) else { continue };
                let (cost, stop) = (onward.cost + cost, &stops[from]);
                let label = Label {
                    cost,
                    length: onward.length + length,
                    direction: stop.inward,
                    gate: stop.gate,
                    ride: Some([from as u16, to as u16]),
                    chain: self.queues.through(onward.chain, cost, stop.gate),
                    slowness: 0.0,
                    ..onward
                };
                for &vertex in stop.vertices.iter().filter(|&&vertex| self.visits[vertex as usize] == 0) {
                    self.front.push(label.chain, cost, (vertex, label));
                }
            }
        }
    }

    /// Offers the corner `next` a route by way of `own`, which has just been settled.
    fn offer(&mut self, cell: u32, [own, next, other]: [usize; 3]) {
        let triangle = &self.mesh.triangles[cell as usize];
        let (numbers, from) = (triangle.vertices.map(|vertex| vertex as usize), triangle.corners[next]);
        let least = self.labels[numbers[own]].cost.min(self.labels[numbers[other]].cost);
        if self.visits[numbers[next]] > 0 && self.labels[numbers[next]].cost <= least + WORTH_A_VISIT {
            return;
        }
        let mut known = |k: usize| {
            let (label, step) = (self.labels[numbers[k]], Segment::new(from, triangle.corners[k]));
            let (chain, gate) = self.queues.after(label.chain, label.cost, cell, step);
            Known {
                offset: step.end - from,
                label: Label { chain, gate: gate.unwrap_or(label.gate), ..label },
            }
        };
        let (a, b) = (known(own), (self.visits[numbers[other]] > 0).then(|| known(other)));
        let b = b.filter(|b| self.are_one_front(&a.label, &b.label));
        let slowness = (self.slowness)(cell, a.offset + b.unwrap_or(a).offset);
        let label = b.map_or_else(|| by_corner(a, slowness), |b| through_side(a, b, slowness));
        if self.improves(numbers[next], &label) {
            if self.visits[numbers[next]] == 0 {
                self.labels[numbers[next]] = label;
            }
            self.front.push(label.chain, label.cost, (triangle.vertices[next], label));
        }
    }
}

/// The direction and the length of a route's first step. A tiny one comes from rounded coordinates and may point
/// anywhere, which would mislead everyone in the triangles round it. The route's `onward` direction stands in.
fn first_step(step: Vec2, onward: &Label) -> (Vec2, f64) {
    let (direction, distance) = step.normalize_and_length();
    (if distance < TINY_STEP && onward.is_walked() { onward.direction } else { direction }, distance)
}

fn by_corner(Known { offset, label }: Known, slowness: f64) -> Label {
    let (direction, distance) = first_step(offset, &label);
    Label {
        cost: label.cost + slowness * distance,
        length: label.length + distance,
        direction,
        slowness,
        ..label
    }
}

/// The cheapest route through any point between `a` and `b`.
fn through_side(a: Known, b: Known, slowness: f64) -> Label {
    let (along, side) = (b.offset - a.offset).normalize_and_length();
    let slope = (b.label.cost - a.label.cost) / side;
    let bow = if a.label.slowness == slowness && b.label.slowness == slowness {
        let [first, last] = [a, b].map(|end| -slowness * end.label.direction.dot(along));
        // The minmod limiter: at a wall's corner, a direction says nothing about the side behind it.
        let (first, last) = (slope - first, last - slope);
        (first.min(last).max(0.0) + first.max(last).min(0.0)) / side
    } else {
        0.0
    };

    // Where the route leaves a plane front, and then a Newton step for a front that bows.
    let (foot, height) = (-a.offset.dot(along), a.offset.perp_dot(along).abs());
    let sine = (-slope / slowness).clamp(-0.999_999, 0.999_999);
    let mut at = (foot + height * sine / (1.0 - sine * sine).sqrt()).clamp(0.0, side);
    if bow > 0.0 {
        let distance = (a.offset + along * at).length().max(1e-9);
        let rise = slope + bow * (2.0 * at - side) + slowness * (at - foot) / distance;
        at = (at - rise / (2.0 * bow + slowness * height * height / distance.powi(3))).clamp(0.0, side);
    }
    let nearer = if at < side / 2.0 { a.label } else { b.label };
    let (direction, distance) = first_step(a.offset + along * at, &nearer);
    let between = Label {
        cost: a.label.cost + at * (slope - bow * (side - at)) + slowness * distance,
        length: a.label.length + (b.label.length - a.label.length) * at / side + distance,
        direction,
        slowness,
        ..nearer
    };
    // A route must lead to a cheaper vertex, or it could go round in a circle.
    let descends = between.cost > a.label.cost.min(b.label.cost);
    let cheaper = |one: Label, other: Label| if other.cost < one.cost { other } else { one };
    let by_an_end = cheaper(by_corner(a, slowness), by_corner(b, slowness));
    if descends { cheaper(by_an_end, between) } else { by_an_end }
}
