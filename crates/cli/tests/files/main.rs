//! Other programs' files in, and files for other programs out.

mod cad;
mod codeplay;
#[path = "../common/mod.rs"]
mod common;
#[cfg(target_os = "linux")]
mod demands;
mod drawings;
mod formats;
#[cfg(feature = "ifc")]
mod ifc;
mod import;
mod limits;
mod pictures;
mod plans;
mod saved_files;

use common::Desk;

/// Asserts that a command is refused as bad input, in a message with all of these words.
#[track_caller]
fn assert_refused(desk: &Desk, line: &str, words: &[&str]) {
    let outcome = desk.jostle(line);
    assert_eq!(outcome.status, 2, "{line}: {}{}", outcome.stdout, outcome.stderr);
    assert!(
        words.iter().all(|word| outcome.stderr.contains(word)),
        "{words:?} are not in: {}",
        outcome.stderr
    );
}

/// Checks a scenario that has nothing but this plan. Returns the walkable area, the targets and the warnings.
#[track_caller]
fn survey(desk: &Desk, plan: &str, flags: &str) -> (f64, String, String) {
    let outcome =
        desk.write("s.toml", &format!("geometry.file = '{plan}'")).jostle(&format!("check s.toml {flags}"));
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    let area = outcome.stdout.split(" on ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    let targets = outcome.stdout.split("Targets: ").nth(1).unwrap_or_default().trim().to_owned();
    (area, targets, outcome.stderr.lines().filter(|line| !line.contains("nobody to simulate")).collect())
}

fn json(desk: &Desk, name: &str) -> serde_json::Value {
    serde_json::from_str(&desk.read(name)).unwrap()
}
