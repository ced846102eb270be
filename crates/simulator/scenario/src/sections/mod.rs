//! The scenario format, one section at a time.

mod features;
mod geometry;
mod groups;
mod routes;
pub mod shapes;
pub mod simulation;

use crate::draft::{Draft, Places};
use crate::error::Result;
use crate::files::Files;
use crate::syntax::Item;

const VERSION: u64 = 1;

pub fn read(root: Item, files: Files) -> Result<Draft> {
    let root = root.table(&[
        "version",
        "simulation",
        "parameters",
        "geometry",
        "targets",
        "groups",
        "sources",
        "zones",
        "doors",
        "measuring_lines",
        "measuring_areas",
    ])?;
    if let Some(version) = root.get("version").filter(|version| version.whole(VERSION) != Ok(VERSION)) {
        return Err(
            version.expected(format!("{VERSION}, the only version that this release of jostle reads"))
        );
    }
    let settings = simulation::read(&root)?;
    let (mut shapes, mut places, mut warnings) = (shapes::Shapes::default(), Places::default(), Vec::new());
    let (geometry, marks) = geometry::read(&root, files, &mut shapes, &mut warnings)?;
    let (features, exits) = features::read(&root, marks, &mut shapes, &mut places)?;
    let routes = routes::Routes::new(&features.targets, exits);
    let groups = groups::Reader {
        files,
        model: &settings.model,
        shapes: &mut shapes,
        routes,
        warnings: &mut warnings,
    }
    .read(&root)?;
    Ok(Draft { settings, local_origin: shapes.local_origin, geometry, features, places, groups, warnings })
}
