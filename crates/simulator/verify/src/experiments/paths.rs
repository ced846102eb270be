//! The simulated paths at a corner, a T-junction and a wide gap.

use jostle::Error;
use jostle_figures::paths::Panel;
use jostle_model::Vec2;
use jostle_scenario::Input;

use super::measuring::tracks;
use super::runs::{RUNS, Rectangle};
use crate::Suite;

const VIEWS: [(&str, Rectangle); 3] = [
    ("eo-300-300-300", [-3.5, -3.5, 4.0, 4.0]),
    ("ko-240-150-240", [-5.0, -3.0, 2.6, 4.6]),
    ("ao-500", [-4.1, -4.0, 5.9, 6.0]),
];

/// About this many people are drawn in each, at every so many frames.
const PEOPLE: usize = 110;
const FRAMES: usize = 4;

pub fn panels(suite: &Suite) -> Result<Vec<Panel>, Error> {
    let (suite, mut panels) =
        (Suite { seeds: suite.seeds.start..suite.seeds.start + 1, ..suite.clone() }, Vec::new());
    for (title, view) in VIEWS {
        for run in RUNS.iter().filter(|run| run.name == title) {
            let tracks = suite.each(|trial| tracks(trial, run))?.concat();
            let drawn = tracks.iter().step_by(tracks.len().div_ceil(PEOPLE).max(1));
            let paths = drawn
                .map(|track| track.points.iter().step_by(FRAMES).map(Vec2::to_array).collect())
                .collect();
            let input = Input { label: title.into(), text: run.scenario.into(), folder: Default::default() };
            let walls = input.load(&[]).into_iter().flat_map(|scenario| {
                let (origin, faces) = (scenario.setup.origin, scenario.setup.plan().walls().faces());
                Vec::from_iter(
                    faces.map(|face| [face.span.start, face.span.end].map(|end| (end + origin).to_array())),
                )
            });
            panels.push(Panel { title, view, walls: walls.collect(), paths });
        }
    }
    Ok(panels)
}
