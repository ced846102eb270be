//! The default path, `f32` with Verlet lists, against the reference over many steps and rebuilds.
//!
//! Crowds are chaotic, so two free runs part whatever their accuracy. Instead the tuned crowd runs freely, with
//! its lists at every age, and the reference repeats each of its steps from the same state.

#[allow(dead_code, reason = "this test uses a part")]
mod common;

use std::sync::Arc;

use common::{Case, each_back_end, state};
use jostle_model::{Dynamics, Edit, Model, Person, PersonState, Replan, SubStep, Vec2};
use jostle_tuned::Precision;

const DT: f64 = 1.0 / 128.0;

/// With the second, forces are still strong at the cutoff, so that every pair that a list lacks shows.
const TOLERANCES: [f64; 2] = [1e-4, 1.0];

/// Within 5 mm of another's next step, whose force flips from one side to the other under `helbing1995`.
fn is_dead_ahead(me: &PersonState, other: &PersonState) -> bool {
    let (offset, heading) = (me.position - other.position, Case::heading(other.index));
    me.index != other.index
        && (0.0..3.5).contains(&offset.dot(heading))
        && offset.perp_dot(heading).abs() < 5e-3
}

#[derive(Default, Debug)]
struct Comparison {
    person_steps: usize,
    wrong: usize,
}

impl Comparison {
    /// Takes one step, and repeats it for those whose `x` is within 10 m of one of `places`, or else for everyone.
    fn step(&mut self, case: &Case, crowd: &mut dyn Dynamics, counter: u64, places: Option<&[f64]>) {
        let is_checked = |position: Vec2, margin: f64| {
            places.is_none_or(|places| places.iter().any(|x| (position.x - x).abs() < 10.0 + margin))
        };
        crowd.steer(Replan::Due, case, &mut Vec::new());
        let (reach, mut before) = (case.physics.cutoff.people, Vec::new());
        crowd.save(&mut |saved| {
            if is_checked(saved.position, reach) {
                before.push((case.people[saved.index as usize], saved));
            }
        });
        let mut reference = Case { physics: case.physics.clone(), people: Vec::new() }.reference();
        reference.restore(&mut before.iter().copied());
        let step = SubStep { dt: DT, counter, insist: true };
        crowd.advance(step);
        reference.advance(step);

        for (expected, (person, saved)) in state(&mut *reference).iter().zip(&before) {
            if is_checked(saved.position, 0.0) {
                let found = crowd.find(saved.index).unwrap();
                // A sum of several forces, each within the error.
                let scale = 10.0 * case.physics.model.force_scale(person);
                let forces = scale + (2.0 * expected.peak_pressure + expected.force) / person.mass;
                let allowed = Precision::F32.error() * (forces * DT + 0.1);
                let apart = found.position - expected.position;
                let laps = case
                    .physics
                    .period
                    .map_or(0.0, |period| (apart.x / period.length).round() * period.length);
                let is_right = found.velocity.distance(expected.velocity) <= allowed
                    && apart.distance(Vec2::X * laps) <= allowed * DT + 1e-6;
                self.person_steps += 1;
                self.wrong +=
                    usize::from(!is_right && !before.iter().any(|(_, other)| is_dead_ahead(saved, other)));
            }
        }
    }

    /// The equations jump at the cutoff and at the edges of views, where rounding may fall either way.
    fn assert_right(&self, name: &str) {
        assert!(self.person_steps > 5000 && self.wrong <= self.person_steps / 10_000, "{name}: {self:?}");
    }
}

#[test]
fn every_step_follows_the_reference_while_people_come_and_go() {
    for (model, variant) in Model::all().into_iter().flat_map(|model| (0..4).map(move |n| (model, n))) {
        let mut case = Case::hall(model, 11 + variant as u64, 90, variant >= 2);
        case.physics.cutoff = model.cutoff(&case.people, TOLERANCES[variant % 2]);
        case.people[0] = Person { held: true, velocity: Vec2::ZERO, ..case.people[0] };
        let first = Case { physics: case.physics.clone(), people: case.people[..89].to_vec() };
        each_back_end(&first, |name, precision, crowd| {
            if precision != Precision::F32 {
                return;
            }
            let mut comparison = Comparison::default();
            for counter in 0..600 {
                match counter {
                    3 => crowd.insert(89, &case.people[89]),
                    200 => crowd.edit(0, Edit::Release),
                    300..310 => crowd.edit(counter as u32 - 290, Edit::Redirect(Case::LEAVING)),
                    _ => {}
                }
                comparison.step(&case, crowd, counter, None);
            }
            comparison.assert_right(name);
            let builds = crowd.list_statistics().unwrap().builds;
            assert!((8..200).contains(&builds) && state(crowd).len() == 80, "{name}: {builds}");
        });
    }
}

/// Nobody uses up the skin faster than two who run at each other, so a list that is kept too long shows here.
#[test]
fn those_who_meet_head_on_are_listed_in_time() {
    for model in Model::all() {
        let mut case = Case::hall(model, 1, 0, false);
        let runner = |id: u32, gap: f64| {
            let side = f64::from(id % 2) * 2.0 - 1.0;
            let position = Vec2::new(side * gap / 2.0, f64::from(id / 2) * 10.0);
            Person { velocity: Vec2::X * -1.7 * side, ..Person::at(id, position) }
        };
        case.physics.walls = Arc::new(Vec::new());
        case.physics.cutoff = model.cutoff(&[runner(0, 0.0)], TOLERANCES[1]);
        let gap = |id: u32| case.physics.cutoff.people + 0.011 + f64::from(id / 2) * 0.02;
        case.people = (0..100).map(|id| runner(id, gap(id))).collect();
        each_back_end(&case, |name, precision, crowd| {
            if precision == Precision::F32 {
                let mut comparison = Comparison::default();
                (0..64).for_each(|counter| comparison.step(&case, crowd, counter, None));
                comparison.assert_right(name);
                assert!(crowd.list_statistics().unwrap().builds > 1, "{name}");
            }
        });
    }
}

/// A person's neighbours lie in three strips. In a crowd this long, those are too far apart for 16 bits.
#[test]
fn lists_of_32_bits_follow_the_reference() {
    const SPACING: f64 = 0.7;
    for model in Model::all() {
        let person = |id: u32| {
            let position =
                Vec2::new(f64::from(id / 8), f64::from(id % 8)) * SPACING + 0.1 * Case::heading(7 * id);
            Person { velocity: Case::heading(id), ..Person::at(id, position) }
        };
        let mut case =
            Case { people: (0..8 * 12_000).map(person).collect(), ..Case::hall(model, 1, 0, false) };
        case.physics.walls = Arc::new(Vec::new());
        // Strips are then two or three rows high.
        case.physics.cutoff.people = 1.2;
        each_back_end(&case, |name, precision, crowd| {
            if precision == Precision::Fast {
                return;
            }
            let mut comparison = Comparison::default();
            for counter in 0..8 {
                if counter == 4 {
                    // This has the lists rebuilt.
                    crowd.canonicalize();
                }
                comparison.step(&case, crowd, counter, Some(&[10.0, 2800.0, 5600.0, 8390.0]));
            }
            comparison.assert_right(name);
            let lists = crowd.list_statistics().unwrap();
            assert!(lists.wide_pairs > lists.pairs / 2 && lists.builds > 1, "{name}: {lists:?}");
        });
    }
}
