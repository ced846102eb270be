//! `vectorize_4` at a power of two and around it. With the columns directly after one another, a person's
//! x and y then fall into the same cache set.

use anyhow::Result;
use jostle_avx2::placed_vectorize_4;
use jostle_ladder::check::Expected;
use jostle_ladder::{LENGTH, Placement, crowd};

use super::Lab;
use crate::timing::{Checked, interleave};
use jostle_figures::sheet::{Sheet, rounded, row};

pub fn measure(lab: &Lab) -> Result<Sheet> {
    let centre = if lab.quick { 1 << 10 } else { 1 << 14 };
    let walkways = [centre - 96, centre - 48, centre, centre + 48, centre + 96].map(|n| crowd(n, LENGTH, 0));
    let rungs: Vec<_> = [("together", Placement::Together), ("apart", Placement::Apart)]
        .into_iter()
        .filter_map(|(name, placement)| Some((name, placed_vectorize_4(placement)?)))
        .collect();

    let (mut rows, mut checked) = (Vec::new(), Vec::new());
    for walkway in &walkways {
        let expected = Expected::new(walkway);
        for (columns, rung) in &rungs {
            rows.push(row!(kernel = &rung.name, columns = columns, n = walkway.people.len()));
            checked.push(Checked::new(rung, walkway, &expected)?);
        }
    }
    let timings = interleave(checked.iter_mut().map(Checked::contestant).collect(), lab.budget(24.0));
    let timed = rows.into_iter().zip(timings).map(|(row, timing)| {
        row.with("ns_per_pair", rounded(timing.ns)).with("fastest_ns_per_pair", rounded(timing.fastest_ns))
    });
    Ok(Sheet(timed.collect()))
}
