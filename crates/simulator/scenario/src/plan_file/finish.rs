//! From a sketch in metres to a final drawing.
//!
//! A plan that has a floor and JuPedSim's layers is taken at its word. Any other is an architect's: its walls are
//! closed, and what follows from them is added.

use jostle_geometry::{ShapeError, is_tangled, simplified_line};
use jostle_model::{Segment, Vec2};

use super::drawing::{Drawing, Layer};
use super::layers::LayerMap;
use super::problems::Problems;
use super::repair::{area_of, drop_lines, joined, mend};
use super::sketch::{DETAIL, Figure, Form, Sketch, round, segments};
use super::{exits, gaps, islands, rooms, sealed, walls};
use crate::error::{Place, Result};
use crate::limits;
use crate::local_origin::LocalOrigin;

/// Walls within this distance of each other, in m, make work for the search for rooms.
const CROWDING: f64 = 0.5;

/// After an error that `problems` has taken, the drawing is of no use.
pub fn finish(sketch: Sketch, map: &LayerMap, file: &Place, problems: &mut Problems) -> Result<Drawing> {
    check_size(&sketch.figures, file)?;
    let has_floor = sketch.figures.iter().any(|figure| figure.layer == Layer::Walkable);
    let is_architects = map.is_set() || !has_floor || sketch.has_rooms;
    let is_loose = sketch.is_loose || (is_architects && !sketch.has_rooms);
    if !is_loose && !is_architects {
        return as_given(sketch, file, problems);
    }
    let mut figures = sketch.figures;
    let [mut floors, mut obstacles, mut exits, mut starts, mut waypoints] = Layer::DRAWN.map(|layer| {
        let own = Vec::from_iter(figures.extract_if(.., |figure| figure.layer == layer));
        mended(if is_loose { joined(own, layer, problems) } else { own }, problems)
    });
    [&mut floors, &mut starts, &mut waypoints].into_iter().for_each(|own| drop_lines(own, problems));
    islands::drop_islands(&mut floors, sketch.is_unmarked, problems);
    let edges = edges(&obstacles, |line| simplified_line(&line, DETAIL));
    if is_architects && is_tangled(&edges, CROWDING) {
        return Err(file.error(format!("{}, and check `units`", ShapeError::Tangled)));
    }
    if map.maps(Layer::Exits) || !has_floor {
        exits = exits::from_lines(exits, &edges, problems);
    }
    drop_lines(&mut exits, problems);
    if is_architects {
        walls::open_rooms(&mut obstacles, &Vec::from_iter(exits.iter().chain(&starts)), has_floor, problems);
        close_gaps(&mut obstacles, file);
    } else {
        walls::open_outer_walls(&mut obstacles, &floors);
    }
    let all = [floors, obstacles, exits, starts, waypoints, mended(figures, problems)];
    let mut drawing = drawing_of(all.into_iter().flatten());
    let is_sound = !problems.has_errors() && has_floor == drawing.bounds().is_some();
    let open = if is_architects && is_sound {
        rooms::infer(&mut drawing, sketch.is_aloft, file, problems)?
    } else {
        None
    };
    conclude(drawing, open, file, problems)
}

/// Keeps the order and every number of all that is sound, so that a final drawing comes back as it was.
fn as_given(sketch: Sketch, file: &Place, problems: &mut Problems) -> Result<Drawing> {
    let mut figures = mended(sketch.figures, problems);
    islands::drop_islands(&mut figures, sketch.is_unmarked, problems);
    conclude(drawing_of(figures.into_iter()), None, file, problems)
}

fn conclude(drawing: Drawing, open: Option<f64>, file: &Place, problems: &mut Problems) -> Result<Drawing> {
    if drawing.corners() > limits::VERTICES {
        return Err(file.error(limits::too_many_vertices()));
    }
    if drawing.bounds().is_none() && !problems.has_errors() {
        return Err(file.error("its floor encloses no area"));
    }
    problems.warnings.extend(sealed::warning(&drawing, open).map(|cause| file.warning(cause)));
    Ok(drawing)
}

/// No Boolean operation may see a number that is out of bounds, or a tangle.
pub fn check_size(figures: &[Figure], file: &Place) -> Result<()> {
    if figures.iter().flat_map(|figure| figure.form.points()).nth(limits::VERTICES).is_some() {
        return Err(file.error(limits::too_many_vertices()));
    }
    let mut origin = LocalOrigin::default();
    let (floors, others): (Vec<_>, Vec<_>) =
        figures.iter().partition(|figure| figure.layer == Layer::Walkable);
    for figure in floors.into_iter().chain(others) {
        let mut points = figure.form.points();
        points
            .try_for_each(|point| origin.point(point).map(drop))
            .map_err(|cause| figure.place.error(cause))?;
    }
    let outlines = edges(figures.iter().filter(|figure| !figure.is_line()), |line| line);
    if is_tangled(&outlines, 0.0) { Err(file.error(ShapeError::Tangled)) } else { Ok(()) }
}

fn mended(figures: Vec<Figure>, problems: &mut Problems) -> Vec<Figure> {
    let mut sound = Vec::new();
    figures.into_iter().for_each(|figure| mend(figure, &mut sound, problems));
    sound
}

/// `change` gets each line and each ring.
fn edges<'a>(
    figures: impl IntoIterator<Item = &'a Figure>,
    change: fn(Vec<Vec2>) -> Vec<Vec2>,
) -> Vec<Segment> {
    let lines = figures.into_iter().flat_map(|figure| match &figure.form {
        Form::Line(line) => vec![line.clone()],
        Form::Loop(ring) => vec![round(ring)],
        Form::Fill(parts) => parts.iter().flat_map(|part| part.rings()).map(|ring| round(ring)).collect(),
    });
    lines.flat_map(|line| Vec::from_iter(segments(&change(line)))).collect()
}

fn close_gaps(obstacles: &mut Vec<Figure>, file: &Place) {
    let solids = area_of(obstacles.iter().filter(|figure| !figure.is_line())).simplified(DETAIL);
    let lines = obstacles.iter().filter_map(|figure| match &figure.form {
        Form::Line(line) => Some(&line[..]),
        _ => None,
    });
    let bridges = gaps::bridges(&Vec::from_iter(lines), &solids);
    let wall =
        |bridge: Segment| Figure::new(Layer::Obstacles, Form::Line(vec![bridge.start, bridge.end]), file);
    obstacles.extend(bridges.into_iter().map(wall));
}

fn drawing_of(figures: impl Iterator<Item = Figure>) -> Drawing {
    let mut drawing = Drawing::default();
    for figure in figures {
        match figure.form {
            Form::Line(line) => drawing.walls.push((line, figure.place)),
            _ => drawing.shapes.push(figure.into_shape()),
        }
    }
    drawing
}
