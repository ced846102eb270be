//! What each type of entity draws on the plan.

use std::cell::Cell;
use std::f64::consts::TAU;

use jostle_geometry::{Area, Filling, Ring};
use jostle_model::Vec2;

use super::axes::Axes;
use super::curves::{Pen, sweep};
use super::groups::{Groups, Reading, check_count};
use super::splines::{self, Codes};
use super::{hatches, meshes, polylines};
use crate::limits;
use crate::plan_file::drawing::Layer;
use crate::plan_file::sketch::Form;

const NOTES: [&str; 15] = [
    "TEXT",
    "MTEXT",
    "DIMENSION",
    "ARC_DIMENSION",
    "LEADER",
    "MLEADER",
    "MULTILEADER",
    "TOLERANCE",
    "POINT",
    "IMAGE",
    "WIPEOUT",
    "VIEWPORT",
    "XLINE",
    "RAY",
    "ACAD_TABLE",
];

/// How an entity is drawn.
#[derive(Clone, Copy)]
pub struct Brush<'a> {
    pub axes: Axes,
    /// For curves, in the plan's coordinates.
    pub tolerance: f64,
    pub layer: Layer,
    /// Counts the corners that Boolean operations take in.
    pub work: &'a Cell<usize>,
}

impl Brush<'_> {
    /// For the coordinates of its axes.
    pub fn pen(&self) -> Pen {
        Pen { tolerance: self.tolerance / self.axes.stretch() }
    }

    pub fn area(&self, rings: &[Ring], filling: Filling) -> Reading<Area> {
        let corners = rings.iter().map(Vec::len).sum();
        self.work.set(self.work.get() + corners);
        check_count(corners)?;
        check_points(rings.iter().flatten().copied())?;
        Area::filled(rings, filling).map_err(|cause| cause.to_string())
    }
}

/// The forms, and what becomes of the part that they do not show, if there is one.
pub fn draw(entity: Groups, brush: Brush) -> Reading<(Vec<Form>, Option<&'static str>)> {
    let (axes, mut loss) = (brush.axes, None);
    let mut forms = match entity.head() {
        "LINE" => vec![Form::Line(vec![axes.apply(entity.point(10)?), axes.apply(entity.point(11)?)])],
        "LWPOLYLINE" => polylines::light(entity, brush)?,
        "POLYLINE" => polylines::heavy(entity, brush)?,
        "MLINE" => {
            let (forms, is_cut) = polylines::multiline(entity, brush)?;
            loss = is_cut.then_some("read without the gaps that were cut into it; explode it to keep them");
            forms
        }
        kind @ ("CIRCLE" | "ARC") => {
            let (start, end) = (entity.number(50)?.to_radians(), entity.number(51)?.to_radians());
            let (start, turn) = if kind == "ARC" { (start, sweep(start, end)) } else { (0.0, TAU) };
            let own = axes.object(entity.normal()?, entity.number(30)?);
            let points = brush.pen().arc(entity.flat(10)?, entity.number(40)?, start, turn);
            vec![line_or_loop(points.into_iter().map(|point| own.flat(point)).collect(), kind == "CIRCLE")]
        }
        "ELLIPSE" => {
            let major = entity.point(11)?;
            let minor = entity.normal()?.cross(major) * entity.number_or(40, 1.0)?;
            let (start, end) = (entity.number(41)?, entity.number(42)?);
            let (centre, halves) =
                (axes.apply(entity.point(10)?), [major, minor].map(|half| axes.direction(half)));
            vec![Form::Line(Pen { tolerance: brush.tolerance }.ellipse(
                centre,
                halves,
                start,
                sweep(start, end),
            ))]
        }
        "SPLINE" => {
            let (codes, is_closed) = (Codes { degree: 71, weights: 41 }, entity.whole(70)? & 1 != 0);
            vec![line_or_loop(splines::trace(entity, codes, is_closed, axes, brush.tolerance)?, is_closed)]
        }
        // These list their corners in a zigzag.
        "SOLID" | "TRACE" => {
            vec![Form::Loop(corners(entity, [10, 11, 13, 12], axes.object(entity.normal()?, 0.0))?)]
        }
        "3DFACE" => meshes::shadow(vec![corners(entity, [10, 11, 12, 13], axes)?], brush)?,
        "MESH" => meshes::mesh(entity, brush)?,
        "HATCH" | "MPOLYGON" => hatches::hatch(entity, brush)?,
        kind if ["REGION", "BODY", "3DSOLID"].contains(&kind) || kind.ends_with("SURFACE") => {
            return Err(
                "regions, solids and surfaces cannot be read; explode them, or draw their outlines".into()
            );
        }
        kind if NOTES.contains(&kind) => return Ok((Vec::new(), Some("left out, as all notes are"))),
        _ => {
            return Ok((
                Vec::new(),
                Some("left out, since this type cannot be read; if it is a wall, explode it into lines"),
            ));
        }
    };
    check_points(forms.iter().flat_map(Form::points))?;
    forms.retain_mut(|form| match form {
        Form::Line(points) | Form::Loop(points) => {
            points.dedup();
            points.len() > 1
        }
        Form::Fill(_) => true,
    });
    let loss = if forms.is_empty() { Some("left out, for having no size") } else { loss };
    Ok((forms, loss))
}

/// A triangle may lack the fourth.
fn corners(entity: Groups, codes: [i16; 4], axes: Axes) -> Reading<Ring> {
    let given = codes.into_iter().filter(|&code| code != 13 || entity.get(code).is_some());
    given.map(|code| Ok(axes.apply(entity.point(code)?))).collect()
}

pub fn line_or_loop(points: Vec<Vec2>, is_closed: bool) -> Form {
    if is_closed { Form::Loop(points) } else { Form::Line(points) }
}

/// `None` for an empty one.
pub fn fill(area: &Area) -> Option<Form> {
    (!area.is_empty()).then(|| Form::Fill(area.outlines()))
}

pub fn check_points(mut points: impl Iterator<Item = Vec2>) -> Reading<()> {
    if points.all(|point| point.is_finite() && point.abs().max_element() <= 1e3 * limits::COORDINATE) {
        Ok(())
    } else {
        Err("one of its coordinates is not a number, or is absurdly large".into())
    }
}
