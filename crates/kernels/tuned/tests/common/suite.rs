//! One property suite for every back end and precision, with the reference as its oracle.

use std::sync::Arc;

use jostle_model::{Edit, Helbing1995, Model, Person, Vec2};
use jostle_tuned::Precision;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Case, FINEST, each_back_end, state};

/// Whether the first person stands on the edge of the view cone, or on the second's next
/// step. The equations jump there.
fn on_an_edge(case: &Case, precision: Precision) -> bool {
    let (&[me, other], Model::Helbing1995(model)) = (&case.people[..], case.physics.model) else {
        return false;
    };
    let (r, heading) = (me.position - other.position, Case::heading(0));
    let q = r - other.velocity.length() * model.step_time * Case::heading(1);
    let u = r.normalize() + q.normalize();
    let margin = if precision == Precision::Fast { 0.25 } else { 0.02 };
    let cone = (-u.normalize().dot(heading) - model.view_cosine()).abs();
    u.length() < margin || q.length() < margin || cone < margin / 25.0
}

fn one_step_follows_the_reference(case: &Case) {
    let (model, count) = (case.physics.model, case.people.len());
    let expected = case.run(&mut *case.reference(), 1);
    each_back_end(case, |name, precision, crowd| {
        let found = case.run(crowd, 1);
        assert_eq!(found.len(), count);
        let right = found.iter().zip(&expected).filter(|(a, b)| {
            // A sum of several forces, each within the error.
            let person = &case.people[b.index as usize];
            let forces = 10.0 * model.force_scale(person) + (2.0 * b.peak_pressure + b.force) / person.mass;
            a.velocity.distance(b.velocity) <= precision.error() * (forces * Case::DT + 0.1)
                && (a.peak_pressure - b.peak_pressure).abs() <= precision.error() * forces * person.mass
        });
        // In helbing1995 a few of the many pairs lie on an edge.
        let estimated = matches!(model, Model::Helbing1995(_)) && precision == Precision::Fast;
        assert!(count - right.count() <= if estimated { 1 + count / 20 } else { 0 }, "{name}");
        assert!(found.iter().all(|person| person.velocity.is_finite()), "{name}");
    });
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn one_pair_force_is_within_the_stated_error(seed: u32, far in prop::sample::select(vec![0.0, 40.0])) {
        for (model, trial) in Model::all().into_iter().flat_map(|model| (0..60).map(move |trial| (model, trial))) {
            let mut case = Case::pair(model, u64::from(seed) + trial, Vec2::splat(far));
            if trial % 2 == 0 {
                case.physics.cutoff = model.cutoff(&case.people, 1e-4);
            }
            let me = case.people[0];
            let expected = case.push_on_first(&mut *case.reference());
            each_back_end(&case, |name, precision, crowd| {
                let error = case.push_on_first(crowd).distance(expected);
                let allowed = precision.error() * expected.length().max(model.force_scale(&me));
                assert!(error <= allowed || on_an_edge(&case, precision), "{name}: {error:e} > {allowed:e}");
            });
        }
    }

    #[test]
    fn a_crowd_among_walls_follows_the_reference(seed: u32, count in 0..150usize, periodic: bool, cut: bool) {
        for model in Model::all() {
            let mut case = Case::hall(model, seed.into(), count, periodic);
            if cut {
                case.physics.cutoff = model.cutoff(&case.people, 1e-4);
            }
            one_step_follows_the_reference(&case);
        }
    }

    /// All pairs have a path of their own where nothing hides anyone. It must give way to the general one for
    /// two people on one spot, and for a crowd that is too wide.
    #[test]
    fn a_crowd_in_the_open_follows_the_reference(seed: u32, count in 3..150usize, shared_spot: bool, wide: bool) {
        for model in Model::all() {
            let mut case = Case::hall(model, seed.into(), count, false);
            case.physics.walls = Arc::new(Vec::new());
            if shared_spot {
                case.people[0].position = case.people[1].position;
            }
            if wide {
                case.people[2].position.x -= 5000.0;
            }
            one_step_follows_the_reference(&case);
        }
    }

    #[test]
    fn every_view_angle_follows_the_reference(seed: u32, count in 3..100usize, walls: bool) {
        for view_angle in [0.0, 60.0, 179.0, 180.0, 270.0, 360.0] {
            // Steps this short reach nobody, so the cone's edge is the only jump.
            let model = Model::Helbing1995(Helbing1995 { view_angle, step_time: 0.1, ..Helbing1995::default() });
            let mut case = Case::hall(model, seed.into(), count, false);
            if !walls {
                case.physics.walls = Arc::new(Vec::new());
            }
            one_step_follows_the_reference(&case);
        }
    }

    /// Long enough for lists to be rebuilt, and for people to leave, enter and be released.
    #[test]
    fn the_lists_stay_true_over_time(seed: u32, count in 2..60usize, periodic: bool) {
        for model in Model::all() {
            let mut case = Case::hall(model, seed.into(), count, periodic);
            case.physics.cutoff = model.cutoff(&case.people, 1e-4);
            case.people[0] = Person { held: true, velocity: Vec2::ZERO, ..case.people[0] };
            let entrant = case.people.pop().unwrap();
            let story = |crowd: &mut dyn jostle_model::Dynamics| {
                case.run(crowd, 100);
                crowd.edit(0, Edit::Release);
                crowd.insert(500, &entrant);
                crowd.edit(1, Edit::Redirect(Case::LEAVING));
                case.run(crowd, 100)
            };
            let expected = story(&mut *case.reference());
            each_back_end(&case, |name, precision, crowd| {
                if precision == FINEST {
                    let (found, allowed) = (story(crowd), if precision == Precision::F64 { 1e-6 } else { 1e-3 });
                    assert_eq!(found.len(), expected.len(), "{name}");
                    for (a, b) in found.iter().zip(&expected) {
                        assert!(a.index == b.index && a.position.distance(b.position) < allowed, "{name}: {a:?} {b:?}");
                    }
                }
            });
        }
    }

    #[test]
    fn the_grid_is_within_the_tolerance_of_all_pairs(seed: u32, count in 0..300usize, tolerance in 1e-5..1e-2f64) {
        for model in Model::all() {
            let mut case = Case::hall(model, seed.into(), count, false);
            let all_pairs = case.run(&mut *case.reference(), 1);
            case.physics.cutoff = model.cutoff(&case.people, tolerance);
            each_back_end(&case, |name, precision, crowd| {
                if precision == FINEST {
                    // Of a velocity of a few m/s.
                    let rounding = if precision == Precision::F64 { 0.0 } else { 4.0 * f64::from(f32::EPSILON) };
                    for (a, b) in case.run(crowd, 1).iter().zip(&all_pairs) {
                        // Forces fall so fast that everything dropped adds up to a few times the tolerance.
                        assert!(a.velocity.distance(b.velocity) <= 10.0 * tolerance * Case::DT + rounding, "{name}");
                    }
                }
            });
        }
    }
}

#[test]
fn a_full_view_sees_dead_behind_and_no_view_misses_dead_ahead() {
    for (view_angle, side, weight) in [(360.0, -1.0, 1.0), (0.0, 1.0, 0.5)] {
        let model = Helbing1995 { view_angle, behind_weight: 0.5, ..Helbing1995::default() };
        for distance in (10..40).map(|k| f64::from(k) / 32.0) {
            let mut case = Case::pair(Model::Helbing1995(model), 0, Vec2::ZERO);
            case.people[1].position = Case::heading(0) * side * distance;
            case.people[1].velocity = Vec2::ZERO;
            let expected = weight * model.strength / model.range * (-distance / model.range).exp();
            let check = |name: &str, crowd: &mut dyn jostle_model::Dynamics| {
                let found = case.push_on_first(crowd).length();
                assert!((found / expected - 1.0).abs() < 0.01, "{name}: {found}, not {expected}");
            };
            check("reference", &mut *case.reference());
            each_back_end(&case, |name, _, crowd| check(name, crowd));
        }
    }
}

#[test]
fn nobody_and_one_person_are_crowds_too() {
    for (model, count) in Model::all().into_iter().flat_map(|model| [(model, 0), (model, 1)]) {
        let case = Case::hall(model, 1, count, false);
        let expected = case.run(&mut *case.reference(), 50);
        each_back_end(&case, |name, _, crowd| {
            case.run(crowd, 50);
            let found = state(crowd);
            assert_eq!(found.len(), count, "{name}");
            assert!(
                found.iter().zip(&expected).all(|(a, b)| a.position.distance(b.position) < 1e-4),
                "{name}"
            );
        });
    }
}
