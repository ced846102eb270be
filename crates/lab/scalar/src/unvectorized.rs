//! Turns auto-vectorisation off for one number type. The compiler's own switch is for a whole crate.

use jostle_exp::Number;
use jostle_ladder::{Observed, Observer};
use jostle_simd::Real;

/// A scalar whose every result passes through something that the vectoriser cannot widen.
pub type Unvectorized<N> = Observed<N, Barrier>;

#[derive(Clone, Copy)]
pub struct Barrier;

impl Observer for Barrier {
    #[inline(always)]
    fn observe<N: Number>(result: N, _: usize) -> N {
        result.each_lane(|x| {
            Real::of(if N::Element::BITS > 24 { hide(x.wide()) } else { hide_f32(x.wide() as f32).into() })
        })
    }
}

macro_rules! hide {
    ($name:ident: $real:ty) => {
        #[cfg(target_arch = "x86_64")]
        #[inline(always)]
        fn $name(mut value: $real) -> $real {
            // SAFETY: the assembly is empty.
            unsafe {
                std::arch::asm!("/* {0} */", inout(xmm_reg) value, options(pure, nomem, nostack, preserves_flags));
            }
            value
        }

        /// This costs a trip through memory, which the form for x86 does not.
        #[cfg(not(target_arch = "x86_64"))]
        #[inline(always)]
        fn $name(value: $real) -> $real {
            std::hint::black_box(value)
        }
    };
}

hide!(hide: f64);
hide!(hide_f32: f32);
