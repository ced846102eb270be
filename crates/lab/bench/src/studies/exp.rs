//! The error and the speed of each exp, scalar and vector, in both precisions.

use std::hint::black_box;

use anyhow::{Result, ensure};
use jostle_exp::{Exp, Number, Scalar, Visitor, apply, arguments, errors, visit_all};
use jostle_scalar::Unvectorized;
use jostle_simd::{Isa, Lanes, Portable};

use super::Lab;
use crate::timing::{Contestant, interleave, seconds};
use jostle_figures::sheet::{Row, Sheet, rounded, row};

/// Arguments and results of this length stay in the first-level cache.
const TIMED_VALUES: usize = 1024;
const PASSES: usize = 32;

struct Entry {
    row: Row,
    within_its_bound: bool,
    contestant: Contestant<'static>,
}

struct Survey<'a, I, N> {
    isa: I,
    like: N,
    backend: &'static str,
    samples: usize,
    entries: &'a mut Vec<Entry>,
}

impl<I: Isa, N: Number> Visitor for Survey<'_, I, N> {
    fn visit<E: Exp>(&mut self) {
        let (isa, like) = (self.isa, self.like);
        let run = move |arguments: &[N::Element], results: &mut [N::Element]| {
            isa.vectorize(
                #[inline(always)]
                || apply::<E, N>(like, black_box(arguments), black_box(results)),
            );
        };
        let [domain, mut results] = [(); 2].map(|()| arguments(self.samples));
        run(&domain, &mut results);
        let errors = errors(&domain, &results);
        let [timed, mut results] = [(); 2].map(|()| arguments(TIMED_VALUES));
        self.entries.push(Entry {
            row: row!(
                exp = E::NAME,
                precision = std::any::type_name::<N::Element>(),
                backend = self.backend,
                absolute_error = rounded(errors.absolute),
                relative_error = rounded(errors.relative),
                ulps = rounded(errors.ulps),
            ),
            within_its_bound: errors.absolute <= E::error::<N::Element>(),
            contestant: Box::new(move || {
                seconds(|| (0..PASSES).for_each(|_| run(&timed, &mut results)))
                    / (PASSES * TIMED_VALUES) as f64
            }),
        });
    }
}

fn entries_on<I: Isa, const FMA: bool>(isa: I, vector: &'static str, samples: usize) -> Vec<Entry> {
    let mut found = Vec::new();
    let (entries, single, double) = (&mut found, Scalar::<f32, FMA>(0.0), Scalar::<f64, FMA>(0.0));
    visit_all::<f32>(&mut Survey {
        isa,
        like: Unvectorized::new(single),
        backend: "scalar",
        samples,
        entries,
    });
    visit_all::<f32>(&mut Survey { isa, like: I::F32::of(isa, 0.0), backend: vector, samples, entries });
    visit_all::<f64>(&mut Survey {
        isa,
        like: Unvectorized::new(double),
        backend: "scalar",
        samples,
        entries,
    });
    visit_all::<f64>(&mut Survey { isa, like: I::F64::of(isa, 0.0), backend: vector, samples, entries });
    found
}

fn entries(samples: usize) -> Vec<Entry> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = jostle_simd::Avx2::detect() {
        return entries_on::<_, true>(avx2, "avx2", samples);
    }
    entries_on::<_, { cfg!(target_arch = "aarch64") }>(Portable, "portable", samples)
}

pub fn measure(lab: &Lab) -> Result<Sheet> {
    let (mut rows, mut contestants) = (Vec::new(), Vec::new());
    for Entry { row, within_its_bound, contestant } in entries(if lab.quick { 1 << 12 } else { 1 << 18 }) {
        ensure!(within_its_bound, "an exp is less accurate than it says: {row:?}");
        rows.push(row);
        contestants.push(contestant);
    }
    let timed = rows.into_iter().zip(interleave(contestants, lab.budget(3.0)));
    Ok(Sheet(timed.map(|(row, timing)| row.with("ns_per_value", rounded(timing.ns))).collect()))
}
