//! A floor as its file has it, before anything is joined, repaired or inferred.

use jostle_geometry::{Outline, Ring};
use jostle_model::Vec2;

use super::drawing::{Layer, Shape, bounds};
use crate::error::Place;

/// The search for gaps and rooms ignores details below this size, in m, which finely cut curves are full of.
pub const DETAIL: f64 = 0.002;

#[derive(Clone)]
pub enum Form {
    /// Two points or more.
    Line(Vec<Vec2>),
    /// A closed line. Among walls, it may be a column or go round a room.
    Loop(Ring),
    /// What is surely filled, such as a hatch.
    Fill(Vec<Outline>),
}

#[derive(Clone)]
pub struct Figure {
    pub layer: Layer,
    pub name: Option<String>,
    pub form: Form,
    pub place: Place,
}

#[derive(Default)]
pub struct Sketch {
    pub figures: Vec<Figure>,
    /// Whether its lines are loose pieces that are to be joined, as in a CAD drawing.
    pub is_loose: bool,
    /// Whether its floor is a guess, from polygons that have no layer.
    pub is_unmarked: bool,
    /// Whether it has an indoor map's rooms, whose doors tell which have a way out.
    pub has_rooms: bool,
    /// Whether it is a level above or below the ground.
    pub is_aloft: bool,
}

impl Form {
    pub fn points(&self) -> impl Iterator<Item = Vec2> {
        let (line, outlines): (&[Vec2], &[Outline]) = match self {
            Self::Line(points) | Self::Loop(points) => (points, &[]),
            Self::Fill(outlines) => (&[], outlines),
        };
        line.iter().copied().chain(outlines.iter().flat_map(Outline::corners))
    }

    pub fn bounds(&self) -> (Vec2, Vec2) {
        bounds(self.points()).unwrap_or_default()
    }

    pub fn transform(&mut self, change: impl Fn(Vec2) -> Vec2) {
        match self {
            Self::Line(points) | Self::Loop(points) => points.iter_mut().for_each(|at| *at = change(*at)),
            Self::Fill(outlines) => outlines.iter_mut().for_each(|outline| *outline = outline.map(&change)),
        }
    }

    /// A line is closed for this.
    pub fn into_outlines(self) -> Vec<Outline> {
        match self {
            Self::Line(outer) | Self::Loop(outer) => vec![Outline { outer, holes: Vec::new() }],
            Self::Fill(outlines) => outlines,
        }
    }
}

impl Figure {
    pub fn new(layer: Layer, form: Form, place: &Place) -> Self {
        Self { layer, name: None, form, place: place.clone() }
    }

    pub fn with(&self, form: Form) -> Self {
        Self { name: self.name.clone(), ..Self::new(self.layer, form, &self.place) }
    }

    pub fn is_line(&self) -> bool {
        matches!(self.form, Form::Line(_))
    }

    pub fn into_shape(self) -> Shape {
        Shape { layer: self.layer, name: self.name, outlines: self.form.into_outlines(), place: self.place }
    }
}

/// Those of the floor, or else of the walls. They tell the units.
pub fn extent<'a>(figures: impl Iterator<Item = &'a Figure> + Clone) -> Option<(Vec2, Vec2)> {
    let of =
        |layer| bounds(figures.clone().filter(|one| one.layer == layer).flat_map(|one| one.form.points()));
    of(Layer::Walkable).or_else(|| of(Layer::Obstacles))
}

/// Without the first corner again at its end.
pub fn open_ring(mut ring: Ring) -> Ring {
    while ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    ring
}

/// The line that goes once round a ring.
pub fn round(ring: &[Vec2]) -> Vec<Vec2> {
    ring.iter().chain(ring.first()).copied().collect()
}

pub fn segments(line: &[Vec2]) -> impl Iterator<Item = jostle_model::Segment> {
    line.windows(2).map(|ends| jostle_model::Segment::new(ends[0], ends[1]))
}

pub fn length(line: &[Vec2]) -> f64 {
    segments(line).map(|piece| piece.length()).sum()
}
