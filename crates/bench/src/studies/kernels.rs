//! Every kernel at n = 8·3ᵏ. Powers of two are left to the aliasing study.

use anyhow::Result;
use jostle_ladder::check::Expected;
use jostle_ladder::{Flops, LENGTH, crowd};

use super::Lab;
use crate::sheet::{Sheet, optional, rounded, row};
use crate::timing::{Checked, interleave};

/// A kernel drops out before it would hold more than this.
const MOST_BYTES: f64 = 1e9;

/// The flops of a rung: counted by its number type, or else read off its compiled loops.
fn flops(lab: &Lab, rung: usize) -> Option<Flops> {
    lab.rungs[rung]
        .flops()
        .or_else(|| Some(Flops { per_pair: lab.hot_loops(rung)?.flops(), per_person: 0.0 }))
}

pub fn measure(lab: &Lab) -> Result<Sheet> {
    let flops: Vec<_> = (0..lab.rungs.len()).map(|rung| flops(lab, rung)).collect();
    // The indices of the rungs that are still in, with the bytes they held at the last size.
    let mut running: Vec<(usize, usize)> = (0..lab.rungs.len()).map(|rung| (rung, usize::MAX)).collect();
    let mut rows = Vec::new();
    for n in (0..=if lab.quick { 3 } else { 9 }).map(|k| 8 * 3usize.pow(k)) {
        if running.is_empty() {
            break;
        }
        let (walkway, pairs) = (crowd(n, LENGTH, 0), (n * (n - 1)) as f64);
        let expected = Expected::new(&walkway);
        let checked = running.iter().map(|&(rung, _)| Checked::new(&lab.rungs[rung], &walkway, &expected));
        let mut checked = checked.collect::<Result<Vec<_>>>()?;
        let budget = lab.budget(if n < 1000 { 3.0 } else { 22.0 });
        let timings = interleave(checked.iter_mut().map(Checked::contestant).collect(), budget);

        for (((index, bytes_before), kernel), timing) in
            std::mem::take(&mut running).into_iter().zip(&checked).zip(timings)
        {
            let (rung, flops) = (&lab.rungs[index], flops[index].map(|flops| flops.per_step(n) / pairs));
            let row = row!(
                kernel = &rung.name,
                backend = rung.backend,
                n = n,
                ns_per_pair = rounded(timing.ns),
                flops_per_cycle = optional(flops.map(|flops| flops / timing.cycles())),
                bytes = kernel.bytes,
                max_error = rounded(kernel.errors.max),
                median_error = rounded(kernel.errors.median),
                median_ns_per_pair = rounded(timing.median_ns),
                flops_per_pair = optional(flops),
                ghz = rounded(timing.ghz),
            );
            rows.push((index, row));
            let next_bytes = (kernel.bytes as f64).powi(2) / bytes_before as f64;
            if 9.0 * pairs * timing.ns / 1e9 <= lab.longest_step && next_bytes <= MOST_BYTES {
                running.push((index, kernel.bytes));
            }
        }
    }
    rows.sort_by_key(|&(rung, _)| rung);
    Ok(Sheet(rows.into_iter().map(|(_, row)| row).collect()))
}
