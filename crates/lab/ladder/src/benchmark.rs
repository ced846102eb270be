//! The criterion benchmark that each kernel crate runs on its own rungs.

use std::cell::LazyCell;

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput};

use crate::check::Expected;
use crate::{Concourse, LENGTH, Make, Passage, Rung, crowd};

/// Steps from a fresh start in one iteration.
const STEPS: usize = 4;

/// Times each rung after checking it. An element of throughput is one pair.
pub fn walkway(criterion: &mut Criterion, rungs: &[Rung]) {
    for n in [72, 648] {
        let walkway = crowd(n, LENGTH, 0);
        let expected = Expected::new(&walkway);
        for rung in rungs {
            let checked = || {
                let mut kernel = (rung.build)(&walkway);
                rung.verify(&mut *kernel, &expected).unwrap_or_else(|reason| panic!("{reason}"));
                kernel
            };
            let mut group = criterion.benchmark_group(&rung.name);
            group.sample_size(20).throughput(Throughput::Elements((STEPS * n * (n - 1)) as u64));
            group.bench_function(BenchmarkId::new(rung.backend, n), |bencher| {
                let steps = |kernel: &mut Box<dyn crate::Kernel>| (0..STEPS).for_each(|_| kernel.step());
                bencher.iter_batched_ref(checked, steps, BatchSize::PerIteration);
            });
        }
    }
}

/// Times one second of the default model after checking it, with the rebuilds of its lists. An element of throughput
/// is one person's step.
pub fn concourse(criterion: &mut Criterion, backend: &str, make: Make) {
    const STEPS: usize = 20;
    for n in [648, 5184] {
        let concourse = LazyCell::new(|| Concourse::new(n));
        let mut group = criterion.benchmark_group("jostle2026");
        group.sample_size(20).throughput(Throughput::Elements((STEPS * n) as u64));
        group.bench_function(BenchmarkId::new(backend, n), |bencher| {
            let checked = || concourse.start(make).unwrap_or_else(|reason| panic!("{reason}"));
            let steps = |passage: &mut Passage| (0..STEPS).for_each(|_| passage.step());
            bencher.iter_batched_ref(checked, steps, BatchSize::PerIteration);
        });
    }
}

/// Defines the `main` of a benchmark of `$rungs`, and of whatever `$more` adds.
#[macro_export]
macro_rules! bench_main {
    ($rungs:expr $(, $more:expr)?) => {
        fn main() {
            let mut criterion = criterion::Criterion::default()
                .warm_up_time(std::time::Duration::from_millis(300))
                .measurement_time(std::time::Duration::from_secs(1))
                .configure_from_args();
            $crate::benchmark::walkway(&mut criterion, &$rungs);
            $($more(&mut criterion);)?
            criterion.final_summary();
        }
    };
}
