//! What the property suite's small hall does not reach.

use std::sync::Arc;

use jostle_geometry::{Area, Plan};
use jostle_model::{Dynamics, Face, Model, Person, Replan, Sample, Segment, SubStep, Vec2, Walls};

use crate::case::{Case, state};
use crate::each_back_end;

fn assert_close(name: &str, found: &[Sample], expected: &[Sample], shift: Vec2) {
    assert_eq!(found.len(), expected.len(), "{name}");
    for (a, b) in found.iter().zip(expected) {
        let close =
            (a.position - shift).distance(b.position) < 1e-6 && a.velocity.distance(b.velocity) < 1e-4;
        assert!(a.index == b.index && close, "{name}: {a:?} {b:?}");
    }
}

fn with_cutoff(mut case: Case) -> Case {
    case.physics.cutoff = case.physics.model.cutoff(&case.people, 1e-4);
    case
}

#[test]
fn a_hall_at_the_edge_of_the_site_is_the_same_hall() {
    let shifts = [[99e3, -99e3], [-99e3, 1e3], [12_345.678, 99e3]];
    for (model, shift) in Model::all().into_iter().zip(shifts.into_iter().cycle()) {
        let (mut case, shift) = (with_cutoff(Case::hall(model, 5, 120, false)), Vec2::from(shift));
        let expected = case.run(&mut *case.reference(), 1);
        let mut faces = Vec::new();
        case.physics.walls.visit(Vec2::MIN, Vec2::MAX, &mut |face| {
            faces.push(Face { span: Segment::new(face.span.start + shift, face.span.end + shift), ..*face });
        });
        case.physics.walls = Arc::new(faces);
        case.people.iter_mut().for_each(|person| person.position += shift);
        each_back_end(&case, |name, _, crowd| assert_close(name, &case.run(crowd, 1), &expected, shift));
    }
}

/// More people than one block of cells has, most of them far from the others, among many short walls.
#[test]
fn scattered_groups_among_fences_follow_the_reference() {
    for model in Model::all() {
        let mut case = Case::hall(model, 2, 0, false);
        let fence = |k: i32| {
            let start = Vec2::new(f64::from(k % 12) * 0.7 + 0.35, f64::from(k / 12) * 0.7);
            Segment::new(start, start + Vec2::new(0.02, 0.3))
        };
        let plan = Plan::open(
            &Area::rectangle(Vec2::splat(-9.0), Vec2::splat(20.0)),
            Area::default(),
            (0..96).map(fence).collect(),
        );
        case.physics.walls = plan.walls().clone();
        let place = |k: u32| {
            let group = Vec2::from_angle(f64::from(k / 100)) * f64::from(k / 100) * 300.0;
            group + Vec2::new(f64::from(k % 10), f64::from(k / 10 % 10)) * 0.7 + 0.06 * Case::heading(k)
        };
        case.people = (0..2500).map(|k| Person::at(k, place(k))).collect();
        let case = with_cutoff(case);
        let expected = case.run(&mut *case.reference(), 1);
        each_back_end(&case, |name, _, crowd| assert_close(name, &case.run(crowd, 1), &expected, Vec2::ZERO));
    }
}

#[test]
fn loads_and_implicit_contacts_are_those_of_the_reference() {
    let mut case = with_cutoff(Case::hall(Model::Helbing2000(Default::default()), 3, 140, false));
    case.people.iter_mut().for_each(|person| person.radius += 0.03);
    let story = |crowd: &mut dyn Dynamics| {
        crowd.steer(Replan::Everyone, &case, &mut Vec::new());
        [0.1, 0.005].map(|dt| (crowd.advance(SubStep { dt, counter: 0, insist: false }), state(crowd)))
    };
    let expected = story(&mut *case.reference());
    assert!(
        expected[0].0.load > 1.0 && expected[1].0.load < 1.0 && expected[1].0.implicit,
        "{:?}",
        expected[1].0
    );
    each_back_end(&case, |name, _, crowd| {
        for ((attempt, found), (wanted, expected)) in story(crowd).iter().zip(&expected) {
            assert!((attempt.load / wanted.load - 1.0).abs() < 1e-4 && attempt.implicit == wanted.implicit);
            assert_close(name, found, expected, Vec2::ZERO);
        }
    });
}

#[test]
fn new_walls_stop_those_who_run_at_them_as_in_the_reference() {
    let mut case = Case::hall(Model::Calibrated(Default::default()), 4, 60, false);
    let walls: Arc<dyn Walls> = std::mem::replace(&mut case.physics.walls, Arc::new(Vec::new()));
    case.people.iter_mut().for_each(|person| person.velocity *= 60.0);
    let story = |crowd: &mut dyn Dynamics| {
        crowd.replace_walls(walls.clone());
        crowd.advance(SubStep { dt: 0.05, counter: 0, insist: true });
        state(crowd)
    };
    let expected = story(&mut *case.reference());
    let mut stopped = 0;
    for person in &expected {
        let mut touches = false;
        walls.visit(Vec2::MIN, Vec2::MAX, &mut |face| touches |= face.span.distance(person.position) < 2e-3);
        stopped += usize::from(touches);
    }
    assert!(stopped > 10, "{stopped}");
    each_back_end(&case, |_, _, crowd| {
        for (a, b) in story(crowd).iter().zip(&expected) {
            assert!(a.position.distance(b.position) < 1e-5, "{a:?} {b:?}");
        }
    });
}
