//! The mesh that floor fields are made on, with all that a scenario marks on it.

use jostle_geometry::{
    Area, Label, Mesh, NO_GATE, Queues, Revision, Rides, Seed, Stop, WallIndex, march, march_again,
};
use jostle_model::{Segment, Vec2};

use crate::{Air, Features, Routing, Traveller, Uses, Zone};

/// Weighing queues takes a finer mesh, because the line between two of them runs through the crowd.
const GRADING_FOR_QUEUES: f64 = 0.2;

/// The mesh has a line this far on each side of a door, in m, so that nobody's triangle reaches through it.
const DOOR_DEPTH: f64 = 0.05;

/// Routes pass a slow zone by this much, in m, or people would stray into it.
const ZONE_MARGIN: f64 = 0.15;

/// A zone that stops people costs as much as one with this factor.
const LEAST_FACTOR: f64 = 1e-3;

/// A flight that people do not use costs more than any wait, so it only leads off itself.
const SHUNNED: f64 = 1e-6;
/// What is drawn this share of the clearance beyond a wall does not reach the mesh behind it.
const SHORT_OF_WALL: f64 = 0.9;

/// Where a route leads.
#[derive(Clone, Copy)]
pub enum End<'a> {
    /// The nearest of these targets.
    Targets(&'a [usize]),
    Goal(Vec2),
}

/// Whose route it is, and where it leads.
#[derive(Clone, Copy)]
pub struct Journey<'a> {
    pub end: End<'a>,
    pub traveller: &'a Traveller,
    /// That of each hazard. It may be empty.
    pub air: &'a [Air],
    /// With queues to weigh: the speed at which the time of a ride becomes a distance, and the gate of the first stop.
    pub riding: Option<(f64, u32)>,
}

pub struct FieldMesh {
    pub mesh: Mesh,
    /// The goals, each with the point of the mesh that stands for it.
    goals: Vec<(Vec2, Vec2)>,
    /// By cell, the numbers of its zones. Empty if routes take no notice of zones.
    zones: Vec<Vec<usize>>,
    /// The same for hazards.
    hazards: Vec<Vec<usize>>,
    /// The vertices of each of the building's stops.
    stops: Vec<Vec<u32>>,
    is_quickest: bool,
}

impl FieldMesh {
    /// How much a side grows with each metre from a corner.
    pub const GRADING: f64 = 0.5;

    pub fn new(
        navmesh: &Mesh,
        walls: &WallIndex,
        features: &Features,
        goals: &[Vec2],
        routing: Routing,
    ) -> Self {
        let (is_quickest, clearance) = (routing == Routing::Quickest, navmesh.clearance());
        let avoided = |zone: &Zone| match zone.factor.min(zone.reverse_factor) {
            ..1.0 => zone.area.dilated(ZONE_MARGIN.min(SHORT_OF_WALL * clearance)),
            _ => zone.area.clone(),
        };
        let zones: Vec<Area> = features.zones.iter().filter(|_| is_quickest).map(avoided).collect();
        let hazards = features.hazards.list.iter().filter(|_| is_quickest);
        let hazards: Vec<Area> = hazards.map(|hazard| hazard.area.clone()).collect();
        let on_mesh = |&goal: &Vec2| Some((goal, navmesh.spot_near(goal, walls)?.point));
        let goals: Vec<(Vec2, Vec2)> = goals.iter().filter_map(on_mesh).collect();

        let areas = features.targets.iter().map(|target| &target.shape).chain(&zones).chain(&hazards);
        let mut outlines: Vec<Segment> = areas.flat_map(Area::edges).copied().collect();
        outlines.extend(goals.iter().map(|&(_, point)| Segment::new(point, point)));
        for Segment { start, end } in features.doors.iter().map(|door| barrier(door.threshold, clearance)) {
            let depth = (end - start).normalize_or_zero().perp() * DOOR_DEPTH;
            outlines.extend([depth, -depth].map(|shift| Segment::new(start + shift, end + shift)));
        }
        let building = features.building.as_deref();
        let thresholds = building
            .iter()
            .flat_map(|building| building.stops.iter().map(|stop| building.threshold(stop, clearance)));
        let thresholds: Vec<Option<Segment>> = thresholds.collect();
        let stops = building.iter().flat_map(|building| &building.stops).zip(&thresholds);
        // An escalator's is an edge of the mesh already.
        outlines.extend(
            stops
                .filter(|(stop, _)| matches!(stop.vehicle, crate::Vehicle::Lift(_)))
                .filter_map(|(_, line)| *line),
        );
        let mesh = navmesh.graded(&outlines, if is_quickest { GRADING_FOR_QUEUES } else { Self::GRADING });

        let [zones, hazards] = [zones, hazards].map(|areas| {
            let mut by_cell = vec![Vec::new(); if areas.is_empty() { 0 } else { mesh.triangles().len() }];
            for (number, area) in areas.iter().enumerate() {
                mesh.cells_in(area).for_each(|cell| by_cell[cell as usize].push(number));
            }
            by_cell
        });
        let stops = thresholds
            .iter()
            .map(|line| line.map_or_else(Vec::new, |line| mesh.vertices_along(line)))
            .collect();
        Self { mesh, goals, zones, hazards, stops, is_quickest }
    }

    /// The points of the mesh that stand for the goals.
    pub fn goal_points(&self) -> impl Iterator<Item = Vec2> {
        self.goals.iter().map(|&(_, point)| point)
    }

    /// The factor on the speed in a cell, as routes reckon it.
    pub fn pace(&self, features: &Features, cell: u32, direction: Vec2) -> f64 {
        let zones = self.zones.get(cell as usize).into_iter().flatten();
        zones.map(|&zone| features.zones[zone].factor_towards(direction)).product::<f64>().max(LEAST_FACTOR)
    }

    /// What smoke multiplies the cost of a cell by.
    fn smoke(&self, cell: u32, air: &[Air]) -> f64 {
        let Some(hazards) = self.hazards.get(cell as usize) else { return 1.0 };
        hazards.iter().filter_map(|&hazard| air.get(hazard)).map(Air::slowness).fold(1.0, f64::max)
    }

    /// The factor on a flight: for its time with `quickest`, and else for its length along the slope.
    #[inline]
    pub fn slope_factor(&self, features: &Features, level: usize, direction: Vec2, uses: Uses) -> f64 {
        match features.building.as_ref().and_then(|building| building.flight(level)) {
            None => 1.0,
            Some((_, kind)) if !uses.allows(kind) => SHUNNED,
            Some((flight, kind)) if self.is_quickest => {
                flight.footing(kind, direction.dot(flight.uphill) > 0.0, 1.0, None).speed
            }
            Some((flight, _)) => flight.run / flight.length(),
        }
    }

    /// How readily a stream spreads into a cell.
    pub fn ease(&self, features: &Features, cell: u32, journey: Journey) -> f64 {
        let is_shunned =
            self.slope_factor(features, self.mesh.level(cell), Vec2::ZERO, journey.traveller.uses) == SHUNNED;
        if is_shunned {
            LEAST_FACTOR
        } else {
            self.pace(features, cell, Vec2::ZERO) / self.smoke(cell, journey.air)
        }
    }

    /// Where a journey ends on this mesh, or on one that has the same marks.
    pub fn seeds_on(
        &self,
        mesh: &Mesh,
        features: &Features,
        Journey { end, traveller, .. }: Journey,
    ) -> Vec<Seed> {
        match end {
            End::Targets(targets) => {
                let of_target = |&target: &usize| {
                    let (end, cost) = (target as u32, traveller.reluctance(target));
                    let vertices = mesh.vertices_in(&features.targets[target].shape).into_iter();
                    vertices.map(move |vertex| Seed { end, cost, ..Seed::at(vertex) })
                };
                targets.iter().flat_map(of_target).collect()
            }
            End::Goal(goal) => {
                let known = self.goals.iter().filter(|(known, _)| *known == goal);
                let vertices = known.filter_map(|&(_, point)| mesh.vertex_at(point));
                vertices.map(Seed::at).collect()
            }
        }
    }

    /// The route from each vertex, or from each that a revision makes stale.
    pub fn routes(
        &self,
        features: &Features,
        journey: Journey,
        queues: Queues,
        revision: Option<&Revision>,
    ) -> Vec<Label> {
        let (Journey { traveller: &Traveller { uses, .. }, air, riding, .. }, mesh) = (journey, &self.mesh);
        let (seeds, is_even) =
            (self.seeds_on(mesh, features, journey), self.zones.is_empty() && self.hazards.is_empty());
        let slowness = |cell, way| {
            let slope = self.slope_factor(features, mesh.level(cell), way, uses);
            if is_even {
                slope.recip()
            } else {
                self.smoke(cell, air) / (self.pace(features, cell, way) * slope)
            }
        };
        let march = |rides: Rides| match revision {
            Some(revision) => march_again(mesh, revision, &seeds, &slowness, queues, rides),
            None => march(mesh, &seeds, &slowness, queues, rides),
        };
        let Some(building) = &features.building else { return march(Rides::default()) };
        let stop = |(number, (stop, vertices)): (u32, (&crate::Stop, &Vec<u32>))| Stop {
            vertices: vertices.clone(),
            inward: stop.inward(),
            gate: riding.map_or(NO_GATE, |(_, first)| first + number),
            line: stop.line.clone(),
        };
        let stops: Vec<Stop> = (0..).zip(building.stops.iter().zip(&self.stops)).map(stop).collect();
        let ride = |from, to| {
            let [length, time] = building.ride(from, to, uses)?;
            Some([riding.map_or(length, |(speed, _)| speed * time), length])
        };
        march(Rides { stops: &stops, ride: &ride })
    }
}

/// The line that a centre cannot cross while a door is closed.
pub fn barrier(Segment { start, end }: Segment, clearance: f64) -> Segment {
    let beyond = (end - start).normalize_or_zero() * SHORT_OF_WALL * clearance;
    Segment::new(start - beyond, end + beyond)
}
