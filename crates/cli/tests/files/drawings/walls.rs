//! Drawings that have nothing but walls.

use geo::{Contains, Coord, LineString, Point, Polygon};

use super::*;
use crate::assert_refused;
use crate::import::assert_same_run;

/// A hall of 20 × 10 m with a door of 1 m in its west wall.
const HALL: &str = "0 4  0 0  20 0  20 10  0 10  0 5";

struct Evacuation {
    starts: Vec<[f64; 2]>,
    /// Where each was last seen.
    ends: Vec<[f64; 2]>,
    warnings: String,
    desk: Desk,
}

/// Of 80 people who have no `area`.
#[track_caller]
fn evacuate(dxf: Dxf, more_layers: &str) -> Evacuation {
    let desk = dxf.desk();
    let layers = format!("layers = {{ obstacles = 'W'{more_layers} }}");
    desk.write(
        "s.toml",
        &format!("version = 2\ngroups = [{{ count = 80 }}]\n[geometry]\nfile = 'plan.dxf'\n{layers}"),
    );
    let summary = desk.run("s.toml --no-report --fps 20 --threads 1");
    assert_eq!(summary["people"]["arrived"], 80, "{summary}");
    let (rows, mut ends) = (desk.table("out/trajectories.csv"), vec![[0.0; 2]; 80]);
    rows.iter().for_each(|row| ends[row[2] as usize] = [row[3], row[4]]);
    let starts = rows[..80].iter().map(|row| [row[3], row[4]]).collect();
    Evacuation { starts, ends, warnings: summary["warnings"].to_string(), desk }
}

impl Evacuation {
    fn starts_in(&self, [x0, y0, x1, y1]: [f64; 4]) -> usize {
        self.starts.iter().filter(|[x, y]| (x0..x1).contains(x) && (y0..y1).contains(y)).count()
    }

    fn is_outside(&self, x: f64, y: f64) -> bool {
        let scene = crate::json(&self.desk, "out/trajectories.scene.json");
        let outside = scene["targets"].as_array().unwrap().iter().find(|target| target["name"] == "outside");
        let rings: Vec<Vec<[f64; 2]>> = serde_json::from_value(outside.unwrap()["rings"].clone()).unwrap();
        let polygon = |ring: Vec<[f64; 2]>| {
            Polygon::new(LineString::from_iter(ring.into_iter().map(Coord::from)), vec![])
        };
        rings.into_iter().map(polygon).filter(|ring| ring.contains(&Point::new(x, y))).count() % 2 == 1
    }
}

#[test]
fn people_start_inside_and_leave_by_the_door() {
    let run = evacuate(entities(&open("W", HALL)), "");
    assert_eq!((run.starts_in([0.0, 0.0, 20.0, 10.0]), &run.warnings[..]), (80, "[]"));
    assert!(
        run.ends.iter().all(|[x, y]| (-1.1..-0.7).contains(x) && (3.0..6.0).contains(y)),
        "{:?}",
        run.ends
    );
    assert_read(&run.desk, "plan.dxf", "--set geometry.layers.obstacles=W", 26.0 * 16.0, &[]);
}

#[test]
fn hairline_gaps_close() {
    let sides = ["0 4 0 0.03", "0 0 9.98 0", "10.02 0 20 0", "20 0.01 20 10", "20 10.02 0 10", "0 10 0 5"];
    let desk = entities(&sides.map(|side| open("W", side)).concat()).desk();
    let walls = thin_walls(desk.write("s.toml", "geometry = { file = 'plan.dxf', layers.obstacles = 'W' }"));
    for gap in [[0.0, 0.03, 0.0, 0.0], [9.98, 0.0, 10.02, 0.0], [20.0, 0.0, 20.0, 0.01]] {
        assert!(walls.contains(&gap), "{gap:?} is not among {walls:?}");
    }
    assert!(!walls.iter().any(|wall| wall[1].min(wall[3]) == 4.0), "the door is shut");
}

#[test]
fn double_walls_shafts_and_columns_stay_empty_and_are_no_rooms() {
    let outer_face = open("W", "-0.6 4  -0.6 -0.6  20.6 -0.6  20.6 10.6  -0.6 10.6  -0.6 5");
    let others =
        closed("W", "5 2  7 2  7 4  5 4") + &open("W", "19 10  19 9  20 9") + "0 CIRCLE 8 W 10 12 20 5 40 1";
    let run = evacuate(entities(&(open("W", HALL) + &outer_face + &others)), "");
    assert_eq!((run.starts_in([-0.6, 0.0, 20.0, 10.0]), &run.warnings[..]), (80, "[]"));
    let empty =
        [[-0.6, 0.0, 0.0, 4.0], [-0.6, 5.0, 0.0, 10.0], [5.0, 2.0, 7.0, 4.0], [19.0, 9.0, 20.0, 10.0]];
    assert_eq!(empty.map(|area| run.starts_in(area)), [0; 4]);
}

#[test]
fn a_finely_cut_curve_is_no_tangle() {
    let corners = (0..1000).map(|at| (f64::from(at) * std::f64::consts::TAU / 1000.0).sin_cos());
    let corners: String = corners.map(|(y, x)| format!("{} {} ", 9.0 + 0.25 * x, 5.0 + 0.25 * y)).collect();
    let desk = entities(&(open("obstacles", HALL) + &closed("obstacles", &corners))).desk();
    assert_read(&desk, "plan.dxf", "", 26.0 * 16.0 - 0.2, &[]);
}

#[test]
fn a_room_with_no_way_out_is_reported_and_drawn() {
    for room in [open("W", "15 0  15 10"), closed("W", "15 0  20 0  20 10  15 10")] {
        let run = evacuate(entities(&(open("W", HALL) + &room)), "");
        assert_eq!(run.starts_in([0.0, 0.0, 15.0, 10.0]), 80);
        for words in
            ["1 sealed room with no way out, 49.", "at (17.5, 5.0)", "75.0% of the inside has a way out"]
        {
            assert!(run.warnings.contains(words), "{}", run.warnings);
        }
        assert_eq!(
            crate::json(&run.desk, "out/trajectories.scene.json")["sealed"].as_array().unwrap().len(),
            1
        );
        assert_same_run(&run.desk, "plan.dxf", "--set geometry.layers.obstacles=W");
    }
}

#[test]
fn a_court_is_not_inside_and_a_wide_door_is_not_outside() {
    // A U round a court of 8 × 10 m, with a door of 4 m from that.
    let run = evacuate(
        entities(&open("W", "12 10  10 10  10 20  0 20  0 0  28 0  28 20  18 20  18 10  16 10")),
        "",
    );
    assert_eq!([run.starts_in([0.0, 0.0, 28.0, 20.0]), run.starts_in([10.0, 10.3, 18.0, 20.0])], [80, 0]);
    assert_eq!([9.0, 10.5, 16.0].map(|y| run.is_outside(14.0, y)), [false, false, true]);
    assert!(run.starts_in([11.0, 3.0, 17.0, 10.0]) > 0);
}

#[test]
fn gaps_that_may_be_windows_are_pointed_out() {
    let run =
        evacuate(entities(&(open("W", "0 4  0 0  20 0  20 4") + &open("W", "20 6  20 10  0 10  0 5"))), "");
    assert!(run.warnings.contains("2 gaps in the outer walls, 3.0 m wide in all"), "{}", run.warnings);
}

#[test]
fn exits_may_be_lines_or_the_symbols_of_doors() {
    let walls = open("W", "0 4  0 0  20 0  20 4") + &open("W", "20 6  20 10  0 10  0 5");
    let blocks = "0 BLOCK 2 door 0 LINE 8 leaf 10 0 20 0 11 1 21 0 0 ARC 8 swing 40 1 50 0 51 90 0 ENDBLK";
    for exit in [open("E", "0 4  0 5"), "0 INSERT 8 E 2 door 10 0 20 4".into()] {
        let run = evacuate(Dxf { blocks, ..entities(&format!("{walls} {exit}")) }, ", exits = 'E'");
        assert!(run.ends.iter().all(|[x, y]| *x < 0.3 && (4.0..5.0).contains(y)), "{:?}", run.ends);
    }
}

#[test]
fn an_outline_round_the_whole_building_is_no_block() {
    let outline = closed("W", "0 0  20 0  20 10  0 10");
    let run = evacuate(entities(&(outline.clone() + &open("E", "0 2  0 8"))), ", exits = 'E'");
    assert_eq!(run.starts_in([0.0, 0.0, 20.0, 10.0]), 80);
    assert_covers(entities(&outline.replace(" W ", " obstacles ")), 0.0, &[]);
    // Without that exit, nobody may be put outside instead.
    run.desk.write("plan.dxf", &entities(&outline).text());
    assert_refused(&run.desk, "check s.toml", &["no way for person"]);
    run.desk.write("plan.dxf", &entities(&open("W", "0 0  20 0  20 10")).text());
    assert_refused(&run.desk, "check s.toml", &["enclose no room"]);
}

#[test]
fn start_areas_that_are_drawn_lose_what_has_no_way_out() {
    let parts = open("W", HALL) + &open("W", "15 0  15 10") + &closed("S", "10 0  20 0  20 10  10 10");
    assert_eq!(evacuate(entities(&parts), ", starts = 'S'").starts_in([10.0, 0.0, 15.0, 10.0]), 80);
}
