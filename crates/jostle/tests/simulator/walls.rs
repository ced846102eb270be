//! Nobody crosses a wall, and no force passes through one.

use jostle::Scenario;

use crate::support::{MODELS, run_guarded, speed, start, with_model};

#[test]
fn a_room_under_pressure_stays_finite_and_tight() {
    for desired in [1.5, 5.0, 10.0] {
        let text = format!(
            "simulation = {{ model = 'helbing2000', dt = 0.01, duration = 400 }}
            geometry = {{ walkable = [0, 0, 20, 15], walls = [[15, 0, 15, 7], [15, 8, 15, 15]] }}
            targets = [{{ name = 'out', area = [18, 0, 20, 15] }}]
            groups = [{{ count = 200, area = [0, 0, 15, 15], speed = {desired} }}]"
        );
        let mut fastest = 0.0f64;
        let summary =
            run_guarded(&text, |_, people| fastest = people.iter().map(speed).fold(fastest, f64::max));
        assert!(fastest <= 2.0 * desired + 2.0, "{desired}: {fastest}");
        assert!(summary.people.arrived > 150, "{desired}: {summary:?}");
        assert!(desired < 5.0 || summary.stability.divided_steps + summary.stability.implicit_steps > 0);
    }
}

#[test]
fn a_jam_presses_nobody_through_an_obstacle_or_a_slanted_wall() {
    for mut model in jostle_model::Model::all() {
        let repels = model.parameters().iter().any(|parameter| parameter.key == "wall_strength");
        let rest = "simulation.duration = 8
            geometry = { walkable = [0, 0, 12, 8], obstacles = [[6, 3, 6.03, 5]], walls = [[7, 0, 11.9, 8]] }
            groups = [{ count = 60, area = [0, 0, 6, 8], speed = 12, direction = [1, 0.1] }]";
        let soft_walls = if repels { "\nparameters.wall_strength = 0" } else { "" };
        run_guarded(&(with_model(model.name(), rest) + soft_walls), |_, _| {});
    }
}

#[test]
fn no_force_passes_through_a_thin_wall() {
    for &model in MODELS {
        let path = |others: &str| {
            let rest = format!(
                "simulation.duration = 3
                geometry = {{ walkable = [0, 0, 20, 4], walls = [[0, 2, 20, 2]] }}
                groups = [{{ positions = [[1, 1.7]{others}], speed = 1, radius = 0.28, direction = [1, 0.3] }}]"
            );
            let mut simulation = start(&Scenario::from_text(with_model(model, &rest)));
            simulation.run();
            simulation.people()[0].position
        };
        let (alone, behind_wall, beside) = (path(""), path(", [1.2, 2.25]"), path(", [1.2, 1.15]"));
        let apart = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        assert!(apart(alone, behind_wall) < 1e-5 && apart(alone, beside) > 1e-3, "{model}");
    }
}

#[test]
fn ordinary_geometry_is_evacuated() {
    let summary = run_guarded(
        "geometry.walkable = 'POLYGON ((0 0, 0 8, 0 8, 4 8, 10 8, 10 0, 0 0))'
        geometry.obstacles = [[4, -3, 5, 5], 'POLYGON ((4.5 4, 6 4, 6 6, 4.5 4))', [20, 20, 21, 21]]
        geometry.walls = [[-5, 3, 2, 3], [0, 0, 10, 0], [2, 3, 1, 3]]
        targets = [{ name = 'exit', area = [9, -1, 12, 2] }]
        groups = [{ count = 40 }]",
        |_, _| {},
    );
    assert_eq!(summary.people.arrived, 40);
}
