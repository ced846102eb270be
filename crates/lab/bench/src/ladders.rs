//! Groups of kernels. A name is a kernel, or a kernel and one of its backends.

/// The kernels of the two papers, from the foot of each ladder to its top.
pub const FIRST_LADDER: [&str; 10] = [
    "straightforward_f64",
    "straightforward_f32",
    "straightforward_cutoff",
    "stdc_2_4",
    "stdc_2_5_1",
    "vectorize_1",
    "vectorize_2",
    "vectorize_2_5_1",
    "vectorize_3",
    "vectorize_4",
];
pub const SECOND_LADDER: [&str; 6] = [
    "aos scalar",
    "aos scalar+fma",
    "aosoa_16 auto+fma",
    "aosoa_shuffle",
    "aosoa_registers",
    "aosoa_fast_exp",
];
pub const LAYOUTS: [&str; 4] = ["aos", "soa", "aosoa_4", "aosoa_16"];
pub const TUNED: [&str; 3] = ["tuned_fast", "tuned_f32", "tuned_f64"];
/// The common foot, and the top of each ladder with the tuned kernel of its number type.
pub const SUMMITS: [&str; 6] = [
    "straightforward_f64",
    "aosoa_fast_exp",
    "tuned_f64 avx2",
    "vectorize_4",
    "tuned_fast avx2",
    "tuned_fast avx512",
];

/// Whether a kernel is on one of the ladders. Most layouts are not, and only appear in their own plot.
pub fn is_climbed(kernel: &str, backend: &str) -> bool {
    !LAYOUTS.contains(&kernel) || SECOND_LADDER.contains(&&*format!("{kernel} {backend}"))
}
