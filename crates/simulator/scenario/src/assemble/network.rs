//! The connected parts of a navmesh, and the rides and one-way doors that lead from one to another.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use jostle_geometry::{Area, Mesh, MeshPoint};
use jostle_model::{Segment, Vec2};

use crate::door_schedule::Passages;
use crate::{Building, Uses};

/// A one-way door is tried at points this far apart, in m, and its sides are looked for in as long steps.
const PROBE: f64 = 0.01;
const MOST_PROBES: f64 = 1000.0;

/// For one class of body and one set of uses.
pub struct Network {
    pub mesh: Arc<Mesh>,
    /// By part, those that one ride leads to, and those that any number do.
    rides: HashMap<u32, BTreeSet<u32>>,
    onward: RefCell<HashMap<u32, BTreeSet<u32>>>,
    /// By target, the parts that it overlaps.
    targets: RefCell<HashMap<usize, BTreeSet<u32>>>,
}

impl Network {
    pub fn new(passages: &Passages, building: Option<&Building>, class: usize, uses: Uses) -> Self {
        let shunned = building.map_or_else(Vec::new, |building| building.shunned(uses));
        let mesh = passages.navmeshes.mesh_without(class, &shunned);
        let mut rides: HashMap<u32, BTreeSet<u32>> = HashMap::new();
        for &door in passages.one_way.iter().filter(|_| uses.has_one_way_doors()) {
            for [left, right] in sides(door, passages, class, &mesh) {
                rides.entry(left).or_default().insert(right);
            }
        }
        if let Some(building) = building {
            let parts = |stop| {
                building
                    .threshold(stop, mesh.clearance())
                    .map_or_else(BTreeSet::new, |line| mesh.parts_along(line))
            };
            let parts: Vec<BTreeSet<u32>> = building.stops.iter().map(parts).collect();
            for (from, stop) in building.stops.iter().enumerate() {
                let ends = stop.line.clone().filter(|&to| building.ride(from, to, uses).is_some());
                let ends: BTreeSet<u32> = ends.flat_map(|to| &parts[to]).copied().collect();
                parts[from].iter().for_each(|&part| rides.entry(part).or_default().extend(&ends));
            }
        }
        Self { mesh, rides, onward: RefCell::default(), targets: RefCell::default() }
    }

    /// The cell at a spot of the `whole` mesh, which may have been cut otherwise at its joints.
    pub fn cell_of(&self, whole: &Mesh, spot: MeshPoint) -> Option<u32> {
        if std::ptr::eq(whole, &*self.mesh) {
            return Some(spot.cell);
        }
        self.mesh.locate(whole.triangle(spot.cell).middle())
    }

    pub fn leads(&self, from: u32, to: u32) -> bool {
        let search = || {
            let (mut reached, mut open) = (BTreeSet::new(), vec![from]);
            while let Some(part) = open.pop() {
                open.extend(
                    self.rides.get(&part).into_iter().flatten().filter(|&&next| reached.insert(next)),
                );
            }
            reached
        };
        from == to
            || (!self.rides.is_empty()
                && self.onward.borrow_mut().entry(from).or_insert_with(search).contains(&to))
    }

    /// The parts of a target that can be reached from a part.
    pub fn arrivals(&self, from: u32, target: usize, area: &Area) -> Vec<u32> {
        let mut targets = self.targets.borrow_mut();
        let parts = targets.entry(target).or_insert_with(|| self.mesh.parts_in(area));
        // Those who can walk there are taken to do so.
        if parts.contains(&from) {
            vec![from]
        } else {
            parts.iter().copied().filter(|&to| self.leads(from, to)).collect()
        }
    }
}

/// The parts of `mesh` to the left and the right of a door, wherever a body of this class fits through it.
fn sides(door: Segment, passages: &Passages, class: usize, mesh: &Mesh) -> BTreeSet<[u32; 2]> {
    let (open, plan) = (passages.all_open.mesh(class), passages.all_open.plan());
    let beside = |point: Vec2, way: Vec2| {
        let depths = (0..MOST_PROBES as u32).map(|step| mesh.clearance() + f64::from(step) * PROBE);
        let mut probes =
            depths.map(|depth| point + way * depth).take_while(|&probe| plan.walls().clear(point, probe));
        probes.find_map(|probe| mesh.locate(plan.settle(probe))).map(|cell| mesh.part(cell))
    };
    let count = (door.length() / PROBE).ceil().min(MOST_PROBES);
    let points = (0..count as u32).map(|at| door.start.lerp(door.end, (f64::from(at) + 0.5) / count));
    let parts = |point| Some([beside(point, door.normal())?, beside(point, -door.normal())?]);
    points.filter(|&point| open.contains(point)).filter_map(parts).collect()
}
