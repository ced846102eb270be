//! What each feature adds to a sketch.

use super::features::{Feature, Role};
use crate::error::excerpt;
use crate::plan_file::drawing::Layer;
use crate::plan_file::formats::Options;
use crate::plan_file::problems::Problems;
use crate::plan_file::repair::stray;
use crate::plan_file::sketch::{Figure, Form};

/// Which features are the floor.
#[derive(Clone, Copy, PartialEq)]
pub enum Floor {
    Marked,
    /// An indoor map's outline of a level, where it has no rooms.
    Outline,
    /// The polygons that have none of our layers.
    Unmarked,
    /// None: it follows from the walls.
    Absent,
}

pub fn floor_role<'a>(
    features: impl IntoIterator<Item = &'a Feature<'a>> + Clone,
    options: &Options,
) -> Floor {
    let has = |wanted: &[Role]| {
        let mut features = features.clone().into_iter();
        features.any(|feature| wanted.contains(&feature.role) && !feature.parts.outlines.is_empty())
    };
    let is_unmarked = |feature: &Feature| {
        let is_passed_over = options.layers.is_set() && feature.labels().next().is_some();
        feature.role == Role::None && !feature.parts.outlines.is_empty() && !is_passed_over
    };
    if has(&[Role::On(Layer::Walkable), Role::Room, Role::Hall]) {
        Floor::Marked
    } else if has(&[Role::Outline]) {
        Floor::Outline
    } else if features.into_iter().any(is_unmarked) {
        Floor::Unmarked
    } else {
        Floor::Absent
    }
}

/// Doors have none. They are cut into the walls later.
pub fn figures(
    feature: &Feature,
    floor: Floor,
    has_levels: bool,
    options: &Options,
    problems: &mut Problems,
) -> Vec<Figure> {
    let (Feature { parts, place, name, role, .. }, is_mapped) = (feature, options.layers.is_set());
    let label =
        feature.labels().next().map_or("no layer".into(), |label| format!("the layer `{}`", excerpt(label)));
    let unknown = |noun: &str, fate: &str, problems: &mut Problems| {
        problems.count(
            place,
            &format!("{noun}(s) with {label}"),
            &format!("{fate}; the layers are {}", Layer::NAMES),
        );
    };
    let layer = match role {
        Role::Door { .. } => return Vec::new(),
        Role::On(layer) => *layer,
        Role::Room | Role::Hall => Layer::Walkable,
        Role::Outline if floor == Floor::Outline => Layer::Walkable,
        Role::Outline => {
            problems.count(
                place,
                "outline(s) of a level or a building",
                "left out, since the rooms are the floor",
            );
            return Vec::new();
        }
        Role::None if is_mapped && feature.labels().next().is_some() => return Vec::new(),
        Role::None => {
            let is_labelled = feature.labels().next().is_some();
            let is_astray = has_levels && feature.levels.is_empty() && !parts.outlines.is_empty();
            if is_astray || (floor != Floor::Unmarked && (is_labelled || !parts.outlines.is_empty())) {
                unknown("feature", "left out", problems);
                return Vec::new();
            } else if is_labelled && parts.points.is_empty() {
                unknown("feature", "taken as floor, or as a wall if it is a line", problems);
            }
            Layer::Walkable
        }
    };
    if !parts.points.is_empty() {
        if matches!(role, Role::On(Layer::Walkable | Layer::Exits)) {
            problems.refuse(place, "this must be a Polygon; a point has no size");
        } else {
            problems.count(place, "point(s)", "left out, since a point has no size");
        }
    }
    let figure = |layer, form| Figure { name: name.clone(), ..Figure::new(layer, form, place) };
    let line_layer = if matches!(role, Role::On(_)) { layer } else { Layer::Obstacles };
    let mut figures = Vec::new();
    for line in &parts.lines {
        if line.len() < 2 {
            problems.count(place, "line(s) of no length", "left out");
        } else if line_layer == Layer::Obstacles || (is_mapped && Layer::DRAWN.contains(&layer)) {
            figures.push(figure(line_layer, Form::Line(line.clone())));
        } else if line.len() > 3 && line.first() == line.last() {
            figures.push(figure(layer, Form::Loop(line[..line.len() - 1].to_vec())));
        } else if layer == Layer::Exits {
            problems.refuse(
                place,
                "this must be a Polygon; an exit may be a line only on a layer that `layers` names",
            );
        } else {
            stray(&figure(layer, Form::Line(line.clone())), problems);
        }
    }
    match &parts.outlines[..] {
        [] => {}
        [only] if only.holes.is_empty() => figures.push(figure(layer, Form::Loop(only.outer.clone()))),
        outlines => figures.push(figure(layer, Form::Fill(outlines.to_vec()))),
    }
    figures
}
