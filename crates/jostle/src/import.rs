use std::fs;
use std::path::Path;

use jostle_output::{OutputError, replace_file};
use jostle_scenario::Import;

use crate::{Error, Options, Overview, Scenario, Simulation};

const SCENARIO: &str = "scenario.toml";
const NOTES: &str = "notes.txt";

/// Writes a plan file as a scenario, with a drawing and a picture of each floor, and its notes. Each of `settings`
/// is `KEY=VALUE`. The overview has the warnings of both the plan and the scenario.
pub fn import(plan: &Path, settings: &[String], folder: &Path, overwrite: bool) -> Result<Overview, Error> {
    let import = jostle_scenario::import(plan, settings).map_err(Error::input)?;
    let of_floors = |ending: &str| {
        Vec::from_iter(import.floors.iter().map(|floor| folder.join(format!("{}.{ending}", floor.stem))))
    };
    let (drawings, pictures) = (of_floors("geojson"), of_floors("png"));
    let [scenario, notes] = [SCENARIO, NOTES].map(|name| folder.join(name));
    for file in [&scenario, &notes].into_iter().chain(&drawings).chain(&pictures) {
        if file.canonicalize().is_ok_and(|file| plan.canonicalize().is_ok_and(|plan| plan == file)) {
            return Err(Error::refusal(format!(
                "{}: this would replace the plan; choose another folder",
                file.display()
            )));
        }
        if !overwrite && file.symlink_metadata().is_ok() {
            let cause = "is there already; choose another folder, or replace it with --overwrite";
            return Err(Error::refusal(format!("{}: {cause}", file.display())));
        }
    }
    fs::create_dir_all(folder).map_err(OutputError::at(folder)).map_err(Error::output)?;
    for (file, floor) in drawings.iter().zip(&import.floors) {
        write(file, &floor.geojson)?;
    }
    write(&scenario, &import.scenario)?;
    // These may say why the scenario is refused.
    write(&notes, &notes_of(plan, &import, &import.warnings))?;
    let mut simulation = Simulation::new(&Scenario::from_file(&scenario)?, &Options::default())?;
    let (snapshot, mut overview) = (simulation.snapshot(), simulation.overview());
    for (file, floor) in pictures.iter().zip(&import.floors) {
        snapshot.save_view(file, floor.name.as_deref(), None)?;
    }
    // What is said of the drawings was said of the plan.
    overview
        .warnings
        .retain(|own| drawings.iter().all(|drawing| !own.starts_with(&drawing.display().to_string())));
    overview.warnings.splice(..0, import.warnings.iter().cloned());
    write(&notes, &notes_of(plan, &import, &overview.warnings))?;
    Ok(overview)
}

fn write(file: &Path, text: &str) -> Result<(), Error> {
    replace_file(file, |partial| fs::write(partial, text).map_err(OutputError::at(file)))
        .map_err(Error::output)
}

fn notes_of(plan: &Path, import: &Import, warnings: &[String]) -> String {
    let floors = import.floors.iter().map(|floor| {
        format!("{0}.geojson, {0}.png: {1}", floor.stem, floor.name.as_deref().unwrap_or("the plan"))
    });
    let sections = [
        ("Floors", &Vec::from_iter(floors)[..]),
        ("Left out, or in doubt", warnings),
        ("Assumed", &import.assumptions),
    ];
    let section = |(title, lines): (&str, &[String])| match lines {
        [] => format!("\n{title}: nothing\n"),
        _ => format!("\n{title}\n{}", String::from_iter(lines.iter().map(|line| format!("- {line}\n")))),
    };
    format!("Imported from {}\n{}", plan.display(), sections.map(section).concat())
}
