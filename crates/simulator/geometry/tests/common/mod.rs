use jostle_geometry::{Area, Outline, Plan};
use jostle_model::{Segment, Vec2};
use rand::Rng;
use rand_pcg::Pcg64Mcg;

pub const SIDE: f64 = 20.0;

pub fn point(rng: &mut Pcg64Mcg) -> Vec2 {
    Vec2::new(rng.random_range(0.0..SIDE), rng.random_range(0.0..SIDE))
}

/// A hall with obstacles and thin walls that overlap each other and the boundary. With `square` they lie
/// on a grid, so that many corners are in line.
pub fn cluttered_hall(rng: &mut Pcg64Mcg, square: bool) -> Plan {
    let shape = |rng: &mut Pcg64Mcg| {
        let (corner, size) = (point(rng), point(rng) / 5.0 + 0.6);
        if square {
            (corner.round(), size.round(), Vec2::X)
        } else {
            (corner, size, Vec2::from_angle(rng.random_range(0.0..7.0)))
        }
    };
    let obstacles: Vec<Outline> = (0..8)
        .map(|_| shape(rng))
        .map(|(corner, size, turn)| Outline::rectangle(Vec2::ZERO, size).map(|p| corner + turn.rotate(p)))
        .collect();
    let walls = (0..8).map(|k| {
        let (start, size, turn) = shape(rng);
        Segment::new(start, start + 2.0 * size.x * if k % 2 == 0 { turn } else { turn.perp() })
    });
    Plan::enclosed(
        &Area::rectangle(Vec2::ZERO, Vec2::splat(SIDE)),
        Area::new(&obstacles).unwrap(),
        walls.collect(),
    )
}
