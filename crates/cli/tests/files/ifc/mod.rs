//! Building models in IFC, which these tests write themselves.

mod damage;
mod exits;
mod floors;
mod import;
mod stairs;
mod writer;

use serde_json::Value;

use self::writer::{Model, PLAIN, STOREY, WALL};
use crate::common::Desk;

/// One room of 12 by 8 m on each storey, with a roof, and a door 1 m wide to the west. It has no stair.
struct House {
    model: Model,
    /// By storey.
    slabs: Vec<u32>,
    walls: Vec<[u32; 4]>,
}

const OUTLINE: [f64; 4] = [-WALL, -WALL, 12.0 + WALL, 8.0 + WALL];
/// The ground floor, with the doorway between its frames and the ground before it.
const GROUND: f64 = 96.0 + 0.9 * WALL + 1.6 * 1.5;

fn house(storeys: usize) -> House {
    let mut house = House { model: Model::new(PLAIN), slabs: Vec::new(), walls: Vec::new() };
    for (name, z) in [("Ground", 0.0), ("First", STOREY), ("Second", 2.0 * STOREY)].into_iter().take(storeys)
    {
        house.model.storey(name, z);
        house.slabs.push(house.model.slab(OUTLINE, z));
        house.walls.push(house.model.walls([0.0, 0.0, 12.0, 8.0], z));
    }
    house.model.slab(OUTLINE, STOREY * storeys as f64);
    house.model.door("Front", house.walls[0][3], [-WALL, 1.0, 0.0, 2.0], 0.0);
    house
}

struct Run {
    desk: Desk,
    summary: Value,
    warnings: String,
}

/// Runs a model by itself, and asserts that everyone gets out.
#[track_caller]
fn evacuate(model: &Model, flags: &str) -> Run {
    let desk = Desk::new();
    let outcome = desk.write("m.ifc", &model.text()).jostle(&format!("run m.ifc -o out --no-report {flags}"));
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    let summary = desk.summary("out");
    assert!(summary["evacuation_time"].as_f64() > Some(0.0), "{summary}");
    Run { desk, summary, warnings: outcome.stderr }
}

impl Run {
    fn each(&self, list: &str, key: &str) -> Vec<&Value> {
        self.summary[list].as_array().unwrap().iter().map(|entry| &entry[key]).collect()
    }

    fn names(&self, list: &str) -> Vec<&str> {
        self.each(list, "name").into_iter().map(|name| name.as_str().unwrap()).collect()
    }

    fn numbers(&self, list: &str, key: &str) -> Vec<f64> {
        self.each(list, key).into_iter().map(|number| number.as_f64().unwrap()).collect()
    }

    #[track_caller]
    fn assert_areas(&self, expected: &[f64]) {
        let areas = self.numbers("floors", "area");
        let is_near = areas.iter().zip(expected).all(|(area, expected)| (area - expected).abs() < 0.1);
        assert!(is_near && areas.len() == expected.len(), "{areas:?} are not {expected:?}");
    }

    #[track_caller]
    fn assert_warns(&self, words: &[&str]) {
        assert!(
            words.iter().all(|word| self.warnings.contains(word)),
            "{words:?} are not in: {}",
            self.warnings
        );
    }

    /// The id, `x`, `y` and `z` of each row of the trajectories.
    fn positions(&self) -> Vec<[f64; 4]> {
        let mut table = csv::Reader::from_path(self.desk.path("out/trajectories.csv")).unwrap();
        let header = table.headers().unwrap().clone();
        let columns = ["id", "x", "y", "z"].map(|name| header.iter().position(|own| own == name).unwrap());
        table
            .records()
            .map(Result::unwrap)
            .map(|row| columns.map(|column| row[column].parse().unwrap()))
            .collect()
    }
}
