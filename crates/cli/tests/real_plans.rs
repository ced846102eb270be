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

fn assert_evacuated(desk: &Desk, line: &str, plan: &str, people: u64) {
    let (summary, floor) = (desk.run(line), walkable(plan));
    assert!(summary["status"] == "finished" && summary["people"]["arrived"] == people, "{line}: {summary}");
    assert_ne!(summary["backend"], "reference");
    for row in desk.table("out/trajectories.csv") {
        assert!(floor.contains(&Point::new(row[3], row[4])), "{line}: {row:?}");
    }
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
