//! The wall guard, for the few people whose step may reach a wall.

use jostle_model::limits::WALL_MARGIN;
use jostle_model::{Physics, Vec2, confine};
use jostle_simd::{Lanes, MAX_WIDTH, Real, Vector};

use crate::columns::Frozen;
use crate::records::{anchor_position, unpack};

/// The lanes whose step may come within the margin of a wall at this squared distance.
#[inline(always)]
pub fn is_endangered<L: Lanes>(velocity: Vector<L>, dt: L, clearance_squared: L) -> L::Mask {
    // (step + 2·margin)² is at most this, which needs no root.
    let margin = dt.constant(44.0 * WALL_MARGIN * WALL_MARGIN);
    clearance_squared.le(velocity.square().mul_add(dt * dt * dt.constant(1.1), margin))
}

/// Keeps the `endangered` lanes of the block at `slot` from crossing a wall.
#[cold]
#[inline(never)]
pub fn guard<T: Real>(
    physics: &Physics,
    frozen: &Frozen<T>,
    dt: f64,
    slot: usize,
    endangered: u32,
    [vx, vy]: &mut [[T; MAX_WIDTH]; 2],
) {
    for lane in (0..MAX_WIDTH).filter(|lane| endangered >> lane & 1 == 1) {
        let from = anchor_position(&frozen.anchors[slot + lane]) + unpack(&frozen.motions[slot + lane]).1;
        if let Some(allowed) =
            confine(&*physics.walls, from, Vec2::new(vx[lane].wide(), vy[lane].wide()) * dt)
        {
            [vx[lane], vy[lane]] = (allowed / dt).to_array().map(T::of);
        }
    }
}
