//! The fast marching method on triangles (Kimmel and Sethian 1998, doi:10.1073/pnas.95.15.8431).
//!
//! Each vertex keeps the direction of its route. The cost along a side is then known to second order, which
//! keeps a coarse mesh accurate where routes fan out from a corner.

use jostle_model::{Segment, Vec2};

use super::barriers::{ALL_CUT, Revision};
use super::front::Front;
use super::queues::{Chain, NO_GATE, Queues};
use super::rides::Rides;
use super::widen;
use crate::Mesh;
use crate::fans::Fans;

/// Behind an obtuse angle a vertex is settled too early. It is settled again, at most this often, if its cost
/// falls by this much, in m.
const MOST_VISITS: u8 = 6;
const WORTH_A_VISIT: f64 = 1e-3;
/// In m.
const TINY_STEP: f64 = 5e-3;

/// A vertex of the destination, or one whose route is known.
#[derive(Clone, Copy, Debug)]
pub struct Seed {
    pub vertex: u32,
    /// The caller's number for the part of the destination that it lies in.
    pub end: u32,
    /// What a route pays for ending there.
    pub cost: f64,
    /// Those of the route from there on. Zero in the destination.
    pub length: f64,
    pub direction: Vec2,
}

impl Seed {
    pub fn at(vertex: u32) -> Self {
        Self { vertex, end: 0, cost: 0.0, length: 0.0, direction: Vec2::ZERO }
    }
}

/// The cheapest route from one vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label {
    /// Of walking it, in metres of free walking.
    pub cost: f64,
    /// At its gates, in the same unit.
    pub wait: f32,
    pub length: f32,
    /// A unit vector, or zero in the destination and where there is no route.
    pub direction: [f32; 2],
    /// The first that it crosses, or [`NO_GATE`].
    pub gate: u32,
    /// The stops at which its first ride starts and ends.
    pub ride: Option<[u16; 2]>,
    /// That of its seed.
    pub end: u32,
    chain: Chain,
    /// That of the triangle which it starts in. Zero if it starts in none.
    slowness: f32,
}

impl Label {
    /// Whether its route starts on foot, and not in the destination or with a ride.
    pub(super) fn is_walked(&self) -> bool {
        self.direction != [0.0; 2] && self.slowness > 0.0
    }
}

/// A settled corner of the triangle that is being crossed.
#[derive(Clone, Copy)]
struct Known<'a> {
    /// From the vertex that is being labelled.
    offset: Vec2,
    label: &'a Label,
    /// With the gates between that vertex and the corner.
    chain: Chain,
    gate: u32,
}

/// A route across one triangle. Few are cheaper than what is known, so only those become labels.
struct Crossing<'a> {
    cost: f64,
    step: Vec2,
    distance: f64,
    /// The length from where the step ends, and the corner that is nearer to there.
    onward: f64,
    nearer: Known<'a>,
}

struct March<'a> {
    mesh: &'a Mesh,
    /// See [`Revision::cuts`]. It may be empty.
    cuts: &'a [u8],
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
    march_with(mesh, seeds.iter(), &[], slowness, queues, rides)
}

/// The same for the stale vertices. The labels of the others mean nothing.
pub fn march_again(
    mesh: &Mesh,
    revision: &Revision,
    seeds: &[Seed],
    slowness: &dyn Fn(u32, Vec2) -> f64,
    queues: Queues,
    rides: Rides,
) -> Vec<Label> {
    let own = seeds.iter().filter(|seed| revision.is_stale[seed.vertex as usize]);
    march_with(mesh, own.chain(&revision.rim), &revision.cuts, slowness, queues, rides)
}

fn march_with<'a>(
    mesh: &Mesh,
    seeds: impl Iterator<Item = &'a Seed>,
    cuts: &[u8],
    slowness: &dyn Fn(u32, Vec2) -> f64,
    queues: Queues,
    rides: Rides,
) -> Vec<Label> {
    let (direction, gate, chain, count) = ([0.0; 2], NO_GATE, Chain::default(), mesh.vertices.len());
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
    let labels = vec![Label { cost: f64::INFINITY, length: f32::INFINITY, ..arrived }; count];
    let of_stop = |(number, stop): (usize, &super::Stop)| {
        Vec::from_iter(stop.vertices.iter().map(|&vertex| (vertex, number)))
    };
    let mut stops: Vec<(u32, usize)> = rides.stops.iter().enumerate().flat_map(of_stop).collect();
    stops.sort_unstable();
    let mut march = March {
        mesh,
        cuts,
        slowness,
        queues,
        rides,
        stops,
        labels,
        visits: vec![0; count],
        front: Front::new(),
    };
    for &Seed { vertex, end, cost, length, direction } in seeds {
        let (length, direction) = (length as f32, direction.as_vec2().to_array());
        march.front.push(chain, cost, (vertex, Label { cost, end, length, direction, ..arrived }));
    }
    mesh.with_fans(|fans| march.run(fans));
    march.labels
}

/// Equal waits at two gates would not do: every equilibrium has them, and the shorter route would take all.
#[inline]
fn are_one_front(queues: &Queues, [a, b]: [Chain; 2], cost: f64) -> bool {
    a == b || queues.hold_up(a, cost) == queues.hold_up(b, cost)
}

impl March<'_> {
    fn run(&mut self, fans: &Fans) {
        while let Some((vertex, label)) = self.front.pop(&self.queues) {
            self.settle(vertex, label, fans);
        }
    }

    #[inline]
    fn improves(&self, vertex: usize, cost: f64, chain: Chain) -> bool {
        let known = &self.labels[vertex];
        match self.visits[vertex] {
            0 => cost < known.cost || chain != known.chain,
            MOST_VISITS.. => false,
            _ => cost < known.cost - WORTH_A_VISIT && are_one_front(&self.queues, [chain, known.chain], cost),
        }
    }

    fn settle(&mut self, vertex: u32, mut label: Label, fans: &Fans) {
        let at = vertex as usize;
        if self.visits[at] == 0 {
            label.wait = self.queues.wait(label.chain, label.cost) as f32;
            self.queues.join(vertex, label.chain, label.cost);
        } else if self.improves(at, label.cost, label.chain) {
            label.wait = self.labels[at].wait;
        } else {
            return;
        }
        self.labels[at] = label;
        self.visits[at] += 1;
        if self.visits[at] == 1 && !self.stops.is_empty() {
            self.offer_rides(vertex, label);
        }
        for &cell in fans.at(vertex) {
            let cuts = self.cuts.get(cell as usize).copied().unwrap_or(0);
            if cuts == ALL_CUT {
                continue;
            }
            let own = &self.mesh.cells[cell as usize];
            let k = own.corner_of(vertex);
            let [after, before] = [[1, 2, 0][k], [2, 0, 1][k]];
            let is_open = |side: usize| cuts & 1 << side == 0;
            for (next, other, side) in [(after, before, k), (before, after, before)] {
                let [next, other] = [own.vertices[next] as usize, own.vertices[other] as usize];
                let least = self.labels[at].cost.min(self.labels[other].cost);
                if (self.visits[next] == 0 || self.labels[next].cost > least + WORTH_A_VISIT) && is_open(side)
                {
                    self.offer(cell, at, next, (cuts == 0 && self.visits[other] > 0).then_some(other));
                }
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
                    length: onward.length + length as f32,
                    direction: stop.inward.as_vec2().to_array(),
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

    /// Offers the vertex `next` a route by way of `own`, which has just been settled, or between it and `other`.
    #[inline]
    fn offer(&mut self, cell: u32, own: usize, next: usize, other: Option<usize>) {
        let (mesh, labels, queues) = (self.mesh, &self.labels, &mut self.queues);
        let (from, has_gates) = (mesh.vertices[next], queues.has_gates_in(cell));
        let mut known = |vertex: usize| {
            let (label, corner) = (&labels[vertex], mesh.vertices[vertex]);
            let (chain, gate) = match has_gates {
                true => queues.after(
                    label.chain,
                    label.cost,
                    cell,
                    Segment::new(from, corner).shifted(mesh.shift(cell)),
                ),
                false => (label.chain, None),
            };
            Known { offset: corner - from, label, chain, gate: gate.unwrap_or(label.gate) }
        };
        let (a, b) = (known(own), other.map(known));
        let b = b.filter(|b| are_one_front(&self.queues, [a.chain, b.chain], a.label.cost));
        let slowness = (self.slowness)(cell, a.offset + b.unwrap_or(a).offset);
        let crossing = b.map_or_else(|| by_corner(a, slowness), |b| through_side(a, b, slowness));
        if self.improves(next, crossing.cost, crossing.nearer.chain) {
            let label = crossing.label(slowness);
            if self.visits[next] == 0 {
                self.labels[next] = label;
            }
            self.front.push(label.chain, label.cost, (next as u32, label));
        }
    }
}

impl Crossing<'_> {
    #[inline]
    fn label(&self, slowness: f64) -> Label {
        let Known { label, chain, gate, .. } = self.nearer;
        // A tiny step comes from rounded coordinates and may point anywhere, which would mislead everyone in the
        // triangles round it. The onward direction stands in.
        let direction = match self.distance {
            ..TINY_STEP if label.is_walked() => label.direction,
            0.0 => [1.0, 0.0],
            _ => (self.step / self.distance).as_vec2().to_array(),
        };
        let length = (self.onward + self.distance) as f32;
        Label { cost: self.cost, length, direction, gate, chain, slowness: slowness as f32, ..*label }
    }
}

#[inline]
fn by_corner(corner: Known, slowness: f64) -> Crossing {
    let (step, distance) = (corner.offset, corner.offset.length());
    let (cost, onward) = (corner.label.cost + slowness * distance, corner.label.length.into());
    Crossing { cost, step, distance, onward, nearer: corner }
}

/// The cheapest route through any point between `a` and `b`.
#[inline]
fn through_side<'a>(a: Known<'a>, b: Known<'a>, slowness: f64) -> Crossing<'a> {
    let (along, side) = (b.offset - a.offset).normalize_and_length();
    let slope = (b.label.cost - a.label.cost) / side;
    let bow = if a.label.slowness == slowness as f32 && b.label.slowness == slowness as f32 {
        let [first, last] = [a, b].map(|end| -slowness * widen(end.label.direction).dot(along));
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
    let (step, [first, last]) = (a.offset + along * at, [a, b].map(|end| f64::from(end.label.length)));
    let distance = step.length();
    let between = Crossing {
        cost: a.label.cost + at * (slope - bow * (side - at)) + slowness * distance,
        step,
        distance,
        onward: first + (last - first) * at / side,
        nearer: if at < side / 2.0 { a } else { b },
    };
    // A route must lead to a cheaper vertex, or it could go round in a circle.
    let descends = between.cost > a.label.cost.min(b.label.cost);
    let cheaper = |one: Crossing<'a>, other: Crossing<'a>| if other.cost < one.cost { other } else { one };
    let by_an_end = cheaper(by_corner(a, slowness), by_corner(b, slowness));
    if descends { cheaper(by_an_end, between) } else { by_an_end }
}
