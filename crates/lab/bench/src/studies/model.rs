//! The performance model's estimates beside `llvm-mca`'s and the measured time, in cycles per pair.

use anyhow::Result;
use jostle_ladder::check::Expected;
use jostle_ladder::{LENGTH, crowd};

use super::Lab;
use crate::ladders::is_climbed;
use crate::model::{Core, HotLoops, LlvmMca, SKYLAKE, mix_bound, schedule};
use crate::timing::{Checked, interleave};
use jostle_figures::sheet::{Sheet, optional, rounded, row};

/// Large enough that the loops over pairs are all that counts, and small enough that the columns stay in
/// the first-level cache, as the model assumes.
const PEOPLE: usize = 648;

pub fn compare(lab: &Lab) -> Result<Sheet> {
    let walkway = crowd(PEOPLE, LENGTH, 0);
    let expected = Expected::new(&walkway);
    let climbed: Vec<_> =
        lab.rungs.iter().enumerate().filter(|(_, rung)| is_climbed(&rung.name, rung.backend)).collect();
    let checked = climbed.iter().map(|(_, rung)| Checked::new(rung, &walkway, &expected));
    let mut checked = checked.collect::<Result<Vec<_>>>()?;
    let timings = interleave(checked.iter_mut().map(Checked::contestant).collect(), lab.budget(15.0));

    let llvm_mca = LlvmMca::find();
    // The report takes the first for the one that was measured.
    let mut cores = vec![Core::nearest(), SKYLAKE];
    cores.dedup_by_key(|core| core.name);
    let mut rows = Vec::new();
    for ((index, rung), timing) in climbed.into_iter().zip(timings) {
        let Some(loops) = lab.hot_loops(index) else { continue };
        for core in cores.iter().filter(|core| core.runs(loops)) {
            let scheduled = |core: &Core| loops.per_pair(|body| schedule(core, &body.uops));
            let by_llvm = |loops: &HotLoops| {
                let cycles =
                    loops.0.iter().map(|body| Some(body.per_pair * llvm_mca.as_ref()?.cycles(core, body)?));
                cycles.sum::<Option<f64>>()
            };
            rows.push(row!(
                kernel = &rung.name,
                backend = rung.backend,
                core = core.name,
                instructions = rounded(loops.per_pair(|body| body.assembly.len() as f64)),
                flops = rounded(loops.flops()),
                counted_flops = optional(rung.flops().map(|flops| flops.per_pair)),
                bytes_moved = rounded(loops.per_pair(|body| body.bytes)),
                bytes_stored = rounded(loops.per_pair(|body| body.bytes_stored)),
                mix_bound = rounded(loops.per_pair(|body| mix_bound(core, &body.uops))),
                reorder_buffer_only = rounded(scheduled(&Core { window: usize::MAX, ..*core })),
                estimate = rounded(scheduled(core)),
                llvm_mca = optional(by_llvm(loops)),
                measured = rounded(timing.fewest_cycles),
            ));
        }
    }
    Ok(Sheet(rows))
}
