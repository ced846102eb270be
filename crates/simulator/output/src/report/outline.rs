//! The plan as the page gets it. Even the largest must leave room for the replay.

use jostle_picture::{Point, Rings, Scene};
use serde_json::{Value, json};

/// At some 25 bytes each.
const MOST_CORNERS: usize = 150_000;
/// Of targets, of doors and of measuring lines.
const MOST_MARKS: usize = 1000;

pub fn of(scene: &Scene) -> Value {
    let (targets, walls) =
        (first(&scene.targets), scene.walls.iter().map(|wall| wall.to_vec()).collect::<Rings>());
    let layers = || {
        [&scene.floor, &scene.obstacles, &walls].into_iter().chain(targets.iter().map(|target| &target.rings))
    };
    // Details below this size, in m, are left out.
    let mut grain = 0.0;
    while layers().flat_map(|rings| coarse(rings, grain)).map(|ring| ring.len()).sum::<usize>() > MOST_CORNERS
    {
        grain = (2.0 * grain).max(0.02);
    }
    let targets = targets
        .iter()
        .map(|target| json!({ "name": super::bounded::clipped(&target.name), "rings": coarse(&target.rings, grain) }));
    json!({
        "bounds": scene.bounds,
        "period": scene.period,
        "floor": coarse(&scene.floor, grain),
        "obstacles": coarse(&scene.obstacles, grain),
        "walls": coarse(&walls, grain),
        "doors": first(&scene.doors),
        "measuring_lines": first(&scene.measuring_lines),
        "targets": targets.collect::<Vec<_>>(),
        "simplified": grain > 0.0 || scene.targets.len().max(scene.doors.len()).max(scene.measuring_lines.len()) > MOST_MARKS,
    })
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
        let outline = of(&Scene { floor: vec![ring.collect()], ..Scene::default() });
        assert_eq!(outline["simplified"], true);
        assert!((MOST_CORNERS / 3..=MOST_CORNERS).contains(&outline["floor"][0].as_array().unwrap().len()));
        assert!(outline.to_string().len() < 4_000_000);
    }
}
