//! Every approximation on the vectors of each instruction set.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use jostle_exp::{Exp, Visitor, apply, arguments, errors, visit_all};
use jostle_simd::{Isa, Lanes, Portable};

const VALUES: usize = 1024;

struct Bench<'a, L> {
    criterion: &'a mut Criterion,
    group: String,
    like: L,
}

impl<L: Lanes> Visitor for Bench<'_, L> {
    fn visit<E: Exp>(&mut self) {
        let (like, arguments) = (self.like, arguments::<L::Real>(VALUES));
        let run = |results: &mut [L::Real]| {
            like.isa().vectorize(
                #[inline(always)]
                || apply::<E, L>(like, black_box(&arguments), results),
            );
        };
        let mut results = arguments.clone();
        run(&mut results);
        assert!(errors(&arguments, &results).absolute <= E::error::<L::Real>(), "{} is wrong", E::NAME);
        self.criterion
            .benchmark_group(&self.group)
            .throughput(Throughput::Elements(VALUES as u64))
            .bench_function(E::NAME, |bencher| bencher.iter(|| run(black_box(&mut results))));
    }
}

fn bench<I: Isa>(criterion: &mut Criterion, name: &str, isa: I) {
    visit_all::<f32>(&mut Bench { criterion, group: format!("{name}_f32"), like: I::F32::of(isa, 0.0) });
    visit_all::<f64>(&mut Bench { criterion, group: format!("{name}_f64"), like: I::F64::of(isa, 0.0) });
}

fn variants(criterion: &mut Criterion) {
    bench(criterion, "portable", Portable);
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = jostle_simd::Avx2::detect() {
        bench(criterion, "avx2", avx2);
    }
}

criterion_group!(benches, variants);
criterion_main!(benches);
