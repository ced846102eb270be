//! Floor fields against exact shortest-path maps.

mod common;

use common::{cluttered_hall, point};
use jostle_geometry::{Area, FloorField, Gates, Mesh, MeshPoint, Queues, ShortestPathMap, march};
use jostle_model::Vec2;
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

fn field(coarse: &Mesh, target: &Area) -> (Mesh, FloorField) {
    let mesh = coarse.graded(target.edges(), 0.5);
    let labels =
        march(&mesh, &mesh.vertices_in(target), &|_, _| 1.0, Queues::new(&Gates::default(), Vec::new(), &[]));
    let field = FloorField::with_lanes(&mesh, &labels, &|_| 1.0);
    (mesh, field)
}

fn spot(mesh: &Mesh, point: Vec2) -> Option<MeshPoint> {
    Some(MeshPoint { cell: mesh.locate(point)?, point })
}

fn area(mesh: &Mesh) -> f64 {
    mesh.triangles().iter().map(|triangle| triangle.area()).sum()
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
