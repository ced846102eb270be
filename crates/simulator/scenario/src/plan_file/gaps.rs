//! Closes hairline gaps between walls, and the open ends of walls that are drawn as two lines.

use std::collections::HashSet;

use jostle_geometry::{Area, Boxed, around, boxed};
use jostle_model::{Segment, Vec2};
use rstar::RTree;

use super::sketch::{length, segments};

/// In m. No body passes a gap this narrow, and no architect draws one on purpose.
const HAIRLINE: f64 = 0.1;
/// Two parallel lines that end side by side are the faces of one wall up to this distance, in m.
const THICKEST_WALL: f64 = 0.7;
/// Closer than this, in m, there is no gap.
const TOUCHING: f64 = 1e-5;

/// A piece of the line or the solid with this number, and how far along that it starts.
type Piece = Boxed<(Segment, usize, f64)>;

/// The short lines that close the gaps.
pub fn bridges(lines: &[&[Vec2]], solids: &Area) -> Vec<Segment> {
    let (mut pieces, parts) = (Vec::<Piece>::new(), Vec::from_iter(solids.parts()));
    for (owner, line) in lines.iter().enumerate() {
        let mut along = 0.0;
        for piece in segments(line) {
            pieces.push(boxed(&piece, (piece, owner, along)));
            along += piece.length();
        }
    }
    for (owner, part) in (lines.len()..).zip(&parts) {
        pieces.extend(part.edges().iter().map(|edge| boxed(edge, (*edge, owner, 0.0))));
    }
    let pieces = RTree::bulk_load(pieces);
    // `along` is given for the end of a line, which may come back to itself.
    let nearest = |point: Vec2, owner: usize, along: Option<f64>, is_wanted: &dyn Fn(Vec2) -> bool| {
        let near = pieces.locate_in_envelope_intersecting(&around(&Segment::new(point, point), HAIRLINE));
        let spots = near.filter_map(|&Piece { data: (piece, other, start), .. }| {
            let spot = piece.nearest(point);
            let is_far_along =
                |along: f64| (start + piece.start.distance(spot) - along).abs() > 3.0 * HAIRLINE;
            (other != owner || along.is_some_and(is_far_along)).then_some(spot)
        });
        let spots = spots.filter(|&spot| spot.distance(point) <= HAIRLINE && is_wanted(spot));
        spots.min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)))
    };

    let (mut bridges, mut free_ends) = (Vec::new(), Vec::new());
    for (owner, line) in lines.iter().enumerate().filter(|(_, line)| line.first() != line.last()) {
        let last = line.len() - 1;
        for (end, before, along) in [(line[0], line[1], 0.0), (line[last], line[last - 1], length(line))] {
            let heading = (end - before).normalize_or_zero();
            let any = nearest(end, owner, Some(along), &|_| true);
            if any.is_some_and(|spot| spot.distance(end) < TOUCHING) {
                continue;
            }
            // The nearest may be the wall's other face, while the gap lies ahead.
            let is_ahead = |spot: Vec2| (spot - end).normalize_or_zero().dot(heading) > 0.5;
            let ahead = nearest(end, owner, Some(along), &is_ahead);
            bridges.extend([any, ahead].into_iter().flatten().map(|spot| Segment::new(end, spot)));
            free_ends.extend(ahead.is_none().then_some(Segment::new(end, end + heading)));
        }
    }
    for (owner, part) in (lines.len()..).zip(&parts) {
        for corner in part.edges().iter().map(|edge| edge.start) {
            bridges.extend(nearest(corner, owner, None, &|_| true).map(|spot| Segment::new(corner, spot)));
        }
    }
    bridges.extend(caps(&free_ends));
    let mut known = HashSet::new();
    bridges.retain(|bridge| {
        let [a, b] =
            [bridge.start, bridge.end].map(|end| (end / TOUCHING).round().to_array().map(|at| at as i64));
        bridge.length() > 10.0 * TOUCHING && known.insert((a.min(b), a.max(b)))
    });
    bridges
}

/// Each of `ends` runs one metre on from a line's free end.
fn caps(ends: &[Segment]) -> Vec<Segment> {
    let tip = |end: &Segment| Segment::new(end.start, end.start);
    let all = RTree::bulk_load(ends.iter().map(|end| boxed(&tip(end), *end)).collect());
    let cap = |end: &Segment| {
        let heading = end.end - end.start;
        let beside =
            all.locate_in_envelope_intersecting(&around(&tip(end), THICKEST_WALL)).filter_map(|other| {
                let cap = Segment::new(end.start, other.data.start);
                let is_parallel = heading.dot(other.data.end - other.data.start) > 0.98;
                let is_abreast = (cap.end - cap.start).dot(heading).abs() < cap.length() / 2.0;
                (is_parallel && is_abreast && cap.length() <= THICKEST_WALL).then_some(cap)
            });
        // One on each side, for walls of several leaves.
        let (left, right): (Vec<_>, Vec<_>) =
            beside.partition(|cap| heading.perp_dot(cap.end - cap.start) > 0.0);
        [left, right].map(|side| side.into_iter().min_by(|a, b| a.length().total_cmp(&b.length())))
    };
    ends.iter().flat_map(cap).flatten().collect()
}
