//! Two cases whose end states were computed by other people's programs.

use std::fs;
use std::path::Path;

use jostle::{Backend, Options, Precision, Scenario, Simulation};

fn rows(path: &Path) -> (Vec<String>, Vec<Vec<f64>>) {
    let text = fs::read_to_string(path).unwrap();
    let mut lines = text.lines().map(|line| line.split(','));
    let header = lines.next().unwrap().map(String::from).collect();
    (header, lines.map(|cells| cells.map(|cell| cell.parse().unwrap()).collect()).collect())
}

fn check(case: &str, [dx, dy]: [f64; 2], f64_error: f64) {
    let (given, moved) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(case), tempfile::tempdir().unwrap());
    let (header, people) = rows(&given.join("people.csv"));
    let shift = |column: &str| match column {
        "x" | "goal_x" => dx,
        "y" | "goal_y" => dy,
        _ => 0.0,
    };
    let line = |row: &Vec<f64>| {
        row.iter().zip(&header).map(|(value, column)| (value + shift(column)).to_string()).collect::<Vec<_>>()
    };
    let lines: Vec<String> =
        [header.clone()].into_iter().chain(people.iter().map(line)).map(|cells| cells.join(",")).collect();
    fs::write(moved.path().join("people.csv"), lines.join("\n")).unwrap();
    fs::copy(given.join("scenario.toml"), moved.path().join("scenario.toml")).unwrap();
    let mut scenario = Scenario::from_file(moved.path().join("scenario.toml")).unwrap();
    if case == "helbing1995" {
        scenario = scenario.set(
            "geometry.walls",
            format!("{:?}", [0.0, 4.0].map(|y| [dx - 100.0, dy + y, dx + 100.0, dy + y])),
        );
    }

    let expected = rows(&given.join("expected.csv")).1;
    // A build with the GPU back end must find an adapter.
    let is_due =
        |backend: &&Backend| backend.is_available() || (cfg!(feature = "gpu") && **backend == Backend::Gpu);
    for &backend in Backend::ALL.iter().filter(is_due) {
        for (precision, allowed) in [(Precision::F64, f64_error), (Precision::F32, 1e-3)] {
            let mut options = Options::default();
            (options.backend, options.precision) = (backend, precision);
            if backend == Backend::Gpu && precision == Precision::F64 {
                continue;
            }
            let mut simulation = Simulation::new(&scenario, &options).unwrap();
            simulation.run();
            let people = simulation.people();
            assert_eq!(people.len(), expected.len());
            for (person, row) in people.iter().zip(&expected) {
                let error = (person.position[0] - dx - row[1]).hypot(person.position[1] - dy - row[2]);
                assert!(
                    f64::from(person.id) == row[0] && error < allowed,
                    "{case}, {backend}, {precision}: {error:e}"
                );
            }
        }
    }
}

#[test]
fn both_cases_match_on_every_back_end() {
    check("helbing1995", [0.0, 0.0], 1e-8);
    check("helbing2000", [0.0, 0.0], 1e-8);
}

#[test]
fn they_still_match_in_map_coordinates() {
    check("helbing1995", [500_000.0, 5_000_000.0], 1e-6);
    check("helbing2000", [500_000.0, 5_000_000.0], 1e-6);
}

#[test]
fn slow_movement_is_not_lost_far_from_the_origin() {
    let text = "simulation = { model = 'helbing2000', dt = 0.001, duration = 20 }
        groups = [{ positions = [[0, 0], [9000, 9000]], speed = 0.01, direction = [1, 0] }]";
    let mut simulation = crate::support::start(&Scenario::from_text(text));
    simulation.run();
    let [near, far] = simulation.people()[..] else { panic!() };
    assert!(
        (near.position[0] - 0.195).abs() < 1e-4 && (far.position[0] - 9000.195).abs() < 1e-4,
        "{near:?} {far:?}"
    );
}
