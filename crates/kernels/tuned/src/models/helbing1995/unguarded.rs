//! The law without its floors and tests, for all pairs. A pair whose direction is undefined leaves a sum
//! that is not finite, and the caller then takes the guarded law instead.

use std::f64::consts::LOG2_E;

use jostle_exp::exp2::{bias, exp2_of_biased};
use jostle_model::limits::DEGENERATE;
use jostle_simd::{Lanes, Real, Vector};

use super::wedge::Wedge;
use crate::math::{Exponential, full_rsqrt, power, root_bits};
use crate::points::{PointEncoding, PointLaw};

/// Every vector here points from me to the other.
#[derive(Clone, Copy)]
pub struct Pair<L> {
    pub w: Vector<L>,
    /// The inverse of `m`, or what stands for it, and then `(1 + m)/2b`.
    pub scale: L,
    pub exponent: L,
}

#[derive(Clone, Copy)]
pub struct Unguarded<L, const FAST: bool> {
    pub places: PointEncoding,
    /// The exponent at no distance: inside the narrower of the view and the blind spot, and outside.
    log_strengths: [L; 2],
    rate: L,
    /// Below this, `|w|²/m` may stand for a [`DEGENERATE`] axis. It is in the law's unit of length.
    doubtful: L,
    /// Each person's heading, over minus the cosine of half the view angle.
    cone: Vector<L>,
    /// The same cone as `f32` tests it, and the cosine and sine of its half angle.
    wedge: Wedge<L>,
    half_angle: [L; 2],
}

impl<L: Lanes, const FAST: bool> Unguarded<L, FAST> {
    /// Where roots are not estimated the divider is the limit, so the two roots share one division. The
    /// terms then grow with the ninth power of the distance, which only `f64` can hold.
    const DIVIDES_ONCE: bool = L::ESTIMATE_BITS > f32::MANTISSA_DIGITS;

    /// One Newton step makes an estimate as good as `f32`. Its factor of a half then goes into the constants.
    const REFINES_ONCE: bool = L::Real::BITS == f32::MANTISSA_DIGITS && L::ESTIMATE_BITS < root_bits::<L>();

    /// Where it can, it counts in the length over which the force halves, which saves a multiplication.
    pub fn new(isa: L::Isa, strengths: [f64; 2], range: f64, cosine: f64) -> Self {
        let share = if Self::REFINES_ONCE { 0.5 } else { 1.0 };
        let exponential = |strength| Exponential::<L>::new::<false>(isa, strength * share, -range / share);
        let log_strength = |strength: f64| {
            if FAST {
                L::of(isa, strength.log2().max(-1e3) + bias::<L>())
            } else {
                exponential(strength).log_strength
            }
        };
        let per_metre = if FAST {
            LOG2_E / range
        } else if Self::REFINES_ONCE {
            share * LOG2_E / range
        } else {
            1.0
        };
        let half_angle =
            [cosine.abs(), (1.0 - cosine * cosine).max(0.0).sqrt()].map(|value| L::of(isa, value));
        Self {
            places: PointEncoding { is_coarse: FAST, per_metre },
            log_strengths: strengths.map(log_strength),
            rate: exponential(1.0).rate,
            doubtful: L::of(isa, 100.0 * DEGENERATE * per_metre * per_metre),
            cone: Vector::zero(isa),
            wedge: Wedge::new(Vector::zero(isa), half_angle),
            half_angle,
        }
    }

    #[inline(always)]
    pub fn facing(self, cone: Vector<L>) -> Self {
        let ([inside, outside], zero) = (self.log_strengths, cone.x.constant(0.0));
        // A wedge without a width or a direction has no sides.
        let open = zero.lt(cone.dot(cone) * self.half_angle[1]);
        let log_strengths = [L::select(open, inside, outside), outside];
        Self { cone, wedge: Wedge::new(cone, self.half_angle), log_strengths, ..self }
    }
}

impl<L: Lanes, const FAST: bool> PointLaw<L> for Unguarded<L, FAST> {
    type Pair = Pair<L>;
    const COARSE: bool = FAST;

    #[inline(always)]
    fn measure(&self, r: Vector<L>, stride: Vector<L>, pair: &mut Pair<L>) {
        let q = r + stride;
        let (r_squared, q_squared) = (r.dot(r), q.dot(q));
        let product = r_squared * q_squared;
        if Self::DIVIDES_ONCE {
            // With this `w`, which is `q²` times the usual one, `(2b)²` is `|w|²` over `|r|·|q|³`.
            let lengths = product.sqrt();
            pair.w = q.mul_add(lengths, r * q_squared);
            (pair.scale, pair.exponent) = (lengths + q_squared, lengths * q_squared);
            return;
        }
        let estimate = product.rsqrt_estimate();
        let mut per_m = r_squared * estimate;
        if Self::REFINES_ONCE && !FAST {
            per_m = per_m * (product.halved() * estimate).neg_mul_add(estimate, estimate.constant(1.5));
        } else if !FAST {
            per_m = r_squared * full_rsqrt(product);
        }
        (pair.w, pair.scale) = (q.mul_add(per_m, r), per_m);
    }

    #[inline(always)]
    fn prepare(&self, pair: &mut Pair<L>) {
        let (w_squared, along) = (pair.w.dot(pair.w), pair.w.dot(self.cone));
        let [inside, outside] = self.log_strengths;
        let side = if FAST || Self::REFINES_ONCE {
            self.wedge.side(pair.w)
        } else {
            along.mul_add(along.abs(), w_squared)
        };
        let log_strength = side.if_negative(inside, outside);
        // `1/√(|w|²/m)` is `m/2b`. So `1/m` alone will do, and its error cancels in the exponent.
        if FAST {
            let root = (w_squared * pair.scale).rsqrt_estimate();
            (pair.scale, pair.exponent) =
                (pair.scale.mul_add(root, root), w_squared.neg_mul_add(root, log_strength));
        } else if Self::DIVIDES_ONCE {
            let denominator = pair.exponent;
            let defined = (denominator * along.constant(DEGENERATE)).lt(w_squared);
            let root = full_rsqrt((w_squared * denominator).keep(defined));
            (pair.scale, pair.exponent) =
                (pair.scale * root, (w_squared * root).mul_add(self.rate, log_strength));
        } else if Self::REFINES_ONCE {
            // An axis that may be degenerate must have no root.
            let square = w_squared * pair.scale;
            let estimate = square.keep(self.doubtful.lt(square)).rsqrt_estimate();
            let root = (square * estimate).neg_mul_add(estimate, along.constant(3.0)) * estimate;
            (pair.scale, pair.exponent) =
                (pair.scale.mul_add(root, root), w_squared.neg_mul_add(root, log_strength));
        } else {
            let square = w_squared * pair.scale;
            let root =
                full_rsqrt(square.keep((along.constant(DEGENERATE) * pair.scale * pair.scale).lt(square)));
            (pair.scale, pair.exponent) =
                (pair.scale.mul_add(root, root), (w_squared * root).mul_add(self.rate, log_strength));
        }
    }

    #[inline(always)]
    fn add(&self, pair: &Pair<L>, sum: &mut Vector<L>) {
        let size = if FAST { exp2_of_biased(pair.exponent) } else { power::<L, false>(pair.exponent) };
        *sum = pair.w.mul_add(size * pair.scale, *sum);
    }
}
