//! Occlusion: no force passes through a wall.

use std::sync::atomic::{Ordering, compiler_fence};

use jostle_simd::{Lanes, Mask, Vector};

use crate::law::Other;

/// The space behind one face per lane, as seen from that lane's person.
#[derive(Clone, Copy)]
pub struct Occluder<L> {
    pub start: Vector<L>,
    pub end: Vector<L>,
    pub direction: Vector<L>,
    /// How far beyond the person a point must lie to be behind the face. Huge in a lane that has no occluder.
    pub depth: L,
    /// `depth` times the face's length.
    pub area: L,
}

impl<L: Lanes> Occluder<L> {
    /// Negative where the point at `ray` is not behind the face's line.
    #[inline(always)]
    pub fn behind(&self, ray: Vector<L>) -> L {
        ray.cross(self.direction) - self.depth
    }

    /// Negative where the person at `ray` is not hidden. This form saves a third of the multiplications, but is too coarse for points that lie on a face.
    #[inline(always)]
    fn visible(&self, ray: Vector<L>) -> L {
        let (past_start, before_end) = (self.start.cross(ray), ray.cross(self.end));
        (past_start + before_end - self.area).or_bits(past_start).or_bits(before_end)
    }

    #[inline(always)]
    pub fn hide(&self, others: &mut [Other<L>]) {
        for other in others {
            let visible = self.visible(other.offset);
            // Without the fence the compiler would use a masked store, which is very slow on AMD.
            let acted = other.acts;
            compiler_fence(Ordering::SeqCst);
            other.acts = acted & visible.is_negative();
        }
    }
}

/// Drops the occluders that no part of a box lies behind. Its corners are seen from each lane's person.
#[inline(always)]
pub fn keep_those_over<L: Lanes>(occluders: &mut Vec<Occluder<L>>, min: Vector<L>, max: Vector<L>) {
    let mut kept = 0;
    for number in 0..occluders.len() {
        let occluder = occluders[number];
        let deepest = Vector::new(
            occluder.direction.y.if_negative(min.x, max.x),
            occluder.direction.x.if_negative(max.y, min.y),
        );
        occluders[kept] = occluder;
        kept += usize::from((!occluder.behind(deepest).is_negative()).any());
    }
    occluders.truncate(kept);
}

/// The lanes of `candidates` that can see the person at `ray`.
#[inline(always)]
pub fn sees<L: Lanes>(occluders: &[Occluder<L>], ray: Vector<L>, candidates: L::Mask) -> L::Mask {
    let mut visible = ray.x.constant(-1.0);
    for occluder in occluders {
        visible = visible.and_bits(occluder.visible(ray));
    }
    candidates & visible.is_negative()
}

/// The lanes of `candidates` that can see the wall point at `ray`.
#[inline(always)]
pub fn sees_wall<L: Lanes>(occluders: &[Occluder<L>], ray: Vector<L>, candidates: L::Mask) -> L::Mask {
    let mut visible = ray.x.constant(-1.0);
    for occluder in occluders {
        visible = visible.and_bits(
            occluder.behind(ray).or_bits(occluder.start.cross(ray)).or_bits(ray.cross(occluder.end)),
        );
    }
    candidates & visible.is_negative()
}
