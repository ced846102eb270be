use jostle_ladder::check::Expected;
use jostle_ladder::{LENGTH, State, Walkway, crowd, reference, straightforward_rungs};

fn stepped(walkway: &Walkway) -> Vec<State> {
    let mut kernel = reference(walkway);
    kernel.step();
    kernel.states()
}

#[test]
fn the_check_expects_what_the_reference_back_end_does() {
    let walkway = crowd(216, LENGTH, 3);
    let errors = Expected::new(&walkway).compare(&stepped(&walkway), 1e-12).unwrap();
    assert!(errors.max < 1e-11, "{errors:?}");
}

#[test]
fn the_loosest_tolerance_still_catches_small_mistakes() {
    let walkway = crowd(216, LENGTH, 3);
    let expected = Expected::new(&walkway);
    let mistakes: [fn(&mut Walkway); 6] = [
        |w| w.model.strength *= 1.02,
        |w| w.model.wall_strength *= 1.03,
        |w| w.model.view_angle += 3.0,
        |w| w.model.step_time *= 1.03,
        |w| w.model.max_speed_factor *= 1.02,
        |w| drop(w.people.split_off(215)),
    ];
    for (number, mistake) in mistakes.into_iter().enumerate() {
        let mut wrong = walkway.clone();
        mistake(&mut wrong);
        assert!(expected.compare(&stepped(&wrong), 3e-3).is_err(), "mistake {number} went unseen");
    }
}

#[test]
fn a_nan_fails() {
    let walkway = crowd(8, LENGTH, 0);
    let mut states = stepped(&walkway);
    states[5].velocity.x = f64::NAN;
    assert!(Expected::new(&walkway).compare(&states, 1.0).unwrap_err().starts_with("person 5 of 8"));
}

#[test]
fn the_straightforward_kernels_follow_the_reference() {
    for rung in straightforward_rungs() {
        assert_eq!(rung.verify_any_size(), Ok(()));
    }
}

#[test]
fn a_cutoff_saves_most_flops() {
    let [all_pairs, _, cutoff] = &straightforward_rungs()[..] else { panic!("three rungs") };
    assert_eq!(all_pairs.verify_flops(), Ok(()));
    assert!(cutoff.flops().unwrap().per_pair < all_pairs.flops().unwrap().per_pair / 3.0);
}
