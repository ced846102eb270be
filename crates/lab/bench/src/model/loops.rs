//! Finds the loops over pairs in traces of a kernel, and how often each runs for one pair.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Result, ensure};
use jostle_ladder::{LENGTH, Rung, crowd};

use super::HotLoops;
use super::decode::decode;
use super::trace::trace;

/// Loops with less than this share of the instructions per pair are noise.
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

/// The paths round each loop that grows faster than the crowd, with their counts in both traces. `matters`
/// gets a loop's instructions in both. Its paths stand or fall together, since branches on data send the two
/// traces different ways. A path that only the smaller takes, such as the rest of an unrolled loop, counts against.
fn growing(
    small: &[u64],
    large: &[u64],
    matters: impl Fn(usize, usize) -> bool,
) -> Vec<(Vec<u64>, [usize; 2])> {
    let mut counts = BTreeMap::<Vec<u64>, [usize; 2]>::new();
    for (size, trace) in [small, large].into_iter().enumerate() {
        circuits(trace).into_iter().for_each(|(path, count)| counts.entry(path).or_default()[size] = count);
    }
    // One instruction that repeats clears a buffer of fixed size.
    let mut paths: Vec<_> = counts.into_iter().filter(|(path, _)| path.len() > 1).collect();
    let mut kept = Vec::new();
    for paths in paths.chunk_by_mut(|a, b| a.0[0] == b.0[0]) {
        let turns = |size: usize| paths.iter().map(|(_, counts)| counts[size]).sum::<usize>();
        // A loop over people closes one time fewer than it runs, which is no growth with the pairs.
        if turns(1) == 2 * turns(0) + 1
            && let Some((_, usual)) = paths.iter_mut().max_by_key(|(_, counts)| counts[1])
        {
            usual[1] -= 1;
        }
        let instructions = |size: usize| paths.iter().map(|(path, counts)| path.len() * counts[size]).sum();
        let sets_up = instructions(0) == instructions(1);
        if !sets_up && matters(instructions(0), instructions(1)) {
            kept.extend_from_slice(paths);
        }
    }
    kept
}

fn trace_step(rung: &Rung, n: usize) -> Result<Vec<u64>> {
    let mut kernel = (rung.build)(&crowd(n, LENGTH, 0));
    // The first step may set things up.
    kernel.step();
    trace(|| kernel.step())
}

/// Every instruction of `work`, as one turn of a loop. It suits a kernel whose loops are too short to be taken alone.
pub fn whole_run(work: impl FnOnce()) -> Result<super::Loop> {
    decode(&trace(work)?)
}

/// Doubles the crowd until that costs `instructions` more than twice as much. A path that runs `a·n² + b·n` times is told from
/// the last two sizes, and `a` is its iterations per pair, however the loop is unrolled or vectorised.
pub fn hot_loops(rung: &Rung, instructions: usize) -> Result<HotLoops> {
    let mut n = 16;
    let (mut small, mut large) = (trace_step(rung, n)?, trace_step(rung, 2 * n)?);
    while large.len() < 2 * small.len() + instructions {
        n *= 2;
        small = std::mem::replace(&mut large, trace_step(rung, 2 * n)?);
    }
    let per_pair = |small: usize, large: usize| (large as f64 - 2.0 * small as f64) / (2 * n * n) as f64;
    let least = LEAST_SHARE * per_pair(small.len(), large.len());
    let paths = growing(&small, &large, |small, large| per_pair(small, large).abs() > least);
    let decoded = paths.into_iter().map(|(addresses, [small, large])| {
        Ok(super::Loop { per_pair: per_pair(small, large), ..decode(&addresses)? })
    });
    let loops = decoded.collect::<Result<Vec<_>>>()?;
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

    #[test]
    fn set_up_is_left_out_and_so_is_a_loop_over_people_whichever_way_it_branches() {
        let trace = |n: u64| -> Vec<u64> {
            let person = |k: u64| [vec![1, 100 * n + k], [2, 3].repeat(n as usize)].concat();
            [0, 999].repeat(9).into_iter().chain((0..n).flat_map(person)).collect()
        };
        assert_eq!(
            growing(&trace(4), &trace(8), |small, large| large != 2 * small),
            [(vec![2, 3], [12, 56])]
        );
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
