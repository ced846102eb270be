//! `report.html`. What it shows is collected during the run, in memory that does not grow with its length.

mod assumptions;
mod bounded;
mod crowding;
mod departures;
pub(crate) mod gathered;
mod inputs;
mod outline;
mod replay;
mod time_series;

use std::convert::Infallible;
use std::io::{self, Write};
use std::sync::Arc;

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use jostle_engine::{Locator, Log, Simulation};
use jostle_model::Glimpse;
use jostle_picture::{Scene, colours};
use jostle_scenario::Setup;
use serde_json::{Value, json};

use self::bounded::clipped;
use self::crowding::Crowding;
use self::departures::Departures;
use self::gathered::Gathered;
use self::replay::Replay;
use self::time_series::TimeSeries;
use crate::error::{OutputError, Result};
use crate::folder::Folder;
use crate::frame::{Frame, Row, Stats};
use crate::ordering::Ordering;
use crate::{Summary, occupants, scene};

/// The page stays below this size.
const PAGE_BYTES: usize = 20_000_000;
/// Of which this much is left for all but the plan, the maps and the replay.
const RESERVE: usize = 2_000_000;
/// The replay leaves this much for the maps, which is some 120,000 cells.
const MAP_BYTES: usize = 3_000_000;

const MOST_LISTED: usize = 50;

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
/// Each comes after those that it imports from.
const MODULES: &[&str] = &[
    include_str!("page/data.js"),
    include_str!("page/elements.js"),
    include_str!("page/levels.js"),
    include_str!("page/plan.js"),
    include_str!("page/replay.js"),
    include_str!("page/layers.js"),
    include_str!("page/map.js"),
    include_str!("page/queues.js"),
    include_str!("page/crowding.js"),
    include_str!("page/paper.js"),
    include_str!("page/charts.js"),
    include_str!("page/building.js"),
    include_str!("page/people.js"),
    include_str!("page/inputs.js"),
    include_str!("page/answer.js"),
    include_str!("page/main.js"),
];

pub struct Report {
    setup: Arc<Setup>,
    scene: Scene,
    /// The scene as the page gets it.
    outline: String,
    replay: Replay,
    /// Room for those of a frame whom it shows.
    shown: Vec<Glimpse>,
    ordering: Ordering,
    crowding: Crowding,
    course: TimeSeries,
    departures: Departures,
    /// The first of them, once the run has ended.
    incapacitated: Vec<Value>,
}

impl Report {
    pub fn new(simulation: &mut Simulation) -> Self {
        let (scene, setup) = (scene::plan(simulation), simulation.setup().clone());
        let outline = script_json(&outline::of(&scene));
        // Base64 makes four bytes of three.
        let budget = (PAGE_BYTES - RESERVE - MAP_BYTES).saturating_sub(outline.len()).max(RESERVE) / 4 * 3;
        let heights = scene.building.as_ref().map(|building| {
            let each = || building.levels.iter().flat_map(|level| level.elevations);
            [each().fold(f64::MAX, f64::min), each().fold(f64::MIN, f64::max)]
        });
        Self {
            replay: Replay::new(setup.enrolled(), simulation.inside(), setup.origin, heights, budget),
            shown: Vec::new(),
            ordering: Ordering::default(),
            crowding: Crowding::new(setup.clone(), scene.bounds, simulation.machine().clone()),
            course: TimeSeries::default(),
            departures: Departures::new(&setup),
            incapacitated: Vec::new(),
            setup,
            scene,
            outline,
        }
    }

    pub fn save(&self) -> Gathered {
        Gathered {
            replay: self.replay.clone(),
            crowding: Some(self.crowding.save()),
            density: None,
            course: self.course.clone(),
            departures: self.departures.clone(),
        }
    }

    pub fn restore(&mut self, Gathered { replay, crowding, density, course, departures }: &Gathered) {
        (self.replay, self.course, self.departures) = (replay.clone(), course.clone(), departures.clone());
        crowding.iter().for_each(|saved| self.crowding.restore(saved, self.scene.bounds));
        density.iter().for_each(|first| self.crowding.note_earlier_peak(first.highest()));
    }

    /// How many steps from now people are next counted.
    pub fn steps_to_count(&self, simulation: &Simulation) -> u64 {
        self.crowding.steps_per_count - simulation.steps() % self.crowding.steps_per_count
    }

    pub fn count_if_due(&mut self, simulation: &mut Simulation) {
        if simulation.steps().is_multiple_of(self.crowding.steps_per_count) {
            self.crowding.count(simulation);
        }
    }

    /// Whether it has a use for the rows of this frame.
    pub fn wants(&self, frame: Frame) -> bool {
        self.replay.wants(frame.number)
    }

    /// They have higher ids than those of the same frame before them.
    pub fn add_people(&mut self, frame: Frame, people: &[Glimpse], locator: &Locator) {
        if self.wants(frame) {
            let (mut count, shown) = (0, &mut self.shown);
            shown.resize(shown.len().max(people.len()), Glimpse::default());
            for person in people {
                shown[count] = *person;
                count += usize::from(self.replay.shows(person.index));
            }
            let Ok(()) = self.ordering.rows(&shown[..count], locator, |rows| {
                self.replay.add(rows);
                Ok::<_, Infallible>(())
            });
        }
    }

    pub fn end_frame(&mut self, frame: Frame, stats: &Stats) {
        if self.wants(frame) {
            self.replay.end_frame(frame.number, frame.time);
        }
        self.course.add(frame.time, stats);
    }

    pub fn add_events(&mut self, log: &Log) {
        log.arrivals.iter().for_each(|arrival| self.departures.add(arrival, &self.setup));
    }

    /// The replay ends as the run did, also between two frames.
    pub fn add_end(&mut self, simulation: &mut Simulation) {
        let entry = |(time, Row { id, position, floor, .. })| {
            let floor = self.setup.building().map(|building| clipped(&building.names[usize::from(floor)]));
            json!({ "id": id, "time": time, "x": position.x, "y": position.y, "floor": floor })
        };
        self.incapacitated =
            occupants::incapacitated(simulation).into_iter().take(MOST_LISTED).map(entry).collect();
        if self.replay.last_time() != Some(simulation.time()) {
            let locator = simulation.locator();
            simulation.sample(|person| self.replay.add(&[Row::of(&person, &locator)]));
            // No thinning drops a frame 0.
            self.replay.end_frame(0, simulation.time());
        }
    }

    pub fn write(mut self, folder: &Folder, summary: &Summary) -> Result<()> {
        // People may have been added.
        scene::add_groups(&mut self.scene.groups, &self.setup);
        self.replay.people = self.setup.enrolled();
        // The maps also get what the replay has left.
        let inputs = inputs::of(&self.setup);
        let taken =
            RESERVE + script_json(&inputs).len() + self.outline.len() + self.replay.size().div_ceil(3) * 4;
        let (crowding, maps) = self
            .crowding
            .finish(summary.simulated_seconds, PAGE_BYTES.saturating_sub(taken).max(RESERVE / 4))
            .map_err(|cause| OutputError::at(folder.path())(cause.into()))?;
        let facts = script_json(&json!({
            "version": env!("CARGO_PKG_VERSION"),
            "seed": summary.seed.to_string(),
            "summary": abridged(summary),
            "inputs": inputs,
            "incapacitated": self.incapacitated,
            "building": building_tables(summary),
            "walkable_area": self.setup.plan().is_enclosed().then(|| self.setup.plan().floor().size()),
            "origin": self.scene.origin,
            "replay": {
                "frame_stride": self.replay.frame_stride,
                "people_stride": self.replay.people_stride(),
                "speed_steps": replay::SPEED_STEPS,
                "force_steps": replay::FORCE_STEPS,
                "heights": self.replay.heights,
            },
            "density": crowding,
            "course": self.course.finish(),
            "departures": self.departures.finish(&self.setup, &self.scene, summary.people.total),
            "colours": { "speed": colours::SPEED_RAMP, "force": colours::FORCE_RAMP },
        }));
        folder.write_with("report.html", |page| {
            fill_in(page, [&facts, &self.outline, &maps], &self.replay, &self.setup)
        })
    }
}

/// One pass over the page, so that nothing that is filled in can be taken for a blank.
fn fill_in(
    page: &mut impl Write,
    [facts, outline, maps]: [&str; 3],
    replay: &Replay,
    setup: &Setup,
) -> io::Result<()> {
    for (at, piece) in PAGE.split("@@").enumerate() {
        match (at % 2, piece) {
            (1, "style") => page.write_all(STYLE.as_bytes())?,
            (1, "facts") => page.write_all(facts.as_bytes())?,
            (1, "plan") => page.write_all(outline.as_bytes())?,
            (1, "maps") => page.write_all(maps.as_bytes())?,
            (1, "replay") => {
                let mut encoder = EncoderWriter::new(&mut *page, &STANDARD);
                replay.write(setup, &mut encoder)?;
                encoder.finish()?;
            }
            // The modules become one, in which each sees what the others export.
            (1, "script") => {
                let mut lines = MODULES
                    .iter()
                    .flat_map(|module| module.lines())
                    .filter(|line| !line.starts_with("import "));
                lines.try_for_each(|line| {
                    writeln!(page, "{}", line.strip_prefix("export ").unwrap_or(line))
                })?;
            }
            _ => page.write_all(piece.as_bytes())?,
        }
    }
    Ok(())
}

/// JSON that cannot end the `<script>` that it stands in.
fn script_json(value: &Value) -> String {
    value.to_string().replace('<', "\\u003c")
}

/// The floors, stairs and lifts, which the page knows the names of.
fn building_tables(Summary { floors, stairs, lifts, .. }: &Summary) -> Value {
    let mut tables = json!({ "floors": floors, "stairs": stairs, "lifts": lifts });
    let rows = tables
        .as_object_mut()
        .into_iter()
        .flat_map(|tables| tables.values_mut())
        .filter_map(Value::as_array_mut);
    rows.flatten().filter_map(Value::as_object_mut).for_each(|row| drop(row.remove("name")));
    tables
}

/// The summary without what has no bound on its size.
fn abridged(summary: &Summary) -> Value {
    fn abridge(value: &mut Value) {
        match value {
            Value::String(text) => *text = clipped(text),
            Value::Array(items) => {
                items.truncate(MOST_LISTED);
                items.iter_mut().for_each(abridge);
            }
            Value::Object(entries) => entries.values_mut().for_each(abridge),
            _ => {}
        }
    }
    let mut value = json!(Summary {
        targets: Vec::new(),
        floors: Vec::new(),
        stairs: Vec::new(),
        lifts: Vec::new(),
        ..summary.clone()
    });
    abridge(&mut value);
    value
}
