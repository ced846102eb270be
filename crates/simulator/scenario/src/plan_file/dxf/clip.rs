//! The boundary that `XCLIP` puts round a block or an external reference.

use glam::DVec3;
use jostle_geometry::{Area, Filling, Outline, Ring, signed_size};
use jostle_model::Vec2;

use super::axes::Axes;
use super::document::Document;
use super::entities::check_points;
use super::groups::{Groups, Reading};
use crate::plan_file::sketch::{Form, segments};

pub struct Clip {
    area: Area,
    /// Then it hides what is inside.
    is_inverted: bool,
}

impl Clip {
    /// That of an `INSERT`, if it has one and that is switched on. `axes` are those of its block.
    pub fn of(insert: Groups, document: &Document, axes: Axes, work: &mut usize) -> Reading<Option<Self>> {
        let Some(filter) = extension(insert, &["ACAD_FILTER", "SPATIAL"], document, work) else {
            return Ok(None);
        };
        if filter.number_or(71, 1.0)? == 0.0 {
            return Ok(None);
        }
        // The last matrix but one undoes the insertion as it was when the boundary was drawn.
        let numbers = filter.numbers(40)?;
        let matrix =
            numbers.len().checked_sub(24).map(|at| &numbers[at..]).ok_or("its clip lacks a matrix")?;
        let place = |point: Vec2| {
            axes.apply(DVec3::from(
                [0, 4, 8].map(|row| matrix[row] * point.x + matrix[row + 1] * point.y + matrix[row + 3]),
            ))
        };
        let ring = |groups: Groups| -> Reading<Ring> {
            let points = Vec::from_iter(groups.points(10)?.into_iter().map(DVec3::truncate));
            let points = if let [a, b] = points[..] { Outline::rectangle(a, b).outer } else { points };
            let points = Vec::from_iter(points.into_iter().map(place));
            check_points(points.iter().copied()).map(|()| points)
        };
        let mut boundary = ring(filter)?;
        // An inverted clip has two: the hole, and what is left of the block's extent.
        let record = extension(filter, &["ACAD_XREC_ROUNDTRIP"], document, work);
        let inverted = record
            .and_then(|record| record.runs(102).find(|part| part.head() == "ACAD_INVERTEDCLIP_ROUNDTRIP"));
        if let Some(other) = inverted.map(ring).transpose()?.filter(|other| other.len() > 2) {
            let reach = |ring: &Ring| signed_size(&jostle_geometry::convex_hull(ring)).abs();
            boundary = if reach(&other) < reach(&boundary) { other } else { boundary };
        }
        let area = Area::filled(&[boundary], Filling::EvenOdd).map_err(|cause| cause.to_string())?;
        if area.is_empty() {
            return Err("its clip encloses no area".into());
        }
        Ok(Some(Self { area, is_inverted: inverted.is_some() }))
    }

    pub fn corners(&self) -> usize {
        self.area.edges().len()
    }

    /// What is still seen of a form.
    pub fn apply(&self, form: Form) -> Reading<Vec<Form>> {
        let rings = match &form {
            Form::Line(line) => return Ok(self.cut(line)),
            Form::Loop(ring) => vec![ring.clone()],
            Form::Fill(outlines) => outlines.iter().flat_map(Outline::rings).cloned().collect(),
        };
        let whole = Area::filled(&rings, Filling::NonZero).map_err(|cause| cause.to_string())?;
        if whole.is_empty() {
            return Ok(rings
                .iter()
                .flat_map(|ring| self.cut(&crate::plan_file::sketch::round(ring)))
                .collect());
        }
        let seen = if self.is_inverted { whole.without(&self.area) } else { whole.within(&self.area) };
        let (outlines, is_loop) = (seen.outlines(), matches!(form, Form::Loop(_)));
        Ok(if seen.size() >= whole.size() * (1.0 - 1e-9) {
            vec![form]
        } else if is_loop && outlines.iter().all(|outline| outline.holes.is_empty()) {
            outlines.into_iter().map(|outline| Form::Loop(outline.outer)).collect()
        } else {
            Vec::from_iter((!seen.is_empty()).then_some(Form::Fill(outlines)))
        })
    }

    fn cut(&self, line: &[Vec2]) -> Vec<Form> {
        let mut lines = Vec::<Vec<Vec2>>::new();
        for piece in segments(line) {
            let slack = 1e-9 * piece.length();
            let edges = self.area.edges().iter();
            let touches =
                edges.clone().map(|edge| edge.start).filter(|&corner| piece.distance(corner) <= slack);
            let mut stops = Vec::from_iter(edges.filter_map(|edge| piece.crossing(edge)).chain(touches));
            stops.sort_by(|a, b| a.distance(piece.start).total_cmp(&b.distance(piece.start)));
            let mut stops = [&[piece.start], &stops[..], &[piece.end]].concat();
            stops.dedup();
            for part in segments(&stops) {
                // A wall along the boundary stays.
                let is_on_edge = self.area.nearest(part.middle()).distance(part.middle()) <= slack;
                match lines.last_mut() {
                    _ if !is_on_edge && self.area.contains(part.middle()) == self.is_inverted => {}
                    Some(last) if last.last() == Some(&part.start) => last.push(part.end),
                    _ => lines.push(vec![part.start, part.end]),
                }
            }
        }
        lines.into_iter().map(Form::Line).collect()
    }
}

/// The object at this path in a record's extension dictionary. `work` counts the groups that are searched.
fn extension<'a>(
    owner: Groups<'a>,
    path: &[&str],
    document: &'a Document,
    work: &mut usize,
) -> Option<Groups<'a>> {
    let handle = owner.runs(102).find(|part| part.head() == "{ACAD_XDICTIONARY")?.get(360)?;
    let mut object = |handle| document.object(handle).inspect(|object| *work += object.groups.len());
    path.iter().try_fold(object(handle)?, |dictionary, key| {
        let entry = dictionary.runs(3).find(|entry| entry.head() == *key)?;
        object(entry.get(350).or(entry.get(360))?)
    })
}
