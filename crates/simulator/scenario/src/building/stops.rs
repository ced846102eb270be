//! The places at which people get on and off lifts and escalators. Routes leave the mesh there.

use std::ops::Range;

use jostle_model::{Segment, Vec2};

use super::{Building, StairKind, Uses};

/// Routes to a lift end this far inside the room that a body has, in m.
const INSET: f64 = 0.08;

#[derive(Clone, Debug)]
pub struct Stop {
    pub floor: usize,
    /// With the floor on its right.
    pub edge: Segment,
    pub vehicle: Vehicle,
    /// All the stops of its vehicle. An escalator runs from the first to the second.
    pub line: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vehicle {
    Lift(usize),
    /// With the level of its flight.
    Escalator(usize),
}

impl Stop {
    pub fn inward(&self) -> Vec2 {
        self.edge.normal()
    }
}

impl Building {
    /// Where the centre of a body with this clearance gets on or off, in layout coordinates. `None` if it is too
    /// wide for the door.
    pub fn threshold(&self, stop: &Stop, clearance: f64) -> Option<Segment> {
        let edge = stop.edge.shifted(self.shift(stop.floor));
        let Vehicle::Lift(_) = stop.vehicle else { return Some(edge) };
        let (inset, back) = (clearance / edge.length(), stop.inward() * (clearance + INSET));
        let [start, end] = [inset, 1.0 - inset].map(|share| edge.start.lerp(edge.end, share) - back);
        (inset < 0.5).then_some(Segment::new(start, end))
    }

    /// Whether a route may take a lift or an escalator.
    pub fn has_rides(&self, uses: Uses) -> bool {
        self.stops.iter().any(|stop| uses.has_lifts() || matches!(stop.vehicle, Vehicle::Escalator(_)))
    }

    /// The length of the ride between two stops of one line and the seconds that it takes, if it can be taken.
    pub fn ride(&self, from: usize, to: usize, uses: Uses) -> Option<[f64; 2]> {
        match self.stops[from].vehicle {
            Vehicle::Lift(lift) => {
                let [start, end] = [from, to].map(|stop| self.elevation(self.stops[stop].floor));
                let (lift, rise) = (&self.lifts[lift], (end - start).abs());
                let stopped = lift.door_time + lift.capacity as f64 * lift.transfer_time;
                // People walk into the car and out again.
                let fits = usize::from(uses.lift_places) <= lift.capacity;
                (uses.has_lifts() && fits).then(|| [rise + 2.0, lift.travel_time(rise) + stopped])
            }
            Vehicle::Escalator(level) => {
                let (flight, kind @ StairKind::Escalator(speed)) = self.flight(level)? else { return None };
                (uses.allows(kind) && from < to).then(|| [flight.length(), flight.length() / speed.abs()])
            }
        }
    }
}
