//! A sweep and its folder.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use jostle::internal::output_error;
use jostle::{Error, Scenario};
use jostle_output::OutputError;
use rayon::prelude::*;

use crate::design::plainest;
use crate::findings::{Findings, VariantFindings};
use crate::journal::{self, Journal, Outcomes};
use crate::{Design, Outcome, failure, plot, refusal, tables, task};

const RESULT_FILES: [&str; 3] = [tables::RUNS, tables::VARIANTS, plot::FILE];

/// The default of the first release.
const FORMER_MODEL: &str = "calibrated";

struct Variant {
    values: Vec<String>,
    task: Vec<u8>,
    /// Of the task, so it changes with anything that a run depends on.
    fingerprint: String,
}

#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub variant: usize,
    pub seed: u64,
}

pub struct Sweep {
    folder: PathBuf,
    design: Design,
    variants: Vec<Variant>,
    notice: Option<String>,
    journal: Mutex<Journal>,
    /// This shard's runs that are not done, or have failed.
    pub pending: Vec<Run>,
    /// This shard's other runs.
    pub skipped: usize,
}

impl Sweep {
    /// Nothing is written unless every variant can be read.
    pub fn open(scenario: &Scenario, design: Design, folder: &Path) -> Result<Self, Error> {
        if !design.options.backend.is_available() {
            let backend = design.options.backend;
            return Err(refusal(format!(
                "this machine lacks the {backend} back end; `jostle info` lists those that it has"
            )));
        }
        let (mut variants, mut notice) = (variants(scenario, &design, None)?, None);
        if let Some(former) = former_variants(scenario, &design, &variants, folder) {
            variants = former;
            notice = Some(format!(
                "{}: this sweep was begun when `{FORMER_MODEL}` was the default model, and goes on with it; routing has changed since, so use a new folder for runs that are all alike",
                folder.display()
            ));
        }
        let (journal, done) = take_stock(&design, &variants, folder).map_err(output_error)?;

        let runs = (0..variants.len())
            .flat_map(|variant| design.seeds.iter().map(move |&seed| Run { variant, seed }));
        let (first, stride) = design.shard.map_or((0, 1), |shard| (shard.number - 1, shard.count));
        let (skipped, pending): (Vec<Run>, Vec<Run>) = runs.skip(first).step_by(stride).partition(|run| {
            matches!(
                done.get(&(variants[run.variant].fingerprint.clone(), run.seed)),
                Some(Outcome::Summary(_))
            )
        });
        Ok(Self {
            folder: folder.into(),
            design,
            variants,
            notice,
            journal: Mutex::new(journal),
            pending,
            skipped: skipped.len(),
        })
    }

    /// What [`perform`](crate::perform) takes, for each variant.
    pub fn tasks(&self) -> impl Iterator<Item = &[u8]> {
        self.variants.iter().map(|variant| &variant.task[..])
    }

    pub fn note(&self, Run { variant, seed }: Run, outcome: Outcome) -> Result<(), Error> {
        let mut journal = self.journal.lock().unwrap_or_else(PoisonError::into_inner);
        journal.add(&self.variants[variant].fingerprint, seed, outcome).map_err(output_error)
    }

    /// Does the pending runs on this machine, until `stop` says so. `done` is called after each.
    pub fn run(&self, stop: impl Fn() -> bool + Sync, done: impl Fn() + Sync) -> Result<(), Error> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = self.design.options.threads.unwrap_or_else(cores);
        // Whole runs side by side need no waiting for each other, so a run is split only if cores are left over.
        let at_once = threads.min(self.pending.len()).max(1);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(at_once).build();
        let pool = pool.map_err(|cause| failure(format!("the threads could not be started: {cause}")))?;
        let one = |&run: &Run| {
            let outcome = task::perform(&self.variants[run.variant].task, run.seed, threads / at_once, &stop);
            outcome.map_or(Ok(()), |outcome| self.note(run, outcome).inspect(|()| done()))
        };
        pool.install(|| self.pending.iter().take_while(|_| !stop()).par_bridge().try_for_each(one))
    }

    /// Writes the tables and the plot, from the runs of every shard that the folder has by now.
    pub fn finish(&self) -> Result<Findings, Error> {
        let lock = journal::lock(&self.folder);
        let mut size = journal::size(&self.folder).map_err(output_error)?;
        // Without the lock, this may replace another shard's newer tables. The journal has then grown.
        loop {
            let findings = self.write_findings()?;
            let later = journal::size(&self.folder).map_err(output_error)?;
            if lock.is_some() || std::mem::replace(&mut size, later) == later {
                return Ok(findings);
            }
        }
    }

    fn write_findings(&self) -> Result<Findings, Error> {
        let mut done = journal::read(&self.folder).map_err(output_error)?;
        let findings = |Variant { values, fingerprint, .. }: &Variant| {
            let runs =
                self.design.seeds.iter().map(|&seed| (seed, done.remove(&(fingerprint.clone(), seed))));
            VariantFindings::new(values.clone(), runs.collect())
        };
        let findings = Findings {
            keys: self.design.variations.iter().map(|variation| variation.key.clone()).collect(),
            variants: self.variants.iter().map(findings).collect(),
            notice: self.notice.clone(),
        };
        tables::write(&findings, &self.folder)
            .and_then(|()| plot::draw(&findings, &self.folder))
            .map_err(output_error)?;
        Ok(findings)
    }
}

fn variants(scenario: &Scenario, design: &Design, former_model: Option<&str>) -> Result<Vec<Variant>, Error> {
    let variant = |values: Vec<String>| {
        let settings =
            design.variations.iter().zip(&values).map(|(one, value)| (&one.key[..], plainest(value)));
        let task = task::pack(scenario, settings, &design.options, former_model)?;
        Ok(Variant { values, fingerprint: format!("{:016x}", twox_hash::XxHash64::oneshot(0, &task)), task })
    };
    design.variants()?.into_iter().map(variant).collect()
}

/// The variants under the former default model, if those are what the folders have runs of.
fn former_variants(
    scenario: &Scenario,
    design: &Design,
    present: &[Variant],
    folder: &Path,
) -> Option<Vec<Variant>> {
    let folders = design.merge.iter().map(PathBuf::as_path).chain((!design.overwrite).then_some(folder));
    // A journal that cannot be read is reported when it is opened.
    let runs = folders.filter_map(|folder| journal::read(folder).ok()).flat_map(Outcomes::into_keys);
    let done: HashSet<String> = runs.map(|(fingerprint, _)| fingerprint).collect();
    let are_begun = |variants: &[Variant]| variants.iter().any(|variant| done.contains(&variant.fingerprint));
    if done.is_empty() || are_begun(present) {
        return None;
    }
    variants(scenario, design, Some(FORMER_MODEL)).ok().filter(|former| are_begun(former))
}

/// Opens this shard's journal, with the runs of the folders to merge in it, and returns all that are done.
fn take_stock(
    design: &Design,
    variants: &[Variant],
    folder: &Path,
) -> Result<(Journal, Outcomes), OutputError> {
    let fingerprints: HashSet<&String> = variants.iter().map(|variant| &variant.fingerprint).collect();
    let seeds: HashSet<&u64> = design.seeds.iter().collect();
    let runs_in = |folder: &Path, advice: &str| {
        let outcomes = journal::read(folder)?;
        let is_foreign =
            |(variant, seed): &&(String, u64)| !fingerprints.contains(variant) || !seeds.contains(seed);
        match outcomes.keys().filter(is_foreign).count() {
            0 => Ok(outcomes),
            foreign => Err(OutputError::refusal(
                folder,
                format!(
                    "{foreign} of its runs are not part of this sweep, whose scenario, values, seeds, options or release differ; {advice}"
                ),
            )),
        }
    };
    let merged = design
        .merge
        .iter()
        .map(|other| runs_in(other, "it cannot be merged"))
        .collect::<Result<Vec<_>, _>>()?;

    // The journal is looked for last, since another shard may be making it, and then the tables, right now.
    let mut results: Vec<PathBuf> =
        RESULT_FILES.iter().map(|name| folder.join(name)).filter(|file| file.exists()).collect();
    let (has_journal, mut done) = (folder.join(journal::FOLDER).is_dir(), Outcomes::new());
    if design.overwrite {
        results.extend(if has_journal { journal::files(folder)? } else { Vec::new() });
        results.iter().try_for_each(|file| fs::remove_file(file).map_err(OutputError::at(file)))?;
    } else if has_journal {
        done = runs_in(folder, "choose another folder, or pass --overwrite")?;
    } else if !results.is_empty() {
        return Err(OutputError::Occupied(folder.into()));
    }

    let mut journal = Journal::open(folder, design.shard)?;
    for (key, outcome) in merged.into_iter().flatten() {
        if !matches!(done.get(&key), Some(Outcome::Summary(_))) {
            journal.add(&key.0, key.1, outcome.clone())?;
            done.insert(key, outcome);
        }
    }
    Ok((journal, done))
}
