//! One step on the kernel lab's walkway in each precision, and the default model on its concourse, for each
//! instruction set.

mod rungs;

use jostle_tuned::InstructionSet;

fn default_model(criterion: &mut criterion::Criterion) {
    for set in InstructionSet::ALL.into_iter().filter(|set| set.is_available()) {
        jostle_ladder::benchmark::concourse(criterion, set.name(), &rungs::default_back_end(set));
    }
}

jostle_ladder::bench_main!(rungs::tuned_rungs(), default_model);
