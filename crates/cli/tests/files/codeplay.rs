//! Codeplay's input files, and the built-in scenarios after their demonstrations.

use std::collections::HashMap;

use geo::{Closest, ClosestPoint, Intersects, Line, Point};
use serde_json::{Value, json};

use crate::common::{Desk, shared};
use crate::{assert_refused, json};

fn actor(position: [f64; 2], path: u32, colour: [u8; 3]) -> Value {
    json!({
        "pos": position, "velocity": [0.25, 0], "desiredSpeed": 1.5, "pathId": path, "mass": 50, "radius": 0.05,
        "atDestination": false, "color": colour,
    })
}

fn file() -> Value {
    json!({
        "config": { "width": 9, "height": 9, "scale": 100, "delay": 0, "heatmapEnabled": false },
        "room": { "walls": [[0, 0.7, 9, 0.7]] },
        "actors": [actor([1.0, 1.0], 7, [10, 20, 200]), actor([1.0, 1.2], 7, [200, 20, 10]), actor([2.0, 2.0], 0, [0, 90, 0])],
        "paths": [
            { "id": 0, "checkpoints": [[[8, 1], [9, 3]]] },
            { "id": 7, "checkpoints": [[[4, 5], [3, 4]], [[8, 1], [9, 3]]] },
        ],
    })
}

#[test]
fn a_file_runs_as_the_scenario_with_their_constants_does() {
    let desk = Desk::new();
    desk.write("theirs.json", &file().to_string());
    assert_eq!(desk.run("theirs.json --precision f64")["people"]["arrived"], 3);
    let (theirs, scene) = (desk.table("out/trajectories.csv"), json(&desk, "out/trajectories.scene.json"));
    let colours: Vec<&Value> =
        scene["people"].as_array().unwrap().iter().map(|batch| &batch["colour"]).collect();
    assert_eq!(json!(colours), json!([[10, 20, 200], [200, 20, 10], [0, 90, 0]]));

    // A force within ±1 N has a deviation of 1/√3 N, and acts on 50 kg for 0.001 s.
    let noise = 0.001 / 50.0 / 3f64.sqrt() / 0.001f64.sqrt();
    let traits = "speed = 1.5, mass = 50, radius = 0.05";
    desk.write("a.csv", "id,x,y,vx\n0,1,1,0.25\n1,1,1.2,0.25").write("b.csv", "id,x,y,vx\n2,2,2,0.25").write(
        "ours.toml",
        &format!(
            "simulation = {{ model = 'helbing2000', dt = 0.001, routing = 'straight' }}
             parameters = {{ strength = 800, wall_strength = 1300, stiffness = 125000, noise = {noise} }}
             geometry.walls = [[0, 0.7, 9, 0.7]]
             targets = [{{ name = 'end', area = [8, 1, 9, 3] }}, {{ name = 'via', area = [3, 4, 4, 5] }}]
             groups = [{{ file = 'a.csv', {traits}, route = ['via', 'end'] }}, {{ file = 'b.csv', {traits}, route = 'end' }}]"
        ),
    );
    desk.run("ours.toml --precision f64");
    assert!(desk.table("out/trajectories.csv") == theirs);
    desk.run("theirs.json --precision f64 --set parameters.noise=0");
    assert!(desk.table("out/trajectories.csv") != theirs);
}

#[test]
fn a_path_id_is_a_place_in_the_list() {
    let (desk, mut file) = (Desk::new(), file());
    file["actors"] = json!([actor([5.0, 5.0], 0, [0; 3])]);
    file["paths"] = json!([
        { "id": 1, "checkpoints": [[[0, 4], [1, 6]]] },
        { "id": 0, "checkpoints": [[[9, 4], [10, 6]]] },
    ]);
    let summary = desk.write("c.json", &file.to_string()).run("c.json");
    assert!(summary["warnings"][0].as_str().unwrap().contains("not their place in the list"));
    assert!(desk.table("out/trajectories.csv").last().unwrap()[3] < 1.5, "the actor must walk west");
}

#[test]
fn another_model_gets_none_of_their_constants() {
    let desk = Desk::new();
    let summary =
        desk.write("c.json", &file().to_string()).run("c.json --set simulation.model=helbing1995 --steps 9");
    assert!(summary["model"] == "helbing1995" && summary["dt"] == 0.05, "{summary}");
}

#[test]
fn those_who_have_arrived_are_left_out_and_the_others_keep_their_number() {
    let (desk, mut file) = (Desk::new(), file());
    file["actors"][1]["atDestination"] = json!(true);
    let summary = desk.write("c.json", &file.to_string()).run("c.json --steps 0");
    assert!(summary["warnings"][0].as_str().unwrap().contains("1 of the actors"));
    assert_eq!(desk.table("out/final.csv").iter().map(|row| row[0]).collect::<Vec<_>>(), [0.0, 2.0]);
    assert_eq!(json(&desk, "out/trajectories.scene.json")["people"][1]["colour"], json!([0, 90, 0]));
}

#[test]
fn faults_name_the_actor_or_path() {
    for (place, value, words) in [
        ("/actors/2/mass", json!(0), ["actors[2].mass", "from 0.1"]),
        ("/actors/2/pathId", json!(3), ["actors[2]", "no path has that id"]),
        ("/actors/1/color", json!([0, 0, 256]), ["actors[1].color", "255"]),
        ("/actors/0/pos", json!([1]), ["actors[0].pos", "[x, y]"]),
        ("/actors", json!({}), ["actors", "a list"]),
        ("/paths/1/id", json!(0), ["paths[1]", "used twice"]),
        ("/paths/0/checkpoints", json!([]), ["paths[0].checkpoints", "needs a checkpoint"]),
        ("/room/walls/0", json!([1, 2, 3]), ["room.walls[0]", "x1, y1"]),
    ] {
        let mut file = file();
        *file.pointer_mut(place).unwrap() = value;
        assert_refused(Desk::new().write("c.json", &file.to_string()), "check c.json", &words);
    }
}

#[test]
fn lane_barriers_lower_the_flow() {
    let [barriers, open] =
        ["entrance", "entrance-open"].map(|name| Desk::new().run(&format!("{name} --format none")));
    let flow = |summary: &Value| summary["measuring_lines"][0]["flow"].as_f64().unwrap();
    assert!(barriers["status"] == "finished" && open["status"] == "finished");
    assert!(flow(&barriers) < 0.9 * flow(&open), "{} and {}", flow(&barriers), flow(&open));
}

#[test]
fn everyone_gets_over_the_crossing() {
    assert_eq!(Desk::new().run("crossing --format none")["people"]["arrived"], 600);
}

#[test]
fn the_charge_ends_and_its_force_peaks_while_the_crowds_are_locked() {
    let desk = Desk::new();
    assert_eq!(desk.run("charge --format none --no-report --fps 1")["people"]["arrived"], 10_000);
    let stats = desk.table("out/stats.csv");
    let peak = stats.iter().filter(|row| row[2] == 10_000.0).max_by(|a, b| a[4].total_cmp(&b[4])).unwrap();
    let (before, after) = (&stats[3], stats.iter().find(|row| row[2] < 2000.0).unwrap());
    assert!(
        peak[4] > 2.0 * before[4].max(after[4]) && peak[3] < 0.7 * before[3],
        "{before:?} {peak:?} {after:?}"
    );
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn nearest(line: &Line, place: Point) -> Point {
    let (Closest::SinglePoint(point) | Closest::Intersection(point)) = line.closest_point(&place) else {
        panic!()
    };
    point
}

/// A wall pushes from its nearest point. A corner counts once, and nothing pushes through a wall.
fn pushing_points(walls: &[Line], place: Point) -> Vec<Point> {
    let mut points = Vec::new();
    for point in walls.iter().map(|wall| nearest(wall, place)) {
        let sight = Line::new(place, point + (place - point) * 1e-6);
        let has_nearer =
            |wall: &Line| [wall.start, wall.end].contains(&point.0) && nearest(wall, place) != point;
        if !points.contains(&point) && !walls.iter().any(|wall| wall.intersects(&sight) || has_nearer(wall)) {
            points.push(point);
        }
    }
    points
}

/// The size of the will to walk, of the push of walls and people, and of their sum, with Codeplay's constants.
fn forces(file: &Value, walls: &[Line], crowd: &[Vec<f64>], row: &[f64], checkpoint: usize) -> [f64; 3] {
    let (actor, place) = (|row: &[f64]| &file["actors"][row[0] as usize], Point::new(row[1], row[2]));
    let length = |vector: Point| vector.x().hypot(vector.y());
    let push = |from: Point, strength: f64, reach: f64| {
        let distance = length(place - from);
        (place - from) / distance * strength * ((reach - distance) / 0.08).exp()
    };
    let (me, radius) = (actor(row), number(&actor(row)["radius"]));
    let corners = &file["paths"][number(&me["pathId"]) as usize]["checkpoints"][checkpoint];
    let [x, y] = [0, 1].map(|axis| row[1 + axis].clamp(number(&corners[0][axis]), number(&corners[1][axis])));
    let way = Point::new(x, y) - place;
    let will = way / length(way) * number(&me["mass"]) * number(&me["desiredSpeed"]) / 0.5;
    let in_sight = |other: &[f64]| {
        !walls.iter().any(|wall| wall.intersects(&Line::new(place, Point::new(other[1], other[2]))))
    };
    let others = crowd.iter().filter(|other| other[0] != row[0] && in_sight(other));
    let people = others
        .map(|other| push(Point::new(other[1], other[2]), 800.0, radius + number(&actor(other)["radius"])));
    let pushes =
        pushing_points(walls, place).into_iter().map(|point| push(point, 1300.0, radius)).chain(people);
    let resistance = pushes.fold(Point::new(0.0, 0.0), |sum, push| sum + push);
    [will, resistance, will + resistance].map(length)
}

#[test]
#[ignore = "needs JOSTLE_SHARED"]
fn their_own_files_run_until_everyone_arrives_or_is_held_in_balance() {
    run_their_files("auto", 10);
}

#[cfg(feature = "gpu")]
#[test]
#[ignore = "needs JOSTLE_SHARED"]
fn their_own_files_do_the_same_on_the_gpu() {
    run_their_files("gpu", 1);
}

fn run_their_files(backend: &str, runs: u32) {
    for name in ["fourSquare", "evacuateRoom", "laneFiltering", "twoGroups"] {
        let (desk, path) = (Desk::new(), shared(&format!("data/codeplay/{name}.json")));
        let file: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        let line = |ends: &Value| {
            Line::new((number(&ends[0]), number(&ends[1])), (number(&ends[2]), number(&ends[3])))
        };
        let walls: Vec<Line> = file["room"]["walls"].as_array().unwrap().iter().map(line).collect();
        let command = format!("run {} -o out --fps 50 --threads 1 --backend {backend}", path.display());
        let status = desk.jostle(&command).status;

        let mut last = HashMap::new();
        for row in desk.table("out/trajectories.csv") {
            let step = Line::new(
                last.insert(row[2] as u32, (row[3], row[4])).unwrap_or((row[3], row[4])),
                (row[3], row[4]),
            );
            assert!(!walls.iter().any(|wall| wall.intersects(&step)), "{name}: {row:?} came through a wall");
        }
        let held = desk.table("out/final.csv");
        assert_eq!(status, if held.is_empty() { 0 } else { 3 }, "{name}");
        println!("{name}: {} of {} are held", held.len(), last.len());
        // Rounding alone moves the count from 0 to 6 in `fourSquare`, so the mark is on the mean of several runs.
        let nudged = |digit: u32| {
            desk.jostle(
                &format!("{command} --set simulation.force_tolerance=1.0{digit}e-4")
                    .replace("-o out", "-o nudged --overwrite"),
            );
            desk.table("nudged/final.csv").len()
        };
        let counts = Vec::from_iter([held.len()].into_iter().chain((1..runs).map(nudged)));
        assert!(counts.iter().sum::<usize>() * 20 < counts.len() * last.len(), "{name}: {counts:?} are held");
        for row in &held {
            // Some have touched the door's checkpoint, and then been pushed back behind the wall.
            let path = &file["paths"][number(&file["actors"][row[0] as usize]["pathId"]) as usize];
            let each = (0..path["checkpoints"].as_array().unwrap().len())
                .map(|checkpoint| (checkpoint, forces(&file, &walls, &held, row, checkpoint)));
            // Nobody heads for a checkpoint that they stand in.
            let (checkpoint, [will, resistance, net]) = each
                .filter(|(_, forces)| forces[0].is_finite())
                .min_by(|a, b| a.1[2].total_cmp(&b.1[2]))
                .unwrap();
            println!(
                "{name}: {row:.3?} heads for {checkpoint} with {will:.1} N against {resistance:.1} N, which leaves {net:.2} N"
            );
            assert!(net < 0.01 * will);
        }
    }
}
