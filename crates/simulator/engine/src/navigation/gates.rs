//! What people reckon with at doors that are closed and, with `routing = "quickest"`, at every bottleneck.

use jostle_geometry::{Gates, Queue, bottlenecks};
use jostle_model::{Person, Segment, Vec2};
use jostle_scenario::{FieldMesh, Routing, Setup, barrier};

/// A passage is taken to pass this many people a second for each metre by which it is wider than this, in m.
const SPECIFIC_FLOW: f64 = 1.7;
const UNUSED_WIDTH: f64 = 0.08;

/// Waits become distances at the speed of this quantile of the crowd, and at least this, in m/s. Someone who is
/// much slower might turn back halfway to another door.
const SLOW_WALKER: f64 = 0.1;
const LEAST_SPEED: f64 = 0.3;

/// A wait for a door is rounded up to this many seconds, times a power of this, so that routes seldom change.
const SHORTEST_WAIT: f64 = 2.0;
const WAIT_RATIO: f64 = 1.3;

/// The wait at a door that never opens, in m. Those whom it cuts off still find their way to it.
const FOR_EVER: f64 = 2e4;

/// The doors, and then the bottlenecks.
pub struct GateList {
    bottlenecks: Vec<Segment>,
    speed: f64,
}

impl GateList {
    pub fn new(setup: &Setup, people: &[Person]) -> Self {
        let is_quickest = setup.settings.routing == Routing::Quickest && setup.map_budget.has_fields;
        let matters = is_quickest || !setup.features.doors.is_empty();
        let mut speeds: Vec<f64> = people.iter().take_while(|_| matters).map(|person| person.speed).collect();
        if speeds.is_empty() {
            speeds.push(Person::at(0, Vec2::ZERO).speed);
        }
        let rank = (SLOW_WALKER * speeds.len() as f64) as usize;
        Self {
            bottlenecks: if is_quickest { bottlenecks(setup.plan()) } else { Vec::new() },
            speed: speeds.select_nth_unstable_by(rank, f64::total_cmp).1.max(LEAST_SPEED),
        }
    }

    /// For each door, in m.
    pub fn waits(&self, setup: &Setup, time: f64) -> Vec<f64> {
        let rounded = |wait: f64| {
            SHORTEST_WAIT * WAIT_RATIO.powf((wait / SHORTEST_WAIT).log(WAIT_RATIO).ceil().max(0.0))
        };
        let metres = |wait: f64| match wait {
            0.0 => 0.0,
            f64::INFINITY => FOR_EVER,
            _ => (self.speed * rounded(wait)).min(FOR_EVER / 2.0),
        };
        setup.features.doors.iter().map(|door| metres(door.wait_at(time))).collect()
    }

    /// The gates on a mesh, and their queues while they are open and empty.
    pub fn on(&self, setup: &Setup, ground: &FieldMesh) -> (Gates, Vec<Queue>) {
        let (features, mesh) = (&setup.features, &ground.mesh);
        let doors = features.doors.iter().map(|door| barrier(door.line, mesh.clearance()));
        let lines: Vec<Segment> = doors.chain(self.bottlenecks.iter().copied()).collect();
        let queue = |&Segment { start, end }: &Segment| {
            let pace =
                mesh.locate(start.midpoint(end)).map_or(1.0, |cell| ground.pace(features, cell, Vec2::ZERO));
            // Slow people walk closer together, so a flow falls by less than their speed.
            let flow = SPECIFIC_FLOW * (start.distance(end) - UNUSED_WIDTH) * pace.min(1.0).sqrt();
            let is_weighed = setup.settings.routing == Routing::Quickest;
            Queue { headway: if is_weighed { self.speed / flow.max(1e-3) } else { 0.0 }, free_at: 0.0 }
        };
        let queues = lines.iter().map(queue).collect();
        (Gates::new(mesh, lines), queues)
    }
}
