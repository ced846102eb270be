//! Faces and their index.

mod common;

use common::{cluttered_hall, point};
use jostle_geometry::{Area, Outline, Plan, ShapeError, parse_wkt};
use jostle_model::{Face, Segment, Vec2, Walls};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

fn area(wkt: &str) -> Result<Area, ShapeError> {
    Area::new(&parse_wkt(wkt)?[0])
}

fn open_plane(obstacles: Area, walls: Vec<Segment>) -> Plan {
    Plan::open(&Area::rectangle(Vec2::splat(-50.0), Vec2::splat(50.0)), obstacles, walls)
}

/// The wall points that push someone at `eye`.
fn pushing(plan: &Plan, eye: Vec2) -> Vec<Vec2> {
    let points = plan.walls().faces().filter(|face| face.pushes(eye)).map(|face| face.span.nearest(eye));
    points.filter(|&point| !plan.walls().faces().any(|face| face.occludes(eye, point))).collect()
}

#[test]
fn the_index_agrees_with_brute_force() {
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    let plan = cluttered_hall(rng, false);
    for _ in 0..2000 {
        let (centre, mut found) = (point(rng), Vec::<Face>::new());
        plan.walls().visit(centre - 0.7, centre + 0.7, &mut |face| found.push(*face));
        assert!(plan.walls().faces().all(|face| face.span.distance(centre) > 0.7 || found.contains(face)));
    }
}

#[test]
fn the_nearest_wall_point_pushes_exactly_once() {
    for seed in 0..30 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let plan = cluttered_hall(rng, seed % 2 == 0);
        for eye in (0..300).map(|_| point(rng)).filter(|&eye| plan.is_walkable(eye)) {
            let nearest = plan.walls().nearest(eye, 99.0).unwrap().span.nearest(eye);
            let times = pushing(&plan, eye).iter().filter(|point| point.distance(nearest) < 1e-6).count();
            assert_eq!(times, 1, "seed {seed}: {eye}");
        }
    }
}

#[test]
fn cutting_a_wall_into_pieces_changes_nothing() {
    let at = |t: f64| Vec2::new(3.0, 1.0) * t;
    let whole = open_plane(Area::default(), vec![Segment::new(at(0.0), at(3.0))]);
    let pieces = [(0.0, 0.7), (2.0, 0.7), (1.5, 3.0)].map(|(a, b)| Segment::new(at(a), at(b)));
    let cut = open_plane(Area::default(), pieces.into());
    let rng = &mut Pcg64Mcg::seed_from_u64(2);
    for eye in (0..500).map(|_| point(rng) - 5.0) {
        let (a, b) = (pushing(&whole, eye), pushing(&cut, eye));
        assert!(a.len() == 1 && b.len() == 1 && a[0].distance(b[0]) < 1e-12, "{eye}");
    }
}

#[test]
fn a_curve_pushes_like_one_wall() {
    let outer =
        (0..200).map(|k| Vec2::from_angle(f64::from(k) * std::f64::consts::TAU / 200.0) * 5.0).collect();
    let disc = Area::new(&[Outline { outer, holes: Vec::new() }]).unwrap();
    let (room, pillar) = (Plan::enclosed(&disc, Area::default(), Vec::new()), open_plane(disc, Vec::new()));
    for direction in (0..500).map(|k| Vec2::from_angle(f64::from(k) * 0.37)) {
        for (plan, radius) in [(&room, 4.7), (&pillar, 5.3)] {
            let near = pushing(plan, direction * radius);
            assert!(near.len() == 1 && near[0].distance(direction * 5.0) < 0.01, "{direction} {radius}");
        }
    }
    assert!(room.is_convex() && !pillar.is_convex());
}

#[test]
fn ordinary_geometry_is_accepted() {
    for (wkt, size) in [
        ("POLYGON ((0 0, 0 4, 4 4, 4 0, 0 0))", 16.0),
        ("polygon((0 0, 4 0, 4 0, 4 2, 4 4, 0 4))", 16.0),
        ("POLYGON Z ((0 0 1, 4 0 1, 4 4 1, 0 4 1, 0 0 1))", 16.0),
        ("POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (3 1, 5 1, 5 2, 3 2, 3 1))", 15.0),
        ("MULTIPOLYGON (((0 0, 4 0, 4 4, 0 4, 0 0)), ((2 0, 2 4, 6 4, 6 0, 2 0)))", 24.0),
        ("SRID=25832;GEOMETRYCOLLECTION (POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0)))", 16.0),
    ] {
        assert!((area(wkt).unwrap().size() - size).abs() < 1e-6, "{wkt}");
    }
}

#[test]
fn faulty_geometry_is_named() {
    let bow_tie = area("POLYGON ((0 0, 4 4, 4 0, 0 4, 0 0))").unwrap_err();
    assert_eq!(bow_tie, ShapeError::CrossesItself(Vec2::splat(2.0)));
    assert_eq!(area("LINESTRING (0 0, 1 1)").unwrap_err(), ShapeError::NoSurface("LINESTRING"));
    assert_eq!(area(&"GEOMETRYCOLLECTION (".repeat(9999)).unwrap_err(), ShapeError::Nesting);
    let two = "POLYGON ((0 0, 1 0, 1 1, 0 0))\nPOLYGON ((5 0, 6 0, 6 1, 5 0))";
    assert!(matches!(area(two), Err(ShapeError::Syntax(_))));
}
