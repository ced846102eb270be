//! Memory and time follow what a job needs. Every run here has a cap on its address space.

use std::fmt::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::common::{Desk, Outcome};

const EXIT: &str = "targets = [{ name = 'exit', area = [99, 0, 100, 100] }]\n";

/// A hall of 100 × 100 m with a column every 5 m.
fn hall_of_columns() -> String {
    let column = |k: u32| {
        let [x, y] = [k % 20, k / 20].map(|place| f64::from(2 + 5 * place));
        [x, y, x + 0.6, y + 0.6]
    };
    format!(
        "geometry = {{ walkable = [0, 0, 100, 100], obstacles = {:?} }}\n",
        Vec::from_iter((0..400).map(column))
    )
}

/// A point between the hall's columns.
fn aisle(rng: &mut Pcg64Mcg) -> [f64; 2] {
    [(); 2].map(|()| f64::from(5 * rng.random_range(0..19)) + rng.random_range(3.2..6.4))
}

fn capped(desk: &Desk, scenario: &str, megabytes: u32, flags: &str) -> Outcome {
    let line = format!("run s.toml -o out --overwrite --threads 2 {flags}");
    desk.write("s.toml", scenario).limited(&format!("-v {}", megabytes * 1000), &line)
}

#[track_caller]
fn assert_runs(desk: &Desk, scenario: &str, megabytes: u32, flags: &str) -> serde_json::Value {
    let outcome = capped(desk, scenario, megabytes, flags);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    desk.summary("out")
}

#[track_caller]
fn assert_refused(desk: &Desk, scenario: &str, words: &[&str]) {
    let outcome = capped(desk, scenario, 2000, "--steps 5");
    assert!(
        outcome.status == 2 && words.iter().all(|word| outcome.stderr.contains(word)),
        "{}",
        outcome.stderr
    );
}

/// The share of people whose velocity points to within 60° of their goal.
fn share_on_course(desk: &Desk, goals: &[[f64; 2]]) -> f64 {
    let people = desk.table("out/final.csv");
    let on_course = people.iter().filter(|row| {
        let [x, y] = [0, 1].map(|axis| goals[row[0] as usize][axis] - row[1 + axis]);
        x * row[3] + y * row[4] > 0.5 * x.hypot(y) * row[3].hypot(row[4])
    });
    on_course.count() as f64 / people.len() as f64
}

#[test]
fn thousands_of_personal_goals_among_columns() {
    let (desk, rng) = (Desk::new(), &mut Pcg64Mcg::seed_from_u64(1));
    let (goals, mut people) =
        (Vec::from_iter((0..5000).map(|_| aisle(rng))), "x,y,goal_x,goal_y\n".to_owned());
    for [goal_x, goal_y] in &goals {
        let [x, y] = aisle(rng);
        writeln!(people, "{x},{y},{goal_x},{goal_y}").unwrap();
    }
    assert_runs(
        desk.write("people.csv", &people),
        &(hall_of_columns() + "groups = [{ file = 'people.csv' }]"),
        1000,
        "--steps 25",
    );
    assert!(share_on_course(&desk, &goals) > 0.8);
}

/// A scenario in which each person has a target of their own, and those targets.
fn own_targets(count: usize) -> (String, Vec<[f64; 2]>) {
    let (rng, mut scenario) = (&mut Pcg64Mcg::seed_from_u64(2), hall_of_columns());
    let goals = Vec::from_iter((0..count).map(|_| aisle(rng)));
    for (number, [x, y]) in goals.iter().enumerate() {
        let (area, start) = ([x - 0.2, y - 0.2, x + 0.2, y + 0.2], aisle(rng));
        writeln!(scenario, "[[targets]]\nname = 't{number}'\narea = {area:?}").unwrap();
        writeln!(scenario, "[[groups]]\npositions = [{start:?}]\nroute = 't{number}'").unwrap();
    }
    (scenario, goals)
}

#[test]
fn hundreds_of_targets_among_columns_run_and_thousands_are_refused() {
    let (desk, (scenario, goals)) = (Desk::new(), own_targets(200));
    assert_runs(&desk, &scenario, 800, "--steps 25");
    assert!(share_on_course(&desk, &goals) > 0.8);
    assert_refused(&desk, &own_targets(5000).0, &["s.toml:1", "5000 maps", "the limit is 30000000"]);
}

/// A door that first opens, and changes at each multiple of `every` seconds.
fn gate(line: [f64; 4], changes: u32, every: f64) -> String {
    let times = |first: u32| Vec::from_iter((first..=changes).step_by(2).map(|k| f64::from(k) * every));
    format!("[[doors]]\nline = {line:?}\nopens = {:?}\ncloses = {:?}\n", times(1), times(2))
}

#[test]
fn a_gate_that_cycles_costs_two_states() {
    let scenario = hall_of_columns()
        + EXIT
        + "groups = [{ count = 20, area = [0, 0, 9, 9] }]\n"
        + &gate([50.0, 0.0, 50.0, 100.0], 999, 0.02);
    assert_eq!(assert_runs(&Desk::new(), &scenario, 400, "--steps 1100")["steps"], 1100);
}

#[test]
fn doors_with_many_states_keep_only_a_few() {
    let mut scenario = hall_of_columns() + EXIT + "groups = [{ count = 20, area = [0, 0, 9, 9] }]\n";
    for door in 0..6 {
        let x = f64::from(15 + 10 * door);
        scenario += &gate([x, 0.0, x, 100.0], 64 >> door, 0.02 * f64::from(1 << door));
    }
    assert_eq!(assert_runs(&Desk::new(), &scenario, 400, "--steps 70")["steps"], 70);
}

#[test]
fn the_limit_on_door_changes_is_the_stated_one() {
    let (desk, room) = (
        Desk::new(),
        "geometry.walkable = [90, 0, 100, 2]\ngroups = [{ count = 2, area = [90, 0, 93, 2] }]\n",
    );
    let scenario = |changes| [room, EXIT, &gate([95.0, 0.0, 95.0, 2.0], changes, 1.0)].concat();
    assert_eq!(assert_runs(&desk, &scenario(1000), 2000, "")["people"]["arrived"], 2);
    assert_refused(&desk, &scenario(1001), &["doors[0]", "more than 1000 moments"]);
}

#[test]
fn a_wall_of_thousands_of_nearly_collinear_corners() {
    for (corners, depth) in [(6000, 1e-4), (6000, 0.02), (40_000, 1e-4)] {
        let corner =
            |k: u32| format!("{} {}, ", 150.0 * f64::from(k) / f64::from(corners), f64::from(k % 2) * depth);
        let scenario = format!(
            "geometry.walkable = 'POLYGON (({}150 2, 0 2, 0 0))'
            targets = [{{ name = 'exit', area = [149, 0, 150, 2] }}]
            groups = [{{ positions = [[140, 1]], speed = 1.5 }}]",
            String::from_iter((0..=corners).map(corner))
        );
        let time = assert_runs(&Desk::new(), &scenario, 1000, "")["evacuation_time"].as_f64().unwrap();
        assert!((6.0..6.6).contains(&time), "{corners} corners: {time}");
    }
}

#[test]
fn a_column_of_tens_of_thousands_of_corners() {
    let corner = |k: u32| {
        let (sin, cos) = (f64::from(k % 60_000) / 60_000.0 * std::f64::consts::TAU).sin_cos();
        format!("{} {}", 60.0 + 20.0 * cos, 50.0 + 20.0 * sin)
    };
    let ring = Vec::from_iter((0..=60_000).map(corner)).join(", ");
    let scenario = format!(
        "geometry = {{ walkable = [0, 0, 100, 100], obstacles = ['POLYGON (({ring}))'] }}
        {EXIT}groups = [{{ positions = [[30, 51]], speed = 1.5 }}]"
    );
    // A tangent, an arc and the rest of the way are 75 m.
    let time = assert_runs(&Desk::new(), &scenario, 800, "")["evacuation_time"].as_f64().unwrap();
    assert!((50.0..54.0).contains(&time), "{time}");
}

#[test]
fn a_tangle_of_walls_is_refused() {
    let hall = |walls: Vec<[f64; 4]>| {
        format!(
            "geometry = {{ walkable = [0, 0, 100, 100], walls = {walls:?} }}
            {EXIT}groups = [{{ count = 5, area = [0, 0, 9, 9] }}]"
        )
    };
    let hatching = |lines: u32| {
        let places = (0..lines).map(|k| 40.0 + f64::from(k) / 50.0);
        places.flat_map(|at| [[at, 39.0, at, 71.0], [39.0, at, 71.0, at]]).collect()
    };
    let star = (0..3000).map(|k| [40.0 + f64::from(k) / 150.0, 40.0, 60.0 - f64::from(k) / 150.0, 60.0]);
    let desk = Desk::new();
    for walls in [hatching(501), star.collect(), vec![[50.0, 10.0, 50.0, 90.0]; 20_000]] {
        assert_refused(&desk, &hall(walls), &["s.toml:1", "the line from (", "more than 250000 times"]);
    }
    assert_runs(&desk, &hall(hatching(100)), 2000, "--steps 5");
}

#[test]
fn a_heap_of_people_is_refused() {
    let (desk, hall) = (Desk::new(), "geometry.walkable = [0, 0, 100, 100]\n".to_owned() + EXIT);
    let from_file = hall.clone() + "groups = [{ file = 'people.csv' }]";
    let write = |count: u32, position: fn(f64) -> [f64; 2]| {
        let rows = (0..count).map(|k| position(k.into())).map(|[x, y]| format!("{x},{y}\n"));
        desk.write("people.csv", &("x,y\n".to_owned() + &String::from_iter(rows)))
    };
    assert_refused(
        write(20_000, |_| [50.0, 50.0]),
        &from_file,
        &["people.csv:2", "20000 people", "(50, 50)", "the limit is 2000000"],
    );
    assert_refused(
        write(20_000, |k| [50.0 + k % 141.0 / 100.0, 50.0 + k / 14_100.0]),
        &from_file,
        &["square metre"],
    );
    assert_refused(write(20_000, |k| [k % 20.0 + 1.0, 50.0]), &from_file, &["1000 people"]);
    write(40_000, |k| [10.0 + k % 200.0 / 5.0, 10.0 + k / 1000.0]);
    for bystander in ["", "{ positions = [[15, 15]] },", "{ positions = [[15, 15]], radius = 1 },"] {
        let giants = format!("{hall}groups = [{bystander} {{ file = 'people.csv', radius = 5 }}]");
        assert_refused(&desk, &giants, &["people.csv:", "radius of 5 m or more", "square of 20 m"]);
    }
    // A large body makes no heap of the crowd beside it.
    write(10_000, |k| [1.0 + k % 100.0 / 2.0, 1.0 + k / 200.0]);
    let beside_a_giant = from_file
        .replace("groups = [", "groups = [{ positions = [[70, 70]], radius = 5, direction = [1, 0] }, ");
    assert_runs(&desk, &beside_a_giant, 2000, "--steps 1");
    assert_refused(
        &desk,
        &(hall + "groups = [{ count = 20000, radius = 0.01, area = [1, 1, 6, 6] }]"),
        &["groups[0]", "square metre"],
    );
    assert_runs(write(1000, |_| [50.0, 50.0]), &from_file, 2000, "--steps 1");
}

#[test]
fn sigterm_ends_a_step_that_would_take_minutes() {
    let (desk, scenario) = (
        Desk::new(),
        "simulation.force_tolerance = 0\ngroups = [{ count = 600000, area = [0, 0, 900, 900], direction = [1, 0] }]",
    );
    let mut command =
        desk.write("s.toml", scenario).command("run s.toml -o out --threads 1 --format none --no-report");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    while !desk.path("out/arrivals.csv").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(20));
    }
    let terminate = Command::new("sh").args(["-c", &format!("sleep 1; kill {}", child.id())]).status();
    let output = child.wait_with_output().unwrap();
    assert!(terminate.unwrap().success() && output.status.code() == Some(130));
}
