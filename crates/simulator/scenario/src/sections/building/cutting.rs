//! Cuts flights and wells out of the floors, and finds where each opens onto one.

use std::collections::HashMap;

use jostle_geometry::{Area, Opening, open_spans, swept};
use jostle_model::Segment;

use super::Reader;
use super::floors::FloorPlan;
use crate::error::Result;

/// A gap up to this wide between a flight and its floor, in m, is closed.
const GAP: f64 = 0.02;
/// People need an opening this wide, and this much floor before it, in m.
const ROOM: f64 = 0.35;

/// Where a flight is to meet a floor.
#[derive(Clone, Copy)]
struct End {
    flight: usize,
    /// With the flight on its left.
    line: Segment,
    floor: usize,
}

#[derive(Default)]
pub struct Cuts {
    /// Each with the lowest and the highest elevation that it passes.
    holes: Vec<(Area, [f64; 2])>,
    /// By rising flight, and the bottom first.
    ends: Vec<End>,
}

impl Cuts {
    pub fn add_hole(&mut self, area: Area, elevations: [f64; 2]) {
        self.holes.push((area, elevations));
    }

    pub fn add_end(&mut self, flight: usize, line: Segment, floor: usize) {
        self.ends.push(End { flight, line, floor });
    }

    /// At the bottom and the top of a flight that joins two floors by itself.
    pub fn floors_of(&self, flight: usize) -> [usize; 2] {
        let bottom = self.ends.partition_point(|end| end.flight < flight);
        [self.ends[bottom].floor, self.ends[bottom + 1].floor]
    }
}

impl Reader<'_> {
    pub(super) fn cut_floors(&mut self, plans: &[FloorPlan]) -> Result<()> {
        let mut by_floor = vec![Vec::new(); self.building.floors];
        self.cuts.ends.iter().for_each(|&end| by_floor[end.floor].push(end));
        for plan in plans {
            let mut known = HashMap::new();
            for floor in plan.floors.clone() {
                let (elevation, ends) = (self.building.elevation(floor), &by_floor[floor]);
                let passes = |&hole: &usize| {
                    (self.cuts.holes[hole].1[0]..=self.cuts.holes[hole].1[1]).contains(&elevation)
                };
                let holes: Vec<usize> = (0..self.cuts.holes.len()).filter(passes).collect();
                let lines = ends
                    .iter()
                    .map(|end| [end.line.start, end.line.end].map(|end| end.to_array().map(f64::to_bits)));
                let cut = || {
                    let bridges =
                        Vec::from_iter(ends.iter().flat_map(|end| bridges(end.line, &plan.walkable)));
                    let whole = Area::union(&Vec::from_iter(bridges.iter().chain([&plan.walkable])));
                    let holes = holes.iter().map(|&hole| &self.cuts.holes[hole].0);
                    whole.without(&plan.geometry.obstacles).without(&Area::union(&Vec::from_iter(holes)))
                };
                let area = known.entry((holes.clone(), Vec::from_iter(lines))).or_insert_with(cut);
                if area.is_empty() {
                    return Err(
                        self.places[floor].error("obstacles and stairs cover all of the walkable area")
                    );
                }
                let shape = &mut self.building.levels[floor].shape;
                (shape.area, shape.thin_walls) = (area.clone(), plan.geometry.walls.clone());
                ends.iter().try_for_each(|&end| self.open(end, &plan.walkable, &plan.geometry.obstacles))?;
            }
        }
        Ok(())
    }

    fn open(&mut self, End { flight, line, floor }: End, walkable: &Area, obstacles: &Area) -> Result<()> {
        let (building, outward) = (&self.building, -line.normal());
        let (shape, name) = (&building.levels[floor].shape, building.levels[flight].name);
        let spans = open_spans(line, &shape.area, &shape.thin_walls);
        let has_room = |span: &Segment| {
            let leads_on = |tenth: i32| {
                let from = span.start.lerp(span.end, f64::from(tenth) / 10.0) + outward * 2e-3;
                let step = Segment::new(from, from + outward * ROOM);
                let is_wall = |wall: &&Segment| {
                    let is_joint = |end: &End| {
                        end.floor == floor && end.line.gap(wall) < 1e-3 && end.line.crossing(&step).is_some()
                    };
                    wall.crossing(&step).is_some() && !self.cuts.ends.iter().any(is_joint)
                };
                !shape.area.edges().iter().chain(&shape.thin_walls).any(|wall| is_wall(&wall))
            };
            span.length() >= ROOM.min(0.99 * line.length()) && (1..10).any(leads_on)
        };
        let place =
            format!("on `{}` at {}", building.name_of(floor), self.shapes.local_origin.show(line.middle()));
        let (own, before) = (&building.names[name], line.middle() + outward * 2.0 * GAP);
        if !spans.iter().any(has_room) {
            let fault = match (
                walkable.contains(before),
                obstacles.contains(before) || shape.area.contains(before),
            ) {
                (false, _) => "in the air, or in an outer wall: no floor lies before it",
                (true, true) => "in a wall",
                (true, false) => "in the air: another flight or a well is cut out of the floor there",
            };
            return Err(self.places[name].error(format!("{place}, `{own}` ends {fault}")));
        }
        let open: f64 = spans.iter().map(Segment::length).sum();
        let cause = format!("only {open:.2} m of the {:.2} m of `{own}` are open", line.length());
        // One warning does for all the floors of a well.
        if open < 0.9 * line.length() && !self.warnings.last().is_some_and(|last| last.ends_with(&cause)) {
            self.warnings.push(self.places[name].warning(format!("{place}, {cause}")));
        }
        self.building.openings.extend(spans.into_iter().map(|line| Opening { line, flight, beyond: floor }));
        Ok(())
    }
}

/// What closes a hairline gap between the end of a flight and the floor, such as rounded coordinates leave.
pub fn bridges(line: Segment, walkable: &Area) -> Vec<Area> {
    let (outward, along) = (-line.normal() * GAP, (line.end - line.start).normalize());
    let [near, far] =
        [0.0, 1.0].map(|from| Area::convex(&swept(line.shifted(outward * from), outward)).within(walkable));
    let bridge = |part: Area| {
        let places = || part.edges().iter().map(|edge| along.dot(edge.start - line.start));
        let ends = [places().fold(f64::MAX, f64::min), places().fold(f64::MIN, f64::max)];
        let [start, end] = ends.map(|at| line.start + along * at - outward);
        Area::convex(&swept(Segment::new(start, end), outward * 2.5))
    };
    far.parts().filter(|_| far.size() - near.size() > 1e-5 * line.length()).map(bridge).collect()
}
