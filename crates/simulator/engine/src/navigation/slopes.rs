//! Speeds on stairs, ramps and escalators.

use jostle_model::{Aim, Joint, Sample, Spot, Vec2};
use jostle_scenario::{Attribute, Building, Flight, Footing, StairKind};

use super::Navigator;
use super::legs::Activity;

/// Someone who is pushed less than this far onto an escalator that they do not want, in m, steps back.
const COMB: f64 = 0.4;
/// This near to an escalator, in m, those who board it have this pace. It is fitted to the listed capacities.
const BOARDING: (f64, f64) = (0.8, 2.5);
/// The floor this near to a flight, in m, is its landing.
const LANDING: f64 = 2.0;
/// There, each turn that a stream is owed multiplies its pace by this.
const PER_TURN: f64 = 1.35;
/// The pace on a half landing. It is fitted so that a well passes nearly as many as a straight flight.
const TURNING: f64 = 1.5;
/// Someone who is pushed back over a joint is noticed within this distance, in m.
const PUSHED_BACK: f64 = 0.4;
/// On an escalator, people look again after this far, in m.
const REPLAN_DISTANCE: f64 = 0.5;

impl Navigator {
    /// How far someone can go without passing a joint that they head for.
    fn room(&self, Spot { level, point }: Spot, heading: Vec2, most: f64) -> f64 {
        let joints = self.setup.plan().layout().map_or(&[][..], |layout| &layout.levels()[level].joints);
        let room = |joint: &Joint| {
            joint.line.distance(point).max(if joint.is_ahead(heading) { 0.0 } else { PUSHED_BACK })
        };
        joints.iter().filter(|joint| joint.is_within(point, most)).map(room).fold(most, f64::min)
    }

    /// Sets the speed and the pace on a flight or a landing, and cuts the replan distance to end at the next joint.
    pub(super) fn heed_slope(&self, index: u32, spot: Spot, aim: &mut Aim) {
        let Some((building, layout)) = self.setup.building_and_layout() else { return };
        if spot.level < building.floors
            && !layout.may_be_near_joint(layout.unfold(spot), aim.replan_distance.max(LANDING))
        {
            return;
        }
        aim.replan_distance = self.room(spot, aim.offset, aim.replan_distance);
        if let Some((flight, kind)) = building.flight(spot.level) {
            let Footing { speed, pace } =
                self.footing(index, (flight, kind), aim.offset.dot(flight.uphill) > 0.0, aim);
            (aim.speed, aim.pace) = (Some(speed), pace);
            return;
        }
        let joints =
            || layout.levels()[spot.level].joints.iter().filter(|joint| joint.is_within(spot.point, LANDING));
        aim.pace = if spot.level < building.floors {
            joints().map(|joint| self.pace_before(building, joint, index, spot.point, aim.offset)).product()
        } else {
            TURNING
        };
        // Between two flights people keep the speed that they had along the last, as the handbooks have them do.
        let is_stair = |level: usize| matches!(building.flight(level), Some((_, StairKind::Stair)));
        let goes_on =
            |&behind: &usize| joints().any(|joint| joint.beyond != behind && is_stair(joint.beyond));
        if joints().next().is_some()
            && let Some(behind) = self.traffic.flight_behind(building, index, spot.point).filter(goes_on)
            && let Some((flight, kind @ StairKind::Stair)) = building.flight(behind)
        {
            let went_up = flight.elevations[0] < building.elevation(spot.level);
            aim.speed =
                Some(self.footing(index, (flight, kind), went_up, aim).speed * flight.length() / flight.run);
        }
    }

    fn footing(&self, index: u32, (flight, kind): (&Flight, StairKind), goes_up: bool, aim: &Aim) -> Footing {
        let own =
            self.setup.attribute(if goes_up { Attribute::SpeedUp } else { Attribute::SpeedDown }, index);
        // Someone who waits has a speed already.
        let own = (own > 0.0 && aim.speed.is_none()).then_some(own);
        flight.footing(kind, goes_up, aim.speed.unwrap_or(self.speeds.of(index)), own)
    }

    /// People step closely onto an escalator. Where two streams meet at a stair they take turns: whichever has
    /// fallen behind closes up, and the other hangs back.
    fn pace_before(&self, building: &Building, joint: &Joint, index: u32, point: Vec2, heading: Vec2) -> f64 {
        match building.flight(joint.beyond) {
            Some((_, StairKind::Escalator(_)))
                if joint.is_within(point, BOARDING.0) && joint.is_ahead(heading) =>
            {
                BOARDING.1
            }
            Some((_, StairKind::Stair)) => {
                PER_TURN.powi(self.traffic.turns_owed(building, index, joint.beyond, point).into())
            }
            _ => 1.0,
        }
    }

    /// An escalator carries whoever is on it, whatever their route.
    pub(super) fn on_escalator(&self, person: &Sample, spot: Spot) -> Option<Aim> {
        let (building, layout) = self.setup.building_and_layout()?;
        let (flight, kind @ StairKind::Escalator(belt)) = building.flight(spot.level)? else { return None };
        let way = flight.uphill * belt.signum();
        let room = self.room(spot, way, REPLAN_DISTANCE);
        let entry = layout.levels()[spot.level]
            .joints
            .iter()
            .find(|joint| !joint.is_ahead(way) && joint.is_within(spot.point, COMB));
        if let Some(entry) = entry {
            let before = Spot { level: entry.beyond, point: entry.line.nearest(spot.point) - 0.01 * way };
            if !self.wants_to_go(Sample { position: layout.unfold(before), ..*person }, way) {
                return Some(Aim {
                    speed: Some(self.speeds.of(person.index)),
                    ..Aim::along(-way, room.min(0.05))
                });
            }
        }
        if person.velocity.dot(way) > belt.abs() / 2.0 {
            self.progress.make();
        }
        let Footing { speed, pace } = flight.footing(kind, belt > 0.0, 0.0, None);
        Some(Aim { speed: Some(speed), pace, ..Aim::along(way, room) })
    }

    fn wants_to_go(&self, mut person: Sample, way: Vec2) -> bool {
        let aim = match self.legs.decode(person.route.leg).0 {
            Activity::Walk(direction) => Some(direction),
            _ => self
                .field_of(&person)
                .and_then(|key| self.paths.fields.guide(key, &mut person))
                .map(|guide| guide.aim.offset),
        };
        aim.is_some_and(|aim| aim.dot(way) > 0.0)
    }
}
