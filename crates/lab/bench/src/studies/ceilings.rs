//! The roofline's ceilings: flops per cycle of FMAs alone, and bytes per cycle read from each level.

use std::hint::black_box;

use anyhow::{Result, ensure};
use jostle_exp::{Number, Scalar};
use jostle_scalar::Unvectorized;
use jostle_simd::{Isa, Lanes, Portable, Real};

use super::Lab;
use super::machine::cache_size;
use crate::timing::{Contestant, interleave, seconds};
use jostle_figures::sheet::{Sheet, rounded, row};

/// More independent chains than latency times throughput, and few enough for sixteen registers.
const CHAINS: usize = 12;

/// Runs `work` as a contestant of `units` units, after checking that it returns `expected`.
fn checked<'a>(units: usize, expected: f64, work: impl Fn() -> f64 + 'a) -> Result<Contestant<'a>> {
    let found = work();
    ensure!(found == expected, "a ceiling's loop summed to {found}, not {expected}");
    Ok(Box::new(move || seconds(|| _ = black_box(work())) / units as f64))
}

#[inline(always)]
fn total<N: Number>(sums: &[N]) -> f64 {
    let mut lanes = [[N::Element::default(); jostle_simd::MAX_WIDTH]; CHAINS];
    for (sum, lanes) in sums.iter().zip(&mut lanes) {
        sum.write(lanes);
    }
    lanes.as_flattened().iter().map(|lane| lane.wide()).sum()
}

fn fma<N: Number>(isa: impl Isa, like: N) -> Result<Contestant<'static>> {
    const LINKS: usize = 50_000;
    let operations = LINKS * CHAINS * N::LANES;
    checked(2 * operations, operations as f64, move || {
        isa.vectorize(
            #[inline(always)]
            || {
                let (factor, term) = black_box((like.literal(1.0), like.literal(1.0)));
                let mut sums = black_box([like.literal(0.0); CHAINS]);
                for _ in 0..LINKS {
                    for sum in &mut sums {
                        *sum = sum.times_plus(factor, term);
                    }
                }
                total(&{ sums })
            },
        )
    })
}

fn read<I: Isa>(isa: I, bytes: usize) -> Result<Contestant<'static>> {
    const STREAMS: usize = 8;
    let (width, passes) = (I::F64::WIDTH, ((32 << 20) / bytes).max(1));
    let len = (bytes / size_of::<f64>()).next_multiple_of(STREAMS * width);
    let values = vec![1.0; len + width];
    checked(passes * len * size_of::<f64>(), (passes * len) as f64, move || {
        let aligned = &values[values.as_ptr().align_offset(width * size_of::<f64>())..][..len];
        isa.vectorize(
            #[inline(always)]
            || {
                let mut sums = [I::F64::of(isa, 0.0); STREAMS];
                for _ in 0..passes {
                    for values in black_box(aligned).chunks_exact(STREAMS * I::F64::WIDTH) {
                        for (k, sum) in sums.iter_mut().enumerate() {
                            *sum = *sum + I::F64::load(isa, &values[k * I::F64::WIDTH..]);
                        }
                    }
                }
                total(&{ sums })
            },
        )
    })
}

/// A name, a unit per cycle and the loop that measures it.
type Ceiling = (String, &'static str, Contestant<'static>);

fn vector_fma<I: Isa>(isa: I, name: &str) -> Result<[Ceiling; 2]> {
    Ok([
        (format!("{name} f64 FMA"), "flops", fma(isa, I::F64::of(isa, 0.0))?),
        (format!("{name} f32 FMA"), "flops", fma(isa, I::F32::of(isa, 0.0))?),
    ])
}

fn ceilings_on<I: Isa, const FMA: bool>(isa: I, name: &str) -> Result<Vec<Ceiling>> {
    let scalar = fma(isa, Unvectorized::new(Scalar::<f64, FMA>(0.0)))?;
    let mut ceilings = vec![("scalar FMA".to_owned(), "flops", scalar)];
    ceilings.extend(vector_fma(isa, name)?);
    let [l1, l2, l3] = [(1, 32 << 10), (2, 512 << 10), (3, 32 << 20)]
        .map(|(level, usual)| cache_size(level).unwrap_or(usual));
    // Each buffer is well inside its level, and well beyond the level before.
    for (level, bytes) in
        [("L1", l1 / 2), ("L2", l2 / 4), ("L3", (4 * l2).min(l3 / 2)), ("DRAM", (16 * l3).min(1 << 30))]
    {
        ceilings.push((level.to_owned(), "bytes", read(isa, bytes)?));
    }
    Ok(ceilings)
}

fn ceilings() -> Result<Vec<Ceiling>> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = jostle_simd::Avx2::detect() {
        let mut ceilings = ceilings_on::<_, true>(avx2, "avx2")?;
        if let Some(avx512) = jostle_simd::Avx512::detect() {
            ceilings.splice(3..3, vector_fma(avx512, "avx512")?);
        }
        return Ok(ceilings);
    }
    ceilings_on::<_, { cfg!(target_arch = "aarch64") }>(Portable, "portable")
}

pub fn measure(lab: &Lab) -> Result<Sheet> {
    let (labels, loops): (Vec<_>, _) =
        ceilings()?.into_iter().map(|(name, unit, work)| ((name, unit), work)).unzip();
    let rows = labels.into_iter().zip(interleave(loops, lab.budget(4.0))).map(|((name, unit), timing)| {
        row!(
            ceiling = name,
            unit = unit,
            per_cycle = rounded(timing.fewest_cycles.recip()),
            per_ns = rounded(timing.fastest_ns.recip()),
        )
    });
    Ok(Sheet(rows.collect()))
}
