//! The scenario format, one section at a time.

mod building;
mod features;
pub mod geometry;
mod groups;
mod hazards;
mod placing;
mod profiles;
mod routes;
pub mod shapes;
pub mod simulation;

use std::sync::Arc;

use jostle_model::Layout;

use self::building::Floors;
use self::shapes::Shapes;
use crate::Settings;
use crate::draft::{Draft, Geometry, Places};
use crate::error::Result;
use crate::files::Files;
use crate::plan_file::Marks;
use crate::syntax::{Item, Table};

/// Version 2 differs only in the default step.
const LATEST_VERSION: u64 = 2;

pub fn read(root: Item, files: Files) -> Result<Draft> {
    let root = root.table(&[
        "version",
        "simulation",
        "parameters",
        "geometry",
        "floors",
        "stairs",
        "stairwells",
        "lifts",
        "targets",
        "profiles",
        "groups",
        "sources",
        "zones",
        "doors",
        "hazards",
        "measuring_lines",
        "measuring_areas",
    ])?;
    let known = |item: &Item| {
        let version = item.whole(LATEST_VERSION).ok().filter(|&version| version > 0);
        version.ok_or_else(|| item.expected("1 or 2, the versions that this release of jostle reads"))
    };
    let (mut shapes, mut places, mut warnings) = (Shapes::default(), Places::default(), Vec::new());
    let settings = simulation::read(&root, root.read("version", known)?.unwrap_or(1), &mut warnings)?;
    let (geometry, marks) = site(&root, &settings, files, &mut shapes, &mut warnings)?;
    let (mut features, exits) = features::read(&root, marks, &mut shapes, &mut places)?;
    features.hazards =
        hazards::read(&root.each("hazards")?, files, &mut shapes, &mut places.hazards, &mut warnings)?;
    let targets = Vec::from_iter(features.targets.iter().map(|target| target.name.as_str()));
    let profiles = profiles::Profiles::read(&root, &targets, features.building.is_some(), &mut warnings)?;
    let routes = routes::Routes::new(&features, exits);
    let groups = groups::Reader {
        files,
        model: &settings.model,
        shapes: &mut shapes,
        routes,
        profiles: &profiles,
        warnings: &mut warnings,
    }
    .read(&root)?;
    let (local_origin, profiles) = (shapes.local_origin, profiles.names);
    Ok(Draft { settings, local_origin, geometry, features, places, groups, profiles, warnings })
}

/// Floors, or else one plane. A building goes into `shapes`.
fn site(
    root: &Table,
    settings: &Settings,
    files: Files,
    shapes: &mut Shapes,
    warnings: &mut Vec<String>,
) -> Result<(Geometry, Marks)> {
    let listed = root.each("floors")?;
    let (floors, place) = if listed.is_empty() {
        let Some(table) = root.read("geometry", |item| item.table(&geometry::KEYS))? else {
            building::refuse_ways_up(root)?;
            return Ok((Geometry { place: root.item.place(), ..Geometry::default() }, Marks::default()));
        };
        match geometry::plan(&table, files, warnings)? {
            Some(plan) if plan.has_floors() => {
                let place = table.item.place();
                (Floors::Planned(plan, table), place)
            }
            plan => {
                building::refuse_ways_up(root)?;
                return geometry::of_table(
                    &table,
                    plan.as_ref().map(|plan| &plan.storeys[0].drawing),
                    shapes,
                );
            }
        }
    } else {
        root.one_of(&["geometry", "floors"])?;
        (Floors::Listed(listed), root.need("floors")?.place())
    };
    let reach = Layout::reach_for(settings.cutoff_at_joints([]).min(Layout::LONGEST_CUTOFF));
    let (building, marks) = building::read(root, floors, reach, files, shapes, warnings)?;
    shapes.local_origin.building = Some(Arc::new(building));
    Ok((Geometry { place, ..Geometry::default() }, marks))
}
