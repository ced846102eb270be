//! The connected parts of a navmesh, and the rides that lead from one to another.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use jostle_geometry::{Area, Mesh, MeshPoint, NavMeshes};

use crate::{Building, Uses};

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
    pub fn new(navmeshes: &NavMeshes, building: Option<&Building>, class: usize, uses: Uses) -> Self {
        let mesh =
            navmeshes.mesh_without(class, &building.map_or_else(Vec::new, |building| building.shunned(uses)));
        let mut rides: HashMap<u32, BTreeSet<u32>> = HashMap::new();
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
        self.mesh.locate(whole.triangles()[spot.cell as usize].middle())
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
