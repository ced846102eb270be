//! `[geometry]`, whose keys a floor has too.

use jostle_geometry::Area;

use super::shapes::Shapes;
use crate::draft::Geometry;
use crate::error::Result;
use crate::files::Files;
use crate::plan_file::{self, Marks, Options};
use crate::syntax::Table;

pub const KEYS: [&str; 7] = ["walkable", "file", "units", "layers", "obstacles", "walls", "periodic_x"];

pub fn read(
    root: &Table,
    files: Files,
    shapes: &mut Shapes,
    warnings: &mut Vec<String>,
) -> Result<(Geometry, Marks)> {
    match root.read("geometry", |item| item.table(&KEYS))? {
        Some(table) => of_table(&table, files, shapes, warnings),
        None => Ok((Geometry { place: root.item.place(), ..Geometry::default() }, Marks::default())),
    }
}

pub fn of_table(
    table: &Table,
    files: Files,
    shapes: &mut Shapes,
    warnings: &mut Vec<String>,
) -> Result<(Geometry, Marks)> {
    let (mut obstacles, mut walls, mut marks) = (Vec::new(), Vec::new(), Marks::default());
    let options = Options::read(table)?;
    let walkable = match table.one_of(&["walkable", "file"])? {
        Some(("walkable", item)) => Some(shapes.area(&item)?),
        Some((_, item)) => {
            let plan =
                plan_file::read(&files.named(item.text()?), &options, &mut shapes.local_origin, warnings)?;
            (marks, walls) = (plan.marks, plan.walls);
            obstacles.push(plan.obstacles);
            Some(plan.walkable)
        }
        None => None,
    };
    for item in table.each("obstacles")? {
        obstacles.push(shapes.area(&item)?);
    }
    walls.extend(shapes.walls(table)?);
    let periodic = table.read("periodic_x", |item| item.flag())?.unwrap_or(false);
    if periodic && walkable.is_none() {
        return Err(table.need("periodic_x")?.error("this needs a `walkable` area, whose edges it joins"));
    }
    let obstacles = Area::union(&Vec::from_iter(&obstacles));
    Ok((Geometry { place: table.item.place(), walkable, obstacles, walls, periodic }, marks))
}
