//! Makes straight flights and landings of a chain of treads.

use jostle_geometry::{Area, Station, facing, swept};
use jostle_model::Segment;

use crate::nearby::union;
use crate::surfaces::Patch;

/// A flight's sides stay this close to the ends of its nosings, in m.
const TOLERANCE: f64 = 0.07;
/// A tread that is deeper than this, in m, is a landing if the stair turns on it, and one deeper than that always is.
const TURNING_LANDING: f64 = 0.6;
const STRAIGHT_LANDING: f64 = 0.9;
/// The nosings of winders may meet in a point. They are cut back until they are this far apart, in m.
const NARROWEST_GOING: f64 = 0.02;
const SHORTEST_RUN: f64 = 0.11;

/// `lines` has one before and one after each tread. `None` if they do not follow each other.
pub fn stations(treads: &[Patch], mut lines: Vec<Segment>, [bottom, top]: [f64; 2]) -> Option<Vec<Station>> {
    // A stair begins and ends with a flight.
    let mut is_landing =
        Vec::from_iter((0..treads.len()).map(|at| is_landing(&treads[at], lines[at], lines[at + 1])));
    let mut treads = Vec::from_iter(treads.iter().map(|tread| (tread.area.clone(), tread.height)));
    let last = treads.len() - 1;
    for at in [last, 0] {
        if is_landing[at] && facing(lines[at], lines[at + 1]).is_some() {
            is_landing[at] = false;
        } else if is_landing[at] {
            let (step, place) = match at {
                0 => (lines[0].shifted(lines[0].normal() * 2.0 * SHORTEST_RUN), 0),
                _ => (lines[at + 1].shifted(lines[at + 1].normal() * -2.0 * SHORTEST_RUN), at + 1),
            };
            lines.insert(at + 1, step);
            treads.insert(place, treads[at].clone());
            is_landing.insert(place, false);
        }
    }
    for at in (0..treads.len()).filter(|&at| !is_landing[at]) {
        part_winders(&mut lines[at..=at + 1]);
    }
    let mut stations = vec![Station { line: lines[0], elevation: bottom, landing: None }];
    let mut from = 0;
    while from < treads.len() {
        let to = (from..treads.len()).find(|&at| is_landing[at] != is_landing[from]).unwrap_or(treads.len());
        let low = stations[stations.len() - 1].elevation;
        if is_landing[from] {
            // The next nosing may stand a little off.
            let threshold = Area::convex(&swept(
                lines[to].shifted(lines[to].normal() * 0.01),
                lines[to].normal() * -0.14,
            ));
            let whole = union(treads[from..to].iter().map(|(area, _)| area).chain([&threshold])).closed(0.14);
            let largest =
                whole.without_holes().simplified(0.01).parts().max_by(|a, b| a.size().total_cmp(&b.size()));
            stations.push(Station { line: lines[to], elevation: low, landing: Some(largest?) });
        } else {
            let high = treads.get(to).map_or(top, |&(_, height)| height.clamp(low, top));
            for end in straight_runs(&lines[from..=to])? {
                let share = end as f64 / (to - from) as f64;
                let elevation = if share == 1.0 { high } else { low + (high - low) * share };
                stations.push(Station { line: lines[from + end], elevation, landing: None });
            }
        }
        from = to;
    }
    Some(stations)
}

fn is_landing(tread: &Patch, before: Segment, after: Segment) -> bool {
    let going = tread.area.size() / before.length().max(after.length());
    let turns = before.normal().dot(after.normal()) < 0.95;
    !tread.slopes && going > if turns { TURNING_LANDING } else { STRAIGHT_LANDING }
}

/// Cuts back two lines at the side where they meet or cross.
fn part_winders(pair: &mut [Segment]) {
    for _ in 0..15 {
        let (before, after) = (pair[0], pair[1]);
        let gap = |own: jostle_model::Vec2, other: jostle_model::Vec2| {
            before.normal().dot(other - own).min(after.normal().dot(other - own))
        };
        let [at_start, at_end] =
            [gap(before.start, after.start), gap(before.end, after.end)].map(|gap| gap < NARROWEST_GOING);
        for line in pair.iter_mut().filter(|_| at_start != at_end) {
            let step = (line.end - line.start).normalize() * 0.02;
            if at_start { line.start += step } else { line.end -= step }
        }
    }
}

/// The lines at which flights end, with as few flights as keep to the stair's sides.
fn straight_runs(lines: &[Segment]) -> Option<Vec<usize>> {
    let is_flight = |from: usize, to: usize| {
        let (first, last) = (lines[from], lines[to]);
        facing(first, last).is_some_and(|[bottom, top]| bottom.start == first.start && top.start == last.end)
            && first.middle().distance(last.middle()) >= SHORTEST_RUN
    };
    let keeps_to_sides = |from: usize, to: usize| {
        let [left, right] =
            [Segment::new(lines[from].start, lines[to].start), Segment::new(lines[from].end, lines[to].end)];
        lines[from + 1..to]
            .iter()
            .all(|line| left.distance(line.start).max(right.distance(line.end)) < TOLERANCE)
    };
    let mut ends = vec![0];
    while let Some(&from) = ends.last().filter(|&&from| from + 1 < lines.len()) {
        let further = || (from + 1..lines.len()).filter(|&to| is_flight(from, to));
        match further().rfind(|&to| keeps_to_sides(from, to)).or_else(|| further().next()) {
            Some(to) => ends.push(to),
            // What is left is too short for a flight of its own.
            None if ends.len() > 1 && is_flight(ends[ends.len() - 2], lines.len() - 1) => {
                ends.pop();
                ends.push(lines.len() - 1);
            }
            None => return None,
        }
    }
    Some(ends.split_off(1))
}
