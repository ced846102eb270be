//! The mesh that floor fields are made on, with all that a scenario marks on it.

use jostle_geometry::{Area, Label, Mesh, Queues, WallIndex, march};
use jostle_model::{Segment, Vec2};

use crate::{Features, Routing, Zone};

/// How much a side grows with each metre from a corner. Weighing queues takes a finer mesh, because the line
/// between two of them runs through the crowd.
const GRADING: f64 = 0.5;
const GRADING_FOR_QUEUES: f64 = 0.2;

/// The mesh has a line this far on each side of a door, in m, so that nobody's triangle reaches through it.
const DOOR_DEPTH: f64 = 0.05;

/// Routes pass a slow zone by this much, in m, or people would stray into it.
const ZONE_MARGIN: f64 = 0.15;

/// A zone that stops people costs as much as one with this factor.
const LEAST_FACTOR: f64 = 1e-3;

/// What is drawn this share of the clearance beyond a wall does not reach the mesh behind it.
const SHORT_OF_WALL: f64 = 0.9;

/// Where a route leads.
#[derive(Clone, Copy)]
pub enum End<'a> {
    /// The nearest of these targets.
    Targets(&'a [usize]),
    Goal(Vec2),
}

pub struct FieldMesh {
    pub mesh: Mesh,
    /// The goals, each with the point of the mesh that stands for it.
    goals: Vec<(Vec2, Vec2)>,
    /// By cell, the numbers of its zones. Empty if routes take no notice of zones.
    zones: Vec<Vec<usize>>,
}

impl FieldMesh {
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
        let on_mesh = |&goal: &Vec2| Some((goal, navmesh.spot_near(goal, walls)?.point));
        let goals: Vec<(Vec2, Vec2)> = goals.iter().filter_map(on_mesh).collect();

        let areas = features.targets.iter().map(|target| &target.shape).chain(&zones);
        let mut outlines: Vec<Segment> = areas.flat_map(Area::edges).copied().collect();
        outlines.extend(goals.iter().map(|&(_, point)| Segment::new(point, point)));
        for Segment { start, end } in features.doors.iter().map(|door| barrier(door.line, clearance)) {
            let depth = (end - start).normalize_or_zero().perp() * DOOR_DEPTH;
            outlines.extend([depth, -depth].map(|shift| Segment::new(start + shift, end + shift)));
        }
        let mesh = navmesh.graded(&outlines, if is_quickest { GRADING_FOR_QUEUES } else { GRADING });

        let mut by_cell = vec![Vec::new(); if zones.is_empty() { 0 } else { mesh.triangles().len() }];
        for (number, zone) in zones.iter().enumerate() {
            mesh.cells_in(zone).for_each(|cell| by_cell[cell as usize].push(number));
        }
        Self { mesh, goals, zones: by_cell }
    }

    /// The factor on the speed in a cell, as routes reckon it.
    pub fn pace(&self, features: &Features, cell: u32, direction: Vec2) -> f64 {
        let zones = self.zones.get(cell as usize).into_iter().flatten();
        zones.map(|&zone| features.zones[zone].factor_towards(direction)).product::<f64>().max(LEAST_FACTOR)
    }

    /// The route from each vertex.
    pub fn routes(&self, features: &Features, end: End, queues: Queues) -> Vec<Label> {
        let seeds: Vec<u32> = match end {
            End::Targets(targets) => targets
                .iter()
                .flat_map(|&target| self.mesh.vertices_in(&features.targets[target].shape))
                .collect(),
            End::Goal(goal) => {
                let known = self.goals.iter().filter(|(known, _)| *known == goal);
                known.filter_map(|&(_, point)| self.mesh.vertex_at(point)).collect()
            }
        };
        march(&self.mesh, &seeds, &|cell, direction| self.pace(features, cell, direction).recip(), queues)
    }
}

/// The line that a centre cannot cross while a door is closed.
pub fn barrier(Segment { start, end }: Segment, clearance: f64) -> Segment {
    let beyond = (end - start).normalize_or_zero() * SHORT_OF_WALL * clearance;
    Segment::new(start - beyond, end + beyond)
}
