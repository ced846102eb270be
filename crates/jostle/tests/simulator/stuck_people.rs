//! Every reachable target is reached, and a true stall ends the run.

use jostle::Status;

use crate::support::{MODELS, people_file, run, run_guarded, with_model};

fn finishes(text: &str) -> f64 {
    let summary = run_guarded(text, |_, _| {});
    summary.evacuation_time.unwrap_or_else(|| panic!("{:?}: {:?}\n{text}", summary.status, summary.stalled))
}

#[test]
fn one_person_gets_round_one_corner() {
    for &model in MODELS {
        let time = finishes(&with_model(
            model,
            "geometry.walkable = 'POLYGON ((0 0, 12 0, 12 12, 10 12, 10 2, 0 2, 0 0))'
            targets = [{ name = 'top', area = [10, 11, 12, 12] }]
            groups = [{ positions = [[1, 1]], speed = 1 }]",
        ));
        assert!((18.0..23.0).contains(&time), "{model}: {time}");
    }
}

#[test]
fn a_target_behind_a_u_shaped_wall_is_reached() {
    for (model, floor) in
        MODELS.iter().copied().flat_map(|model| [(model, ""), (model, "geometry.walkable = [-9, -9, 9, 9]")])
    {
        finishes(&with_model(
            model,
            &format!(
                "{floor}
                geometry.walls = [[-3, 2, 1, 2], [1, 2, 1, -2], [1, -2, -3, -2]]
                targets = [{{ name = 'behind', area = [3, -1, 4, 1] }}]
                groups = [{{ positions = [[0, 0], [-1, 1]] }}]"
            ),
        ));
    }
}

#[test]
fn someone_swept_past_their_door_comes_back() {
    let mut furthest = 0.0f64;
    let text = "simulation.model = 'helbing2000'
        geometry = { walkable = [0, 0, 40, 6], walls = [[0, 3, 12, 3], [13.4, 3, 40, 3]] }
        targets = [{ name = 'side', area = [10, 5, 15, 6] }, { name = 'end', area = [38, 0, 40, 3] }]
        groups = [
            { positions = [[11.5, 0.6]], speed = 0.5, radius = 0.25, route = ['side'] },
            { count = 70, area = [0, 0, 11, 3], speed = 4, radius = 0.25, route = ['end'] },
        ]";
    let summary = run_guarded(text, |_, people| {
        furthest = furthest.max(people.first().filter(|p| p.id == 0).map_or(0.0, |p| p.position[0]))
    });
    assert!(summary.status == Status::Finished && furthest > 15.0, "{furthest} {:?}", summary.stalled);
}

#[test]
fn a_gap_narrower_than_a_body_is_walked_round() {
    let text = |radius: f64| {
        format!(
            "geometry = {{ walkable = [0, 0, 10, 10], walls = [[5, 0, 5, 1], [5, 1.5, 5, 8]] }}
            targets = [{{ name = 'exit', area = [9, 0, 10, 2] }}]
            groups = [{{ positions = [[1, 1.25]], speed = 1, radius = {radius} }}]"
        )
    };
    assert!(finishes(&text(0.3)) > 14.0 && finishes(&text(0.15)) < 9.0);
}

#[test]
fn someone_who_starts_in_a_gap_gets_out_of_it() {
    finishes(
        "geometry = { walkable = [0, 0, 10, 10], obstacles = [[0, 0.36, 3, 4]] }
        targets = [{ name = 'exit', area = [0, 9, 1, 10] }]
        groups = [{ positions = [[1.5, 0.18]] }]",
    );
}

#[test]
fn many_personal_goals_are_reached_round_walls() {
    let rows = (0..60).map(|k| format!("{},{},{},{}\n", 1 + k % 6, 1 + k / 6, 12 + k / 10, 1 + k % 10));
    let (_folder, groups) = people_file(&format!("x,y,goal_x,goal_y\n{}", rows.collect::<String>()));
    finishes(&format!("geometry = {{ walkable = [0, 0, 20, 16], walls = [[9, 0, 9, 13]] }}\n{groups}"));
}

#[test]
fn a_thin_target_is_not_stepped_over() {
    let time = finishes(
        "simulation.dt = 0.2
        targets = [{ name = 'line', area = [5, -1, 5.001, 1] }]
        groups = [{ positions = [[0, 0]], speed = 2 }]",
    );
    assert!(time < 3.1, "{time}");
}

#[test]
fn a_true_stall_ends_the_run_and_says_who_and_where() {
    let summary = run("simulation.routing = 'straight'
        geometry = { walkable = [0, 0, 10, 10], walls = [[2, 2, 5, 5], [5, 5, 2, 8]] }
        targets = [{ name = 'exit', area = [9, 0, 10, 10] }]
        groups = [{ positions = [[7, 1], [1, 5]] }]");
    assert_eq!((summary.status, summary.evacuation_time, summary.people.arrived), (Status::Stalled, None, 1));
    let [person] = &summary.stalled[..] else { panic!("{:?}", summary.stalled) };
    assert!(person.id == 1 && (person.x - 4.7).abs() < 0.2 && summary.simulated_seconds < 40.0, "{person:?}");
}

#[test]
fn waiting_and_slow_walking_are_no_stall() {
    for group in ["start = 100", "speed = 0.03", "route = [{ to = 'exit', wait = 80 }]"] {
        let time = finishes(&format!(
            "simulation.model = 'helbing2000'
            targets = [{{ name = 'exit', area = [3, 0, 4, 1] }}]
            groups = [{{ positions = [[0, 0]], {group} }}]"
        ));
        assert!(time > 80.0, "{group}: {time}");
    }
}
