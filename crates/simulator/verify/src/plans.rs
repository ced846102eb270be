//! Random floor plans, from which everyone must get out without crossing a wall, and by a short way if alone.

use jostle::{Error, Scenario};
use jostle_geometry::ShortestPathMap;
use jostle_model::{Segment, Vec2};
use jostle_scenario::Input;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::buildings::{Building, building};
use crate::trial::{mean, most};
use crate::{Expected, Finding, Suite, Trial};

const PLANS_PER_SEED: u64 = 40;

/// In every other plan, some walk against the rest, and a few start late: one of them in a door.
fn crowd(trial: &Trial) -> Result<[f64; 2], Error> {
    let Building { text, walls, doors, rooms, mut rng, .. } = building(trial.seed);
    let group = |count: u32, rest: &str| format!("{{ count = {count}, area = {rooms}, {rest} }}");
    let mut groups = vec![group(rng.random_range(20..100), "route = 'outside'")];
    if trial.seed % 2 == 1 {
        let late = "route = 'outside', start = { min = 10, max = 90 }";
        let door =
            doors.choose(&mut rng).map(|door| format!("{{ positions = [{:?}], {late} }}", door.to_array()));
        groups.extend(door);
        groups.extend([
            group(rng.random_range(10..40), "route = 'inmost'"),
            group(rng.random_range(1..5), late),
        ]);
    }
    trial.strandings_and_leaks(Scenario::from_text(format!("{text}groups = [{}]", groups.join(", "))), &walls)
}

/// By how many percent a lone walker's way is longer than the shortest, and how many slits it passes.
fn lone_walk(trial: &Trial) -> Result<[f64; 2], Error> {
    let Building { text, slits, rooms, .. } = building(trial.seed);
    let text = format!("{text}groups = [{{ count = 1, area = {rooms}, route = 'outside' }}]");
    let mut way: Vec<Vec2> = Vec::new();
    let summary =
        trial.watch(Scenario::from_text(&text), 0.0, |_, people| way.push(people[0].position.into()))?;
    let steps = || way.windows(2).map(|ends| Segment::new(ends[0], ends[1]));
    let passed = steps().filter(|step| slits.iter().any(|slit| slit.crossing(step).is_some())).count();

    let input = Input { label: "plan".into(), text, folder: Default::default() };
    let left = |scenario: jostle_scenario::Scenario| {
        let (setup, radius) = (scenario.setup, scenario.people[0].radius);
        let mesh = setup.navmeshes.mesh(setup.navmeshes.class_of(radius));
        let map = ShortestPathMap::to_areas(mesh, [&setup.features.targets[0].shape], usize::MAX);
        let from = |point: &Vec2| {
            Some(map.path(mesh, mesh.spot_near(point - setup.origin, setup.plan().walls())?)?.remaining)
        };
        Some([from(way.first()?)?, from(way.last()?)?])
    };
    let [shortest, rest] =
        summary.evacuation_time.and(input.load(&[]).ok()).and_then(left).unwrap_or([f64::NAN; 2]);
    let walked: f64 = steps().map(|step| step.start.distance(step.end)).sum();
    Ok([100.0 * ((walked + rest) / shortest - 1.0), passed as f64])
}

pub(crate) fn findings(suite: &Suite) -> Result<Vec<Finding>, Error> {
    let suite = Suite {
        seeds: suite.seeds.start * PLANS_PER_SEED..suite.seeds.end * PLANS_PER_SEED,
        ..suite.clone()
    };
    let (crowds, walks) = (suite.each(crowd)?, suite.each(lone_walk)?);
    let total = |runs: &[[f64; 2]], figure: usize| runs.iter().map(|run| run[figure]).sum();
    let (plans, detours) = (crowds.len(), || walks.iter().map(|walk| walk[0]));
    Ok(vec![
        Finding::new(
            format!("People left inside {plans} random plans"),
            Expected::Exactly(0.0),
            total(&crowds, 0),
        ),
        Finding::new("Steps through a wall in them", Expected::Exactly(0.0), total(&crowds, 1)),
        Finding::new(
            "A lone walker's way in each, over the shortest: mean excess, %",
            Expected::Between(-1.0, 5.0),
            mean(detours()),
        ),
        Finding::new("Largest excess, %", Expected::AtMost(12.0), most(detours())),
        Finding::new(
            "Their steps through a gap that is narrower than they are",
            Expected::Exactly(0.0),
            total(&walks, 1),
        ),
    ])
}
