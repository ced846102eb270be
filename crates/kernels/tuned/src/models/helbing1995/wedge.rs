//! Whether a direction lies in a wedge of at most 180°, at one multiplication for each edge.

use jostle_simd::{Lanes, Vector};

/// An edge's normal, divided by its first component.
#[derive(Clone, Copy)]
struct Edge<L> {
    slope: L,
    sign: L,
}

impl<L: Lanes> Edge<L> {
    #[inline(always)]
    fn new(normal: Vector<L>) -> Self {
        let sign = normal.x.and_bits(normal.x.constant(-0.0));
        Self { slope: normal.y.xor_bits(sign) / normal.x.abs().max(sign.constant(1e-15)), sign }
    }

    /// Has the sign of `w · normal`.
    #[inline(always)]
    fn side(&self, w: Vector<L>) -> L {
        w.y.mul_add(self.slope, w.x).xor_bits(self.sign)
    }
}

#[derive(Clone, Copy)]
pub struct Wedge<L>([Edge<L>; 2]);

impl<L: Lanes> Wedge<L> {
    /// The wedge that opens away from `back`, by an angle with this cosine and sine to either side.
    #[inline(always)]
    pub fn new(back: Vector<L>, [cosine, sine]: [L; 2]) -> Self {
        let middle = back * sine;
        let mirrored = cosine.constant(0.0) - cosine;
        Self([
            Edge::new(back.turned_mul_add(cosine, middle)),
            Edge::new(back.turned_mul_add(mirrored, middle)),
        ])
    }

    /// Negative where `w` lies inside.
    #[inline(always)]
    pub fn side(&self, w: Vector<L>) -> L {
        self.0[0].side(w).and_bits(self.0[1].side(w))
    }
}

#[cfg(test)]
mod tests {
    use jostle_simd::{Isa, Portable};

    use super::*;

    /// Whole degrees put edges and directions exactly on the axes.
    #[test]
    fn a_wedge_holds_the_directions_within_its_half_angle() {
        let snapped = |value: f64| <Portable as Isa>::F32::of(Portable, (value * 1e9).round() / 1e9);
        let unit = |degrees: i32| {
            let (sine, cosine) = f64::from(degrees).to_radians().sin_cos();
            Vector::new(snapped(cosine), snapped(sine))
        };
        for half in [1, 30, 45, 80, 90] {
            for axis in (0..360).step_by(5) {
                let wedge = Wedge::new(unit(axis + 180), [unit(half).x, unit(half).y]);
                for turn in (-180..180).filter(|turn: &i32| turn.abs() != half) {
                    let inside = wedge.side(unit(axis + turn)).to_array()[0].is_sign_negative();
                    assert_eq!(inside, turn.abs() < half, "{turn}° from {axis}°, within {half}°");
                }
            }
        }
    }
}
