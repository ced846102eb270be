//! Takes needless corners out of a navmesh's outline. A shortest-path map can take time in the square of the
//! corners along one wall, which matters for scanned walls and finely drawn curves.

use jostle_model::{Segment, Vec2};

use crate::outline::Ring;

/// A ring that would lose fewer corners than this stays exactly as it is.
const WORTHWHILE: usize = 1000;

/// What Boolean operations may have rounded a corner by, in m.
const ROUNDING: f64 = 1e-5;

/// The ring, which has the free space on its left, without the bumps that reach less than `tolerance` into
/// that space. The space only grows, so no passage closes.
///
/// This is the algorithm of Douglas and Peucker, but one-sided.
pub fn without_bumps(ring: Ring, tolerance: f64) -> Ring {
    if ring.len() <= WORTHWHILE {
        return ring;
    }
    let closed: Vec<Vec2> = ring.iter().chain(ring.first()).copied().collect();
    let mut kept = Vec::new();
    // Three pieces keep even the smallest column a polygon.
    for piece in 0..3 {
        keep_corners(&closed[piece * ring.len() / 3..=(piece + 1) * ring.len() / 3], tolerance, &mut kept);
    }
    if kept.len() + WORTHWHILE <= ring.len() { kept } else { ring }
}

/// Appends the corners that `line` needs, without its last.
fn keep_corners(line: &[Vec2], tolerance: f64, kept: &mut Ring) {
    let chord = Segment::new(line[0], line[line.len() - 1]);
    let along = (chord.end - chord.start).normalize_or_zero();
    let height = |point: Vec2| along.perp_dot(point - chord.start);
    if line.iter().all(|&point| height(point) > -ROUNDING && chord.distance(point) <= tolerance) {
        return kept.push(chord.start);
    }
    // Splitting within the middle half bounds the depth. The lowest corner there lies between two bumps.
    let margin = (line.len() / 4).max(1);
    let lowest = (margin..line.len() - margin).min_by(|&a, &b| height(line[a]).total_cmp(&height(line[b])));
    let split = lowest.unwrap_or(1);
    keep_corners(&line[..=split], tolerance, kept);
    keep_corners(&line[split..], tolerance, kept);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::area::sides;

    /// A corridor of 150 × 2 m whose lower wall has this many teeth.
    fn toothed(teeth: u32, depth: f64) -> Ring {
        let corner = |k: u32| Vec2::new(75.0 * f64::from(k) / f64::from(teeth), f64::from(k % 2) * depth);
        (0..=2 * teeth).map(corner).chain([Vec2::new(150.0, 2.0), Vec2::new(0.0, 2.0)]).collect()
    }

    #[test]
    fn fine_teeth_and_curves_go_and_the_free_space_only_grows() {
        let column =
            (0..5000).map(|k| Vec2::from_angle(-f64::from(k) / 5000.0 * std::f64::consts::TAU) * 9.0);
        for ring in [toothed(3000, 0.004), column.collect()] {
            let simpler = without_bumps(ring.clone(), 0.005);
            assert!(simpler.len() < ring.len() / 10, "{}", simpler.len());
            for corner in ring {
                let side =
                    sides(&simpler).min_by(|a, b| a.distance(corner).total_cmp(&b.distance(corner))).unwrap();
                let height = (side.end - side.start).normalize().perp_dot(corner - side.start);
                assert!(height > -ROUNDING && side.distance(corner) <= 0.005, "{corner}");
            }
        }
    }

    #[test]
    fn deep_teeth_and_few_corners_stay() {
        for ring in [toothed(3000, 0.1), toothed(400, 0.004)] {
            assert_eq!(without_bumps(ring.clone(), 0.005), ring);
        }
    }
}
