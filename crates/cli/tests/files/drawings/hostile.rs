//! Small files that stand for too much.

use super::*;
use crate::assert_refused;

#[test]
fn blocks_that_multiply_are_refused() {
    let nested = |leaf: &str| {
        let each = (1..12)
            .map(|at| format!(" 0 BLOCK 2 b{at} {} 0 ENDBLK", format!(" 0 INSERT 2 b{}", at - 1).repeat(10)));
        format!("0 BLOCK 2 b0 {leaf} 0 ENDBLK {}", String::from_iter(each))
    };
    for (leaf, insert, cause) in [
        ("0 CIRCLE 40 5", "2 b11", "more than 1000000 corners"),
        ("", "2 b0 70 2e9 71 2e9", "stand for more than"),
        ("0 LINE 11 1", "2 b0 41 1e300", "absurdly large"),
    ] {
        let desk =
            Dxf { blocks: &nested(leaf), ..entities(&format!("0 INSERT 8 obstacles {insert}")) }.on_floor();
        assert_refused(&desk, "check s.toml", &[cause]);
    }
    assert_covers(Dxf { blocks: &nested("0 CIRCLE 40 5"), ..entities("0 INSERT 8 trees 2 b11") }, 0.0, &[]);
}

#[test]
fn tangles_and_endless_walls_are_refused() {
    let star = (0..3000).map(|at| (f64::from(at) * 3.0).sin_cos());
    let star: String = star.map(|(y, x)| format!("{} {} ", 9.0 * x, 9.0 * y)).collect();
    let long: String = (0..400).map(|y| open("obstacles", &format!("0 {y} 900 {y}"))).collect();
    for (entity, cause) in [
        (closed("obstacles", &star), "cross or crowd"),
        (open("obstacles", &star), "cross or crowd"),
        (format!("{} 0 HATCH 8 obstacles 91 1 92 2 {}", floor(), points(10, &star)), "cross or crowd"),
        (long, "over 250 km"),
        (open("obstacles", "0 0  9000 0  9000 1"), "the limit is 3000 m"),
    ] {
        assert_refused(&entities(&entity).desk(), "check s.toml", &[cause]);
    }
}

#[test]
fn counts_in_a_file_are_not_trusted() {
    for (entity, cause) in [
        ("0 MESH 8 obstacles 10 1 20 1 93 1e18 90 1e18 90 0", "names a vertex"),
        ("0 POLYLINE 8 obstacles 70 16 71 1e18 72 1e18 0 VERTEX 0 SEQEND", "names a vertex"),
        ("0 SPLINE 8 obstacles 71 1e18 10 0 20 0 10 1 20 1", "cannot have 2 control points"),
        ("0 SPLINE 8 obstacles 71 1 40 1 10 0 20 0 10 1 20 1", "knots"),
    ] {
        assert_refused(&entities(entity).on_floor(), "check s.toml", &[cause]);
    }
    let desk = Desk::new();
    write_map(&desk, &[polygon(json!({ "level": "0-2000000000" }), [0.0, 0.0, 9.0, 9.0])]);
    assert_refused(
        desk.write("s.toml", "geometry.file = 'plan.geojson'"),
        "check s.toml",
        &["more than 1000 levels"],
    );
}
