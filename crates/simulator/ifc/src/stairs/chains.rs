//! Finds which tread follows which.

use jostle_model::{Segment, Vec2};

use crate::element::{Class, Model};
use crate::nearby::overlap;
use crate::surfaces::{Patch, Surfaces, index};

/// The highest and the narrowest step, in m.
const HIGHEST_RISER: f64 = 0.31;
const NARROWEST: f64 = 0.35;
/// The tread below is looked for this far before a nosing, in m, since open stairs may have gaps.
const GAPS: [f64; 3] = [0.015, 0.06, 0.12];
/// Edges are tried at points this far apart, in m.
const SPACING: f64 = 0.02;
/// A tread, or a landing, that is this near in height to a floor beside it is part of that floor, in m.
const FLUSH_TREAD: f64 = 0.08;
const FLUSH_LANDING: f64 = 0.25;

/// Treads from the bottom up.
pub struct Chain {
    pub treads: Vec<Patch>,
    /// The nosing of each but the first, with that tread on its left.
    pub nosings: Vec<Segment>,
}

/// Whether someone can stand and turn on it.
fn is_roomy(tread: &Patch) -> bool {
    !tread.slopes && !tread.area.offset(-0.3).is_empty()
}

/// The chains, and the floors with the treads that belong to them: those that are flush with one, and landings
/// that have a door or several ways on.
pub fn chains(model: &Model, Surfaces { mut grounds, treads }: Surfaces) -> (Vec<Chain>, Vec<Patch>) {
    let (ground_boxes, tread_boxes) = (index(&grounds), index(&treads));
    let mut steps = Vec::new();
    for (upper, tread) in treads.iter().enumerate() {
        for lower in tread_boxes.meeting(tread.around(GAPS[2], HIGHEST_RISER, -1e-6)) {
            let rise = tread.height - treads[lower].height;
            steps.extend(nosing(&treads[lower], tread).map(|line| (rise, lower, upper, line)));
        }
    }
    // A tread may touch others than the next, where flights lie side by side. A step that leads on is
    // preferred, and then the lowest.
    let mut leads_on = vec![[false; 2]; treads.len()];
    for &(_, lower, upper, _) in &steps {
        (leads_on[lower][0], leads_on[upper][1]) = (true, true);
    }
    steps.sort_by_key(|&(rise, lower, upper, line)| {
        let dead_ends = u8::from(!leads_on[lower][1]) + u8::from(!leads_on[upper][0]);
        (dead_ends, (rise / 0.03).round() as i64, (line.length() * -1e3) as i64)
    });
    let (mut below, mut above) = (vec![None; treads.len()], vec![None; treads.len()]);
    for &(_, lower, upper, line) in &steps {
        below[upper].get_or_insert((lower, line));
        above[lower].get_or_insert(upper);
    }
    let mut ways = vec![[0, 0]; treads.len()];
    below.iter().flatten().for_each(|&(lower, _)| ways[lower][0] += 1);
    above.iter().flatten().for_each(|&upper| ways[upper][1] += 1);
    let is_floor = |(tread, ways): (&Patch, [u32; 2])| {
        let (is_roomy, surroundings) = (is_roomy(tread), tread.area.offset(0.3));
        let flush = if is_roomy { FLUSH_LANDING } else { FLUSH_TREAD };
        let mut floors = ground_boxes.meeting(tread.around(0.3, flush, flush)).into_iter();
        let mut doors = model.near(&[Class::Door], tread.around(0.3, 0.0, 1.0));
        let has_door = doors.any(|door| {
            (door.min.z - tread.height).abs() < FLUSH_LANDING && overlap(door.footprint(), &surroundings)
        });
        is_roomy && (has_door || ways[0].max(ways[1]) > 1)
            || !tread.slopes && floors.any(|floor| overlap(&grounds[floor].area, &surroundings))
    };
    let is_floor = Vec::from_iter(treads.iter().zip(ways).map(is_floor));
    let next = |lower: usize| {
        let upper = above[lower]?;
        let (_, line) =
            below[upper].filter(|&(own, _)| own == lower && !is_floor[lower] && !is_floor[upper])?;
        Some((upper, line))
    };
    let mut order = Vec::from_iter(0..treads.len());
    order.sort_by(|&a, &b| treads[a].height.total_cmp(&treads[b].height));
    let (mut left, mut chains) = (Vec::from_iter(treads.into_iter().map(Some)), Vec::new());
    for first in order {
        let Some(tread) = left[first].take() else { continue };
        if is_floor[first] {
            grounds.push(tread);
            continue;
        }
        let mut chain = Chain { treads: vec![tread], nosings: Vec::new() };
        for (upper, line) in std::iter::successors(next(first), |&(lower, _)| next(lower)) {
            chain.treads.extend(left[upper].take());
            chain.nosings.push(line);
        }
        chains.push(chain);
    }
    (chains, grounds)
}

/// The stretch of an edge that has what is `found` on its right, at one of these distances.
pub fn stretch(edge: &Segment, distances: &[f64], found: impl Fn(Vec2) -> bool) -> Option<Segment> {
    let count = (edge.length() / SPACING).ceil().min(500.0) as u32;
    let at = |step: f64| edge.start.lerp(edge.end, step / f64::from(count));
    let is_found = |&step: &u32| {
        distances.iter().any(|&distance| found(at(f64::from(step) + 0.5) - edge.normal() * distance))
    };
    let (first, last) = ((0..count).find(is_found)?, (0..count).rfind(is_found)?);
    Some(Segment::new(at(first.into()), at((last + 1).into())))
}

/// The line at which one steps from one tread up onto another. It is the chord of a curved edge.
fn nosing(lower: &Patch, upper: &Patch) -> Option<Segment> {
    let stretches =
        upper.area.edges().iter().filter_map(|edge| stretch(edge, &GAPS, |point| lower.area.contains(point)));
    let stretches = Vec::from_iter(stretches);
    let longest = stretches.iter().max_by(|a, b| a.length().total_cmp(&b.length()))?;
    Some(chord(longest, &stretches)).filter(|line| line.length() >= NARROWEST)
}

/// From end to end of those `stretches` that run much as `main` does.
pub fn chord(main: &Segment, stretches: &[Segment]) -> Segment {
    let along = (main.end - main.start).normalize();
    let alike = || stretches.iter().filter(|other| other.normal().dot(main.normal()) > 0.8);
    let order = |a: &Vec2, b: &Vec2| along.dot(*a).total_cmp(&along.dot(*b));
    let start = alike().map(|other| other.start).min_by(order).unwrap_or(main.start);
    Segment::new(start, alike().map(|other| other.end).max_by(order).unwrap_or(main.end))
}
