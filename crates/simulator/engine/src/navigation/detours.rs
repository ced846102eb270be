//! How one class of body gets round those who block the way, at a cost that follows them and not the plan.
//!
//! Each cluster has a [`Patch`]. Where one closes a way, the fields of the whole plan are revised upstream of it.
//! Only those who can have no patch become holes in a new mesh of the whole plan.
//!
//! All of it follows from the list of blockers. What the list before left behind only saves work.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use jostle_geometry::{Barriers, Bounds, BoxTree, FloorField, Mesh, overlap};
use jostle_model::{Segment, Vec2};
use jostle_scenario::{FieldMesh, Setup};

use super::ground::{Field, Ground};
use super::patch::{Disc, Patch};
use crate::saved::Blocker;

/// Routes pass those who stand by this much more than their bodies, in m.
const ELBOW_ROOM: f64 = 0.02;

/// A patch reaches this far beyond its holes, in m. People replan at least this often.
const MARGIN: f64 = 1.5;

/// By journey, each made when it is first needed.
type Slots<T> = Vec<OnceLock<T>>;

pub struct Patched {
    pub patch: Patch,
    pub fields: Slots<FloorField>,
}

pub struct Detours {
    /// Those who have no patch.
    holes: Vec<Blocker>,
    /// The plan without them, if there are any.
    pub ground: Option<Arc<Ground>>,
    lines: Vec<Segment>,
    pub barriers: Barriers,
    /// On the whole plan, round the holes and the barriers.
    pub fields: Slots<Field>,
    pub patches: Vec<Patched>,
    tree: BoxTree,
}

/// Blockers whose boxes overlap.
struct Cluster {
    bounds: Bounds,
    /// Rising, each with the number of its blocker.
    discs: Vec<(usize, Disc)>,
}

impl Detours {
    /// Without a `plain` mesh to patch, everyone becomes a hole. `ground` makes the plan with such holes.
    pub fn new(
        setup: &Setup,
        class: usize,
        blockers: &[Blocker],
        plain: Option<&FieldMesh>,
        before: Option<Self>,
        ground: impl FnOnce(&Mesh) -> Ground,
    ) -> Self {
        let mut before = before.unwrap_or_else(Self::none);
        let key = |discs: &[Disc]| discs[0].0.to_array().map(f64::to_bits);
        let mut known: HashMap<_, _> =
            before.patches.drain(..).map(|old| (key(&old.patch.discs), old)).collect();
        let (mut patches, mut is_hole) = (Vec::new(), vec![plain.is_none(); blockers.len()]);
        for (plain, Cluster { bounds, discs: members }) in plain
            .into_iter()
            .flat_map(|plain| clusters(setup, class, blockers).into_iter().map(move |one| (plain, one)))
        {
            let discs = Vec::from_iter(members.iter().map(|&(_, disc)| disc));
            let old = known.remove(&key(&discs)).filter(|old| old.patch.discs == discs);
            let new = || {
                Some(Patched { patch: Patch::new(setup, class, plain, bounds, discs)?, fields: Vec::new() })
            };
            match old.or_else(new) {
                Some(patched) => patches.push(patched),
                None => members.iter().for_each(|&(blocker, _)| is_hole[blocker] = true),
            }
        }
        let holes =
            Vec::from_iter(blockers.iter().zip(is_hole).filter_map(|(&blocker, is)| is.then_some(blocker)));
        let lines = Vec::from_iter(patches.iter().flat_map(|patched| &patched.patch.barriers).copied());
        let tree = BoxTree::new(patches.len(), |number| patches[number as usize].patch.bounds);
        if (&holes, &lines) == (&before.holes, &before.lines) {
            return Self { patches, tree, ..before };
        }

        let kept = before.ground.take().filter(|_| holes == before.holes);
        drop(before);
        let bodies = holes.iter().map(|hole| (Vec2::new(hole.x, hole.y), hole.radius + ELBOW_ROOM));
        let holed =
            || (!holes.is_empty()).then(|| Arc::new(ground(&setup.navmeshes.mesh_round(class, bodies))));
        let ground = kept.or_else(holed);
        let mesh = ground.as_ref().map(|ground| &ground.mesh).or(plain);
        let barriers = mesh.map_or_else(Barriers::default, |mesh| Barriers::new(&mesh.mesh, &lines));
        patches.iter_mut().for_each(|patched| patched.fields.clear());
        Self { holes, ground, lines, barriers, fields: Vec::new(), patches, tree }
    }

    fn none() -> Self {
        let (holes, ground, lines, barriers, fields, patches) = Default::default();
        Self { holes, ground, lines, barriers, fields, patches, tree: BoxTree::new(0, |_| [Vec2::ZERO; 2]) }
    }

    pub fn make_room(&mut self, journeys: usize) {
        self.fields.resize_with(journeys, OnceLock::new);
        self.patches.iter_mut().for_each(|patched| patched.fields.resize_with(journeys, OnceLock::new));
    }

    /// Keeps the meshes.
    pub fn forget_fields(&mut self) {
        self.fields.fill_with(OnceLock::new);
        self.patches.iter_mut().for_each(|patched| patched.fields.fill_with(OnceLock::new));
    }

    /// Whether the fields of the plain plan hold outside the patches.
    pub fn are_local(&self) -> bool {
        self.ground.is_none() && self.barriers.is_empty()
    }

    #[inline]
    pub fn patch_at(&self, position: Vec2) -> Option<&Patched> {
        let mut near = self.tree.near([position; 2]).map(|number| &self.patches[number as usize]);
        near.find(|patched| overlap(patched.patch.bounds, [position; 2]))
    }
}

/// No two of their boxes overlap. Someone who stands by a joint is on both its levels.
fn clusters(setup: &Setup, class: usize, blockers: &[Blocker]) -> Vec<Cluster> {
    let mut clusters = Vec::new();
    for (number, blocker) in blockers.iter().enumerate() {
        let centre = Vec2::new(blocker.x, blocker.y);
        let radius = blocker.radius + ELBOW_ROOM + setup.navmeshes.clearance(class);
        let images =
            setup.plan().layout().into_iter().flat_map(|layout| layout.images(layout.fold(centre), radius));
        clusters.extend([centre].into_iter().chain(images).map(|centre| Cluster {
            bounds: [centre - (radius + MARGIN), centre + (radius + MARGIN)],
            discs: vec![(number, (centre, radius))],
        }));
    }
    loop {
        let boxes = Vec::from_iter(clusters.iter().map(|cluster| cluster.bounds));
        let tree = BoxTree::new(boxes.len(), |at| boxes[at as usize]);
        let (mut merged, mut reached) = (Vec::new(), Vec::new());
        for first in 0..boxes.len() {
            let mut all = Cluster { bounds: boxes[first], discs: std::mem::take(&mut clusters[first].discs) };
            reached.extend((!all.discs.is_empty()).then_some(first));
            while let Some(next) = reached.pop() {
                for other in tree.near(boxes[next]).map(|other| other as usize) {
                    if !clusters[other].discs.is_empty() && overlap(boxes[next], boxes[other]) {
                        all.bounds = [all.bounds[0].min(boxes[other][0]), all.bounds[1].max(boxes[other][1])];
                        all.discs.append(&mut clusters[other].discs);
                        reached.push(other);
                    }
                }
            }
            all.discs.sort_by_key(|&(number, _)| number);
            merged.extend((!all.discs.is_empty()).then_some(all));
        }
        if merged.len() == boxes.len() {
            return merged;
        }
        clusters = merged;
    }
}
