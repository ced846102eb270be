//! Floor fields against exact shortest-path maps.

mod common;

use common::{cluttered_hall, point};
use jostle_geometry::{
    Area, EFFORT, FloorField, Gates, Mesh, MeshPoint, Outline, Plan, Queue, Queues, Rides, Seed,
    ShortestPathMap, bottlenecks, march,
};
use jostle_model::{Segment, Vec2};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

fn field(coarse: &Mesh, target: &Area) -> (Mesh, FloorField) {
    let mesh = coarse.graded(target.edges(), 0.5);
    let labels = march(
        &mesh,
        &Vec::from_iter(mesh.vertices_in(target).into_iter().map(Seed::at)),
        &|_, _| 1.0,
        Queues::new(&Gates::default(), Vec::new(), &[]),
        Rides::default(),
    );
    let field = FloorField::with_lanes(&mesh, labels, &|_| 1.0);
    (mesh, field)
}

fn spot(mesh: &Mesh, point: Vec2) -> Option<MeshPoint> {
    Some(MeshPoint { cell: mesh.locate(point)?, point })
}

fn area(mesh: &Mesh) -> f64 {
    mesh.triangles().map(|triangle| triangle.area()).sum()
}

#[test]
fn routes_are_nearly_the_shortest_and_both_directions_arrive() {
    let (mut walks, mut worst) = (0, [0.0f64; 3]);
    for seed in 0..40 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let plan = cluttered_hall(rng, seed % 2 == 0);
        let (coarse, corner) = (Mesh::new(&plan.free_space(0.2), 0.2), point(rng).floor());
        let target = Area::rectangle(corner, corner + Vec2::new(3.0, 1.0));
        let ((mesh, field), exact) =
            (field(&coarse, &target), ShortestPathMap::to_areas(&coarse, [&target], usize::MAX));
        assert!((area(&mesh) - area(&coarse)).abs() < 1e-3, "seed {seed}");
        for start in (0..30).map(|_| point(rng)).filter(|&start| !target.contains(start)) {
            let Some(from) = spot(&mesh, start) else { continue };
            let Some(shortest) = exact.path(&coarse, spot(&coarse, start).unwrap()) else {
                assert!(field.at(&mesh, from).is_none(), "seed {seed}: {start}");
                continue;
            };
            let walk = |in_lane: bool| {
                let (mut at, mut walked) = (from, 0.0);
                while target.nearest(at.point).distance(at.point) > 0.02 {
                    let bearing = field.at(&mesh, at).unwrap();
                    let next = at.point + 0.02 * if in_lane { bearing.lane } else { bearing.direct };
                    at = mesh
                        .follow(next, at.cell)
                        .or_else(|| mesh.spots_in_sight(next, plan.walls()).next())
                        .unwrap();
                    walked += 0.02;
                    assert!(walked < 200.0, "seed {seed}: stuck at {}, {in_lane}", at.point);
                }
                walked
            };
            let lengths = [field.at(&mesh, from).unwrap().length, walk(false), walk(true)];
            for (worst, length) in worst.iter_mut().zip(lengths) {
                *worst = worst.max((length - shortest.remaining).abs() / (shortest.remaining + 3.0));
            }
            walks += 1;
        }
    }
    assert!(walks > 800 && worst[0] < 0.08 && worst[1] < 0.02 && worst[2] < 0.4, "{walks} {worst:?}");
}

/// A corridor 3 m wide that comes from the east and turns north round the origin.
fn bend(length: f64) -> (Mesh, FloorField) {
    let rectangle = |[a, b, c, d]: [f64; 4]| Area::rectangle(Vec2::new(a, b), Vec2::new(c, d));
    let floor = Area::union(&[&rectangle([-3.0, -3.0, length, 0.0]), &rectangle([-3.0, 0.0, 0.0, 21.0])]);
    field(&Mesh::new(&floor.eroded(0.2, &[]), 0.2), &rectangle([-3.0, 20.0, 0.0, 21.0]))
}

#[test]
fn lanes_keep_their_place_round_a_corner() {
    let (mesh, field) = bend(30.0);
    for offset in [0.5, 1.0, 1.5, 2.0, 2.5] {
        let mut at = spot(&mesh, Vec2::new(25.0, -offset)).unwrap();
        while at.point.y < 15.0 {
            at = mesh.follow(at.point + 0.01 * field.at(&mesh, at).unwrap().lane, at.cell).unwrap();
            let kept = if at.point.x > 4.0 { -at.point.y } else { -at.point.x };
            let is_straight = at.point.max_element() > 4.0;
            assert!(!is_straight || (kept - offset).abs() < 0.03 + 0.3 * offset, "{offset}: {}", at.point);
        }
    }
}

#[test]
fn a_mesh_follows_the_corners_and_not_the_size_of_the_site() {
    let ((small, _), (large, field)) = (bend(30.0), bend(90_000.0));
    assert!(large.vertices().len() < 2 * small.vertices().len(), "{}", large.vertices().len());
    let far = field.at(&large, spot(&large, Vec2::new(80_000.0, -2.0)).unwrap()).unwrap();
    assert!(far.lane.distance(-Vec2::X) < 0.01 && (far.length - 80_020.0).abs() < 1.0, "{far:?}");
}

/// A hall of 20 × 20 m, and a wall across it with doors of 1 m and 2 m.
fn two_doors(turn: Vec2) -> Plan {
    let shape =
        |[a, b, c, d]: [f64; 4]| Outline::rectangle(Vec2::new(a, b), Vec2::new(c, d)).map(|p| turn.rotate(p));
    let pieces =
        [[10.0, 0.0, 10.1, 2.0], [10.0, 3.0, 10.1, 16.0], [10.0, 18.0, 10.1, 20.0], [0.0, 10.0, 1.0, 10.1]];
    let floor = Area::new(&[shape([0.0, 0.0, 20.0, 20.0])]).unwrap();
    Plan::enclosed(&floor, Area::new(&pieces.map(shape)).unwrap(), Vec::new())
}

#[test]
fn obstacles_that_touch_the_outline_take_no_more_floor_when_the_plan_is_turned() {
    let floor = |angle: f64| area(&Mesh::new(&two_doors(Vec2::from_angle(angle)).free_space(0.2), 0.2));
    for angle in (1..300).map(f64::from) {
        assert!((floor(angle) - floor(0.0)).abs() < 0.05, "{angle}");
    }
}

#[test]
fn each_door_is_a_bottleneck_of_its_own_width() {
    let sections = bottlenecks(&two_doors(Vec2::X));
    for (middle, width) in [(2.5, 1.0), (17.0, 2.0)] {
        let is_door = |section: &&Segment| section.distance(Vec2::new(10.05, middle)) < 0.1;
        let widths =
            Vec::from_iter(sections.iter().filter(is_door).map(|door| door.start.distance(door.end)));
        assert!(!widths.is_empty() && widths.iter().all(|found| (found - width).abs() < 1e-6), "{widths:?}");
    }
}

#[test]
fn a_route_goes_round_a_gate_once_the_wait_outweighs_the_detour() {
    let target = Area::rectangle(Vec2::new(19.0, 2.0), Vec2::new(20.0, 3.0));
    let mesh = Mesh::new(&two_doors(Vec2::X).free_space(0.2), 0.2).graded(target.edges(), 0.5);
    let gates = Gates::new(&mesh, vec![Segment::new(Vec2::new(10.05, 2.0), Vec2::new(10.05, 3.0))]);
    let length = |free_at: f64| {
        let queues = Queues::new(&gates, vec![Queue { headway: 0.0, free_at }], &[]);
        let field = FloorField::of_routes(&march(
            &mesh,
            &Vec::from_iter(mesh.vertices_in(&target).into_iter().map(Seed::at)),
            &|_, _| 1.0,
            queues,
            Rides::default(),
        ));
        field.at(&mesh, spot(&mesh, Vec2::new(2.0, 2.5)).unwrap()).unwrap().length
    };
    let (straight, round) = (length(0.0), length(1e4));
    assert!((straight / 17.0 - 1.0).abs() < 0.03 && (round / 32.3 - 1.0).abs() < 0.03, "{straight} {round}");
    // The gate is 8 m away.
    let even = 8.0 + (round - straight) * (1.0 + EFFORT);
    assert!(length(even - 3.0) < 18.0 && length(even + 3.0) > 30.0);
}
