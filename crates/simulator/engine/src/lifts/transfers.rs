//! Walks people into a car and out of it. They are held meanwhile, so that they take just their turn.

use jostle_model::{Edit, Spot, Vec2};
use jostle_scenario::Building;

use super::calls::threshold;
use super::{Lifts, Moment};
use crate::saved::Transfer;

/// People walk at their own speed, or faster if the doors would else close on them, within these, in m/s.
const SPEEDS: (f64, f64) = (0.5, 2.5);
/// They go straight through the door, from this far inside to this far outside, in m.
const INSIDE: f64 = 0.2;
const OUTSIDE: f64 = 0.3;
/// Whoever is this many seconds late has met a wall, such as a door that closed, and is let go.
const PATIENCE: f64 = 3.0;

impl Lifts {
    pub(super) fn let_in(
        &mut self,
        building: &Building,
        number: usize,
        index: u32,
        place: usize,
        now: &mut Moment,
    ) {
        let lift = &building.lifts[number];
        let way = |from| vec![threshold(lift, from), lift.doorway(from, INSIDE), lift.standing_place(place)];
        self.start_transfer(building, number, index, true, way, now);
    }

    pub(super) fn let_out(&mut self, building: &Building, number: usize, index: u32, now: &mut Moment) {
        let lift = &building.lifts[number];
        let way =
            |from| vec![lift.doorway(from, INSIDE), threshold(lift, from), lift.doorway(from, -OUTSIDE)];
        self.start_transfer(building, number, index, false, way, now);
    }

    fn start_transfer(
        &mut self,
        building: &Building,
        lift: usize,
        index: u32,
        boards: bool,
        way: impl Fn(Vec2) -> Vec<Vec2>,
        now: &mut Moment,
    ) {
        let Some(person) = now.crowd.find(index) else { return };
        let from = building.fold(person.position).point;
        let way = way(from);
        let length =
            from.distance(way[0]) + way.windows(2).map(|ends| ends[0].distance(ends[1])).sum::<f64>();
        let allowed = building.lifts[lift].transfer_time + building.lifts[lift].door_time / 2.0;
        let speed = person.desired_speed.max(length / allowed).clamp(SPEEDS.0, SPEEDS.1);
        self.transfers.retain(|transfer| transfer.index != index);
        self.transfers.push(Transfer {
            index,
            lift,
            boards,
            floor: building.lifts[lift].floors[self.cars[lift].stop],
            way: way.into_iter().map(Into::into).collect(),
            speed,
            deadline: now.time + length / speed + PATIENCE,
        });
    }

    /// Whether anyone has yet to pass a lift's door.
    pub(super) fn is_passing_door(&self, lift: usize) -> bool {
        self.transfers
            .iter()
            .any(|transfer| transfer.lift == lift && transfer.way.len() > transfer.left_past_door())
    }

    /// Sets the velocities for the next step.
    pub(super) fn move_transfers(&mut self, building: &Building, now: &mut Moment) {
        let mut transfers = std::mem::take(&mut self.transfers);
        transfers.retain_mut(|transfer| self.move_on(building, transfer, now));
        self.transfers = transfers;
    }

    /// Returns whether they have further to go.
    fn move_on(&mut self, building: &Building, transfer: &mut Transfer, now: &mut Moment) -> bool {
        let Some(person) = now.crowd.find(transfer.index) else { return false };
        let (index, Spot { level, point }) = (transfer.index, building.fold(person.position));
        let (car, car_level) = (&mut self.cars[transfer.lift], building.lifts[transfer.lift].car);
        if transfer.way.first().is_some_and(|&next| point.distance(next.into()) < 1e-3) {
            transfer.way.remove(0);
            if transfer.way.len() == transfer.left_past_door() {
                let level = if transfer.boards { car_level } else { transfer.floor };
                now.crowd.edit(index, Edit::Place(point + building.shift(level)));
                now.navigator.traffic.see(index, Spot { level, point });
                car.carried += usize::from(!transfer.boards);
            }
        } else if now.time > transfer.deadline && level != car_level {
            car.riders.retain(|rider| rider.index != index);
            now.crowd.edit(index, Edit::Release);
            return false;
        }
        let dt = self.setup.settings.dt;
        let edit = match transfer.way.first() {
            Some(&next) => Edit::Drive((Vec2::from(next) - point).clamp_length_max(transfer.speed * dt) / dt),
            None if transfer.boards => Edit::Drive(Vec2::ZERO),
            None => Edit::Release,
        };
        now.crowd.edit(index, edit);
        !transfer.way.is_empty()
    }
}

impl Transfer {
    /// How many points of the way are left to someone who has passed the door.
    fn left_past_door(&self) -> usize {
        if self.boards { 2 } else { 1 }
    }
}
