//! What a `HATCH` or an `MPOLYGON` fills, whatever its pattern.

use jostle_geometry::{Filling, Ring};
use jostle_model::Vec2;

use super::curves::sweep;
use super::entities::{Brush, fill};
use super::groups::{Groups, Reading, check_count};
use super::polylines;
use super::splines::{self, Codes};
use crate::plan_file::sketch::Form;

/// The flags of a boundary path.
const EXTERNAL: i64 = 1;
const POLYLINE: i64 = 2;
const TEXT_BOX: i64 = 8;
const OUTERMOST: i64 = 16;

pub fn hatch(entity: Groups, brush: Brush) -> Reading<Vec<Form>> {
    let (header, rest) = entity.split_at(&[91]);
    let (paths, after) = rest.split_at(&[75, 76, 78, 98, 47]);
    let mut axes = brush.axes.object(header.normal()?, header.number(30)?);
    if entity.head() == "MPOLYGON" {
        axes.origin = axes.flat(after.flat(11)?);
    }
    let (brush, mut rings, mut corners) = (Brush { axes, ..brush }, Vec::new(), 0);
    for path in paths.runs(92) {
        let flags = path.whole(92)?;
        let ring = if flags & POLYLINE != 0 {
            polylines::outline(&Vec::from_iter(path.runs(10)), axes, brush.pen())?
        } else {
            edges(path, brush)?
        };
        corners += ring.len();
        check_count(corners)?;
        rings.extend((flags & TEXT_BOX == 0).then_some((flags, ring)));
    }
    let style = after.whole(75)?;
    // The outer style leaves all within the first islands empty.
    if style == 1 && [EXTERNAL, OUTERMOST].iter().all(|flag| rings.iter().any(|(flags, _)| flags & flag != 0))
    {
        rings.retain(|(flags, _)| flags & (EXTERNAL | OUTERMOST) != 0);
    }
    let rings = Vec::from_iter(rings.into_iter().map(|(_, ring)| ring));
    // The third style ignores islands.
    let filling = if style == 2 { Filling::Union } else { Filling::EvenOdd };
    Ok(Vec::from_iter(fill(&brush.area(&rings, filling)?)))
}

fn edges(path: Groups, brush: Brush) -> Reading<Ring> {
    let mut ring = Vec::new();
    for (number, edge) in path.runs(72).enumerate() {
        let mut points = self::edge(edge, brush)?;
        let (Some(&start), Some(&end)) = (points.first(), points.last()) else { continue };
        // Some programs write an edge backwards.
        let gap = |tip: Option<&Vec2>| tip.map_or(0.0, |tip| tip.distance(start).min(tip.distance(end)));
        if number == 1 && gap(ring.first()) < gap(ring.last()) / 2.0 && gap(ring.last()) > brush.tolerance {
            ring.reverse();
        }
        if ring.last().is_some_and(|last: &Vec2| {
            last.distance(end) < last.distance(start) / 2.0 && last.distance(start) > brush.tolerance
        }) {
            points.reverse();
        }
        ring.extend(points);
        check_count(ring.len())?;
    }
    Ok(ring)
}

fn edge(edge: Groups, brush: Brush) -> Reading<Vec<Vec2>> {
    let points = match edge.whole(72)? {
        1 => vec![edge.flat(10)?, edge.flat(11)?],
        kind @ (2 | 3) => {
            let (major, ratio) = if kind == 2 {
                (Vec2::X * edge.number(40)?, 1.0)
            } else {
                (edge.flat(11)?, edge.number(40)?)
            };
            // A clockwise edge counts its angles clockwise too.
            let minor = major.perp() * ratio * if edge.number_or(73, 1.0)? == 0.0 { -1.0 } else { 1.0 };
            let parameter =
                |degrees: f64| (Vec2::from_angle(degrees.to_radians()) * Vec2::new(ratio, 1.0)).to_angle();
            let [start, end] = [edge.number(50)?, edge.number(51)?].map(parameter);
            brush.pen().ellipse(edge.flat(10)?, [major, minor], start, sweep(start, end))
        }
        4 => {
            return splines::trace(
                edge,
                Codes { degree: 94, weights: 42 },
                false,
                brush.axes,
                brush.tolerance,
            );
        }
        kind => return Err(format!("this hatch has an edge of the unknown type {kind}")),
    };
    Ok(points.into_iter().map(|point| brush.axes.flat(point)).collect())
}
