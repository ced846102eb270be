//! One step on the kernel lab's walkway, in each precision and instruction set.

mod rungs;

jostle_ladder::bench_main!(rungs::tuned_rungs());
