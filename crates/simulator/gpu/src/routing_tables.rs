//! Writes what the router's kernel needs into the tables: areas, meshes, shortest-path maps and legs.

use std::collections::HashMap;

use bytemuck::cast;
use jostle_engine::{DeviceJob, Map, Objective};
use jostle_geometry::{Area, Mesh};
use jostle_model::Vec2;

use crate::layout::{FixedPoint, NONE, World, narrow};
use crate::tables::{Leaf, Tables};

/// The objectives.
pub const WALK: u32 = 0;
pub const GOAL: u32 = 1;
const REACH: u32 = 2;

/// Returns a world in which only the router's and the clock's fields are set.
pub fn write(tables: &mut Tables, job: &DeviceJob) -> World {
    let DeviceJob { setup, itineraries, substep_range: (shortest, longest), replan_interval, .. } = job;
    let targets: Vec<u32> = setup.features.targets.iter().map(|target| area(tables, &target.shape)).collect();
    let list = |everyone: &Vec<usize>| {
        let first = tables.end();
        tables.rows.extend(everyone.iter().map(|&target| [targets[target], target as u32, 0, 0]));
        [first, tables.end(), 0, 0]
    };
    let destinations: Vec<[u32; 4]> = itineraries.destinations.iter().map(list).collect();

    let (mut meshes, mut maps) = (HashMap::new(), Vec::new());
    for given in &itineraries.maps {
        let triangles = setup.navmeshes.mesh(given.class);
        let header = *meshes.entry(given.class).or_insert_with(|| mesh(tables, triangles));
        maps.push(map(tables, given, triangles, header));
    }

    let legs = tables.end();
    for leg in &itineraries.legs {
        let (objective, detail) = match leg.objective {
            Objective::Walk(direction) => (WALK, cast([narrow(direction), [0.0; 2]])),
            Objective::Goal(goal) => (GOAL, cast(FixedPoint::from(goal))),
            Objective::Reach(destination) => (REACH, destinations[destination]),
        };
        let [own, narrowest] = leg.maps.map_or([NONE; 2], |numbers| numbers.map(|number| maps[number]));
        tables.rows.extend([[objective, leg.next.unwrap_or(NONE), own, narrowest], detail]);
    }

    let outlines: Vec<u32> = setup.features.zones.iter().map(|zone| area(tables, &zone.area)).collect();
    let zones = tables.end();
    for (zone, outline) in setup.features.zones.iter().zip(outlines) {
        tables.words([outline, 0, 0, 0]);
        tables.pairs(zone.direction, Vec2::new(zone.factor, zone.reverse_factor));
    }
    World {
        dt: setup.settings.dt as f32,
        shortest: *shortest as f32,
        longest: *longest as f32,
        replan_interval: *replan_interval as u32,
        legs,
        zones,
        zones_end: tables.end(),
        ..World::default()
    }
}

/// The range of its edges' rows, and then its bounds.
fn area(tables: &mut Tables, area: &Area) -> u32 {
    let first = tables.end();
    area.edges().iter().for_each(|edge| tables.places(&[edge.start, edge.end]));
    let (header, (min, max)) = (tables.words([first, tables.end(), 0, 0]), area.bounds());
    tables.places(&[min, max]);
    header
}

/// Each triangle's corners, neighbours and corner clearances. Returns their first row, number and tree.
fn mesh(tables: &mut Tables, mesh: &Mesh) -> [u32; 4] {
    let (first, mut leaves) = (tables.end(), Vec::new());
    for triangle in mesh.triangles() {
        leaves.push(Leaf::new(tables.end(), &triangle.corners));
        tables.places(&triangle.corners);
        let [a, b, c] = triangle.neighbours;
        tables.words([a, b, c, 0]);
        triangle.vertices.iter().for_each(|&vertex| tables.pairs(mesh.corner_clearance(vertex), Vec2::ZERO));
    }
    let [tree, tree_end] = tables.tree(&mut leaves);
    [first, leaves.len() as u32, tree, tree_end]
}

fn map(tables: &mut Tables, map: &Map, mesh: &Mesh, mesh_header: [u32; 4]) -> u32 {
    let mut ranges = Vec::new();
    for cell in 0..mesh.triangles().len() as u32 {
        let first = tables.end();
        for window in map.windows.windows(cell) {
            tables.places(&[window.source.start, window.source.end]);
            tables.pairs(window.rays[0], window.rays[1]);
            tables.pairs(Vec2::new(window.remaining, f64::from(!window.is_parallel())), window.onward);
            tables.pairs(window.corner_clearance, Vec2::ZERO);
        }
        ranges.push([first, tables.end(), 0, 0]);
    }
    let window_ranges = tables.end();
    tables.rows.append(&mut ranges);
    let header = tables.words(mesh_header);
    tables.words([window_ranges, (mesh.clearance() as f32).to_bits(), 0, 0]);
    header
}
