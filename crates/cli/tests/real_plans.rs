//! Evacuations of real buildings and sites.

mod common;

use common::{Desk, shared};
use geo::{Contains, Geometry, Point, Polygon};
use wkt::TryFromWkt;

/// The first polygon of a plan, read without any of jostle's own geometry.
fn walkable(plan: &str) -> Polygon {
    let mut shape = Geometry::try_from_wkt_str(&std::fs::read_to_string(shared(plan)).unwrap()).unwrap();
    loop {
        shape = match shape {
            Geometry::GeometryCollection(parts) => parts[0].clone(),
            Geometry::Polygon(polygon) => return polygon,
            other => panic!("{other:?}"),
        }
    }
}

fn assert_evacuated(desk: &Desk, line: &str, plan: &str, people: u64) -> f64 {
    let (summary, floor) = (desk.run(line), walkable(plan));
    assert!(summary["status"] == "finished" && summary["people"]["arrived"] == people, "{line}: {summary}");
    assert_ne!(summary["backend"], "reference");
    for row in desk.table("out/trajectories.csv") {
        assert!(floor.contains(&Point::new(row[3], row[4])), "{line}: {row:?}");
    }
    summary["evacuation_time"].as_f64().unwrap()
}

#[test]
#[ignore = "needs JOSTLE_SHARED"]
fn the_university_empties_with_every_seed() {
    for seed in 1..=20 {
        let line = format!("{} --seed {seed}", shared("cases/university.toml").display());
        assert_evacuated(&Desk::new(), &line, "data/plans/BUW.wkt", 600);
    }
}

#[test]
#[ignore = "needs JOSTLE_SHARED"]
fn five_thousand_leave_two_large_sites() {
    for (plan, targets) in [
        ("data/plans/Geometrie_verwinkelt_v1.wkt", ""),
        (
            "data/plans/SiB2023_entrance_jupedsim.wkt",
            "targets = [{ name = 'exit', area = [-1655, -160, -1640, -110] }]",
        ),
    ] {
        let desk = Desk::new();
        desk.write(
            "site.toml",
            &format!(
                "geometry.file = '{}'\n{targets}\ngroups = [{{ count = 5000 }}]",
                shared(plan).display()
            ),
        );
        assert_evacuated(&desk, "site.toml --fps 0.5", plan, 5000);
    }
}

/// Its walls are only 3 cm thick, so each move is checked as well as each place.
#[cfg(feature = "gpu")]
#[test]
#[ignore = "needs JOSTLE_SHARED"]
fn the_university_empties_on_the_gpu_as_on_the_cpu() {
    use geo::{Intersects, Line};

    let (desk, plan) = (Desk::new(), "data/plans/BUW.wkt");
    let evacuate = |backend: &str, seed: u32| {
        let line = format!(
            "{} --seed {seed} --backend {backend} --no-report",
            shared("cases/university.toml").display()
        );
        assert_evacuated(&desk, &line, plan, 600)
    };
    let floor = walkable(plan);
    let walls: Vec<Line> =
        floor.interiors().iter().chain([floor.exterior()]).flat_map(|ring| ring.lines()).collect();
    let (mut cpu, mut gpu) = (0.0, 0.0);
    for seed in 1..=5 {
        let times = [evacuate("auto", seed), evacuate("gpu", seed)];
        println!("seed {seed}: {times:?} s on the CPU and the GPU");
        (cpu, gpu) = (cpu + times[0] / 5.0, gpu + times[1] / 5.0);
        let mut last = std::collections::HashMap::new();
        for row in desk.table("out/trajectories.csv") {
            let place = (row[3], row[4]);
            let step = Line::new(last.insert(row[2] as u32, place).unwrap_or(place), place);
            assert!(!walls.iter().any(|wall| wall.intersects(&step)), "{row:?} came through a wall");
        }
    }
    assert!((gpu / cpu - 1.0).abs() <= 0.1, "{gpu} s on the GPU, {cpu} s on the CPU");

    let files = || ["trajectories", "arrivals"].map(|name| desk.read(&format!("out/{name}.csv")));
    let first = files();
    evacuate("gpu", 5);
    assert!(files() == first);
}
