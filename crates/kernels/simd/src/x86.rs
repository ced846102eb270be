//! What the AVX2 and AVX-512 types have in common.

/// Methods of `$vector` whose bodies need nothing but the instruction set. Each must take `self`.
///
/// Every body is also compiled as safe code under the file's `with_features!`. That refuses one that follows a
/// pointer, calls an unsafe function, or needs a feature that the token does not prove.
macro_rules! intrinsics {
    ($vector:ty: $(fn $name:ident($this:ident $(, $operand:ident: $kind:ty)*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe, reason = "some bodies only combine other wrappers")]
        fn $name($this $(, $operand: $kind)*) -> $output {
            #[allow(dead_code, clippy::missing_safety_doc, reason = "it is only compiled")]
            trait IsSafeCode {
                // A trait's method can have target features only if it is unsafe.
                unsafe fn check(self);
            }
            impl IsSafeCode for $vector {
                with_features! {
                    #[forbid(unsafe_op_in_unsafe_fn)]
                    unsafe fn check($this) {
                        let _ = |$($operand: $kind),*| $body;
                    }
                }
            }
            // SAFETY: the body is safe code on a CPU with the features, as `check` shows. `self` was made from
            // a token, which proves that this CPU has them.
            unsafe { $body }
        }
    )*};
}

macro_rules! operators {
    ($name:ident: $($operator:ident::$method:ident = $intrinsic:ident),*) => {$(
        impl std::ops::$operator for $name {
            type Output = Self;
            intrinsics! { $name: fn $method(self, other: Self) -> Self = Self($intrinsic(self.0, other.0)); }
        }
    )*};
}

/// The members of `Lanes` that are one intrinsic on every x86 register.
macro_rules! common_lanes {
    ($vector:ty, $token:ident: $set1:ident, $load:ident, $store:ident, $fmadd:ident, $fnmadd:ident, $min:ident,
     $max:ident, $sqrt:ident) => {
        type Isa = $token;

        #[inline(always)]
        fn isa(self) -> $token {
            $token(())
        }

        #[inline(always)]
        fn load(_: $token, values: &[Self::Real]) -> Self {
            // SAFETY: the token proves the instruction set, and the slice is checked to fill a register.
            unsafe { Self($load(values[..Self::WIDTH].as_ptr())) }
        }

        #[inline(always)]
        fn store(self, values: &mut [Self::Real]) {
            // SAFETY: `self` proves the instruction set, and the slice is checked to hold a register.
            unsafe { $store(values[..Self::WIDTH].as_mut_ptr(), self.0) }
        }

        #[inline(always)]
        fn splat(_: $token, value: Self::Real) -> Self {
            // SAFETY: the token proves the instruction set, and this only fills a register.
            unsafe { Self($set1(value)) }
        }

        intrinsics! { $vector:
            fn mul_add(self, factor: Self, term: Self) -> Self = Self($fmadd(self.0, factor.0, term.0));
            fn neg_mul_add(self, factor: Self, term: Self) -> Self = Self($fnmadd(self.0, factor.0, term.0));
            fn min(self, other: Self) -> Self = Self($min(self.0, other.0));
            fn max(self, other: Self) -> Self = Self($max(self.0, other.0));
            fn sqrt(self) -> Self = Self($sqrt(self.0));
        }
    };
}

/// Transposes the 4 × 4 `f32` matrix in each 128-bit part of four registers.
macro_rules! transpose_ps {
    ($rows:expr, $shuffle:ident) => {{
        let [a, b, c, d] = $rows;
        let (low_ab, high_ab) = ($shuffle::<0x44>(a, b), $shuffle::<0xee>(a, b));
        let (low_cd, high_cd) = ($shuffle::<0x44>(c, d), $shuffle::<0xee>(c, d));
        [
            $shuffle::<0x88>(low_ab, low_cd),
            $shuffle::<0xdd>(low_ab, low_cd),
            $shuffle::<0x88>(high_ab, high_cd),
            $shuffle::<0xdd>(high_ab, high_cd),
        ]
    }};
}

/// The members of `Lanes` for `f64`, whose coordinates are plain numbers.
macro_rules! plain_coordinates {
    () => {
        #[inline(always)]
        fn coordinate_offset(self, origin: Self) -> Self {
            self - origin
        }

        #[inline(always)]
        fn plus_coordinate(self, term: Self) -> Self {
            self + term
        }

        #[inline(always)]
        fn displaced(self, before: Self, after: Self) -> Self {
            self + (after - before)
        }
    };
}
