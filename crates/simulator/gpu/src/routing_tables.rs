//! Writes what the router's kernel needs into the tables: areas, meshes, floor fields and legs.

use std::collections::HashMap;

use bytemuck::cast;
use jostle_engine::{Itineraries, Map, Maps, Objective, WayMaps};
use jostle_geometry::{Area, Barriers, FloorField, Mesh, Node};
use jostle_model::Vec2;
use jostle_scenario::Setup;

use crate::layout::{FAR, FixedPoint, NONE, World, narrow};
use crate::tables::{Leaf, Tables};

/// The objectives.
pub const WALK: u32 = 0;
pub const GOAL: u32 = 1;
const REACH: u32 = 2;

/// Sets the fields of `world` that say where things are in the tables.
pub fn write(setup: &Setup, itineraries: &Itineraries, maps: &Maps, world: &mut World) -> Tables {
    let mut written = Tables::default();
    let tables = &mut written;
    let targets: Vec<u32> = setup.features.targets.iter().map(|target| area(tables, &target.shape)).collect();
    let list = |everyone: &Vec<usize>| {
        let first = tables.end();
        tables.rows.extend(everyone.iter().map(|&target| [targets[target], target as u32, 0, 0]));
        [first, tables.end(), 0, 0]
    };
    let destinations: Vec<[u32; 4]> = itineraries.destinations.iter().map(list).collect();

    let mut known = WrittenMaps::default();
    let ways = Vec::from_iter(maps.iter().map(|maps| known.way(tables, maps)));

    world.legs = tables.end();
    for leg in &itineraries.legs {
        let (objective, detail) = match leg.objective {
            Objective::Walk(direction) => (WALK, cast([narrow(direction), [0.0; 2]])),
            Objective::Goal(goal) => (GOAL, cast(FixedPoint::from(goal))),
            Objective::Reach(destination) => (REACH, destinations[destination]),
        };
        let [first, end] = leg.way.map_or([0; 2], |way| ways[way]);
        tables.rows.extend([[objective, leg.next.unwrap_or(NONE), first, end], detail]);
    }

    let outlines: Vec<u32> = setup.features.zones.iter().map(|zone| area(tables, &zone.area)).collect();
    world.zones = tables.end();
    for (zone, outline) in setup.features.zones.iter().zip(outlines) {
        tables.words([outline, 0, 0, 0]);
        tables.pairs(zone.direction, Vec2::new(zone.factor, zone.reverse_factor));
    }
    world.zones_end = tables.end();
    written
}

/// Where the parts of maps are, by their addresses, since many ways share them.
#[derive(Default)]
struct WrittenMaps {
    meshes: HashMap<*const Mesh, u32>,
    fields: HashMap<*const FloorField, u32>,
    barriers: HashMap<*const Barriers, [u32; 2]>,
}

impl WrittenMaps {
    /// The range of its rows: one with the tree of its patches, and one for each map of the whole plan.
    fn way(&mut self, tables: &mut Tables, maps: &WayMaps) -> [u32; 2] {
        let mut patches = Vec::new();
        for &(bounds, map) in &maps.patches {
            let row = self.map(tables, map);
            patches.push(Leaf::new(tables.words(row), &bounds));
        }
        let whole = Vec::from_iter(maps.whole.iter().map(|&map| self.map(tables, map)));
        let [tree, tree_end] = tables.tree(&mut patches);
        let first = tables.words([tree, tree_end, 0, 0]);
        tables.rows.extend(whole);
        [first, tables.end()]
    }

    /// The rows of its mesh and of its nodes, and the tree of its barriers.
    fn map(&mut self, tables: &mut Tables, Map { mesh: ground, field, barriers: lines }: Map) -> [u32; 4] {
        let [tree, tree_end] = lines.map_or([0; 2], |lines| {
            *self.barriers.entry(lines).or_insert_with(|| barriers(tables, ground, lines))
        });
        let ground = *self.meshes.entry(ground).or_insert_with(|| mesh(tables, ground));
        [ground, *self.fields.entry(field).or_insert_with(|| nodes(tables, field)), tree, tree_end]
    }
}

/// A tree of the triangles that they touch. Each item has its cell, and then the ends of a line.
fn barriers(tables: &mut Tables, mesh: &Mesh, barriers: &Barriers) -> [u32; 2] {
    let mut leaves = Vec::new();
    for &(cell, line) in barriers.by_cell() {
        leaves.push(Leaf::new(tables.words([cell, 0, 0, 0]), &mesh.triangle(cell).corners));
        tables.places(&[line.start, line.end]);
    }
    tables.tree(&mut leaves)
}

/// The range of its edges' rows, and then its bounds.
fn area(tables: &mut Tables, area: &Area) -> u32 {
    let first = tables.end();
    area.edges().iter().for_each(|edge| tables.places(&[edge.start, edge.end]));
    let (header, (min, max)) = (tables.words([first, tables.end(), 0, 0]), area.bounds());
    tables.places(&[min, max]);
    header
}

/// Its vertices, triangles and tree. Returns the row of its header.
fn mesh(tables: &mut Tables, mesh: &Mesh) -> u32 {
    let vertices = tables.end();
    tables.places(mesh.vertices());
    let (triangles, mut leaves) = (tables.end(), Vec::new());
    for triangle in mesh.triangles() {
        leaves.push(Leaf::new(tables.end(), &triangle.corners));
        let rows = [triangle.vertices.map(|vertex| vertices + vertex), triangle.neighbours];
        tables.rows.extend(rows.map(|[a, b, c]| [a, b, c, 0]));
    }
    let [tree, tree_end] = tables.tree(&mut leaves);
    let header = tables.words([triangles, leaves.len() as u32, tree, tree_end]);
    tables.words([vertices, (mesh.clearance() as f32).to_bits(), 0, 0]);
    header
}

/// Returns their first row.
fn nodes(tables: &mut Tables, field: &FloorField) -> u32 {
    let first = tables.end();
    for &Node { direct, lane, cost, length } in field.nodes() {
        tables
            .rows
            .extend([[direct, lane], [[cost.min(FAR), length.min(FAR)], [0.0; 2]]].map(cast::<_, [u32; 4]>));
    }
    first
}
