//! Blocks, their clips, and what cannot be seen.

use super::*;
use crate::assert_refused;

fn block(name: &str, entities: &str) -> String {
    format!(" 0 BLOCK 2 {name} {entities} 0 ENDBLK ")
}

#[test]
fn a_block_on_layers_of_its_own_takes_that_of_its_insert() {
    let blocks = block("inner", &closed("S-COLS", WALL)) + &block("outer", "0 INSERT 8 S-GRID 2 inner");
    for name in ["inner", "OUTER"] {
        assert_covers(
            Dxf { blocks: &blocks, ..entities(&format!("0 INSERT 8 obstacles 2 {name}")) },
            9.0,
            &[],
        );
    }
    assert_covers(Dxf { blocks: &blocks, ..entities("0 INSERT 8 furniture 2 outer") }, 0.0, &[]);
}

#[test]
fn the_furniture_of_a_plan_that_is_inserted_among_the_exits_is_no_exit() {
    let blocks = block("plan", &(closed("obstacles", WALL) + &closed("furniture", "1 1 2 1 2 2")));
    let (area, targets, warning) =
        survey(&Dxf { blocks: &blocks, ..entities("0 INSERT 8 exits 2 plan") }.on_floor(), "plan.dxf", "");
    assert!(area == 191.0 && targets.is_empty() && warning.contains("1 item in blocks"), "{warning}");
}

#[test]
fn what_the_cad_user_cannot_see_is_left_out_with_a_warning() {
    let (wall, hidden) = (closed("obstacles", WALL), &["1 item", "frozen, switched off or invisible"]);
    for layers in ["0 LAYER 2 OBSTACLES 70 1 62 7", "0 LAYER 2 obstacles 70 0 62 -7"] {
        assert_covers(Dxf { layers, ..entities(&wall) }, 0.0, hidden);
    }
    assert_covers(entities(&format!("{wall} 60 1")), 0.0, hidden);
    // Freezing the layer of an INSERT hides all of its block, and switching it off only layer 0.
    let (blocks, insert) = (&block("b", &wall), "0 INSERT 8 host 2 b");
    assert_covers(Dxf { layers: "0 LAYER 2 host 70 1", blocks, ..entities(insert) }, 0.0, hidden);
    assert_covers(Dxf { layers: "0 LAYER 2 host 62 -1", blocks, ..entities(insert) }, 9.0, &[]);
    let desk = Dxf { layers: "0 LAYER 2 walkablearea 70 1", ..entities(&wall) }.on_floor();
    assert_refused(&desk, "check s.toml", &["walkable area is frozen"]);
}

/// The objects of a clip, which an `INSERT` gets with [`clipped`]. It was drawn with the block `shift` to the east.
fn clip(id: &str, groups: &str, shift: i32) -> String {
    let matrix = |x: i32| [1, 0, 0, x, 0, 1, 0, 0, 0, 0, 1, 0].map(|entry| format!("40 {entry} ")).concat();
    format!(
        " 0 DICTIONARY 5 {id}1 3 ACAD_FILTER 360 {id}2 0 DICTIONARY 5 {id}2 3 SPATIAL 360 {id}3
          0 SPATIAL_FILTER 5 {id}3 {groups} {} {}",
        matrix(-shift),
        matrix(0)
    )
}

fn clipped(id: &str, groups: &str) -> String {
    format!("0 INSERT 102 {{ACAD_XDICTIONARY 360 {id}1 102 }} {groups}")
}

#[test]
fn what_a_clip_hides_is_no_obstacle() {
    let two = closed("0", WALL) + &closed("0", "12 1  14 1  14 10  12 10");
    let blocks = &(block("b", &two) + &block("outer", &clipped("B", "8 0 2 b")));
    let (window, insert) = (points(10, "7 -1  10 11"), clipped("A", "8 obstacles 2 b"));
    let inverted = clip(
        "A",
        &format!("102 {{ACAD_XDICTIONARY 360 A4 102 }} {}", points(10, "0 -5 30 -5 30 20 0 20")),
        0,
    ) + "0 DICTIONARY 5 A4 3 ACAD_XREC_ROUNDTRIP 360 A5 0 XRECORD 5 A5 102 ACAD_INVERTEDCLIP_ROUNDTRIP"
        + &points(10, "7 -1  10 -1  10 11  7 11");
    for (objects, size) in [
        (clip("A", &window, 0), 9.0),
        (clip("A", &points(10, "107 -1  110 11"), 100), 9.0),
        (clip("A", &points(10, "0 0  13 0  13 4  0 4"), 0), 7.0),
        (clip("A", &format!("{window} 71 0"), 0), 27.0),
        (inverted, 18.0),
    ] {
        assert_covers(Dxf { blocks, objects: &objects, ..entities(&insert) }, size, &[]);
    }
    let objects = &(clip("A", &points(10, "0 0  20 3"), 0) + &clip("B", &window, 0));
    assert_covers(Dxf { blocks, objects, ..entities(&clipped("A", "8 obstacles 2 outer 10 5")) }, 3.0, &[]);
    let (blocks, objects) = (&block("b", &open("0", "1 5  19 5")), &clip("A", &window, 0));
    assert_eq!(thin_walls(&Dxf { blocks, objects, ..entities(&insert) }.on_floor()), [[7.0, 5.0, 10.0, 5.0]]);
}
