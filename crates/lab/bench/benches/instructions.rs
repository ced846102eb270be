//! Instruction counts under valgrind, which do not depend on what else the machine is doing.
//! `.ci/instruction-counts` compares them with the committed baseline.
//!
//! Only the benchmark functions are counted. Their results are checked afterwards.

#[path = "../../../kernels/tuned/benches/rungs/mod.rs"]
mod tuned;

use std::hint::black_box;

use iai_callgrind::{Callgrind, LibraryBenchmarkConfig, library_benchmark, library_benchmark_group, main};
use jostle::{Backend, Options, Scenario, Simulation};
use jostle_exp::{Accurate, CorrectedBitTrick, Exp, Limit, apply, arguments, errors};
use jostle_ladder::check::Expected;
use jostle_ladder::{Concourse, Kernel, LENGTH, Passage, Rung, Walkway, crowd, straightforward_rungs};
use jostle_simd::{Isa, Lanes, Portable};
use jostle_tuned::InstructionSet;

struct Run {
    kernel: Box<dyn Kernel>,
    before: Walkway,
    tolerance: f64,
}

/// A kernel after its first step, which may set things up.
fn prepare(rungs: Vec<Rung>, label: &str) -> Run {
    let rung = rungs.into_iter().find(|rung| rung.label() == label).expect("the counts need AVX2");
    let walkway = crowd(216, LENGTH, 0);
    let mut kernel = (rung.build)(&walkway);
    kernel.step();
    Run { before: walkway.with_states(&kernel.states()), kernel, tolerance: rung.tolerance }
}

fn check_step(mut run: Run) {
    Expected::new(&run.before).compare(&run.kernel.states(), run.tolerance).unwrap();
}

#[library_benchmark(setup = prepare, teardown = check_step)]
#[bench::straightforward_f64(straightforward_rungs(), "straightforward_f64/scalar")]
#[bench::straightforward_cutoff(straightforward_rungs(), "straightforward_cutoff/scalar")]
#[bench::stdc_2_4(jostle_scalar::rungs(), "stdc_2_4/auto+fma")]
#[bench::stdc_2_5_1(jostle_scalar::rungs(), "stdc_2_5_1/auto+fma")]
#[bench::aos(jostle_scalar::rungs(), "aos/scalar")]
#[bench::aosoa_16(jostle_scalar::rungs(), "aosoa_16/auto+fma")]
#[bench::vectorize_1(jostle_avx2::rungs(), "vectorize_1/avx2")]
#[bench::vectorize_2(jostle_avx2::rungs(), "vectorize_2/avx2")]
#[bench::vectorize_3(jostle_avx2::rungs(), "vectorize_3/avx2")]
#[bench::vectorize_2_5_1(jostle_avx2::rungs(), "vectorize_2_5_1/avx2")]
#[bench::vectorize_4(jostle_avx2::rungs(), "vectorize_4/avx2")]
#[bench::aosoa_shuffle(jostle_avx2::rungs(), "aosoa_shuffle/avx2")]
#[bench::aosoa_registers(jostle_avx2::rungs(), "aosoa_registers/avx2")]
#[bench::aosoa_fast_exp(jostle_avx2::rungs(), "aosoa_fast_exp/avx2")]
#[bench::tuned_fast(tuned::tuned_rungs(), "tuned_fast/avx2")]
#[bench::tuned_f32(tuned::tuned_rungs(), "tuned_f32/avx2")]
#[bench::tuned_f64(tuned::tuned_rungs(), "tuned_f64/avx2")]
#[bench::tuned_fast_portable(tuned::tuned_rungs(), "tuned_fast/portable")]
fn walkway(mut run: Run) -> Run {
    black_box(&mut run.kernel).step();
    run
}

fn passage() -> Passage {
    Concourse::new(648).start(&tuned::default_back_end(InstructionSet::Avx2)).unwrap()
}

fn check_passage(mut passage: Passage) {
    let speeds = passage.velocities().into_iter().map(|velocity| velocity.x.abs());
    assert!((0.3..1.4).contains(&(speeds.sum::<f64>() / 648.0)));
}

// The one step builds no lists.
#[library_benchmark(teardown = check_passage)]
#[bench::one_step(passage(), 1)]
#[bench::twenty_steps(passage(), 20)]
fn jostle2026(mut passage: Passage, steps: usize) -> Passage {
    (0..black_box(steps)).for_each(|_| passage.step());
    passage
}

struct Exponentials {
    apply: fn(&[f64], &mut [f64]),
    arguments: Vec<f64>,
    results: Vec<f64>,
    error: f64,
}

fn exponentials<E: Exp>() -> Exponentials {
    let [arguments, results] = [(); 2].map(|()| arguments(4096));
    let apply = |arguments: &[f64], results: &mut [f64]| {
        apply::<E, _>(<Portable as Isa>::F64::of(Portable, 0.0), arguments, results);
    };
    Exponentials { apply, arguments, results, error: E::error::<f64>() }
}

fn check_exponentials(run: Exponentials) {
    assert!(errors(&run.arguments, &run.results).absolute <= run.error);
}

#[library_benchmark(teardown = check_exponentials)]
#[bench::limit(exponentials::<Limit>())]
#[bench::bit_trick_5(exponentials::<CorrectedBitTrick>())]
#[bench::polynomial_11(exponentials::<Accurate>())]
fn exp(mut run: Exponentials) -> Exponentials {
    (run.apply)(&run.arguments, black_box(&mut run.results));
    run
}

/// The example room once a queue has formed at its door, and where its people are.
fn room() -> (Simulation, Vec<jostle::Person>) {
    let mut options = Options::default();
    (options.backend, options.threads) = (Backend::Avx2, Some(1));
    let mut simulation = Simulation::new(&Scenario::example("room").unwrap().seed(1), &options).unwrap();
    while simulation.time() < 5.0 {
        simulation.step();
    }
    let people = simulation.people();
    (simulation, people)
}

fn check_room((mut simulation, before): (Simulation, Vec<jostle::Person>)) {
    let after = simulation.people();
    assert!(after.len() > 150 && after != before);
    assert!(
        after.iter().flat_map(|person| person.position).all(|coordinate| (0.0..=19.0).contains(&coordinate))
    );
}

// One step may or may not rebuild the Verlet lists. A hundred are sure to.
#[library_benchmark(teardown = check_room)]
#[bench::one_step(room(), 1)]
#[bench::hundred_steps(room(), 100)]
fn engine(mut room: (Simulation, Vec<jostle::Person>), steps: usize) -> (Simulation, Vec<jostle::Person>) {
    (0..black_box(steps)).for_each(|_| room.0.step());
    room
}

library_benchmark_group!(name = counts; benchmarks = walkway, jostle2026, exp, engine);
main!(
    config = LibraryBenchmarkConfig::default().tool(Callgrind::with_args(["--cache-sim=no"]));
    library_benchmark_groups = counts
);
