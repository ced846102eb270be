//! Areas from rings that may cross themselves and each other, as those of drawings do.

use std::f64::consts::PI;

use geo::{ConvexHull, MultiPoint, MultiPolygon, Polygon, Simplify};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::solver::{Precision, Solver};
use i_overlay::float::overlay::OverlayOptions;
use i_overlay::float::simplify::SimplifyShape;
use jostle_model::Vec2;

use super::{ARC_STEP, Area, line, point, sides};
use crate::noding::is_tangled;
use crate::{Outline, Ring, ShapeError};

/// A line is offset in pieces of this many sides.
const PIECE: usize = 8;

/// What rings fill.
#[derive(Clone, Copy, PartialEq)]
pub enum Filling {
    /// What they wind round.
    NonZero,
    /// What lies inside an odd number of them.
    EvenOdd,
    /// What lies inside any of them, whichever way round it runs.
    Union,
}

impl Area {
    /// The corners that were given stay where they are, and a tangle is refused.
    pub fn filled(rings: &[Ring], filling: Filling) -> Result<Self, ShapeError> {
        let rings = || rings.iter().filter(|ring| ring.len() > 2);
        if rings().next().is_none() {
            return Ok(Self::default());
        }
        if is_tangled(&Vec::from_iter(rings().flat_map(|ring| sides(ring))), 0.0) {
            return Err(ShapeError::Tangled);
        }
        let contour = |ring: &Ring| {
            let mut contour = Vec::from_iter(ring.iter().map(Vec2::to_array));
            if filling == Filling::Union && signed_size(ring) < 0.0 {
                contour.reverse();
            }
            contour
        };
        let contours = Vec::from_iter(rings().map(contour));
        let rule = if filling == Filling::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero };
        Ok(Self::snapped(resolved(&contours, rule), rings().flatten().copied()))
    }

    /// Grown by `distance` with round corners, or shrunk if that is negative, and as far from `lines`.
    ///
    /// This is Chen and McMains's offsetting by winding numbers. The buffers of `geo` can panic on the slivers of drawings.
    pub fn grown(&self, distance: f64, lines: &[Vec<Vec2>]) -> Self {
        let outlines = self.outlines();
        let rings =
            outlines.iter().flat_map(Outline::rings).map(|ring| offset_curve(ring, distance, Join::Round));
        let pieces = lines.iter().flat_map(|line| {
            (1..line.len()).step_by(PIECE).map(|at| &line[at - 1..line.len().min(at + PIECE)])
        });
        let bands = bands(&mut Vec::from_iter(pieces), distance.abs()).into_iter();
        let holes = bands.map(|band| band.into_iter().rev().collect());
        let contours = Vec::from_iter(rings.chain(holes).filter(|contour| contour.len() > 2));
        Self::from_clean(resolved(&contours, FillRule::Positive))
    }
}

/// The rings round all that is within `distance` of the lines. This is a cascaded union: near neighbours are merged
/// first, since their curves would cross in the square of their number.
fn bands(lines: &mut [&[Vec2]], distance: f64) -> Vec<Vec<[f64; 2]>> {
    let contours = match lines {
        [] => Vec::new(),
        [line] => {
            let mut there_and_back = Vec::from_iter(line.iter().chain(line.iter().rev()).copied());
            there_and_back.dedup();
            there_and_back.pop();
            return vec![offset_curve(&there_and_back, distance, Join::Round)];
        }
        _ => {
            let (min, max) = lines
                .iter()
                .fold((Vec2::MAX, Vec2::MIN), |(min, max), line| (min.min(line[0]), max.max(line[0])));
            let (axis, middle) = (usize::from(max.y - min.y > max.x - min.x), lines.len() / 2);
            lines.select_nth_unstable_by(middle, |a, b| a[0][axis].total_cmp(&b[0][axis]));
            let (low, high) = lines.split_at_mut(middle);
            Vec::from_iter(
                [low, high].into_iter().flat_map(|half| bands(half, distance)).filter(|ring| ring.len() > 2),
            )
        }
    };
    if contours.is_empty() {
        contours
    } else {
        contours.as_slice().simplify_shape(FillRule::NonZero).concat()
    }
}

/// What fills the gap that opens between two sides.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Join {
    Round,
    /// They go on until they meet, unless that is over twice as far out.
    Mitre,
}

/// Each side is moved to its right. Where two then overlap, the curve goes back through their corner.
pub(super) fn offset_curve(ring: &[Vec2], distance: f64, join: Join) -> Vec<[f64; 2]> {
    let mut curve = Vec::new();
    for (side, next) in sides(ring).zip(sides(ring).skip(1).chain(sides(ring).take(1))) {
        let [before, after] = [side, next].map(|side| (side.end - side.start).normalize_or_zero());
        let [from, to] = [before, after].map(|along| -along.perp() * distance);
        let turn = if next.end == side.start {
            PI.copysign(distance)
        } else {
            before.perp_dot(after).atan2(before.dot(after))
        };
        curve.push(side.end + from);
        if turn * distance < 0.0 {
            curve.push(side.end);
        } else if join == Join::Mitre {
            curve.extend((turn.cos() > -0.5).then(|| side.end + (from + to) / (1.0 + turn.cos())));
        } else {
            let steps = (turn.abs() / ARC_STEP).ceil();
            let angles = (1..steps as u32).map(|step| turn * f64::from(step) / steps);
            curve.extend(angles.map(|angle| side.end + Vec2::from_angle(angle).rotate(from)));
        }
        curve.push(side.end + to);
    }
    curve.iter().map(Vec2::to_array).collect()
}

pub(super) fn resolved(contours: &[Vec<[f64; 2]>], rule: FillRule) -> MultiPolygon {
    if contours.is_empty() {
        return MultiPolygon::empty();
    }
    // Its grid is a billionth of the extent. Snapping more widely at each round ends the search for crossings soon.
    let solver = Solver::with_precision(Precision::MEDIUM_LOW);
    let polygons = contours
        .simplify_shape_custom(rule, OverlayOptions::default(), solver)
        .into_iter()
        .filter_map(|shape| {
            let mut rings =
                shape.into_iter().map(|ring| line(&Vec::from_iter(ring.into_iter().map(Vec2::from))));
            Some(Polygon::new(rings.next()?, rings.collect()))
        });
    polygons.collect()
}

/// The shoelace formula. It is positive for a ring that runs anticlockwise.
pub fn signed_size(ring: &[Vec2]) -> f64 {
    sides(ring).map(|side| (side.start - ring[0]).perp_dot(side.end - ring[0])).sum::<f64>() / 2.0
}

/// Without the points that matter less than `tolerance` (Douglas–Peucker).
pub fn simplified_line(points: &[Vec2], tolerance: f64) -> Vec<Vec2> {
    line(points).simplify(tolerance).0.into_iter().map(point).collect()
}

pub fn convex_hull(points: &[Vec2]) -> Ring {
    let hull = MultiPoint::from_iter(points.iter().map(Vec2::to_array)).convex_hull();
    hull.exterior().lines().map(|side| point(side.start)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_area_grows_and_shrinks_by_its_distance() {
        let square = |low: f64, high: f64| Area::rectangle(Vec2::splat(low), Vec2::splat(high));
        let frame = square(0.0, 10.0).without(&square(4.0, 6.0));
        let wall = [Vec2::new(2.0, 2.0), Vec2::new(5.0, 2.0), Vec2::new(8.0, 2.0)];
        let disc = PI / 4.0;
        for (area, size) in [
            (frame.grown(0.5, &[]), 120.0 + disc - 1.0),
            (frame.grown(1.5, &[]), 160.0 + 9.0 * disc),
            (frame.grown(-0.5, &[]), 81.0 - 8.0 - disc),
            (frame.grown(-0.5, &[wall.to_vec()]), 81.0 - 14.0 - 2.0 * disc),
            (frame.grown(-0.5, &[wall[..2].to_vec(), wall[1..].to_vec()]), 81.0 - 14.0 - 2.0 * disc),
            (frame.grown(-3.0, &[]), 0.0),
        ] {
            assert!((area.size() - size).abs() <= 0.002 * size, "{} is not {size}", area.size());
        }
    }
}
