//! What follows from the walls: the floor, the way out, where people start, and the rooms with no way out.

use jostle_geometry::{
    Area, Enclosure, LARGEST_SITE, LONGEST_WALLS, WIDEST_OPENING, around, boxed, simplified_line,
};
use jostle_model::Segment;
use rstar::RTree;

use super::drawing::{ALL_STARTS, Drawing, Layer, bounds};
use super::problems::Problems;
use super::sketch::{DETAIL, segments};
use crate::error::{Place, Result};

/// The target round a building that has no floor of its own.
const OUTSIDE: &str = "outside";
/// The floor reaches this far past the walls, and `outside` keeps that far from them, in m.
const MARGIN: f64 = 3.0;
const CLEARANCE: f64 = 1.0;
/// A way out is wide enough for a body of this radius, in m, as that of the default model is.
const BODY: f64 = 0.2;
/// An exit that no body can touch is widened by this, in m.
const WIDENING: f64 = 0.35;
/// A closed space is a room if it has this size, in m², and somewhere that width, in m. The rest are shafts.
const SMALLEST_ROOM: f64 = 1.5;
const NARROWEST_ROOM: f64 = 0.9;
/// With a smaller share of the inside in rooms, the scale is probably wrong.
const USABLE: f64 = 0.75;

/// Adds all that is inferred. Returns the size of the inside that has a way out, if that can be told. A level
/// that `is_aloft` has no ground round it.
pub fn infer(
    drawing: &mut Drawing,
    is_aloft: bool,
    file: &Place,
    problems: &mut Problems,
) -> Result<Option<f64>> {
    let lines = Vec::from_iter(drawing.walls.iter().map(|(line, _)| simplified_line(line, DETAIL)));
    let (solids, has_exits) =
        (drawing.area(Layer::Obstacles).simplified(DETAIL), drawing.on(Layer::Exits).next().is_some());
    let walls =
        || Vec::from_iter(lines.iter().flat_map(|line| segments(line)).chain(solids.edges().iter().copied()));
    let mut enclosure = drawing.bounds().is_none().then(|| enclose(&walls(), file)).transpose()?;
    if let Some(Enclosure { inside, .. }) = enclosure.take_if(|_| is_aloft) {
        drawing.add(Layer::Walkable, None, &inside, file);
    }
    match &enclosure {
        Some(enclosure) => surround(drawing, enclosure, file),
        None if !has_exits => return Ok(None),
        None => {}
    }
    // Where the centre of a body can be. Each part of it is a space of its own.
    let free = drawing.area(Layer::Walkable).without(&solids).grown(-BODY, &lines);
    let spaces = Vec::from_iter(free.parts());
    let is_open = reach_exits(drawing, &spaces, problems);
    let within = |wanted: bool| {
        let spaces =
            spaces.iter().zip(&is_open).filter(|(_, is_open)| **is_open == wanted).map(|(space, _)| space);
        let is_room = |space: &&Area| wanted || !space.grown(BODY - NARROWEST_ROOM / 2.0, &[]).is_empty();
        // Just short of the walls, so that neighbouring rooms stay apart.
        Area::side_by_side(spaces.filter(is_room).cloned()).grown(BODY - 0.004, &[]).simplified(DETAIL)
    };
    let inside =
        |area: &Area| enclosure.as_ref().map_or(area.clone(), |enclosure| area.within(&enclosure.inside));
    let reached = within(true);
    let (open, sealed) =
        (without_scraps(&inside(&reached), 0.25), without_scraps(&inside(&within(false)), SMALLEST_ROOM));

    let drawn = drawing.area(Layer::Starts);
    let starts = if drawn.is_empty() { open.clone() } else { reached.within(&drawn) };
    let mut starts = without_scraps(&starts.without(&drawing.area(Layer::Exits)), 0.01);
    // With no way out at all, placing people is to fail, unless the scenario has targets or stairs of its own.
    if starts.is_empty() {
        starts = if drawn.is_empty() { sealed.clone() } else { drawn };
    }
    if starts.is_empty() && enclosure.is_some() {
        let (min, max) = drawing.bounds().unwrap_or_default();
        let [width, depth] = (max - min - 2.0 * MARGIN).to_array();
        return Err(file.error(format!(
            "its walls measure {width:.1} × {depth:.1} m and enclose no room; check `units` and `layers`, or draw the floor on a layer `walkablearea`"
        )));
    }
    for (number, shape) in (1..).zip(drawing.shapes.iter_mut().filter(|shape| shape.layer == Layer::Starts)) {
        if shape.name.get_or_insert_with(|| format!("start{number}")) != ALL_STARTS {
            shape.layer = Layer::Areas;
        }
    }
    drawing.shapes.retain(|shape| shape.layer != Layer::Starts);
    drawing.add(Layer::Starts, Some(ALL_STARTS), &starts, file);
    drawing.add(Layer::Sealed, None, &sealed, file);
    if let Some(enclosure) = enclosure {
        warn_of_openings(&enclosure, &reached, has_exits, file, problems);
        let share = (open.size() + sealed.size()) / enclosure.inside.without(&solids).size();
        if share < USABLE {
            let share = 100.0 * share;
            problems.warn(
                file,
                format!(
                    "only {share:.0}% of the space between its walls is wide enough for people; check `units`"
                ),
            );
        }
    }
    Ok(Some(open.size()))
}

fn enclose(walls: &[Segment], file: &Place) -> Result<Enclosure> {
    let (min, max) = bounds(walls.iter().flat_map(|wall| [wall.start, wall.end])).unwrap_or_default();
    if (max - min).max_element() > LARGEST_SITE {
        return Err(file.error(format!(
            "its walls reach from ({:.0}, {:.0}) to ({:.0}, {:.0}), and without a floor the limit is {LARGEST_SITE} m; check `units`, and remove what lies far from the building",
            min.x, min.y, max.x, max.y
        )));
    }
    if walls.iter().map(Segment::length).sum::<f64>() > LONGEST_WALLS {
        let most = LONGEST_WALLS / 1e3;
        return Err(
            file.error(format!("its walls are over {most} km long, which is the limit; check `units`"))
        );
    }
    Enclosure::of(walls).map_err(|cause| file.error(cause))
}

/// Adds the floor and `outside`. Where exits are drawn, only a route that names it leads there.
fn surround(drawing: &mut Drawing, enclosure: &Enclosure, file: &Place) {
    let corners =
        drawing.shapes.iter().flat_map(|shape| &shape.outlines).flat_map(|outline| outline.corners());
    let ends = drawing.walls.iter().flat_map(|(line, _)| line).copied();
    let (min, max) = bounds(corners.chain(ends)).unwrap_or_default();
    let site = Area::rectangle(min - MARGIN, max + MARGIN);
    let outside = site.without(&enclosure.sheltered.simplified(0.05).grown(CLEARANCE, &[]));
    // A pocket that the building closes in is no part of it.
    let outside = outside.parts().find(|part| part.distance_to_bounds(min - MARGIN) < 0.01);
    drawing.add(Layer::Walkable, None, &site, file);
    let layer = if drawing.on(Layer::Exits).next().is_some() { Layer::Waypoints } else { Layer::Exits };
    if drawing.shapes.iter().all(|shape| shape.name.as_deref() != Some(OUTSIDE)) || layer == Layer::Exits {
        drawing.add(layer, Some(OUTSIDE), &outside.unwrap_or_default(), file);
    }
}

/// For each space, whether it has an exit. One that is drawn on a wall is widened to reach the floor beside it.
fn reach_exits(drawing: &mut Drawing, spaces: &[Area], problems: &mut Problems) -> Vec<bool> {
    let diagonal = |area: &Area| Segment::new(area.bounds().0, area.bounds().1);
    let boxes = RTree::bulk_load((0..).zip(spaces).map(|(at, space)| boxed(&diagonal(space), at)).collect());
    let touched = |exit: &Area| {
        let near =
            boxes.locate_in_envelope_intersecting(&around(&diagonal(exit), 0.0)).map(|space| space.data);
        Vec::from_iter(near.filter(|&at: &usize| spaces[at].within(exit).size() > 1e-4))
    };
    let mut is_open = vec![false; spaces.len()];
    for exit in drawing.shapes.iter_mut().filter(|shape| shape.layer == Layer::Exits) {
        let area = exit.area();
        let mut reached = touched(&area);
        if reached.is_empty() {
            let wider = area.grown(WIDENING, &[]);
            reached = touched(&wider);
            if reached.is_empty() {
                problems.count(
                    &exit.place,
                    "exit(s) that nobody can reach",
                    "off the floor, or inside a wall",
                );
            } else {
                exit.outlines = wider.outlines();
                problems.count(
                    &exit.place,
                    "exit(s) on a wall",
                    &format!("widened by {WIDENING} m to reach the floor"),
                );
            }
        }
        reached.into_iter().for_each(|at| is_open[at] = true);
    }
    is_open
}

fn without_scraps(area: &Area, least: f64) -> Area {
    Area::side_by_side(area.parts().filter(|part| part.size() >= least))
}

fn warn_of_openings(
    enclosure: &Enclosure,
    reached: &Area,
    has_exits: bool,
    file: &Place,
    problems: &mut Problems,
) {
    const MOST_TESTED: usize = 2000;
    let is_way = |gap: &&Segment| gap.length() > 2.0 * BODY && reached.contains(gap.middle());
    let widths =
        Vec::from_iter(enclosure.openings.iter().take(MOST_TESTED).filter(is_way).map(Segment::length));
    if widths.len() > 1 && !has_exits {
        let (count, total) = (widths.len(), widths.iter().sum::<f64>());
        problems.warn(file, format!(
            "people can leave by {count} gaps in the outer walls, {total:.1} m wide in all; if some are windows, add their layer to `layers.obstacles`"
        ));
    }
    if enclosure.doubtful > 10.0 {
        problems.warn(file, format!(
            "{:.0} m² lie behind openings wider than {WIDEST_OPENING} m, and are part neither of `{ALL_STARTS}` nor of `{OUTSIDE}`",
            enclosure.doubtful
        ));
    }
}
