//! Polylines with their bulges and widths, and multilines.

use jostle_geometry::{Filling, Ring};
use jostle_model::{Segment, Vec2};

use super::axes::Axes;
use super::curves::Pen;
use super::entities::{Brush, fill, line_or_loop};
use super::groups::{Groups, Reading, check_count};
use super::meshes;
use crate::plan_file::drawing::Layer;
use crate::plan_file::sketch::Form;

/// A width up to this many times the tolerance of curves is only that of a pen.
const PEN_WIDTH: f64 = 2.0;
/// A sharper corner than with a mitre of this many half widths is cut off.
const MITRE_LIMIT: f64 = 4.0;

/// A straight piece, and its width at each end.
type Piece = (Segment, [f64; 2]);

pub fn light(entity: Groups, brush: Brush) -> Reading<Vec<Form>> {
    let axes = brush.axes.object(entity.normal()?, entity.number(38)?);
    let width = entity.number(43)?;
    flat(&Vec::from_iter(entity.runs(10)), entity.whole(70)? & 1 != 0, [width; 2], Brush { axes, ..brush })
}

/// A `POLYLINE` with its `VERTEX` records.
pub fn heavy(entity: Groups, brush: Brush) -> Reading<Vec<Form>> {
    let (header, mut vertices) = (entity.runs(0).next().unwrap_or(entity), Vec::new());
    for vertex in entity.runs(0).skip(1) {
        // The frame of a fitted spline is not drawn.
        vertices.extend((vertex.whole(70)? & 16 == 0).then_some(vertex));
    }
    let flags = header.whole(70)?;
    if flags & 64 != 0 {
        meshes::polyface(&vertices, brush)
    } else if flags & 16 != 0 {
        meshes::grid(header, &vertices, brush)
    } else if flags & 8 != 0 {
        let points = vertices.iter().map(|vertex| Ok(brush.axes.apply(vertex.point(10)?)));
        Ok(vec![line_or_loop(points.collect::<Reading<_>>()?, flags & 1 != 0)])
    } else {
        let axes = brush.axes.object(header.normal()?, header.number(30)?);
        flat(&vertices, flags & 1 != 0, [header.number(40)?, header.number(41)?], Brush { axes, ..brush })
    }
}

fn flat(vertices: &[Groups], is_closed: bool, widths: [f64; 2], brush: Brush) -> Reading<Vec<Form>> {
    let (points, pieces) = trace(vertices, is_closed, widths, brush.pen())?;
    let centre = line_or_loop(points.into_iter().map(|point| brush.axes.flat(point)).collect(), is_closed);
    let is_wide =
        |piece: &Piece| piece.1[0].max(piece.1[1]) * brush.axes.stretch() > PEN_WIDTH * brush.tolerance;
    // Round a floor or an exit, the line itself is the outline.
    let is_band =
        brush.layer == Layer::Obstacles || (brush.layer == Layer::Exits && !is_closed && vertices.len() == 2);
    if !is_band || !pieces.iter().any(is_wide) {
        return Ok(vec![centre]);
    }
    let placed = |ring: Ring| ring.into_iter().map(|point| brush.axes.flat(point)).collect();
    let rings = Vec::from_iter(band(&pieces, is_closed).into_iter().map(placed));
    let mut forms = Vec::from_iter(fill(&brush.area(&rings, Filling::Union)?));
    if is_closed || forms.is_empty() || !pieces.iter().all(is_wide) {
        forms.push(centre);
    }
    Ok(forms)
}

/// The points along a polyline, and the pieces between them. `widths` are for the vertices that state none.
pub fn trace(
    vertices: &[Groups],
    is_closed: bool,
    widths: [f64; 2],
    pen: Pen,
) -> Reading<(Vec<Vec2>, Vec<Piece>)> {
    let (mut points, mut pieces) = (Vec::new(), Vec::new());
    for (at, vertex) in vertices.iter().enumerate() {
        let first = points.len();
        points.push(vertex.flat(10)?);
        let Some(next) = vertices.get(at + 1).or(vertices.first().filter(|_| is_closed)) else { break };
        let end = next.flat(10)?;
        points.extend(pen.bulge(points[first], end, vertex.number(42)?));
        check_count(points.len())?;
        let own = [vertex.number_or(40, widths[0])?, vertex.number_or(41, widths[1])?];
        let [from, to] = if own == [0.0; 2] && vertex.head() != "VERTEX" { widths } else { own };
        let side = Vec::from_iter(points[first..].iter().copied().chain([end]));
        let width = |step: usize| (from + (to - from) * step as f64 / (side.len() - 1) as f64).abs();
        let chords = side.windows(2).enumerate().filter(|(_, ends)| ends[0] != ends[1]);
        pieces.extend(
            chords.map(|(step, ends)| (Segment::new(ends[0], ends[1]), [width(step), width(step + 1)])),
        );
    }
    Ok((points, pieces))
}

/// A trapezoid for each piece, and a mitre for each corner.
fn band(pieces: &[Piece], is_closed: bool) -> Vec<Ring> {
    let mut rings = Vec::new();
    for (at, &(line, [from, to])) in pieces.iter().enumerate() {
        let [start, end] = [from, to].map(|width| line.normal() * width / 2.0);
        // The line's own ends are corners too, so that the mitres leave no crack.
        rings.push(vec![
            line.start - start,
            line.end - end,
            line.end,
            line.end + end,
            line.start + start,
            line.start,
        ]);
        let Some(&(next, [width, _])) = pieces.get(at + 1).or(pieces.first().filter(|_| is_closed)) else {
            break;
        };
        let (sum, onward) = (line.normal() + next.normal(), next.normal() * width / 2.0);
        let mitre =
            Some(sum / sum.length_squared() * to.min(width)).filter(|_| sum.length() > 2.0 / MITRE_LIMIT);
        let outward = -line.normal().dot(next.end - next.start).signum();
        let offsets = [Some(Vec2::ZERO), Some(end), mitre, Some(onward)].into_iter().flatten();
        rings.push(offsets.map(|offset| line.end + offset * outward).collect());
    }
    rings
}

/// An `MLINE` is solid between its outermost lines.
pub fn multiline(entity: Groups, brush: Brush) -> Reading<(Vec<Form>, bool)> {
    let (mut ribs, mut is_cut) = (Vec::new(), false);
    for vertex in entity.runs(11) {
        let (at, mitre, mut offsets) = (vertex.point(11)?, vertex.point(13)?, Vec::new());
        for element in vertex.runs(74) {
            let parameters = element.numbers(41)?;
            offsets.extend(parameters.first());
            is_cut |= parameters.len() > 2;
        }
        let extremes = [f64::min, f64::max].map(|pick| offsets.iter().copied().reduce(pick).unwrap_or(0.0));
        ribs.push(extremes.map(|offset| brush.axes.apply(at + mitre * offset)));
    }
    let is_closed = entity.whole(71)? & 2 != 0;
    let middle = line_or_loop(ribs.iter().map(|[a, b]| a.midpoint(*b)).collect(), is_closed);
    ribs.extend(ribs.first().copied().filter(|_| is_closed));
    let quads = ribs.windows(2).map(|pair| vec![pair[0][0], pair[1][0], pair[1][1], pair[0][1]]);
    let is_outline = is_closed && brush.layer != Layer::Obstacles;
    Ok((
        vec![
            fill(&brush.area(&Vec::from_iter(quads), Filling::Union)?)
                .filter(|_| !is_outline)
                .unwrap_or(middle),
        ],
        is_cut,
    ))
}

/// The corners of a polyline that has no width.
pub fn outline(vertices: &[Groups], axes: Axes, pen: Pen) -> Reading<Ring> {
    Ok(trace(vertices, true, [0.0; 2], pen)?.0.into_iter().map(|point| axes.flat(point)).collect())
}
