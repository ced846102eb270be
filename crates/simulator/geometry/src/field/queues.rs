//! Point queues (Vickrey 1969) at the gates of a mesh.
//!
//! A march reaches people in the order in which they would arrive, and each of them joins the queues on their
//! route. So everyone who is reached later sees the wait behind them, and one pass gives a user equilibrium.
//! Times are measured as costs are: in metres of free walking.

use std::collections::HashMap;
use std::ops::Range;

use jostle_model::Segment;

use crate::Mesh;
use crate::box_tree::bounds_round;

/// A metre of walking counts this much more than the wait that it saves. So those who have chosen between two
/// equal queues keep to their choice.
pub const EFFORT: f64 = 0.25;

/// A gate holds nobody up unless people take this much longer in it than in any that follows.
const NARROWER: f64 = 1.05;

/// A shorter wait, in m, does not set two routes apart.
const SLIGHT_WAIT: f64 = 0.3;

pub const NO_GATE: u32 = u32::MAX;

/// Lines across the way, and the cells that they cross.
#[derive(Default)]
pub struct Gates {
    lines: Vec<Segment>,
    /// Where the gates of each cell start, and where the last one's end. Empty without gates.
    starts: Vec<u32>,
    by_cell: Vec<u32>,
    /// Those that only routes from their right to their left have to pass.
    backward: Range<u32>,
}

impl Gates {
    pub fn new(mesh: &Mesh, lines: Vec<Segment>) -> Self {
        let mut met = Vec::new();
        for (gate, &line) in (0..).zip(&lines) {
            let near = mesh.touching(bounds_round(&line, 0.0));
            met.extend(
                near.filter(|&cell| mesh.triangle(cell).clip(line).is_some()).map(|cell| (cell, gate)),
            );
        }
        met.sort_unstable();
        let mut starts = vec![0; if met.is_empty() { 0 } else { mesh.cells.len() + 1 }];
        met.iter().for_each(|&(cell, _)| starts[cell as usize + 1] += 1);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        Self { lines, starts, by_cell: met.iter().map(|&(_, gate)| gate).collect(), backward: 0..0 }
    }

    /// These then hold up only the routes from their right to their left.
    pub fn with_backward(self, backward: Range<u32>) -> Self {
        Self { backward, ..self }
    }

    pub fn lines(&self) -> &[Segment] {
        &self.lines
    }

    /// The gates that are met in a cell.
    #[inline]
    pub fn in_cell(&self, cell: u32) -> &[u32] {
        let ends = self.starts.get(cell as usize..cell as usize + 2);
        ends.map_or(&[], |ends| &self.by_cell[ends[0] as usize..ends[1] as usize])
    }

    /// A point on a line belongs to its right side, so that a route through it crosses once.
    fn is_crossed(&self, gate: u32, step: Segment) -> bool {
        let (Segment { start, end }, along) = (self.lines[gate as usize], step.end - step.start);
        let is_left = |point| (end - start).perp_dot(point - start) > 0.0;
        is_left(step.start) != is_left(step.end)
            && (is_left(step.end) || !self.backward.contains(&gate))
            && along.perp_dot(start - step.start) * along.perp_dot(end - step.start) <= 0.0
    }
}

/// The state of one gate.
#[derive(Clone, Copy, Debug, Default)]
pub struct Queue {
    /// From one person to the next.
    pub headway: f64,
    /// When the next person can pass.
    pub free_at: f64,
}

/// The gates on a route that can hold it up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Chain(pub(super) u32);

/// The first gate of a chain.
struct Link {
    gate: usize,
    rest: Chain,
    /// From the gate to the destination.
    cost: f64,
    /// The longest on the chain.
    headway: f64,
}

pub struct Queues<'a> {
    gates: &'a Gates,
    queues: Vec<Queue>,
    /// How many people stand at each vertex. It may be empty.
    people: &'a [f64],
    /// The chain without gates is number 0, and has none.
    links: Vec<Link>,
    chains: HashMap<(u32, Chain), Chain>,
}

impl<'a> Queues<'a> {
    pub fn new(gates: &'a Gates, queues: Vec<Queue>, people: &'a [f64]) -> Self {
        Self { gates, queues, people, links: Vec::new(), chains: HashMap::new() }
    }

    fn link(&self, Chain(number): Chain) -> Option<&Link> {
        self.links.get((number as usize).checked_sub(1)?)
    }

    #[inline]
    pub(super) fn has_gates_in(&self, cell: u32) -> bool {
        !self.gates.in_cell(cell).is_empty()
    }

    /// The chain of a route that takes `step` in `cell`, and then goes on with this chain and cost. Also the
    /// gate that it crosses.
    pub(super) fn after(
        &mut self,
        mut chain: Chain,
        cost: f64,
        cell: u32,
        step: Segment,
    ) -> (Chain, Option<u32>) {
        let (gates, mut crossed) = (self.gates, None);
        for &gate in gates.in_cell(cell).iter().filter(|&&gate| gates.is_crossed(gate, step)) {
            (chain, crossed) = (self.through(chain, cost, gate), Some(gate));
        }
        (chain, crossed)
    }

    /// The chain of a route that passes `gate`, and then goes on with this chain and cost.
    pub(super) fn through(&mut self, chain: Chain, cost: f64, gate: u32) -> Chain {
        let Some(&Queue { headway, free_at }) = self.queues.get(gate as usize) else { return chain };
        let longest = self.link(chain).map_or(0.0, |link| link.headway);
        let mut links = std::iter::successors(self.link(chain), |link| self.link(link.rest));
        if !((free_at > 0.0 || headway > NARROWER * longest) && links.all(|link| link.gate != gate as usize))
        {
            return chain;
        }
        *self.chains.entry((gate, chain)).or_insert_with(|| {
            self.links.push(Link { gate: gate as usize, rest: chain, cost, headway: headway.max(longest) });
            Chain(self.links.len() as u32)
        })
    }

    /// For each gate of a chain, how much later than `cost` it lets someone arrive who sets off now.
    fn delays(&self, chain: Chain, cost: f64) -> impl Iterator<Item = (usize, f64)> {
        let links = std::iter::successors(self.link(chain), |link| self.link(link.rest));
        links.map(move |link| (link.gate, self.queues[link.gate].free_at + link.cost - cost))
    }

    pub(super) fn wait(&self, chain: Chain, cost: f64) -> f64 {
        self.delays(chain, cost).fold(0.0, |wait, (_, delay)| wait.max(delay))
    }

    /// The gate that such a person waits for, if any.
    pub(super) fn hold_up(&self, chain: Chain, cost: f64) -> Option<usize> {
        let felt = self.delays(chain, cost).filter(|&(_, delay)| delay > SLIGHT_WAIT);
        felt.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(gate, _)| gate)
    }

    /// Those at `vertex` join the queues of their route.
    pub(super) fn join(&mut self, vertex: u32, mut chain: Chain, mut arrival: f64) {
        let Some(&people) = self.people.get(vertex as usize).filter(|&&people| people > 0.0) else { return };
        while let Some(&Link { gate, rest, cost, .. }) = self.link(chain) {
            let queue = &mut self.queues[gate];
            arrival = arrival.max(queue.free_at + cost);
            (queue.free_at, chain) = (arrival - cost + people * queue.headway, rest);
        }
    }
}
