//! A lift, and how its car moves.

use std::ops::Range;

use jostle_model::{Segment, Vec2};

/// People in a car stand this far apart, in m, which is the 0.21 m² each that lift planners allow.
const PITCH: f64 = 0.46;

#[derive(Clone, Debug)]
pub struct Lift {
    /// With the car on its left.
    pub door: Segment,
    /// Those that it serves, from the lowest up, and its stops at them.
    pub floors: Vec<usize>,
    pub stops: Range<usize>,
    /// The level of its car.
    pub car: usize,
    /// Lifts with the same number share their calls.
    pub bank: usize,
    pub capacity: usize,
    pub speed: f64,
    pub acceleration: f64,
    pub door_time: f64,
    pub transfer_time: f64,
}

impl Lift {
    /// Lifts to the same floors share their calls if their doors are in sight of each other and this near, in m.
    pub const BANK: f64 = 12.0;

    /// From rest to rest.
    pub fn travel_time(&self, distance: f64) -> f64 {
        let top_speed = self.top_speed(distance);
        if distance > 0.0 { distance / top_speed + top_speed / self.acceleration } else { 0.0 }
    }

    fn top_speed(&self, distance: f64) -> f64 {
        self.speed.min((distance * self.acceleration).sqrt())
    }

    /// How much of a `distance` it has covered after `time`.
    pub fn travelled(&self, distance: f64, time: f64) -> f64 {
        let (top_speed, total) = (self.top_speed(distance), self.travel_time(distance));
        let (time, ramp) = (time.clamp(0.0, total), top_speed / self.acceleration);
        let from_rest =
            |time: f64| self.acceleration * time.min(ramp).powi(2) / 2.0 + top_speed * (time - ramp).max(0.0);
        if time < total / 2.0 { from_rest(time) } else { distance - from_rest(total - time) }
    }

    /// There and back over a `distance`, full one way.
    pub fn round_trip(&self, distance: f64) -> f64 {
        2.0 * (self.travel_time(distance) + self.door_time + self.capacity as f64 * self.transfer_time)
    }

    /// How many stand side by side, and in how many rows.
    fn grid(&self) -> [usize; 2] {
        let columns = (self.capacity as f64).sqrt().ceil().max((self.door.length() / PITCH).floor()) as usize;
        [columns, self.capacity.div_ceil(columns)]
    }

    fn at(&self, across: f64, depth: f64) -> Vec2 {
        self.door.middle() + self.door.normal().rotate(Vec2::new(depth, across))
    }

    pub fn car_corners(&self) -> [Vec2; 4] {
        let [width, depth] = self.grid().map(|count| count as f64 * PITCH);
        let half = width.max(self.door.length()) / 2.0;
        [self.at(half, 0.0), self.at(-half, 0.0), self.at(-half, depth), self.at(half, depth)]
    }

    /// Where the rider with this number stands. The back fills first.
    pub fn standing_place(&self, number: usize) -> Vec2 {
        let [columns, rows] = self.grid();
        let (column, row) = ((number % columns) as f64, (rows - 1 - number / columns) as f64);
        self.at((column - (columns - 1) as f64 / 2.0) * PITCH, (row + 0.5) * PITCH)
    }

    /// The point of the door's opening that is nearest to someone, a body's width from its jambs, and then `depth`
    /// further in.
    pub fn doorway(&self, point: Vec2, depth: f64) -> Vec2 {
        let room = (self.door.length() - PITCH).max(0.0) / 2.0;
        self.at(self.door.normal().perp_dot(point - self.door.middle()).clamp(-room, room), depth)
    }
}
