//! Splines, given by control points (NURBS) or by the points that they pass through.

use glam::DVec3;
use jostle_model::{Segment, Vec2};

use super::axes::Axes;
use super::groups::{Groups, Reading, check_count};
use crate::plan_file::drawing::bounds;

const HIGHEST_DEGREE: usize = 15;
/// A span is halved at most this often.
const DEEPEST: u32 = 8;

/// A `SPLINE` and the edge of a `HATCH` differ in these.
pub struct Codes {
    pub degree: i16,
    pub weights: i16,
}

/// `tolerance` is for the plan's coordinates, which the points come in.
pub fn trace(
    groups: Groups,
    codes: Codes,
    is_closed: bool,
    axes: Axes,
    tolerance: f64,
) -> Reading<Vec<Vec2>> {
    let placed =
        |code| Ok::<_, String>(Vec::from_iter(groups.points(code)?.into_iter().map(|at| axes.apply(at))));
    let (controls, mut fits) = (placed(10)?, placed(11)?);
    let (min, max) = bounds(controls.iter().chain(&fits).copied()).unwrap_or_default();
    let tolerance = tolerance.min(min.distance(max) / 50.0);
    if controls.len() > 1 {
        let degree = groups.number_or(codes.degree, 3.0)? as usize;
        return nurbs(&controls, groups.numbers(codes.weights)?, groups.numbers(40)?, degree, tolerance);
    }
    fits.dedup();
    let tangent = |code| groups.point(code).map(|along| axes.direction(along).try_normalize());
    through(fits, [tangent(12)?, tangent(13)?], is_closed, tolerance)
}

fn nurbs(
    controls: &[Vec2],
    mut weights: Vec<f64>,
    mut knots: Vec<f64>,
    degree: usize,
    tolerance: f64,
) -> Reading<Vec<Vec2>> {
    let count = controls.len();
    if !(1..=HIGHEST_DEGREE).contains(&degree) || count <= degree {
        return Err(format!("a spline of degree {degree} cannot have {count} control points"));
    }
    if weights.is_empty() {
        weights = vec![1.0; count];
    }
    if knots.is_empty() {
        knots.extend((0..=count + degree).map(|at| (at.clamp(degree, count) - degree) as f64));
    }
    if knots.len() != count + degree + 1 || !knots.is_sorted() || knots[degree] == knots[count] {
        return Err("the knots of this spline do not fit its control points".into());
    }
    if weights.len() != count || weights.iter().any(|&weight| weight <= 0.0) {
        return Err("a spline needs a positive weight for each control point, or none".into());
    }
    let mut points = Vec::new();
    for span in (degree..count).filter(|&span| knots[span] < knots[span + 1]) {
        // De Boor's algorithm, in homogeneous coordinates.
        let curve = |share: f64| {
            let (at, first) = (knots[span] + (knots[span + 1] - knots[span]) * share, span - degree);
            let mut row = [DVec3::ZERO; HIGHEST_DEGREE + 1];
            (0..=degree)
                .for_each(|k| row[k] = (controls[first + k] - controls[0]).extend(1.0) * weights[first + k]);
            for round in 1..=degree {
                for k in (round..=degree).rev() {
                    let (low, high) = (knots[first + k], knots[span + k + 1 - round]);
                    row[k] = row[k - 1].lerp(row[k], (at - low) / (high - low));
                }
            }
            controls[0] + row[degree].truncate() / row[degree].z
        };
        add_span(&mut points, &curve, tolerance)?;
    }
    Ok(points)
}

/// The cubic spline with chord lengths for its parameter, as CAD programs make it. An end without a tangent is natural.
fn through(
    mut fits: Vec<Vec2>,
    tangents: [Option<Vec2>; 2],
    is_closed: bool,
    tolerance: f64,
) -> Reading<Vec<Vec2>> {
    // A point's influence falls by a factor of almost four with each further one.
    const OVERLAP: usize = 12;
    if fits.len() < 2 {
        return Ok(Vec::new());
    }
    let mut spans = 0..fits.len() - 1;
    if is_closed && fits.len() > 2 {
        let ring = crate::plan_file::sketch::open_ring(fits);
        let count = ring.len();
        fits = (0..=count + 2 * OVERLAP).map(|at| ring[(at + OVERLAP * (count - 1)) % count]).collect();
        spans = OVERLAP..OVERLAP + count;
    }
    let last = fits.len() - 1;
    let (chord, slope) =
        (|at: usize| fits[at].distance(fits[at + 1]), |at: usize| (fits[at + 1] - fits[at]).normalize());
    // The Thomas algorithm gives the slope at each point.
    let mut rows = Vec::<(f64, Vec2)>::new();
    for at in 0..=last {
        let (before, own, after, sum) = match tangents {
            [Some(given), _] if at == 0 => (0.0, 1.0, 0.0, given),
            [_, Some(given)] if at == last => (0.0, 1.0, 0.0, given),
            _ if at == 0 => (0.0, 2.0, 1.0, 3.0 * slope(0)),
            _ if at == last => (1.0, 2.0, 0.0, 3.0 * slope(at - 1)),
            _ => {
                let (a, b) = (chord(at - 1), chord(at));
                (b, 2.0 * (a + b), a, 3.0 * (b * slope(at - 1) + a * slope(at)))
            }
        };
        let (factor, value) = rows.last().copied().unwrap_or_default();
        let pivot = own - before * factor;
        rows.push((after / pivot, (sum - before * value) / pivot));
    }
    (0..last).rev().for_each(|at| rows[at].1 = rows[at].1 - rows[at].0 * rows[at + 1].1);
    let mut points = Vec::new();
    for at in spans {
        let (from, to) = (fits[at], fits[at + 1]);
        let [leaving, arriving] = [at, at + 1].map(|end| rows[end].1 * chord(at) - (to - from));
        let hermite = |t: f64| from.lerp(to, t) + t * (1.0 - t) * ((1.0 - t) * leaving - t * arriving);
        add_span(&mut points, &hermite, tolerance)?;
    }
    Ok(points)
}

/// `curve` runs from 0 to 1.
fn add_span(points: &mut Vec<Vec2>, curve: &dyn Fn(f64) -> Vec2, tolerance: f64) -> Reading<()> {
    points.extend(points.is_empty().then(|| curve(0.0)));
    let mut pending = vec![(0.0, 1.0, 0)];
    while let Some((from, to, depth)) = pending.pop() {
        let chord = Segment::new(curve(from), curve(to));
        let strays = |share: &f64| chord.distance(curve(from + (to - from) * share)) > tolerance;
        if depth < DEEPEST && [0.5, 0.25, 0.75].iter().any(strays) {
            let middle = f64::midpoint(from, to);
            pending.extend([(middle, to, depth + 1), (from, middle, depth + 1)]);
        } else {
            points.push(chord.end);
        }
    }
    check_count(points.len())
}
