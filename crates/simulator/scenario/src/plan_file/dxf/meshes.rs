//! Faces in space, seen from above. One that stands upright is a line.

use jostle_geometry::{Filling, Ring, around, boxed, signed_size};
use jostle_model::{Segment, Vec2};
use rstar::RTree;

use super::entities::{Brush, check_points, fill};
use super::groups::{Groups, Reading, check_count};
use crate::plan_file::sketch::Form;

const NO_VERTEX: &str = "a face of this mesh names a vertex that it does not have";

/// A `MESH`. Its control faces stand for a smoothed one.
pub fn mesh(entity: Groups, brush: Brush) -> Reading<Vec<Form>> {
    let (vertices, faces) = entity.split_at(&[93]);
    let points = Vec::from_iter(vertices.points(10)?.into_iter().map(|point| brush.axes.apply(point)));
    let (list, mut rings) = (faces.split_at(&[94, 95]).0.numbers(90)?, Vec::new());
    check_count(list.len() / 2)?;
    let mut rest = &list[..list.len().min(faces.whole(93)? as usize)];
    while let Some((&count, after)) = rest.split_first() {
        let (face, after) = after.split_at_checked(count as usize).ok_or(NO_VERTEX)?;
        let corner = |&at: &f64| points.get(at as usize).copied().filter(|_| at >= 0.0);
        rings.push(face.iter().map(corner).collect::<Option<_>>().ok_or(NO_VERTEX)?);
        rest = after;
    }
    shadow(rings, brush)
}

pub fn polyface(records: &[Groups], brush: Brush) -> Reading<Vec<Form>> {
    let (mut points, mut faces) = (Vec::new(), Vec::new());
    for record in records {
        if record.whole(70)? & 64 != 0 || record.get(71).is_none() {
            points.push(brush.axes.apply(record.point(10)?));
        } else {
            // They count from 1, and a minus hides an edge.
            faces.push(
                (71..=74)
                    .map(|code| Ok(record.whole(code)?.unsigned_abs() as usize))
                    .collect::<Reading<Vec<_>>>()?,
            );
        }
    }
    let ring = |face: Vec<usize>| {
        face.into_iter().filter(|&at| at > 0).map(|at| points.get(at - 1).copied()).collect()
    };
    shadow(faces.into_iter().map(ring).collect::<Option<_>>().ok_or(NO_VERTEX)?, brush)
}

/// A polygon mesh of M × N vertices.
pub fn grid(header: Groups, vertices: &[Groups], brush: Brush) -> Reading<Vec<Form>> {
    let size = |codes: [i16; 2]| {
        Ok::<_, String>([header.whole(codes[0])? as usize, header.whole(codes[1])? as usize])
    };
    let fits = |[m, n]: &[usize; 2]| m.checked_mul(*n) == Some(vertices.len()) && !vertices.is_empty();
    // A smoothed one has other counts.
    let [m, n] = [size([71, 72])?, size([73, 74])?].into_iter().find(fits).ok_or(NO_VERTEX)?;
    let points =
        vertices.iter().map(|vertex| Ok(brush.axes.apply(vertex.point(10)?))).collect::<Reading<Vec<_>>>()?;
    let flags = header.whole(70)?;
    let (rows, columns) = (m - usize::from(flags & 1 == 0), n - usize::from(flags & 32 == 0));
    let quad = |i: usize, j: usize| {
        [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)].map(|(i, j)| points[i % m * n + j % n])
    };
    shadow((0..rows * columns).map(|at| quad(at / columns, at % columns).to_vec()).collect(), brush)
}

/// What faces cover, and the upright ones that stand outside of that.
pub fn shadow(faces: Vec<Ring>, brush: Brush) -> Reading<Vec<Form>> {
    /// Tests of a point against an edge.
    const MOST_WORK: usize = 50_000_000;
    check_count(faces.len())?;
    check_points(faces.iter().flatten().copied())?;
    let (mut level, mut upright) = (Vec::new(), Vec::new());
    for face in faces.into_iter().filter(|face| !face.is_empty()) {
        let furthest = |from: Vec2| {
            face.iter()
                .copied()
                .fold(from, |best, at| if at.distance(from) > best.distance(from) { at } else { best })
        };
        let line = Segment::new(furthest(face[0]), furthest(furthest(face[0])));
        if signed_size(&face).abs() > 1e-7 * line.length().powi(2) {
            level.push(face);
        } else if line.length() > 0.0 {
            upright.push(line);
        }
    }
    let area = brush.area(&level, Filling::Union)?;
    let edges = RTree::bulk_load(area.edges().iter().map(|edge| boxed(edge, *edge)).collect());
    let slack = brush.tolerance.min(area.bounds().0.distance(area.bounds().1) / 1e4);
    let can_search = upright.len() * area.edges().len() < MOST_WORK;
    brush.work.set(brush.work.get() + if can_search { upright.len() * area.edges().len() / 100 } else { 0 });
    let is_covered = |point: Vec2| {
        let mut near = edges.locate_in_envelope_intersecting(&around(&Segment::new(point, point), slack));
        near.any(|edge| edge.data.distance(point) <= slack) || (can_search && area.contains(point))
    };
    upright.retain(|line| {
        area.is_empty() || !(0..5).all(|step| is_covered(line.start.lerp(line.end, f64::from(step) / 4.0)))
    });
    let lines = upright.into_iter().map(|line| Form::Line(vec![line.start, line.end]));
    Ok(fill(&area).into_iter().chain(lines).collect())
}
