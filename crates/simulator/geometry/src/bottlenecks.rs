//! The narrowest sections of a plan's passages: of its doors, corridors and gaps.
//!
//! Each runs from a corner to the nearest point of another wall, and the disc that it spans holds no wall. So
//! its middle is a saddle of the distance from the walls.

use std::collections::{BTreeMap, BTreeSet};

use jostle_model::{Segment, Vec2, Walls};

use crate::Plan;

/// Sections of these widths are found, in m. Nobody fits through less, and few crowds fill more.
const WIDTHS: (f64, f64) = (0.1, 8.0);

/// Of the sections whose middles lie in one square of this size, in m, the narrowest stands for all.
const SAME_PLACE: f64 = 0.25;

pub fn bottlenecks(plan: &Plan) -> Vec<Segment> {
    let ends = plan.walls().faces().flat_map(|face| [face.span.start, face.span.end]);
    let corners: BTreeSet<[u64; 2]> = ends.map(|end| end.to_array().map(f64::to_bits)).collect();
    let (mut found, mut near) = (BTreeMap::new(), Vec::new());
    for corner in corners.into_iter().map(|bits| Vec2::from(bits.map(f64::from_bits))) {
        near.clear();
        plan.walls().visit(corner - WIDTHS.1, corner + WIDTHS.1, &mut |face| {
            near.push((face.span.distance(corner), face.span));
        });
        // The nearest walls rule out most sections.
        near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (nearer, &(width, wall)) in near.iter().enumerate() {
            let section = Segment::new(corner, wall.nearest(corner));
            let middle = section.start.midpoint(section.end);
            if (WIDTHS.0..=WIDTHS.1).contains(&width)
                && near[..nearer].iter().all(|(_, other)| other.distance(middle) > 0.4999 * width)
                && plan.is_walkable(middle)
            {
                let place = (middle / SAME_PLACE).round().to_array().map(|number| number as i64);
                let known = found.entry(place).or_insert((width, section));
                *known = if width < known.0 { (width, section) } else { *known };
            }
        }
    }
    found.into_values().map(|(_, section)| section).collect()
}
