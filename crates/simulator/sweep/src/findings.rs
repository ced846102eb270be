//! What the runs of each variant came to.

use std::fmt;

use jostle::Status;

use crate::{Outcome, Statistics};

pub struct Findings {
    /// Those that were varied.
    pub keys: Vec<String>,
    pub variants: Vec<VariantFindings>,
    /// A warning about the sweep as a whole.
    pub(crate) notice: Option<String>,
}

pub struct VariantFindings {
    pub values: Vec<String>,
    /// By seed, and `None` where the run is not done yet.
    pub runs: Vec<(u64, Option<Outcome>)>,
    pub counts: Counts,
    /// Of the runs that finished, if any did.
    pub evacuation_time: Option<Statistics>,
}

/// How many runs ended in each way. It shows as those that did not finish.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Counts {
    pub finished: usize,
    pub out_of_time: usize,
    pub stalled: usize,
    pub failed: usize,
    pub pending: usize,
}

impl VariantFindings {
    pub(crate) fn new(values: Vec<String>, runs: Vec<(u64, Option<Outcome>)>) -> Self {
        let (mut counts, mut times) = (Counts::default(), Vec::new());
        for (_, outcome) in &runs {
            *match outcome {
                None => &mut counts.pending,
                Some(Outcome::Error(_)) => &mut counts.failed,
                Some(Outcome::Summary(summary)) if summary.status == Status::Stalled => &mut counts.stalled,
                Some(Outcome::Summary(summary)) => {
                    times.extend(summary.evacuation_time);
                    if summary.evacuation_time.is_some() {
                        &mut counts.finished
                    } else {
                        &mut counts.out_of_time
                    }
                }
            } += 1;
        }
        Self { values, runs, counts, evacuation_time: Statistics::of(times) }
    }

    /// The seed and the message of the first run that failed.
    fn first_error(&self) -> Option<(u64, &str)> {
        self.runs.iter().find_map(|(seed, outcome)| match outcome {
            Some(Outcome::Error(message)) => Some((*seed, &message[..])),
            _ => None,
        })
    }

    fn first_warnings(&self) -> Option<&[String]> {
        self.runs.iter().find_map(|(_, outcome)| match outcome {
            Some(Outcome::Summary(summary)) => Some(&summary.warnings[..]),
            _ => None,
        })
    }

    /// Its values, cut to fit in a line.
    pub fn name(&self) -> String {
        if self.values.is_empty() { "all runs".into() } else { shortened(&self.values) }
    }
}

impl Findings {
    /// What each variant's first run warned of, and each variant whose statistics leave runs out.
    pub fn warnings(&self) -> Vec<String> {
        let label = |variant: &VariantFindings| {
            if self.keys.is_empty() {
                String::new()
            } else {
                format!("{} = {}: ", self.heading(), variant.name())
            }
        };
        let is_general = |warning: &&String| {
            self.variants.iter().filter_map(VariantFindings::first_warnings).all(|own| own.contains(warning))
        };
        let first = self.variants.iter().find_map(VariantFindings::first_warnings).unwrap_or_default();
        let general: Vec<String> = first.iter().filter(is_general).cloned().collect();
        let special = self.variants.iter().flat_map(|variant| {
            let own = variant.first_warnings().unwrap_or_default().iter();
            own.filter(|warning| !general.contains(warning)).map(move |warning| label(variant) + warning)
        });
        let left_out = |variant: &VariantFindings| {
            let counts = Counts { pending: 0, ..variant.counts };
            let cause = variant
                .first_error()
                .map_or(String::new(), |(seed, error)| format!("; seed {seed}: {error}"));
            let name = label(variant);
            (counts.stalled + counts.failed + counts.out_of_time > 0).then(|| {
                format!(
                    "{name}of {} runs, {counts}, and the statistics leave them out{cause}",
                    variant.runs.len()
                )
            })
        };
        self.notice
            .iter()
            .chain(&general)
            .cloned()
            .chain(special)
            .chain(self.variants.iter().filter_map(left_out))
            .collect()
    }

    /// What the variants' names are the values of.
    pub fn heading(&self) -> String {
        shortened(&self.keys)
    }
}

fn shortened(parts: &[String]) -> String {
    const LONGEST: usize = 40;
    let part = |text: &String| {
        let shown = text.chars().take(LONGEST).map(|letter| if letter.is_control() { ' ' } else { letter });
        shown.chain(text.chars().nth(LONGEST).map(|_| '…')).collect::<String>()
    };
    parts.iter().map(part).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let kinds = [
            (self.stalled, "stalled"),
            (self.failed, "failed"),
            (self.out_of_time, "ran out of time"),
            (self.pending, "pending"),
        ];
        let named =
            kinds.iter().filter(|(count, _)| *count > 0).map(|(count, kind)| format!("{count} {kind}"));
        f.write_str(&named.collect::<Vec<_>>().join(", "))
    }
}
