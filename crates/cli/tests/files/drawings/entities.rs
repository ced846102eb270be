//! Each type of entity becomes geometry, or is named.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::*;
use crate::assert_refused;

#[test]
fn meshes_and_faces_are_seen_from_above() {
    let corners = [[8, 0], [9, 0], [9, 9], [8, 9]];
    let vertex = |flags: u8, [x, y]: [i32; 2]| format!(" 0 VERTEX 8 obstacles 10 {x} 20 {y} 70 {flags}");
    let [polyface, grid] = [(192, [0, 1, 2, 3]), (64, [0, 1, 3, 2])]
        .map(|(flags, order)| order.map(|at| vertex(flags, corners[at])).concat());
    for entity in [
        format!(
            "0 MESH 8 obstacles 71 2 92 4 {} 93 8 90 3 90 0 90 1 90 2 90 3 90 3 90 2 90 0 94 0 90 0",
            points(10, WALL)
        ),
        format!("0 POLYLINE 8 obstacles 70 64 {polyface} 0 VERTEX 70 128 71 1 72 -2 73 3 74 4 0 SEQEND"),
        format!("0 POLYLINE 8 obstacles 70 16 71 2 72 2 {grid} 0 SEQEND"),
        "0 3DFACE 8 obstacles 10 8 20 0 11 9 21 0 12 9 22 9 32 2 13 8 23 9 33 2".into(),
        "0 TRACE 8 obstacles 10 8 20 0 11 9 21 0 12 8 22 9 13 9 23 9".into(),
    ] {
        assert_covers(entities(&entity), 9.0, &[]);
    }
    let upright = entities("0 3DFACE 8 obstacles 10 8 20 0 11 8 21 9 12 8 22 9 32 3 13 8 23 0 33 3");
    assert_eq!(thin_walls(&upright.on_floor()), [[8.0, 9.0, 8.0, 0.0]]);
}

#[test]
fn a_tilted_entity_follows_the_arbitrary_axis_rule() {
    let tilted = closed("obstacles", "-8 0  -9 0  -9 -9  -8 -9") + "210 0 220 0.0348995 230 0.9993908";
    assert_covers(entities(&tilted), 9.0, &[]);
    // With the normal (0.6, 0, 0.8), the object's (x, y, z) lies at (0.6 z - 0.8 y, x).
    let normal = "210 0.6 220 0 230 0.8";
    let block = format!("0 BLOCK 2 b {} 0 ENDBLK", open("0", "0 0  8 -5"));
    for entity in [
        open("obstacles", "1 0  9 -5") + "38 10 " + normal,
        format!("0 POLYLINE 8 obstacles 30 10 {normal} 0 VERTEX 10 1 20 0 0 VERTEX 10 9 20 -5 0 SEQEND"),
        format!("0 INSERT 8 obstacles 2 b 10 1 20 0 30 10 {normal}"),
    ] {
        let desk = Dxf { blocks: &block, ..entities(&entity) }.on_floor();
        assert_eq!(thin_walls(&desk), [[6.0, 1.0, 10.0, 9.0]], "{entity}");
    }
    for (entity, size) in [
        (format!("0 CIRCLE 8 obstacles 10 5 20 0 30 10 40 2 {normal}"), 4.0 * PI),
        (
            format!(
                "0 SOLID 8 obstacles 10 1 20 0 30 10 11 3 21 0 31 10 12 1 22 2 32 10 13 3 23 2 33 10 {normal}"
            ),
            4.0,
        ),
        (format!("0 HATCH 8 obstacles 30 10 {normal} 91 1 92 3 {}", points(10, "1 0  3 0  3 2  1 2")), 4.0),
    ] {
        assert_covers(entities(&entity), 0.8 * size, &[]);
    }
}

#[test]
fn a_polyline_is_as_wide_as_it_is_drawn() {
    let light = |groups: &str| format!("0 LWPOLYLINE 8 obstacles {groups}");
    for (entity, size) in [
        (light("43 1 10 8.5 20 0 10 8.5 20 9"), 9.0),
        (light("10 8 20 0 40 2 41 0 10 8 20 9"), 9.0),
        (light("43 1 10 2 20 2 10 8 20 2 10 8 20 8"), 12.0),
        (light("43 1 10 6 20 3 42 -1 10 14 20 3"), 4.0 * PI),
        ("0 POLYLINE 8 obstacles 40 1 41 1 0 VERTEX 10 8.5 20 0 0 VERTEX 10 8.5 20 9 0 SEQEND".into(), 9.0),
        (
            format!(
                "0 MLINE 8 obstacles {}",
                [0, 9].map(|y| format!("11 8 21 {y} 13 1 23 0 74 2 41 0 41 0 74 2 41 1 41 0 ")).concat()
            ),
            9.0,
        ),
    ] {
        assert_covers(entities(&entity), size, &[]);
    }
}

#[test]
fn hatches_have_islands_and_edges_of_every_type() {
    let hatch = |paths: &str, style: u8| {
        format!("0 HATCH 8 obstacles 10 0 20 0 91 3 {paths} 75 {style} 98 1 10 50 20 50")
    };
    let square = |flags: u8, low: u8, high: u8| {
        format!(
            "92 {flags} 72 0 73 1 {} 97 0 ",
            points(10, &format!("{low} {low} {high} {low} {high} {high} {low} {high}"))
        )
    };
    let nested = [square(3, 1, 9), square(18, 2, 8), square(2, 4, 6)].concat();
    for (style, size) in [(0, 32.0), (1, 28.0), (2, 64.0)] {
        assert_covers(entities(&hatch(&nested, style)), size, &[]);
    }
    // The half of each that lies above y = 0 is on the floor.
    for (edge, size) in [
        ("72 2 10 10 20 0 40 2 50 0 51 180 73 1", 2.0 * PI),
        ("72 2 10 10 20 0 40 2 50 180 51 360 73 0", 2.0 * PI),
        ("72 3 10 10 20 0 11 2 21 0 40 0.5 50 0 51 180 73 1", PI),
        ("72 4 94 2 40 0 40 0 40 0 40 1 40 1 40 1 10 12 20 0 10 10 20 6 10 8 20 0 97 0", 8.0),
    ] {
        assert_covers(entities(&hatch(&format!("92 1 93 2 72 1 10 8 20 0 11 12 21 0 {edge}"), 0)), size, &[]);
    }
    let outlines = closed("obstacles", "1 1 9 1 9 9 1 9") + &closed("obstacles", "2 2 8 2 8 8 2 8");
    assert_covers(entities(&(outlines + &hatch(&(square(3, 1, 9) + &square(18, 2, 8)), 0))), 28.0, &[]);
    let exit = closed("exits", "1 1 2 1 2 2 1 2") + &hatch(&square(3, 1, 2), 0).replace("obstacles", "exits");
    assert_eq!(survey(&entities(&exit).on_floor(), "plan.dxf", "").1, "exit1");
}

#[test]
fn splines_follow_their_weights_or_their_fit_points() {
    let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(|knot| format!("40 {knot} ")).concat();
    let weights = format!("41 1 41 {FRAC_1_SQRT_2} ").repeat(4);
    let controls = points(10, "12 5  12 7  10 7  8 7  8 5  8 3  10 3  12 3  12 5");
    assert_covers(
        entities(&format!("0 SPLINE 8 obstacles 71 2 {knots} {weights} 41 1 {controls}")),
        4.0 * PI,
        &[],
    );
    // The polygon through these has 0.6 m² less than their circle.
    let fits = (0..12).map(|at| (f64::from(at) * PI / 6.0).sin_cos());
    let fits: String = fits.map(|(y, x)| format!("11 {} 21 {} ", 10.0 + 2.0 * x, 5.0 + 2.0 * y)).collect();
    assert_covers(entities(&format!("0 SPLINE 8 obstacles 70 1 71 3 {fits}")), 4.0 * PI, &[]);
}

#[test]
fn leftovers_are_skipped_or_repaired() {
    assert_covers(entities(&open("walkablearea", "3 10  3.5 10")), 0.0, &["1 stray line"]);
    assert_covers(entities(&closed("exits", "1 1  2 2  3 3")), 0.0, &["1 empty outline"]);
    assert_covers(entities(&closed("obstacles", "2 2  6 6  6 2  2 6")), 8.0, &["1 self-crossing outline"]);
    assert_eq!(
        thin_walls(&entities(&closed("obstacles", "10 0  10 9")).on_floor()),
        [[10.0, 0.0, 10.0, 9.0]]
    );
    let sides = ["0 0 20 0", "20 0 20 10", "20 10 0 10", "0 10 0 0.02", "20 10 21 11"];
    let desk = entities(&sides.map(|side| open("walkablearea", side)).concat()).desk();
    assert_read(&desk, "plan.dxf", "", 200.0, &["1 stray line", "hairline gap"]);
}

#[test]
fn what_is_not_drawn_is_counted() {
    let others =
        "0 AEC_WALL 8 obstacles 0 AEC_WALL 8 obstacles 0 ACAD_PROXY_ENTITY 8 obstacles 0 TEXT 8 exits";
    assert_covers(entities(others), 0.0, &["2 AEC_WALL items", "1 ACAD_PROXY_ENTITY item", "1 TEXT item"]);
}

#[test]
fn all_problems_are_reported_at_once() {
    let faults =
        "0 REGION 8 obstacles 0 3DSOLID 8 obstacles 0 INSERT 8 obstacles 2 absent 0 LINE 8 obstacles 10 1,5";
    let desk = entities(&format!("{faults} {}", open("distributions", "1 1 5 1 5 5 1 5"))).on_floor();
    assert_refused(
        &desk,
        "check s.toml",
        &["5 reasons", "1 more like it", "`absent`", "`1,5`", "is open between"],
    );
}

#[test]
fn binary_files_of_both_kinds_are_read() {
    let text = Dxf { units: METRES, ..entities(&(floor() + &closed("obstacles", WALL))) }.text();
    for code_size in [1, 2] {
        let (mut bytes, words) =
            (b"AutoCAD Binary DXF\r\n\x1a\0".to_vec(), Vec::from_iter(text.split_whitespace()));
        for group in words.chunks(2) {
            let code: u16 = group[0].parse().unwrap();
            bytes.extend(&code.to_le_bytes()[..code_size]);
            match code {
                10 | 20 => bytes.extend(group[1].parse::<f64>().unwrap().to_le_bytes()),
                70 => bytes.extend(group[1].parse::<i16>().unwrap().to_le_bytes()),
                90 => bytes.extend(group[1].parse::<i32>().unwrap().to_le_bytes()),
                _ => bytes.extend(group[1].bytes().chain([0])),
            }
        }
        let desk = Desk::new();
        std::fs::write(desk.path("plan.dxf"), &bytes).unwrap();
        assert_read(&desk, "plan.dxf", "", 191.0, &[]);
        std::fs::write(desk.path("plan.dxf"), &bytes[..bytes.len() - 70]).unwrap();
        assert_refused(&desk, "check s.toml", &["not a whole DXF"]);
    }
}
