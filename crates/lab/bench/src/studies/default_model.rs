//! A step of the default model beside the performance model's estimate, in cycles for each person.

use anyhow::{Error, Result, ensure};
use jostle_figures::sheet::{Sheet, optional, rounded, row};
use jostle_ladder::Concourse;
use jostle_tuned::InstructionSet;

use super::Lab;
use crate::model::{Core, mix_bound, schedule, whole_run};
use crate::timing::{Contestant, interleave, seconds};
use crate::tuned::default_back_end;

/// The first is as in the model's other study. The second outgrows the second-level cache and the branch predictor.
const SIZES: [usize; 2] = [648, 10_368];
const QUICK_SIZES: [usize; 2] = [72, 216];

/// The second step, which builds no lists.
fn contestant(concourse: &Concourse, n: usize, set: InstructionSet) -> Result<Contestant<'_>> {
    let start = move || concourse.start(&default_back_end(set));
    let mut trial = start().map_err(Error::msg)?;
    trial.step();
    ensure!(trial.builds() == 1, "the second step has built the lists again");
    Ok(Box::new(move || start().map_or(f64::NAN, |mut passage| seconds(|| passage.step()) / n as f64)))
}

pub fn measure(lab: &Lab) -> Result<Sheet> {
    let concourses = if lab.quick { QUICK_SIZES } else { SIZES }.map(|n| (n, Concourse::new(n)));
    let sets = Vec::from_iter(InstructionSet::ALL.into_iter().filter(|set| set.is_available()));
    let entrants = Vec::from_iter(
        sets.iter().flat_map(|&set| concourses.iter().map(move |(n, concourse)| (set, *n, concourse))),
    );
    let contestants = entrants.iter().map(|&(set, n, concourse)| contestant(concourse, n, set));
    let timings = interleave(contestants.collect::<Result<_>>()?, lab.budget(20.0));

    let (core, (traced, concourse), mut rows) = (Core::nearest(), &concourses[0], Vec::new());
    for (&set, timings) in sets.iter().zip(timings.chunks(concourses.len())) {
        let mut passage = concourse.start(&default_back_end(set)).map_err(Error::msg)?;
        let run = whole_run(|| passage.step());
        let run = run
            .inspect_err(|error| eprintln!("warning: jostle2026/{} is not traced: {error:#}", set.name()))
            .ok();
        let each = |total: &dyn Fn(&crate::model::Loop) -> f64| {
            optional(run.as_ref().map(|run| total(run) / *traced as f64))
        };
        let modelled = row!(
            kernel = "jostle2026",
            backend = set.name(),
            core = core.name,
            instructions = each(&|run| run.assembly.len() as f64),
            flops = each(&|run| run.flops),
            bytes_moved = each(&|run| run.bytes),
            mix_bound = each(&|run| mix_bound(&core, &run.uops)),
            estimate = each(&|run| schedule(&core, &run.uops)),
        );
        for ((n, _), timing) in concourses.iter().zip(timings) {
            rows.push(
                modelled
                    .clone()
                    .with("n", n)
                    .with("measured", rounded(timing.fewest_cycles))
                    .with("usual", rounded(timing.cycles)),
            );
        }
    }
    Ok(Sheet(rows))
}
