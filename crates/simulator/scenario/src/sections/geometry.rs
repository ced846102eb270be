//! `[geometry]`, whose keys a floor has too.

use jostle_geometry::Area;

use super::shapes::Shapes;
use crate::draft::Geometry;
use crate::error::{Place, Result};
use crate::files::Files;
use crate::plan_file::{self, Drawing, Marks, Options, Plan, PlanFile};
use crate::syntax::Table;

pub const KEYS: [&str; 7] = ["walkable", "file", "units", "layers", "obstacles", "walls", "periodic_x"];

/// What its `file` holds.
pub fn plan(table: &Table, files: Files, warnings: &mut Vec<String>) -> Result<Option<Plan>> {
    let options = Options::read(table)?;
    match table.one_of(&["walkable", "file"])? {
        Some(("file", item)) => plan_file::read(&files.named(item.text()?), &options, warnings).map(Some),
        _ => Ok(None),
    }
}

/// A floor of a plan file, by itself.
pub fn of_drawing(drawing: &Drawing, place: Place, shapes: &mut Shapes) -> Result<(Geometry, Marks)> {
    let PlanFile { walkable, obstacles, walls, marks } = plan_file::clean(drawing, &mut shapes.local_origin)?;
    Ok((Geometry { place, walkable: Some(walkable), obstacles, walls, periodic: false }, marks))
}

/// `drawing` is from the table's `file`.
pub fn of_table(table: &Table, drawing: Option<&Drawing>, shapes: &mut Shapes) -> Result<(Geometry, Marks)> {
    let place = table.item.place();
    let (mut geometry, marks) = match drawing {
        Some(drawing) => of_drawing(drawing, place, shapes)?,
        None => {
            let walkable = table.read("walkable", |item| shapes.area(item))?;
            (Geometry { place, walkable, ..Geometry::default() }, Marks::default())
        }
    };
    let mut obstacles = Vec::new();
    for item in table.each("obstacles")? {
        obstacles.push(shapes.area(&item)?);
    }
    if !obstacles.is_empty() {
        geometry.obstacles =
            Area::union(&Vec::from_iter([&geometry.obstacles].into_iter().chain(&obstacles)));
    }
    geometry.walls.extend(shapes.walls(table)?);
    geometry.periodic = table.read("periodic_x", |item| item.flag())?.unwrap_or(false);
    if geometry.periodic && geometry.walkable.is_none() {
        return Err(table.need("periodic_x")?.error("this needs a `walkable` area, whose edges it joins"));
    }
    Ok((geometry, marks))
}
