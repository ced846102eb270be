//! Semi-implicit Euler for a velocity that relaxes towards a desired one, with Euler-Maruyama noise.

use jostle_model::limits::STABLE_SHARE;
use jostle_model::{SubStep, exponential_steps, noise};
use jostle_simd::{Lanes, Mask, Real, Vector};

use crate::law::{Integrator, Me, Response};

#[derive(Clone, Copy)]
pub struct Relaxation {
    /// τ, in s.
    pub time: f64,
    /// In m/s^1.5.
    pub noise: f64,
}

/// The constants of one sub-step.
pub struct Euler<L> {
    dt: L,
    per_relaxation_time: L,
    /// What a draw of the noise is multiplied by, and the key of the draws.
    noise: Option<(L, u32)>,
}

impl<L: Lanes> Euler<L> {
    #[inline(always)]
    pub fn new(isa: L::Isa, relaxation: Relaxation, step: SubStep) -> Self {
        Self::with_steps(isa, relaxation, step, [step.dt; 2])
    }

    /// Exponential Euler, which takes the relaxation exactly.
    #[inline(always)]
    pub fn exponential(isa: L::Isa, relaxation: Relaxation, step: SubStep) -> Self {
        Self::with_steps(isa, relaxation, step, exponential_steps(relaxation.time, step.dt))
    }

    #[inline(always)]
    fn with_steps(isa: L::Isa, relaxation: Relaxation, step: SubStep, [dt, noisy_dt]: [f64; 2]) -> Self {
        let strength = relaxation.noise * noisy_dt.sqrt() * noise::UNIT;
        Self {
            dt: L::of(isa, dt),
            per_relaxation_time: L::of(isa, relaxation.time.recip()),
            noise: if strength > 0.0 {
                Some((L::of(isa, strength), noise::step_key(step.counter)))
            } else {
                None
            },
        }
    }
}

impl<L: Lanes> Integrator<L> for Euler<L> {
    #[inline(always)]
    fn velocity(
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
}

/// Each lane's [noise](noise::draw).
#[inline(always)]
pub fn draw<L: Lanes>(streams: L, step_key: u32) -> Vector<L> {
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
