//! Degenerate starts end in finite, deterministic separation.

use jostle::{Person, Status};

use crate::support::{MODELS, people_file, run_guarded, with_model};

fn end_state(text: &str) -> Vec<Person> {
    let mut last = Vec::new();
    run_guarded(text, |_, people| last = people.to_vec());
    last
}

#[test]
fn people_on_one_spot_separate() {
    for &model in MODELS {
        let rest = "simulation.duration = 5
            geometry.walkable = [0, 0, 10, 10]
            groups = [{ positions = [[5, 5], [5, 5], [5, 5]], speed = 0.2, direction = [1, 0] }]";
        let (text, apart) = (with_model(model, rest), |a: &Person, b: &Person| {
            (a.position[0] - b.position[0]).hypot(a.position[1] - b.position[1])
        });
        let people = end_state(&text);
        assert!((0..3).all(|k| apart(&people[k], &people[(k + 1) % 3]) > 0.3), "{model}: {people:?}");
        assert_eq!(people, end_state(&text));
        assert!(run_guarded(&text, |_, _| {}).warnings[0].contains("overlap"));
    }
}

#[test]
fn people_on_walls_and_in_corners_get_out() {
    for &model in MODELS {
        let rest = "geometry = { walkable = [0, 0, 10, 10], walls = [[5, 2, 5, 6]] }
            targets = [{ name = 'exit', area = [8, 0, 10, 10] }]
            groups = [{ positions = [[0, 0], [3, 10], [5, 4], [5, 6]] }]";
        assert_eq!(run_guarded(&with_model(model, rest), |_, _| {}).status, Status::Finished, "{model}");
    }
}

#[test]
fn someone_on_their_goal_has_arrived() {
    let (_folder, groups) = people_file("x,y,goal_x,goal_y\n1,2,1,2");
    assert_eq!(run_guarded(&groups, |_, _| {}).evacuation_time, Some(0.0));
}

#[test]
fn a_large_step_is_divided() {
    for &model in MODELS {
        let rest = "simulation.dt = 2
            geometry.walkable = [0, 0, 30, 6]
            targets = [{ name = 'exit', area = [27, 0, 30, 6] }]
            groups = [{ count = 60, area = [0, 0, 8, 6] }]";
        let summary = run_guarded(&with_model(model, rest), |_, _| {});
        assert!(summary.status == Status::Finished && summary.stability.divided_steps > 0, "{model}");
    }
}
