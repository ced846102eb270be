//! A warning where the shortest route takes people through a slow zone that they could walk round.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use jostle_geometry::{FloorField, Gates, Mesh, NavMeshes, Plan, Queues};
use jostle_model::Vec2;

use super::batch::Batch;
use crate::draft::Draft;
use crate::{Course, End, FieldMesh, Journey, MapBudget, Routing, Stage, Traveller, Zone};

/// It is worth a warning if a walk takes this many times as long, and this many seconds more.
const WORTH_A_WARNING: (f64, f64) = (1.5, 10.0);

/// This many of each group are followed, in steps of this length, in m.
const FOLLOWED: usize = 12;
const STEP: f64 = 0.2;

pub fn warnings(draft: &Draft, navmeshes: &NavMeshes, batches: &[Batch], goals: &[Vec2]) -> Vec<String> {
    let (features, walls) = (&draft.features, navmeshes.plan().walls());
    let is_slow = |zone: &Zone| zone.factor.min(zone.reverse_factor) * WORTH_A_WARNING.0 < 1.0;
    if draft.settings.routing != Routing::Shortest || !features.zones.iter().any(is_slow) {
        return Vec::new();
    }
    // The narrowest bodies have the most choice.
    let ground = LazyCell::new(|| {
        let radii = batches.iter().flat_map(|batch| &batch.listed.people).map(|person| person.radius);
        let navmesh = navmeshes.mesh(navmeshes.class_of(radii.fold(f64::MAX, f64::min)));
        [Routing::Shortest, Routing::Quickest]
            .map(|routing| FieldMesh::new(navmesh, walls, features, goals, routing))
    });
    let (no_gates, mut fields) = (Gates::default(), BTreeMap::new());
    let mut warning = |batch: &Batch| {
        let people = &batch.listed.people;
        let mut worst: Option<[f64; 2]> = None;
        for (row, person) in people.iter().enumerate().step_by(people.len().div_ceil(FOLLOWED).max(1)) {
            let middles = batch.source.iter().flat_map(|region| region.middles());
            let start = middles.chain([person.position]).next()?;
            let (mut places, mut times) = ([start; 2], [0.0; 2]);
            let traveller = &batch.need(row).traveller;
            for end in ends(batch, row) {
                let key = match end {
                    End::Targets(targets) => {
                        (targets.to_vec(), [0; 2], traveller.uses, traveller.familiar.clone())
                    }
                    End::Goal(goal) => (Vec::new(), MapBudget::key(goal), traveller.uses, Vec::new()),
                };
                let fields = fields.entry(key).or_insert_with(|| {
                    let traveller = &Traveller { uses: traveller.uses.on_foot(), ..traveller.clone() };
                    let journey = Journey { end, traveller, riding: None, air: &[] };
                    let queues = || Queues::new(&no_gates, Vec::new(), &[]);
                    ground.each_ref().map(|ground| {
                        FloorField::of_routes(&ground.routes(features, journey, queues(), None))
                    })
                });
                for way in 0..2 {
                    let walk = walk(
                        &ground[way].mesh,
                        &fields[way],
                        navmeshes.plan(),
                        &features.zones,
                        &mut places[way],
                    );
                    times[way] += walk / person.speed;
                }
            }
            let [shortest, quickest] = times;
            let matters = shortest > (WORTH_A_WARNING.0 * quickest).max(quickest + WORTH_A_WARNING.1);
            if matters && worst.is_none_or(|[long, short]| shortest - quickest > long - short) {
                worst = Some(times);
            }
        }
        let [shortest, quickest] = worst?;
        let takes = if shortest.is_finite() { format!("takes {shortest:.0} s") } else { "never ends".into() };
        Some(batch.place.warning(format!(
            "the shortest route leads through a slow zone, so a walk of {quickest:.0} s {takes}; with `routing = \"quickest\"` people go round"
        )))
    };
    batches.iter().filter_map(&mut warning).collect()
}

/// Where one of the batch goes, in turn.
fn ends<'a>(batch: &'a Batch, row: usize) -> Vec<End<'a>> {
    match (batch.goal(row), &batch.group.course) {
        (Some(goal), _) => vec![End::Goal(goal)],
        (None, Course::Direction(_)) => Vec::new(),
        (None, Course::Route(stages)) => {
            let end = |Stage { targets, shares, .. }: &'a Stage| {
                End::Targets(if shares.is_some() { &targets[row % targets.len()..][..1] } else { targets })
            };
            stages.iter().map(end).collect()
        }
    }
}

/// Follows a field from `place` to its end. Returns the metres of free walking that take as long.
fn walk(mesh: &Mesh, field: &FloorField, plan: &Plan, zones: &[Zone], place: &mut Vec2) -> f64 {
    let bearing = |point| {
        mesh.spot_near(point, plan.walls()).and_then(|spot| Some((spot.point, field.at(mesh, spot)?)))
    };
    let (mut cost, length) = (0.0, bearing(*place).map_or(0.0, |(_, first)| first.length));
    for _ in 0..(length / STEP) as usize {
        let Some((point, here)) = bearing(*place) else { break };
        let around = zones.iter().filter(|zone| zone.area.contains(point));
        cost += STEP / around.map(|zone| zone.factor_towards(here.direct)).product::<f64>();
        *place = plan.settle(point + STEP * here.direct);
    }
    cost
}
