//! Finds the loops over pairs in traces of a kernel, and how often each runs for one pair.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Result, ensure};
use jostle_ladder::{LENGTH, Rung, crowd};

use super::HotLoops;
use super::decode::decode;
use super::trace::trace;

/// Paths with less than this share of the instructions per pair are noise from branches on data.
const LEAST_SHARE: f64 = 0.005;

/// How often each closed path of addresses is taken. A path starts at its lowest address.
fn circuits(trace: &[u64]) -> BTreeMap<Vec<u64>, usize> {
    let (mut counts, mut path, mut places) = (BTreeMap::new(), Vec::new(), HashMap::new());
    for &address in trace {
        if let Some(&place) = places.get(&address) {
            let mut circuit: Vec<u64> = path.split_off(place);
            for address in &circuit {
                places.remove(address);
            }
            let lowest = (0..circuit.len()).min_by_key(|&k| circuit[k]).unwrap_or(0);
            circuit.rotate_left(lowest);
            *counts.entry(circuit).or_default() += 1;
        }
        places.insert(address, path.len());
        path.push(address);
    }
    counts
}

fn trace_step(rung: &Rung, n: usize) -> Result<Vec<u64>> {
    let mut kernel = (rung.build)(&crowd(n, LENGTH, 0));
    // The first step may set things up.
    kernel.step();
    trace(|| kernel.step())
}

/// Doubles the crowd until a step takes `instructions`. A path that runs `a·n² + b·n` times is told from
/// the last two sizes, and `a` is its iterations per pair, however the loop is unrolled or vectorised.
pub fn hot_loops(rung: &Rung, instructions: usize) -> Result<HotLoops> {
    let mut n = 16;
    let (mut small, mut large) = (trace_step(rung, n)?, trace_step(rung, 2 * n)?);
    while large.len() < instructions {
        n *= 2;
        small = std::mem::replace(&mut large, trace_step(rung, 2 * n)?);
    }
    let per_pair = |small: usize, large: usize| (large as f64 - 2.0 * small as f64) / (2 * n * n) as f64;
    let (before, least) = (circuits(&small), LEAST_SHARE * per_pair(small.len(), large.len()));
    let mut loops = Vec::new();
    // A path that only the smaller size takes, such as the rest of an unrolled loop, counts against.
    let mut after = circuits(&large);
    before.keys().for_each(|addresses| _ = after.entry(addresses.clone()).or_default());
    for (addresses, count) in after {
        let count_before = before.get(&addresses).copied().unwrap_or(0);
        let per_pair = per_pair(count_before, count);
        // A loop over people closes one time fewer than it runs, which is no growth with the pairs.
        // Nor is one instruction that repeats, which clears a buffer of fixed size.
        let grows = count.abs_diff(2 * count_before) > 1 && addresses.len() > 1;
        if grows && (per_pair * addresses.len() as f64).abs() > least {
            loops.push(super::Loop { per_pair, ..decode(&addresses)? });
        }
    }
    ensure!(!loops.is_empty(), "no loop grows with the number of pairs");
    Ok(HotLoops(loops))
}

#[cfg(test)]
mod tests {
    use super::super::FULL_TRACE;
    use super::*;

    #[test]
    fn nested_loops_come_apart() {
        let found = circuits(&[1, 2, 3, 4, 3, 4, 3, 4, 5, 2, 3, 4, 3, 4, 5, 2, 9]);
        assert_eq!(found, BTreeMap::from([(vec![2, 3, 4, 5], 2), (vec![3, 4], 3)]));
    }

    /// Only optimised code has loops worth the name.
    #[test]
    #[cfg_attr(debug_assertions, ignore)]
    fn the_compiled_loops_have_the_flops_that_the_number_type_counts() {
        let wanted = ["vectorize_2", "vectorize_2_5_1", "aosoa_shuffle"];
        for rung in jostle_avx2::rungs().iter().filter(|rung| wanted.contains(&&*rung.name)) {
            let (traced, counted) =
                (hot_loops(rung, FULL_TRACE).unwrap().flops(), rung.flops().unwrap().per_pair);
            assert!((traced - counted).abs() < 1.0, "{}: {traced} and {counted}", rung.name);
        }
    }
}
