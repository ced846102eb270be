//! Each repulsion is minus the gradient of its potential, and the rest of each law has worked examples.

use jostle_model::{Calibrated, Helbing1995, Helbing2000, Jostle2026, Model, Motivation, Person, Vec2};
use jostle_reference::{Law, Surroundings, Walker, helbing1995, law};

fn assert_gradient(force: impl Fn(Vec2) -> Vec2, potential: impl Fn(Vec2) -> f64) {
    let step = 1e-6;
    for k in 0..200 {
        let r = Vec2::from_angle(0.1 + k as f64 * 2.399) * (0.11 + k as f64 * 0.0071);
        let slope = |axis: Vec2| (potential(r + step * axis) - potential(r - step * axis)) / (2.0 * step);
        let expected = -Vec2::new(slope(Vec2::X), slope(Vec2::Y));
        assert!(force(r).distance(expected) <= 1e-5 * expected.length(), "at {r}: {} ≠ {expected}", force(r));
    }
}

fn walker(position: Vec2, heading: Vec2) -> Walker {
    Walker { person: Person::at(0, position), heading, pace: 1.0 }
}

fn person_at_origin() -> Surroundings {
    Surroundings { others: vec![walker(Vec2::ZERO, Vec2::X)], wall_points: vec![] }
}

fn wall_at_origin() -> Surroundings {
    Surroundings { others: vec![], wall_points: vec![Vec2::ZERO] }
}

fn disc_potential(strength: f64, range: f64, stiffness: f64, overlap: f64) -> f64 {
    strength * range * (overlap / range).exp() + stiffness * overlap.max(0.0).powi(2) / 2.0
}

#[test]
fn helbing1995_follows_its_potentials() {
    let model = Helbing1995::default();
    for stride in [Vec2::ZERO, Vec2::new(0.3, 0.1), Vec2::new(-1.1, 2.0)] {
        let b = |r: Vec2| ((r.length() + r.distance(stride)).powi(2) - stride.length_squared()).sqrt() / 2.0;
        assert_gradient(|r| helbing1995::pair(&model, r, stride), |r| 2.1 * (-b(r) / 0.3).exp());
    }
    assert_gradient(|r| helbing1995::wall(&model, r), |r| 10.0 * (-r.length() / 0.2).exp());
}

#[test]
fn helbing2000_follows_its_potentials() {
    let model = Helbing2000 { wall_strength: 1300.0, wall_range: 0.1, ..Helbing2000::default() };
    let force = |r, around| 80.0 * model.respond(&walker(r, Vec2::X), &around, 0.01).push;
    assert_gradient(|r| force(r, person_at_origin()), |r| disc_potential(2e3, 0.08, 1.2e5, 0.5 - r.length()));
    assert_gradient(|r| force(r, wall_at_origin()), |r| disc_potential(1.3e3, 0.1, 1.2e5, 0.25 - r.length()));
}

#[test]
fn calibrated_follows_its_potentials() {
    let m = Calibrated::default();
    let push = |r, heading, around| m.respond(&walker(r, heading), &around, 0.01).push;
    for (facing, weight) in [(-1.0, 1.0), (1.0, m.behind_weight)] {
        assert_gradient(
            |r| push(r, facing * r.normalize(), person_at_origin()),
            |r| disc_potential(weight * m.strength, m.range, m.stiffness, 0.5 - r.length()),
        );
    }
    assert_gradient(
        |r| push(r, r.normalize(), wall_at_origin()),
        |r| disc_potential(m.wall_strength, m.wall_range, 2.0 * m.stiffness, 0.25 - r.length()),
    );
}

#[test]
fn wall_friction_slows_a_sliding_person() {
    let mut me = walker(Vec2::new(0.0, 0.24), Vec2::X);
    me.person.velocity = Vec2::X;
    let push = Helbing2000::default().respond(&me, &wall_at_origin(), 0.01).push;
    assert!((push.x + 2.4e5 * 0.01 / 80.0).abs() < 1e-9);
}

#[test]
fn a_calibrated_wall_never_holds_back() {
    let me = walker(Vec2::new(-0.26, 0.1), Vec2::X);
    let push = Calibrated::default().respond(&me, &wall_at_origin(), 0.01).push;
    assert!(push.x.abs() < 1e-12 && push.y > 0.5);
}

#[test]
fn calibrated_keeps_a_time_gap_to_the_person_ahead_only() {
    let m = Calibrated::default();
    let speed =
        |x, y| m.respond(&walker(Vec2::new(x, y), Vec2::X), &person_at_origin(), 0.01).desired.length();
    assert!((speed(-0.8, 0.0) - (0.8 - m.standstill_gap) / m.time_gap).abs() < 1e-12);
    assert_eq!([speed(-0.1, 0.0), speed(0.8, 0.0), speed(-0.8, 0.5)], [m.min_speed, 1.34, 1.34]);
}

#[test]
fn the_cutoff_is_where_the_force_falls_to_the_tolerance() {
    let mut other = walker(Vec2::ZERO, Vec2::X);
    other.person.velocity = Vec2::X * 1.3 * other.person.speed;
    for model in Model::all().into_iter().filter(|model| !matches!(model, Model::Jostle2026(_))) {
        let cutoff = model.cutoff(&[other.person], 1e-4);
        let push = |distance: f64, around: Surroundings, heading| {
            let me = walker(Vec2::X * distance, heading);
            law(&model).respond(&me, &around, 0.01).push
        };
        let forces = |inset: f64| {
            let someone = Surroundings { others: vec![other], wall_points: vec![] };
            let pair = push(cutoff.people - inset, someone, -Vec2::X);
            [pair, push(cutoff.walls - inset, wall_at_origin(), Vec2::X)].map(Vec2::length)
        };
        // A force of finite range is zero at its cutoff, so the lower bound is taken a hair inside.
        for (at, inside) in forces(0.0).into_iter().zip(forces(1e-4)) {
            assert!(at < 1.0001e-4 && inside > 0.9e-4, "{}: {at} and {inside}", model.name());
        }
    }
}

#[test]
fn the_default_model_feels_nothing_from_its_cutoff_on() {
    for (motivation, radius) in Motivation::ALL.into_iter().flat_map(|(_, one)| [(one, 0.12), (one, 0.4)]) {
        let (model, mut other) =
            (Model::Jostle2026(Jostle2026::with(motivation)), walker(Vec2::ZERO, Vec2::X));
        other.person.radius = radius;
        let cutoff = model.cutoff(&[other.person], 1e-4);
        let effect = |distance: f64, around: Surroundings, heading: Vec2| {
            let me = Walker {
                person: Person { position: Vec2::X * distance, ..other.person },
                heading,
                pace: 1.0,
            };
            let response = law(&model).respond(&me, &around, 0.01);
            response.push.length() + response.desired.distance(heading * me.person.speed)
        };
        let effects = |inset: f64| {
            let someone = Surroundings { others: vec![other], wall_points: vec![] };
            [
                effect(cutoff.people - inset, someone, -Vec2::X),
                effect(cutoff.walls - inset, wall_at_origin(), Vec2::X),
            ]
        };
        for (at, inside) in effects(0.0).into_iter().zip(effects(0.01)) {
            assert!(at < 1e-9 && inside > 1e-3, "{motivation:?}, {radius}: {at} and {inside}");
        }
    }
}
