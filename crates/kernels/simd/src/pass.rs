//! Names for vector passes. Everything in a pass is inlined into one function, and a profiler shows only that.

/// The functions that enable each instruction set, under the name of the type. Declare one with [`pass!`](crate::pass).
pub trait Pass {
    fn portable<R>(kernel: impl FnOnce() -> R) -> R;

    /// # Safety
    /// The CPU must have all that [`Avx2`](crate::Avx2) proves.
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx2<R>(kernel: impl FnOnce() -> R) -> R;

    /// # Safety
    /// The CPU must have all that [`Avx512`](crate::Avx512) proves.
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx512<R>(kernel: impl FnOnce() -> R) -> R;
}

/// Declares a [`Pass`], which a profiler shows as `<Name as Pass>::avx2`.
#[macro_export]
macro_rules! pass {
    ($name:ident) => {
        pub(crate) struct $name;

        impl $crate::Pass for $name {
            #[inline(never)]
            fn portable<R>(kernel: impl FnOnce() -> R) -> R {
                kernel()
            }

            #[cfg(target_arch = "x86_64")]
            $crate::with_avx2! {
                #[inline(never)]
                unsafe fn avx2<R>(kernel: impl FnOnce() -> R) -> R {
                    kernel()
                }
            }

            #[cfg(target_arch = "x86_64")]
            $crate::with_avx512! {
                #[inline(never)]
                unsafe fn avx512<R>(kernel: impl FnOnce() -> R) -> R {
                    kernel()
                }
            }
        }
    };
}

pass!(Unnamed);
