//! A plan's free space for each size of body.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use jostle_model::Vec2;

use crate::gluing::Pieces;
use crate::{Area, Levels, Mesh, Plan};

/// A crowd with more different radii than this is put into classes.
const MOST_EXACT_RADII: usize = 4;

/// A class spans this much radius, in m, or more if there would be too many.
const CLASS_WIDTH: f64 = 0.025;
const MOST_CLASSES: f64 = 12.0;

/// The clearance of the last resort, for someone whom the crowd has pressed into a gap.
const NARROWEST_CLEARANCE: f64 = 0.005;

/// Bumps in the outline of up to this share of the clearance may be ignored. The chords of rounded corners lose
/// as much.
const BUMP_SHARE: f64 = 0.03;

/// Navmeshes by radius class, each made when it is first needed.
pub struct NavMeshes {
    plan: Plan,
    /// Rising. The first is that of [`Self::NARROWEST`].
    clearances: Vec<f64>,
    spaces: Vec<OnceLock<Space>>,
    restricted: Mutex<HashMap<Restriction, Arc<Mesh>>>,
}

/// A class, and the levels that are left out.
type Restriction = (usize, Vec<usize>);

/// Where the centre of a body can be.
struct Space {
    /// By level, in the building's own coordinates. A plan without levels has one.
    free: Vec<Arc<Area>>,
    mesh: Arc<Mesh>,
}

impl NavMeshes {
    /// The class that fits through any gap.
    pub const NARROWEST: usize = 0;

    pub fn new(plan: Plan, radii: impl Iterator<Item = f64> + Clone) -> Self {
        let distinct = |radii: &mut dyn Iterator<Item = f64>, most: usize| {
            let mut seen = Vec::new();
            for radius in radii {
                if seen.len() <= most && !seen.contains(&radius) {
                    seen.push(radius);
                }
            }
            seen
        };
        let mut clearances = distinct(&mut radii.clone(), MOST_EXACT_RADII);
        if clearances.len() > MOST_EXACT_RADII {
            let (least, most) = radii.clone().fold((f64::MAX, 0.0f64), |(a, b), r| (a.min(r), b.max(r)));
            let width = CLASS_WIDTH.max((most - least) / MOST_CLASSES);
            clearances =
                distinct(&mut radii.map(|r| most - ((most - r) / width).floor() * width), usize::MAX);
        }
        clearances.push(NARROWEST_CLEARANCE);
        clearances.sort_by(f64::total_cmp);
        Self::with_classes(plan, clearances)
    }

    /// The same classes on another plan.
    pub fn redrawn(&self, plan: Plan) -> Self {
        Self::with_classes(plan, self.clearances.clone())
    }

    fn with_classes(plan: Plan, clearances: Vec<f64>) -> Self {
        Self {
            plan,
            spaces: clearances.iter().map(|_| OnceLock::new()).collect(),
            clearances,
            restricted: Mutex::default(),
        }
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn classes(&self) -> usize {
        self.clearances.len()
    }

    /// The smallest class that holds a body, or else the largest.
    pub fn class_of(&self, radius: f64) -> usize {
        self.clearances.partition_point(|&clearance| clearance < radius - 1e-9).min(self.classes() - 1)
    }

    pub fn clearance(&self, class: usize) -> f64 {
        self.clearances[class]
    }

    /// The part of `area` in which the centre of a body can be.
    pub fn free_part(&self, class: usize, area: &Area) -> Area {
        let free = &self.space(class).free;
        self.plan
            .levels()
            .map_or_else(|| area.within(&free[0]), |levels| levels.clipped(area, |level| &free[level]))
    }

    pub fn mesh(&self, class: usize) -> &Mesh {
        &self.space(class).mesh
    }

    /// The mesh on which no joint of the `shunned` levels can be passed. They must be rising.
    pub fn mesh_without(&self, class: usize, shunned: &[usize]) -> Arc<Mesh> {
        let whole = &self.space(class).mesh;
        let Some(Pieces { layout, meshes }) = whole.pieces.as_ref().filter(|_| !shunned.is_empty()) else {
            return whole.clone();
        };
        let glue = || {
            let pieces = Pieces { layout: layout.clone(), meshes: meshes.clone() };
            Arc::new(Mesh::glued(pieces, whole.clearance(), |level| shunned.binary_search(&level).is_err()))
        };
        let mut known = self.restricted.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry((class, shunned.to_vec())).or_insert_with(glue).clone()
    }

    /// The mesh without the room that some bodies take, given their centres and radii.
    pub fn mesh_round(&self, class: usize, bodies: impl Iterator<Item = (Vec2, f64)>) -> Mesh {
        let (clearance, Space { free, mesh }) = (self.clearances[class], self.space(class));
        let discs = bodies.map(|(centre, radius)| (centre, radius + clearance));
        let holed = |level: usize, discs: &[(Vec2, f64)]| {
            mesh_of(&free[level].without(&Area::round(discs)), clearance)
        };
        let Some(Pieces { layout, meshes }) = &mesh.pieces else { return holed(0, &Vec::from_iter(discs)) };
        let mut by_level = vec![Vec::new(); meshes.len()];
        for (centre, radius) in discs {
            let images = layout.images(layout.fold(centre), radius).chain([centre]);
            images
                .map(|image| layout.fold(image))
                .for_each(|spot| by_level[spot.level].push((spot.point, radius)));
        }
        let mesh = |(level, discs): (usize, &Vec<(Vec2, f64)>)| {
            if discs.is_empty() { meshes[level].clone() } else { Arc::new(holed(level, discs)) }
        };
        let meshes = by_level.iter().enumerate().map(mesh).collect();
        Mesh::glued(Pieces { layout: layout.clone(), meshes }, clearance, |_| true)
    }

    fn space(&self, class: usize) -> &Space {
        let clearance = self.clearances[class];
        let meshed = |free: Area| {
            let mesh = Arc::new(mesh_of(&free, clearance));
            (Arc::new(free), mesh)
        };
        let flat = || {
            let (free, mesh) = meshed(self.plan.free_space(clearance));
            Space { free: vec![free], mesh }
        };
        let building = |levels: &Arc<Levels>| {
            let (free, meshes) = levels.free_spaces(clearance, meshed).into_iter().unzip();
            let pieces = Pieces { layout: levels.layout.clone(), meshes };
            Space { free, mesh: Arc::new(Mesh::glued(pieces, clearance, |_| true)) }
        };
        self.spaces[class].get_or_init(|| self.plan.levels().map_or_else(flat, building))
    }
}

fn mesh_of(free: &Area, clearance: f64) -> Mesh {
    Mesh::new(&free.without_bumps(BUMP_SHARE * clearance), clearance)
}
