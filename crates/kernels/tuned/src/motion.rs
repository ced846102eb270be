//! From a block's response to its new velocity.

use jostle_model::limits::{STABLE_SHARE, WALL_MARGIN};
use jostle_model::{Physics, SubStep, Vec2, confine, noise};
use jostle_simd::{Lanes, MAX_WIDTH, Mask, Real, Vector};

use crate::columns::{anchor_position, unpack};
use crate::laws::{Me, Response};
use crate::pairs::Frozen;

/// The constants of one sub-step.
pub struct Motion<L> {
    pub dt: L,
    per_relaxation_time: L,
    /// What a draw of the noise is multiplied by, and the key of the draws.
    noise: Option<(L, u32)>,
}

impl<L: Lanes> Motion<L> {
    #[inline(always)]
    pub fn new(isa: L::Isa, physics: &Physics, step: SubStep) -> Self {
        let strength = physics.model.noise() * step.dt.sqrt() * noise::UNIT;
        Self {
            dt: L::of(isa, step.dt),
            per_relaxation_time: L::of(isa, physics.model.relaxation_time().recip()),
            noise: if strength > 0.0 {
                Some((L::of(isa, strength), noise::step_key(step.counter)))
            } else {
                None
            },
        }
    }

    /// The new velocity, before the wall guard.
    #[inline(always)]
    pub fn accelerate(
        &self,
        me: &Me<L>,
        response: &Response<L>,
        streams: L,
        walking: L::Mask,
        implicit: &mut bool,
    ) -> Vector<L> {
        let mut change =
            (response.desired - me.velocity).mul_add(self.per_relaxation_time, response.push) * self.dt;
        if let Some((strength, step_key)) = self.noise {
            change = draw(streams, step_key).mul_add(strength, change);
        }
        if let Some(load) = response.contact_load {
            change = damp(change, load, walking, implicit);
        }
        let velocity = me.velocity + change.keep(walking);
        let too_fast = walking & (response.max_speed * response.max_speed).lt(velocity.square());
        if !too_fast.any() {
            return velocity;
        }
        Vector::select(too_fast, velocity * (response.max_speed / velocity.square().sqrt()), velocity)
    }

    /// The lanes whose step may come within the margin of a wall at this squared distance.
    #[inline(always)]
    pub fn is_endangered(&self, velocity: Vector<L>, clearance_squared: L) -> L::Mask {
        // (step + 2·margin)² is at most this, which needs no root.
        let (dt, margin) = (self.dt, self.dt.constant(44.0 * WALL_MARGIN * WALL_MARGIN));
        clearance_squared.le(velocity.square().mul_add(dt * dt * dt.constant(1.1), margin))
    }
}

#[inline(always)]
fn draw<L: Lanes>(streams: L, step_key: u32) -> Vector<L> {
    let keys = streams.to_array();
    let (mut x, mut y) = (keys, keys);
    for lane in 0..L::WIDTH {
        let [first, second] = noise::draw(keys[lane].word(), step_key);
        (x[lane], y[lane]) = (L::Real::of(first.into()), L::Real::of(second.into()));
    }
    Vector::new(L::load(streams.isa(), &x), L::load(streams.isa(), &y))
}

/// The reference's `damp`: takes a person's own share of the contact forces implicitly where it must.
#[inline(always)]
fn damp<L: Lanes>(
    change: Vector<L>,
    [xx, xy, yy]: [L; 3],
    walking: L::Mask,
    implicit: &mut bool,
) -> Vector<L> {
    let (half, one, limit) = (xx.constant(0.5), xx.constant(1.0), xx.constant(STABLE_SHARE));
    let largest = (xx + yy).mul_add(half, Vector::new((xx - yy) * half, xy).square().sqrt());
    let stiff = walking & limit.lt(largest);
    if !stiff.any() {
        return change;
    }
    *implicit = true;
    let weight = xx.constant(STABLE_SHARE.recip()) - one / largest;
    let x = Vector::new(weight.mul_add(xx, one), weight * xy);
    let y = Vector::new(weight * xy, weight.mul_add(yy, one));
    Vector::select(stiff, Vector::new(change.cross(y), x.cross(change)) * (one / x.cross(y)), change)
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
