//! Those who stand out of reach are not stepped, which must change nothing that anyone can see.

#[allow(dead_code, reason = "this test uses a part")]
mod common;

use std::sync::Arc;

use common::{Case, each_back_end, state};
use jostle_model::{
    Aim, Dynamics, Edit, Face, Guidance, Model, Person, Replan, Router, Sample, SubStep, Totals, Vec2,
};

const SEATED: u32 = 120;

/// Everyone with a speed heads along `x`.
struct Eastwards;

impl Router for Eastwards {
    fn steer(&self, person: &mut Sample) -> Guidance {
        Guidance::Head(Aim::along(Vec2::X * f64::from(person.desired_speed > 0.0), 1.0))
    }

    fn stays(&self, _: &Sample) -> bool {
        true
    }
}

/// Rows of three who sit close together, 12 m apart. One person walks along them.
fn audience(model: Model) -> Case {
    let seated = |id: u32| {
        let position = Vec2::new(f64::from(id / 3) * 12.0, f64::from(id % 3) * 0.6);
        Person { held: true, ..Person::at(id, position) }
    };
    let mut case = Case::hall(model, 1, 0, false);
    case.people = (0..SEATED).map(seated).chain([Person::at(SEATED, Vec2::new(-9.0, -0.55))]).collect();
    (case.physics.walls, case.physics.cutoff) = (Arc::new(Vec::new()), model.cutoff(&case.people, 1e-3));
    case
}

fn step(crowd: &mut dyn Dynamics, counter: u64, sleeps: bool) {
    crowd.steer(Replan::Due, &Eastwards, &mut Vec::new());
    if counter.is_multiple_of(50) {
        crowd.canonicalize();
    }
    crowd.advance(SubStep { dt: 0.02, counter, insist: true });
    if sleeps && counter.is_multiple_of(50) {
        crowd.let_sleep(&Eastwards);
    }
}

fn asleep(crowd: &mut dyn Dynamics) -> Vec<u32> {
    let mut asleep = Vec::new();
    crowd.save(&mut |person| asleep.extend(person.resting_force.map(|_| person.index)));
    asleep
}

#[test]
fn sleep_changes_no_place_force_or_total_whatever_happens() {
    for model in Model::all() {
        let case = audience(model);
        let story = |crowd: &mut dyn Dynamics, sleeps: bool| {
            let mut frames = Vec::new();
            for counter in 0..700 {
                match counter {
                    110 => crowd.edit(30, Edit::Release),
                    149 => crowd.expect_edits(&[45]),
                    170 => crowd.edit(45, Edit::Release),
                    210 => crowd.edit(61, Edit::Remove),
                    260 => {
                        crowd.insert(200, &Person { held: true, ..Person::at(200, Vec2::new(360.5, 0.0)) })
                    }
                    310 => crowd.edit(3, Edit::Place(Vec2::new(384.5, 1.2))),
                    360 => crowd.replace_walls(Arc::new(vec![Face::new(
                        Vec2::new(0.0, -2.0),
                        Vec2::new(500.0, -2.0),
                    )])),
                    _ => {}
                }
                step(crowd, counter, sleeps);
                frames.push((state(crowd), crowd.totals(), asleep(crowd).len()));
            }
            frames
        };
        let mut awake = Vec::new();
        each_back_end(&case, |_, _, crowd| awake.push(story(crowd, false)));
        let mut awake = awake.into_iter();
        each_back_end(&case, |name, _, crowd| {
            let (found, expected) = (story(crowd, true), awake.next().unwrap());
            assert!(found[1].2 >= 117 && found[360].2 == 0 && found[699].2 > 90, "{name}");
            assert!(
                expected.iter().any(|frame| frame.0[0].force != expected[0].0[0].force),
                "{name}: nobody passed"
            );
            for ((people, totals, _), (expected, _, _)) in found.iter().zip(&expected) {
                let is_same = |(a, b): (&Sample, &Sample)| {
                    a.index == b.index
                        && a.position.distance(b.position) < 1e-3
                        && (a.force - b.force).abs() < 0.1 + 0.01 * b.force
                };
                assert!(people.len() == expected.len() && people.iter().zip(expected).all(is_same), "{name}");
                let mut summed = Totals::default();
                people.iter().for_each(|person| summed.add(person));
                let fields = |totals: &Totals| [totals.speeds, totals.forces, totals.max_force];
                let is_close = |(a, b): (f64, f64)| (a - b).abs() <= 1e-5 * b + 1e-6;
                assert!(fields(totals).into_iter().zip(fields(&summed)).all(is_close), "{name}: {totals:?}");
            }
        });
    }
}

#[test]
fn sleepers_are_saved_and_restored_to_the_bit() {
    for model in Model::all() {
        let (case, mut runs) = (audience(model), Vec::new());
        let go_on = |crowd: &mut dyn Dynamics| {
            (150..500).for_each(|counter| step(crowd, counter, true));
            (state(crowd), crowd.totals(), asleep(crowd))
        };
        each_back_end(&case, |_, _, crowd| {
            (0..150).for_each(|counter| step(crowd, counter, true));
            crowd.steer(Replan::Due, &Eastwards, &mut Vec::new());
            let mut saved = Vec::new();
            crowd.save(&mut |state| saved.push((case.people[state.index as usize], state)));
            runs.push((saved, go_on(crowd)));
        });
        let mut runs = runs.into_iter();
        each_back_end(&Case { physics: case.physics.clone(), people: Vec::new() }, |name, _, crowd| {
            let (saved, expected) = runs.next().unwrap();
            crowd.restore(&mut saved.into_iter());
            assert!(asleep(crowd).len() > 100 && go_on(crowd) == expected, "{name}");
        });
    }
}

/// They give back their slots as they fall asleep.
#[test]
fn a_great_many_sleep_at_once_and_one_who_walks_goes_on() {
    let model = Model::Jostle2026(Default::default());
    let mut case = audience(model);
    let person = |id: u32| Person {
        held: id.is_multiple_of(2),
        speed: f64::from(id == 1),
        ..Person::at(id, Vec2::new(f64::from(id % 200), f64::from(id / 200)) * 3.0)
    };
    case.people = (0..40_000).map(person).collect();
    each_back_end(&case, |name, _, crowd| {
        (0..60).for_each(|counter| step(crowd, counter, true));
        let (people, asleep) = (state(crowd), asleep(crowd));
        assert!(asleep.len() > 39_990 && !asleep.contains(&1), "{name}: {}", asleep.len());
        let moved = people.iter().zip(&case.people).filter(|(now, then)| now.position != then.position);
        assert!(people.len() == 40_000 && moved.map(|(now, _)| now.index).eq([1]), "{name}");
    });
}
