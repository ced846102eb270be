//! Two answers to how many cycles an iteration of a loop takes.

use std::collections::{HashMap, VecDeque};

use super::cores::Cost;
use super::{Class, Core, Uop};

const PORTS: usize = u16::BITS as usize;

/// If the schedule has not repeated after so many iterations or µops, the average of the later half stands in.
const MOST_ITERATIONS: usize = 400;
const MOST_UOPS: usize = 1_000_000;

/// A µop's cost at its width.
struct Demand {
    cost: Cost,
    waits_in_window: bool,
}

fn demand(core: &Core, uop: &Uop) -> Demand {
    let mut cost = core.wide_cost.filter(|_| uop.is_wide()).unwrap_or(core.cost)(uop.class);
    cost.divider *= uop.bytes.div_ceil(core.divider_bytes).max(1) as u64;
    let waits_in_window = !matches!(uop.class, Class::Load | Class::Integer | Class::Branch | Class::Free);
    Demand { cost, waits_in_window }
}

/// The bound from the instruction mix alone: the busiest set of ports, the divider or the front end.
pub fn mix_bound(core: &Core, uops: &[Uop]) -> f64 {
    let demands: Vec<Demand> = uops.iter().map(|uop| demand(core, uop)).collect();
    let used = demands.iter().fold(0, |ports, demand| ports | demand.cost.ports);
    let pressure = |set: u16| {
        let confined =
            demands.iter().filter(|demand| demand.cost.ports != 0 && demand.cost.ports & !set == 0);
        confined.map(|demand| demand.cost.passes).sum::<u64>() as f64 / f64::from(set.count_ones())
    };
    let divider = demands.iter().map(|demand| demand.cost.divider).sum::<u64>() as f64;
    let front_end = uops.iter().filter(|uop| !uop.fused).count() as f64 / core.width as f64;
    (1..=used).map(pressure).fold(divider.max(front_end), f64::max)
}

/// An out-of-order core that runs one loop for ever.
struct Pipeline<'a> {
    core: &'a Core,
    uops: &'a [Uop],
    demands: Vec<Demand>,
    /// The ports from the least wanted to the most, which is the order they are offered in.
    preference: Vec<usize>,
    now: u64,
    retired: usize,
    /// For each µop in the reorder buffer, oldest first, the cycle of its result once it has started.
    in_flight: VecDeque<Option<u64>>,
    slots_taken: usize,
    port_free: [u64; PORTS],
    divider_free: u64,
}

impl<'a> Pipeline<'a> {
    fn new(core: &'a Core, uops: &'a [Uop]) -> Self {
        let demands: Vec<Demand> = uops.iter().map(|uop| demand(core, uop)).collect();
        let mut preference: Vec<usize> = (0..PORTS).collect();
        preference.sort_by_cached_key(|port| {
            let wanting = demands.iter().filter(|demand| demand.cost.ports >> port & 1 == 1);
            wanting.map(|demand| 12 / demand.cost.ports.count_ones()).sum::<u32>()
        });
        let (in_flight, port_free) = (VecDeque::new(), [0; PORTS]);
        Self {
            core,
            uops,
            demands,
            preference,
            now: 0,
            retired: 0,
            in_flight,
            slots_taken: 0,
            port_free,
            divider_free: 0,
        }
    }

    /// The index in the loop of the µop at `place` in the reorder buffer.
    fn index(&self, place: usize) -> usize {
        (self.retired + place) % self.uops.len()
    }

    fn slots(&self, place: usize) -> usize {
        usize::from(!self.uops[self.index(place)].fused)
    }

    fn is_done(&self, place: usize) -> bool {
        self.in_flight.get(place).is_some_and(|result| result.is_some_and(|cycle| cycle <= self.now))
    }

    fn retire(&mut self) {
        let mut room = self.core.width;
        while self.is_done(0) && self.slots(0) <= room {
            room -= self.slots(0);
            self.slots_taken -= self.slots(0);
            self.in_flight.pop_front();
            self.retired += 1;
        }
    }

    fn enter(&mut self) {
        let mut room = self.core.width.min(self.core.reorder_buffer - self.slots_taken);
        while let slots = self.slots(self.in_flight.len())
            && slots <= room
        {
            room -= slots;
            self.slots_taken += slots;
            self.in_flight.push_back(None);
        }
    }

    /// Starts every µop that has its inputs and finds a port, the oldest first.
    fn start(&mut self) {
        let mut waiting = 0;
        for place in 0..self.in_flight.len() {
            if self.in_flight[place].is_some() {
                continue;
            }
            let (uop, demand) = (&self.uops[self.index(place)], &self.demands[self.index(place)]);
            waiting += usize::from(demand.waits_in_window);
            let Cost { ports, latency, passes, divider } = demand.cost;
            if (demand.waits_in_window && waiting > self.core.window)
                || !uop.inputs.iter().all(|&back| back > place || self.is_done(place - back))
                || (divider > 0 && self.divider_free > self.now)
            {
                continue;
            }
            let is_free = |&&port: &&usize| ports >> port & 1 == 1 && self.port_free[port] <= self.now;
            match self.preference.iter().find(is_free) {
                Some(&port) => self.port_free[port] = self.now + passes,
                None if ports != 0 => continue,
                None => {}
            }
            self.divider_free = self.divider_free.max(self.now + divider);
            self.in_flight[place] = Some(self.now + latency);
        }
    }

    /// Everything that the future depends on, with times counted from now.
    fn state(&self) -> Vec<Option<u64>> {
        let units = self.port_free.into_iter().chain([self.divider_free]).map(Some);
        let times = units.chain(self.in_flight.iter().copied());
        let from_now = times.map(|cycle| cycle.map(|cycle| cycle.saturating_sub(self.now)));
        from_now.chain([Some(self.index(0) as u64)]).collect()
    }
}

/// The cycles per iteration once the schedule repeats. The scheduler is deterministic, so it repeats as
/// soon as a state does.
pub fn schedule(core: &Core, uops: &[Uop]) -> f64 {
    let mut pipeline = Pipeline::new(core, uops);
    let most_iterations = (MOST_UOPS / uops.len()).clamp(4, MOST_ITERATIONS);
    let (mut seen, mut halfway) = (HashMap::new(), (0, 0));
    let (since, retired_then) = loop {
        let before = pipeline.retired / uops.len();
        pipeline.now += 1;
        pipeline.retire();
        pipeline.start();
        pipeline.enter();
        let (iterations, moment) = (pipeline.retired / uops.len(), (pipeline.now, pipeline.retired));
        if iterations > before
            && let Some(earlier) = seen.insert(pipeline.state(), moment)
        {
            break earlier;
        }
        if iterations <= most_iterations / 2 {
            halfway = moment;
        } else if iterations >= most_iterations {
            break halfway;
        }
    };
    (pipeline.now - since) as f64 * uops.len() as f64 / (pipeline.retired - retired_then) as f64
}

#[cfg(test)]
mod tests {
    use super::super::cores::{ICE_LAKE, SKYLAKE, ZEN_4};
    use super::*;

    fn uop(class: Class, inputs: &[usize]) -> Uop {
        Uop { class, bytes: 32, fused: false, inputs: inputs.to_vec() }
    }

    #[test]
    fn accumulators_hide_latency_until_the_ports_are_full() {
        for (accumulators, cycles, bound) in [(1, 4.0, 0.5), (4, 4.0, 2.0), (8, 4.0, 4.0), (12, 6.0, 6.0)] {
            let uops = vec![uop(Class::Fma, &[accumulators]); accumulators];
            assert_eq!((schedule(&SKYLAKE, &uops), mix_bound(&SKYLAKE, &uops)), (cycles, bound));
        }
    }

    #[test]
    fn additions_have_ports_of_their_own_only_on_zen() {
        let uops = [Class::Add, Class::Multiply, Class::Add, Class::Multiply].map(|class| uop(class, &[]));
        assert_eq!((schedule(&SKYLAKE, &uops), schedule(&ZEN_4, &uops)), (2.0, 1.0));
    }

    #[test]
    fn the_divider_and_wide_registers_hold_their_unit() {
        assert_eq!(schedule(&ZEN_4, &[uop(Class::Root64, &[]), uop(Class::Divide64, &[])]), 14.0);
        assert_eq!(schedule(&ZEN_4, &[Uop { bytes: 64, ..uop(Class::Fma, &[]) }]), 1.0);
    }

    #[test]
    fn wide_registers_leave_ice_lake_two_vector_ports_of_three() {
        let narrow = [Class::Fma, Class::Fma, Class::Logic].map(|class| uop(class, &[]));
        let wide = narrow.clone().map(|uop| Uop { bytes: 64, ..uop });
        assert_eq!((schedule(&ICE_LAKE, &narrow), schedule(&ICE_LAKE, &wide)), (1.0, 1.5));
    }

    #[test]
    fn small_buffers_keep_long_chains_from_overlapping() {
        let mut chain = vec![uop(Class::Multiply, &[1]); 20];
        chain[0].inputs.clear();
        let with = |reorder_buffer, window| schedule(&Core { reorder_buffer, window, ..SKYLAKE }, &chain);
        // A chain takes 80 cycles. The ports let eight overlap, a window of its length three, and a
        // reorder buffer of its length two.
        for (cycles, chains) in [(with(2000, 2000), 8.0), (with(2000, 20), 3.0), (with(20, 2000), 2.0)] {
            assert!((cycles - 80.0 / chains).abs() < 1.0, "{cycles} cycles for {chains} chains");
        }
    }
}
