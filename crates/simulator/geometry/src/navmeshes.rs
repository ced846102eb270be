//! A plan's free space for each size of body.

use std::sync::OnceLock;

use jostle_model::Vec2;

use crate::{Area, Mesh, Plan};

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
    spaces: Vec<OnceLock<(Area, Mesh)>>,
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
        Self { plan, spaces: clearances.iter().map(|_| OnceLock::new()).collect(), clearances }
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

    pub fn free_space(&self, class: usize) -> &Area {
        &self.space(class).0
    }

    pub fn mesh(&self, class: usize) -> &Mesh {
        &self.space(class).1
    }

    /// The mesh without the room that some bodies take, given their centres and radii.
    pub fn mesh_round(&self, class: usize, bodies: impl Iterator<Item = (Vec2, f64)>) -> Mesh {
        let clearance = self.clearances[class];
        let discs: Vec<_> = bodies.map(|(centre, radius)| (centre, radius + clearance)).collect();
        mesh_of(&self.free_space(class).without(&Area::round(&discs)), clearance)
    }

    fn space(&self, class: usize) -> &(Area, Mesh) {
        self.spaces[class].get_or_init(|| {
            let free = self.plan.free_space(self.clearances[class]);
            let mesh = mesh_of(&free, self.clearances[class]);
            (free, mesh)
        })
    }
}

fn mesh_of(free: &Area, clearance: f64) -> Mesh {
    Mesh::new(&free.without_bumps(BUMP_SHARE * clearance), clearance)
}
