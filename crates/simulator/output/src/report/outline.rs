//! The plan as the page gets it. Even the largest must leave room for the replay.

use jostle_picture::{Building, Level, Plan, Point, Rings, Scene, TILT, Target, Viewpoint};
use serde_json::{Value, json};

use super::bounded::clipped;

/// At some 25 bytes each.
const MOST_CORNERS: usize = 150_000;
/// Of targets, of doors and of measuring lines.
const MOST_MARKS: usize = 1000;

pub fn of(scene: &Scene) -> Value {
    let levels = || scene.building.iter().flat_map(|building| &building.levels);
    let plans = || levels().map(|level| &level.plan).chain([&scene.plan]);
    let corners = |plan: &Plan, grain: f64| {
        let walls = thin_walls(plan);
        let layers = [&plan.floor, &plan.obstacles, &plan.sealed, &walls]
            .into_iter()
            .chain(first(&plan.hazards))
            .chain(first(&plan.targets).iter().map(|target| &target.rings));
        layers.flat_map(|rings| coarse(rings, grain)).map(|ring| ring.len()).sum::<usize>()
    };
    // Details below this size, in m, are left out.
    let mut grain = 0.0;
    while plans().map(|plan| corners(plan, grain)).sum::<usize>() > MOST_CORNERS {
        grain = (2.0 * grain).max(0.02);
    }
    let level = |Level { name, kind, storey, elevations, ends, lift_doors, plan }: &Level| {
        json!({
            "name": name, "kind": kind, "storey": storey, "elevations": elevations, "ends": ends,
             "lift_doors": lift_doors, "plan": drawing(plan, grain),
        })
    };
    let building = |Building { names, levels, shown, stretch }: &Building| {
        json!({
            "names": Vec::from_iter(names.iter().map(|name| clipped(name))),
            "levels": Vec::from_iter(levels.iter().map(level)),
            "shown": shown, "stretch": stretch, "tilt": TILT, "turn": Viewpoint::default().turn,
        })
    };
    let has_too_many =
        |plan: &Plan| plan.targets.len().max(plan.doors.len()).max(plan.measuring_lines.len()) > MOST_MARKS;
    let mut outline = drawing(&scene.plan, grain);
    outline["bounds"] = json!(scene.bounds);
    outline["period"] = json!(scene.period);
    outline["building"] = json!(scene.building.as_ref().map(building));
    outline["simplified"] = json!(grain > 0.0 || plans().any(has_too_many));
    outline
}

fn drawing(plan: &Plan, grain: f64) -> Value {
    let target =
        |target: &Target| json!({ "name": clipped(&target.name), "rings": coarse(&target.rings, grain) });
    let mut drawing = json!({
        "floor": coarse(&plan.floor, grain),
        "obstacles": coarse(&plan.obstacles, grain),
        "walls": coarse(&thin_walls(plan), grain),
        "hazards": Vec::from_iter(first(&plan.hazards).iter().map(|rings| coarse(rings, grain))),
        "arrows": first(&plan.arrows),
        "doors": first(&plan.doors),
        "measuring_lines": first(&plan.measuring_lines),
        "targets": Vec::from_iter(first(&plan.targets).iter().map(target)),
    });
    if !plan.sealed.is_empty() {
        drawing["sealed"] = json!(coarse(&plan.sealed, grain));
    }
    drawing
}

fn thin_walls(plan: &Plan) -> Rings {
    plan.walls.iter().map(|wall| wall.to_vec()).collect()
}

fn first<T>(marks: &[T]) -> &[T] {
    &marks[..marks.len().min(MOST_MARKS)]
}

fn coarse(rings: &Rings, grain: f64) -> Rings {
    let thinned = rings.iter().cloned().map(|mut ring| {
        ring.dedup_by(|next: &mut Point, kept| (next[0] - kept[0]).hypot(next[1] - kept[1]) < grain);
        ring
    });
    thinned.filter(|ring| ring.len() > 1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plan_at_the_limit_is_simplified_and_keeps_its_shape() {
        let corner = |at: u32| (f64::from(at) * std::f64::consts::TAU / 1e6).sin_cos();
        let ring =
            (0..1_000_000).map(corner).map(|(y, x)| [(5e6 * x).round() / 1e3, (5e6 * y).round() / 1e3]);
        let outline =
            of(&Scene { plan: Plan { floor: vec![ring.collect()], ..Plan::default() }, ..Scene::default() });
        assert_eq!(outline["simplified"], true);
        assert!((MOST_CORNERS / 3..=MOST_CORNERS).contains(&outline["floor"][0].as_array().unwrap().len()));
        assert!(outline.to_string().len() < 4_000_000);
    }
}
