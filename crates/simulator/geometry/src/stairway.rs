//! A stair as a chain of lines across it, and what it takes from the floors that it passes.

use jostle_model::{Segment, Vec2};

use crate::Area;
use crate::levels::DEEPEST;

/// Between what is seen through a joint and the edge of a floor, in m.
const MARGIN: f64 = 0.2;
/// Between the side of a flight and what it is cut out of, in m.
const SIDE_GAP: f64 = 0.01;

/// A line across a stair.
#[derive(Clone, Debug)]
pub struct Station {
    pub line: Segment,
    pub elevation: f64,
    /// What leads here from the station before, unless that is a straight flight.
    pub landing: Option<Area>,
}

/// Two lines, each turned to have the other on its left. `None` unless each lies wholly to one side of the other.
pub fn facing(first: Segment, second: Segment) -> Option<[Segment; 2]> {
    let towards = |line: Segment, other: Segment| {
        let faces = |line: &Segment| {
            [other.start, other.end].iter().all(|&end| line.normal().dot(end - line.start) > 1e-3)
        };
        [line, line.reversed()].into_iter().find(faces)
    };
    Some([towards(first, second)?, towards(second, first)?])
}

/// The rectangle that a line passes over.
pub fn swept(line: Segment, by: Vec2) -> [Vec2; 4] {
    [line.start, line.end, line.end + by, line.start + by]
}

/// What cuts the flight between two [`facing`] lines out of a floor or a landing. It is a little wider than the
/// flight, or rounding would leave slivers along its sides, whose walls hold people up.
pub fn cutter(ends: [Segment; 2]) -> Area {
    let widened = |end: Segment| {
        let more = (end.end - end.start).normalize() * SIDE_GAP;
        [end.start - more, end.end + more]
    };
    Area::convex(ends.map(widened).as_flattened())
}

/// The parts of a stair that lie less than `headroom` above or below `elevation`. At an end that is on that
/// elevation they go on for at least `reach`, since walls and people are seen that far through a joint.
pub fn in_the_way(stations: &[Station], elevation: f64, headroom: f64, reach: f64) -> Vec<Area> {
    if !(stations[0].elevation - headroom..=stations[stations.len() - 1].elevation + headroom)
        .contains(&elevation)
    {
        return Vec::new();
    }
    let runs =
        Vec::from_iter(stations.windows(2).map(|pair| pair[0].line.middle().distance(pair[1].line.middle())));
    let part = |(piece, pair): (usize, &[Station])| {
        let (low, high) = (pair[0].elevation, pair[1].elevation);
        // How much of it is seen from an end of the stair, as a share of its run.
        let seen = |end: &Station, own: &Station, between: &[f64]| {
            if end.elevation != elevation || between.len() >= DEEPEST || end.line.gap(&own.line) > reach {
                return 0.0;
            }
            // A flight has the floor's walls up to its middle, however it has turned.
            let halfway = (runs[piece] / 2.0).min(reach);
            (halfway.max(reach - between.iter().sum::<f64>()) + MARGIN) / runs[piece]
        };
        let from_bottom = seen(&stations[0], &pair[0], &runs[..piece]);
        let from_top = seen(&stations[runs.len()], &pair[1], &runs[piece + 1..]);
        let share = |height: f64| (height - low) / (high - low).max(1e-9);
        let [mut from, mut to] =
            [elevation - headroom, elevation + headroom].map(|height| share(height).clamp(0.0, 1.0));
        if from_bottom > 0.0 {
            (from, to) = (0.0, to.max(from_bottom.min(1.0)));
        }
        if from_top > 0.0 {
            (from, to) = (from.min(1.0 - from_top.min(1.0)), 1.0);
        }
        if from >= to {
            return None;
        }
        pair[1].landing.clone().or_else(|| {
            let [bottom, top] = facing(pair[0].line, pair[1].line)?;
            let across = |share: f64| match share {
                1.0 => top.reversed(),
                _ => Segment::new(bottom.start.lerp(top.end, share), bottom.end.lerp(top.start, share)),
            };
            let (near, far) = (across(from), across(to));
            Some(cutter([near, far.reversed()]))
        })
    };
    stations.windows(2).enumerate().filter_map(part).collect()
}
