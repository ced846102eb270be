//! A crowd so large that its lists are built to save memory moves as a small one does.

#[allow(dead_code, reason = "this test uses a part")]
mod common;

use common::{Case, each_back_end, state};
use jostle_model::{Dynamics, Model, Person, SubStep, Vec2};

#[test]
fn people_among_walls_move_alike_with_a_multitude_far_away() {
    let (model, near) = (Model::Jostle2026(Default::default()), 200);
    let mut case = Case::hall(model, 1, near, false);
    case.physics.cutoff = model.cutoff(&case.people, 1e-4);
    let velocities = |crowd: &mut dyn Dynamics| {
        (0..3).for_each(|counter| _ = crowd.advance(SubStep { dt: Case::DT, counter, insist: true }));
        Vec::from_iter(state(crowd).iter().take(near).map(|person| person.velocity))
    };
    let mut alone = Vec::new();
    each_back_end(&case, |_, _, crowd| alone.push(velocities(crowd)));

    let place = |k: u32| Vec2::new(f64::from(k % 400), f64::from(k / 400)) * 2.0 + Vec2::new(100.0, -300.0);
    case.people.extend((0..160_000).map(|k| Person::at(1000 + k, place(k))));
    let mut alone = alone.into_iter();
    each_back_end(&case, |name, _, crowd| {
        let mut both = velocities(crowd).into_iter().zip(alone.next().unwrap());
        assert!(both.all(|(found, expected)| found.distance(expected) < 1e-4), "{name}");
    });
}
