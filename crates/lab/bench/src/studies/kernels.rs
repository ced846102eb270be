//! Every kernel at n = 8·3ᵏ. Powers of two are left to the aliasing study.

use anyhow::Result;
use jostle_ladder::check::Expected;
use jostle_ladder::{Flops, LENGTH, Walkway, crowd};

use super::Lab;
use crate::timing::{Checked, Timing, interleave};
use jostle_figures::sheet::{Row, Sheet, optional, rounded, row};

/// A kernel drops out before it would hold more than this.
const MOST_BYTES: f64 = 1e9;

/// Larger crowds are timed apart, so that the rest get many rounds.
const LARGE: usize = 2000;

/// The flops of a rung: counted by its number type, or else read off its compiled loops.
fn flops(lab: &Lab, rung: usize) -> Option<Flops> {
    lab.rungs[rung]
        .flops()
        .or_else(|| Some(Flops { per_pair: lab.hot_loops(rung)?.flops(), per_person: 0.0 }))
}

/// Checks the rungs at each size in turn, for as long as their next step stays affordable.
fn check<'a>(lab: &'a Lab, walkways: &'a [Walkway]) -> Result<Vec<(usize, Checked<'a>)>> {
    // The indices of the rungs that are still in, with the bytes they held at the last size.
    let mut running: Vec<(usize, usize)> = (0..lab.rungs.len()).map(|rung| (rung, usize::MAX)).collect();
    let mut checked = Vec::new();
    for walkway in walkways {
        if running.is_empty() {
            break;
        }
        let expected = Expected::new(walkway);
        for (rung, bytes_before) in std::mem::take(&mut running) {
            let kernel = Checked::new(&lab.rungs[rung], walkway, &expected)?;
            let next_bytes = (kernel.bytes as f64).powi(2) / bytes_before as f64;
            if 9.0 * kernel.first_step <= lab.longest_step && next_bytes <= MOST_BYTES {
                running.push((rung, kernel.bytes));
            }
            checked.push((rung, kernel));
        }
    }
    Ok(checked)
}

fn describe(kernel: &Checked, timing: Timing, flops: Option<Flops>) -> Row {
    let n = kernel.people();
    let flops = flops.map(|flops| flops.per_step(n) / (n * (n - 1)) as f64);
    row!(
        kernel = &kernel.rung.name,
        backend = kernel.rung.backend,
        n = n,
        ns_per_pair = rounded(timing.ns),
        flops_per_cycle = optional(flops.map(|flops| flops / timing.cycles)),
        bytes = kernel.bytes,
        max_error = rounded(kernel.errors.max),
        median_error = rounded(kernel.errors.median),
        fastest_ns_per_pair = rounded(timing.fastest_ns),
        flops_per_pair = optional(flops),
        cycles_per_pair = rounded(timing.cycles),
    )
}

pub fn measure(lab: &Lab) -> Result<Sheet> {
    let flops: Vec<_> = (0..lab.rungs.len()).map(|rung| flops(lab, rung)).collect();
    let walkways: Vec<_> =
        (0..=if lab.quick { 3 } else { 9 }).map(|k| crowd(8 * 3usize.pow(k), LENGTH, 0)).collect();
    let (small, large) = check(lab, &walkways)?.into_iter().partition(|(_, kernel)| kernel.people() < LARGE);
    let mut rows = Vec::new();
    for mut group in [small, large] as [Vec<_>; 2] {
        let contestants = group.iter_mut().map(|(_, kernel)| kernel.contestant()).collect();
        let timings = interleave(contestants, lab.budget(40.0));
        rows.extend(
            group
                .iter()
                .zip(timings)
                .map(|((rung, kernel), timing)| (*rung, describe(kernel, timing, flops[*rung]))),
        );
    }
    rows.sort_by_key(|&(rung, _)| rung);
    Ok(Sheet(rows.into_iter().map(|(_, row)| row).collect()))
}
