//! How wide of the corners ahead someone swings.

use jostle_model::Vec2;

use crate::{Mesh, MeshPoint, PathStart, Triangle};

/// A corner that is nearer than this, in m, is swung round as if it were this far.
pub const NEAR: f64 = 0.3;

/// A berth takes up to this share of the room, and up to this many metres.
pub const WIDEST_BERTH: (f64, f64) = (0.9, 14.0);

/// With less room than this, in m, those who can walk straight past a corner do. They would only crowd the
/// middle of a door.
pub const ROOMY: f64 = 3.0;

impl Mesh {
    /// How far to turn left from `way`, as a sine, to give the corners ahead this `share` of the widest berth.
    /// It is reached halfway to them.
    pub fn swing(&self, spot: MeshPoint, way: &PathStart, share: f64) -> f64 {
        let berth = |room: f64| share * (WIDEST_BERTH.0 * room).min(WIDEST_BERTH.1);
        let swing = |offset: Vec2, corner_clearance: Vec2, berth: f64| {
            let (ahead, side) =
                (way.direction.dot(offset), way.direction.perp_dot(corner_clearance).signum());
            let gap = side * offset.perp_dot(way.direction);
            let matters = ahead > 0.0 && ahead <= way.length + 1e-6 && (-1e-6..berth).contains(&gap);
            matters.then(|| side * (berth - gap) / (ahead / 2.0).max(NEAR + berth - gap))
        };
        let Triangle { corners, vertices, .. } = &self.triangles[spot.cell as usize];
        let beside = corners.iter().zip(vertices).filter_map(|(&corner, &vertex)| {
            let corner_clearance = Some(self.corner_clearance(vertex))
                .filter(|corner_clearance| corner_clearance.length_squared() > ROOMY * ROOMY)?;
            swing(
                corner - spot.point,
                corner_clearance,
                berth(corner_clearance.length()).min(share * corner_clearance.length() / 2.0),
            )
        });
        let next =
            swing(way.direction * way.length, way.corner_clearance, berth(way.corner_clearance.length()));
        beside.chain(next).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }
}
