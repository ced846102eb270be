//! One step on the walkway with each kernel of this crate.

jostle_ladder::bench_main!(jostle_ladder::straightforward_rungs());
