//! A plan file by itself as a scenario, and the same written out so that it can be edited.

mod geojson;
mod toml;

use std::cell::RefCell;
use std::path::Path;

use serde_json::json;

use crate::Input;
use crate::error::{Place, Result};
use crate::files::{Files, Storage};
use crate::plan_file::{self, ALL_STARTS, Layer, Plan};
use crate::sections::geometry;
use crate::syntax::{self, Item};

/// One person to each 10 m², as in an office.
const DENSITY: f64 = 0.1;

/// What a plan file comes down to. No file is named after anything in it.
pub struct Import {
    pub scenario: String,
    pub floors: Vec<ImportedFloor>,
    pub warnings: Vec<String>,
    pub assumptions: Vec<String>,
}

pub struct ImportedFloor {
    /// `None` for a plan without floors.
    pub name: Option<String>,
    /// The name of its file, without the ending `.geojson`.
    pub stem: String,
    pub geojson: String,
}

/// The text of the scenario that a plan file stands for. It is JSON, so that no message gives a line of it
/// as one of the plan.
pub fn scenario_round(plan: &Path) -> Result<String> {
    let name = plan.file_name().and_then(|name| name.to_str());
    let name = name.ok_or_else(|| Place::file(plan.display()).error("its name is not Unicode; rename it"))?;
    let groups = [json!({ "name": "occupants", "area": ALL_STARTS, "density": DENSITY })];
    Ok(format!("{:#}\n", json!({ "version": 2, "geometry": { "file": name }, "groups": groups })))
}

/// Each of `settings` is `KEY=VALUE`, for the plan's units or layers.
pub fn import(path: &Path, settings: &[String]) -> Result<Import> {
    if !plan_file::is_plan(path) {
        return Err(Place::file(path.display())
            .error("a plan's name must end in .ifc, .ifczip, .dxf, .geojson or .wkt"));
    }
    let Input { label, text, folder } = Input::read(path)?;
    let mut root = syntax::parse(&label, &text, None)?;
    for setting in settings {
        if !["geometry.units", "geometry.layers"].iter().any(|key| setting.trim_start().starts_with(key)) {
            let cause =
                "only geometry.units and geometry.layers can be set here; edit the scenario for the rest";
            return Err(Place::file(format!("--set {}", crate::error::excerpt(setting))).error(cause));
        }
        syntax::apply(&mut root, setting)?;
    }
    let table = Item::root(&label, &root).any_table()?.need("geometry")?.table(&geometry::KEYS)?;
    let (files, mut warnings) =
        (Files { folder: &folder, storage: Storage::Disk, records: &RefCell::default() }, Vec::new());
    let plan = geometry::plan(&table, files, &mut warnings)?
        .ok_or_else(|| table.item.error("this names no plan"))?;
    let floor = |(number, storey): (usize, &plan_file::Storey)| ImportedFloor {
        name: storey.name.clone(),
        stem: format!("floor-{number}"),
        geojson: geojson::of(&storey.drawing),
    };
    let floors = Vec::from_iter((1..).zip(&plan.storeys).map(floor));
    let scenario = format!("version = 2\n\n{}\n{}", toml::site(&plan, &floors), crowd(&plan, &mut warnings));
    Ok(Import { scenario, floors, warnings, assumptions: plan.assumptions })
}

/// The occupants, or as a comment what they lack.
fn crowd(plan: &Plan, warnings: &mut Vec<String>) -> String {
    let has = |layer: Layer| plan.storeys.iter().any(|storey| storey.drawing.on(layer).next().is_some());
    let occupants =
        format!("[[groups]]\nname = \"occupants\"\narea = \"{ALL_STARTS}\"\ndensity = {DENSITY}\n");
    let lack = match (has(Layer::Exits), has(Layer::Starts)) {
        (true, true) => return format!("# One person to each 10 m² of the start areas.\n{occupants}"),
        (false, _) => "The plan has no exit. Add [[targets]], and then people",
        (true, false) => "The plan has no start area. Add people, with an `area` of your own",
    };
    warnings.push(plan.place.warning(format!("the scenario has no people yet. {lack}")));
    format!("# {lack}:\n{}", String::from_iter(occupants.lines().map(|line| format!("# {line}\n"))))
}
