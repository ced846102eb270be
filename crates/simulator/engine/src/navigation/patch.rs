//! The ways round some people who stand, within a box. They lead to where the field of the whole plan leaves it.

use jostle_geometry::{
    Area, Bearing, Bounds, Cutout, FloorField, Gates, Mesh, Queues, Rides, Seed, bounds_round, march, overlap,
};
use jostle_model::{Segment, Vec2};
use jostle_scenario::{Door, FieldMesh, Journey, Setup, barrier};

use super::ground::Way;

/// People keep their lane where their route turns by less than this, as a cosine, and every hole is further off than
/// this, in m.
const SAME_ROUTE: f64 = 0.985;
const NEAR_HOLE: f64 = 0.75;

/// The centre of a hole in the free space, and its radius.
pub type Disc = (Vec2, f64);

pub struct Patch {
    pub discs: Vec<Disc>,
    pub mesh: Mesh,
    /// For each square of the box, row by row, a cell that lies in it if there is any.
    landmarks: Vec<u32>,
    pub bounds: Bounds,
    exits: Vec<(u32, Vec2)>,
    /// By vertex.
    is_near_hole: Vec<bool>,
    /// Where the holes close a way, so that routes far from the box change too.
    pub barriers: Vec<Segment>,
}

/// The number of the square of a box that is nearest to a point.
fn square([min, max]: Bounds, point: Vec2) -> usize {
    const PER_METRE: f64 = 2.0;
    let [[x, y], [last, _]] =
        [point.min(max), max].map(|at| ((at - min) * PER_METRE).to_array().map(|at| at as usize));
    y * (last + 1) + x
}

impl Patch {
    /// `None` if routes within the box depend on more than their length, or the holes hide where they end.
    pub fn new(
        setup: &Setup,
        class: usize,
        ground: &FieldMesh,
        bounds: Bounds,
        discs: Vec<Disc>,
    ) -> Option<Self> {
        let (features, navmesh) = (&setup.features, setup.navmeshes.mesh(class));
        let is_near = |line: Segment| overlap(bounds_round(&line, navmesh.clearance()), bounds);
        let may_close = |door: &&Door| door.one_way || door.starts_closed || !door.changes.is_empty();
        let doors =
            features.doors.iter().filter(may_close).map(|door| barrier(door.threshold, navmesh.clearance()));
        let stops = setup.building().into_iter().flat_map(|building| {
            building.stops.iter().filter_map(|stop| building.threshold(stop, navmesh.clearance()))
        });
        if doors.chain(stops).any(is_near) {
            return None;
        }

        let targets = features.targets.iter().map(|target| &target.shape);
        let targets = Vec::from_iter(targets.filter(|shape| overlap(shape.bounds().into(), bounds)));
        let goals = Vec::from_iter(ground.goal_points().filter(|&goal| overlap([goal; 2], bounds)));
        let points = goals.iter().map(|&goal| Segment::new(goal, goal));
        let outlines = targets.iter().flat_map(|shape| shape.edges()).copied().chain(points);
        let cutout = Cutout::new(navmesh, bounds, &Area::round(&discs), outlines, FieldMesh::GRADING);

        let ends = targets.iter().map(|shape| cutout.whole.vertices_in(shape));
        let ends = Vec::from_iter(
            ends.chain(goals.iter().map(|&goal| Vec::from_iter(cutout.whole.vertex_at(goal)))),
        );
        let barriers = cutout.barriers(&ends.concat());
        // The field of the whole plan would still lead to the part of a target that lies in a hole.
        let is_hidden = |end: &Vec<u32>| {
            let covered = end.iter().filter(|&&vertex| !cutout.is_free(vertex)).count();
            covered > 0 && (covered == end.len() || !barriers.is_empty())
        };
        if ends.iter().any(is_hidden) {
            return None;
        }
        let mut is_near_hole = vec![false; cutout.free.vertices().len()];
        for &(centre, radius) in &discs {
            let near = cutout.free.vertices_within(centre, radius + NEAR_HOLE);
            near.for_each(|vertex| is_near_hole[vertex as usize] = true);
        }
        let mut landmarks = vec![u32::MAX; square(bounds, bounds[1]) + 1];
        for (cell, triangle) in (0..).zip(cutout.free.triangles()) {
            landmarks[square(bounds, triangle.middle())] = cell;
        }
        Some(Self {
            discs,
            exits: cutout.exits(),
            mesh: cutout.free,
            landmarks,
            bounds,
            is_near_hole,
            barriers,
        })
    }

    /// Where to start the search for someone.
    pub fn cell_near(&self, position: Vec2) -> u32 {
        self.landmarks[square(self.bounds, position)]
    }

    /// `outer` is the journey's field on the whole plan.
    pub fn field(&self, setup: &Setup, outer: Way, journey: Journey) -> FloorField {
        let (mesh, ground, mut cell) = (&self.mesh, &outer.ground.mesh, u32::MAX);
        let mut read = |vertex: usize| {
            let (point, whole) = (mesh.vertices()[vertex], outer.mesh());
            let beside = || whole.spot_beside(point, setup.plan().walls());
            let spot = whole.follow(point, cell).or_else(beside)?;
            cell = spot.cell;
            outer.at(spot)
        };
        let leads_out = |&(vertex, outward): &(u32, Vec2)| {
            let Bearing { direct, cost, length, .. } = read(vertex as usize)?;
            (direct.dot(outward) > 0.0).then_some(Seed {
                cost,
                length,
                direction: direct,
                ..Seed::at(vertex)
            })
        };
        let mut seeds = Vec::from_iter(self.exits.iter().filter_map(leads_out));
        seeds.extend(ground.seeds_on(mesh, &setup.features, journey));
        // Without queues to weigh, it is the same all over a level.
        let level = setup.plan().layout().map_or(0, |layout| layout.fold(self.discs[0].0).level);
        let slowness =
            ground.slope_factor(&setup.features, level, Vec2::ZERO, journey.traveller.uses).recip();
        let gates = Gates::default();
        let labels =
            march(mesh, &seeds, &|_, _| slowness, Queues::new(&gates, Vec::new(), &[]), Rides::default());

        let mut field = FloorField::of_routes(&labels);
        for (vertex, label) in labels.iter().enumerate() {
            if label.cost.is_finite()
                && !self.is_near_hole[vertex]
                && let Some(Bearing { direct, lane, .. }) = read(vertex)
                && direct.dot(label.direction.map(f64::from).into()) > SAME_ROUTE
            {
                field.nodes_mut()[vertex].lane = lane.as_vec2().to_array();
            }
        }
        field
    }
}
