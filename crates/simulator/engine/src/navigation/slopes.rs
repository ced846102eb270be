//! Speeds on stairs, ramps and escalators.

use jostle_model::{Aim, Sample, Spot, Vec2};
use jostle_scenario::{Attribute, Footing, StairKind};

use super::Navigator;
use super::legs::Activity;

/// Someone who is pushed less than this far onto an escalator that they do not want, in m, steps back.
const COMB: f64 = 0.4;
/// On it, people look again after this far, in m.
const REPLAN_DISTANCE: f64 = 0.5;

impl Navigator {
    /// How far someone can go without passing a joint.
    fn room(&self, Spot { level, point }: Spot, most: f64) -> f64 {
        let joints = self.setup.plan().layout().map_or(&[][..], |layout| &layout.levels()[level].joints);
        joints
            .iter()
            .filter(|joint| joint.is_within(point, most))
            .map(|joint| joint.line.distance(point))
            .fold(most, f64::min)
    }

    /// Sets the speed on a flight, and cuts the replan distance to end at the next joint.
    pub(super) fn heed_slope(&self, index: u32, spot: Spot, aim: &mut Aim) {
        aim.replan_distance = self.room(spot, aim.replan_distance);
        let Some((flight, kind)) = self.setup.building().and_then(|building| building.flight(spot.level))
        else {
            return;
        };
        let goes_up = aim.offset.dot(flight.uphill) > 0.0;
        let own =
            self.setup.attribute(if goes_up { Attribute::SpeedUp } else { Attribute::SpeedDown }, index);
        let own = (own > 0.0 && aim.speed.is_none()).then_some(own);
        let Footing { speed, pace } =
            flight.footing(kind, goes_up, aim.speed.unwrap_or(self.speeds[index as usize]), own);
        (aim.speed, aim.pace) = (Some(speed), pace);
    }

    /// An escalator carries whoever is on it, whatever their route.
    pub(super) fn on_escalator(&self, person: &Sample, spot: Spot) -> Option<Aim> {
        let (building, layout) = self.setup.building().zip(self.setup.plan().layout())?;
        let (flight, kind @ StairKind::Escalator(belt)) = building.flight(spot.level)? else { return None };
        let (way, room) = (flight.uphill * belt.signum(), self.room(spot, REPLAN_DISTANCE));
        let entry = layout.levels()[spot.level]
            .joints
            .iter()
            .find(|joint| joint.line.normal().dot(way) > 0.0 && joint.is_within(spot.point, COMB));
        if let Some(entry) = entry {
            let before = Spot { level: entry.beyond, point: entry.line.nearest(spot.point) - 0.01 * way };
            if !self.wants_to_go(Sample { position: layout.unfold(before), ..*person }, way) {
                return Some(Aim {
                    speed: Some(self.speeds[person.index as usize]),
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
