//! Joins chains of treads to the floors at their ends.

use jostle_geometry::{Area, in_the_way, swept};
use jostle_model::{Segment, Vec2};

use super::Stairway;
use super::chains::{Chain, chord, stretch};
use super::flights::stations;
use crate::element::{Class, Model};
use crate::floors::{Level, STREET};
use crate::nearby::union;
use crate::surfaces::Patch;
use crate::{HEADROOM, Notes};

/// A floor is looked for this far beyond the last tread, in m, and that far above or below it.
const GAPS: [f64; 4] = [0.03, 0.12, 0.22, 0.33];
const HIGHEST_STEP: f64 = 0.45;
/// People need this much floor before a stair, each way, in m.
const ROOM: f64 = 0.38;
/// A scenario cuts a stair out of its floors for as far as forces reach. With any usual model, that is less
/// than this, in m.
const REACH: f64 = 3.0;

/// Where a stair meets a level, with the stair on the left of the line.
#[derive(Clone, Copy)]
struct End {
    level: usize,
    line: Segment,
}

/// `street` is the elevation of the entrances, if there are any.
pub fn join(
    model: &Model,
    chains: Vec<Chain>,
    levels: &mut [Level],
    street: Option<f64>,
    notes: &mut Notes,
) -> Vec<Stairway> {
    let mut stairs = Vec::new();
    for chain in chains {
        let (first, last) = (&chain.treads[0], &chain.treads[chain.treads.len() - 1]);
        let (min, max) = first.area.bounds();
        let source = model.near(&[Class::Stair, Class::Ramp, Class::Slab], first.around(-0.05, 0.06, 0.06));
        let source =
            source.max_by_key(|element| (element.class != Class::Slab, element.max.z > first.height + 0.06));
        let name = source.map(|element| element.name.clone()).unwrap_or_default();
        let label = format!("`{name}` at {}", model.show(min.midpoint(max), first.height));
        let is_ramp = chain.treads.iter().any(|tread| tread.slopes)
            && source.is_none_or(|element| element.class != Class::Stair);
        let is_outdoors = |tread: &Patch| {
            let below = levels.iter().filter(|level| (level.elevation - tread.height).abs() < 2.0 * HEADROOM);
            below
                .map(|level| level.indoors.within(&tread.area).size())
                .all(|size| size < tread.area.size() / 2.0)
        };
        let is_on_street =
            |tread: &Patch| street.is_some_and(|street| tread.height < street + STREET) && is_outdoors(tread);
        if is_on_street(first) && is_on_street(last) {
            notes.assume("these steps and slopes lie beyond the exits, and are left out", label);
            continue;
        }
        let top = end(last, chain.nosings.last().map(Segment::normal), levels, 1.0);
        let back = chain.nosings.first().map(|line| -line.normal()).or(top.map(|top| top.line.normal()));
        let escapes = is_on_street(first) && top.is_some();
        let bottom = if escapes { foot(first, back, levels) } else { end(first, back, levels, -1.0) };
        let stairway = match (bottom, top) {
            (Some(bottom), Some(top)) if bottom.level == top.level => {
                let treads = chain.treads.iter().map(|tread| tread.area.offset(0.01));
                levels[top.level].add_floor(&union(treads));
                continue;
            }
            (Some(bottom), Some(top)) if bottom.level < top.level => {
                let lines = [&[bottom.line][..], &chain.nosings, &[top.line.reversed()]].concat();
                let levels_at = [bottom.level, top.level];
                let stations = stations(&chain.treads, lines, levels_at.map(|level| levels[level].elevation));
                let stairway =
                    |stations| Stairway { name, label: label.clone(), is_ramp, levels: levels_at, stations };
                stations
                    .map(stairway)
                    .ok_or("the steps of these stairs do not follow each other, so they are left out")
            }
            (None, _) => Err("these stairs or ramps have no floor at their bottom, and are left out"),
            _ => Err("these stairs or ramps have no floor at their top, and are left out"),
        };
        match stairway {
            Ok(stairway) => {
                for (level, line) in stairway.ends() {
                    let threshold =
                        swept(line.shifted(line.normal() * -0.02), line.normal() * (GAPS[3] + 0.03));
                    levels[level].add_floor(&Area::convex(&threshold));
                    levels[level].bridge(&Area::convex(&swept(line, line.normal())).offset(0.2));
                }
                if let (true, [(level, line), _]) = (escapes, stairway.ends()) {
                    levels[level].add_exit(&stairway.name, line, 0.0);
                }
                stairs.push(stairway);
            }
            // One patch by itself is a ledge or the top of a post.
            Err(_) if chain.nosings.is_empty() && !first.slopes => {}
            Err(cause) => {
                notes.warn(cause, label);
                block(&chain, levels);
            }
        }
    }
    stairs
}

/// The edge of a tread from which one steps onto a floor, which is above it if `side` is 1 and below if it is -1.
/// `ahead` is the direction in which one walks there.
fn end(tread: &Patch, ahead: Option<Vec2>, levels: &[Level], side: f64) -> Option<End> {
    let on = |level: usize| {
        let rise = side * (levels[level].elevation - tread.height);
        if !(-HIGHEST_STEP / 2.0..=HIGHEST_STEP).contains(&rise) {
            return None;
        }
        let (score, line) = edge(tread, ahead, |point| levels[level].floor.contains(point))?;
        // Beside the first tread there may be floor on both levels.
        Some((if rise < 0.0 { score / 2.0 } else { score }, End { level, line }))
    };
    (0..levels.len()).filter_map(on).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, end)| end)
}

/// The same for a stair that ends in the open, where the model may have no ground.
fn foot(tread: &Patch, ahead: Option<Vec2>, levels: &[Level]) -> Option<End> {
    let distance = |level: usize| (levels[level].elevation - tread.height).abs();
    let level = (0..levels.len())
        .filter(|&level| distance(level) < STREET)
        .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
    Some(End { level, line: edge(tread, ahead, |_| true)?.1 })
}

/// The edge with most floor before it that faces most nearly `ahead`, and a score for that.
fn edge(tread: &Patch, ahead: Option<Vec2>, is_floor: impl Fn(Vec2) -> bool) -> Option<(f64, Segment)> {
    let open = Vec::from_iter(tread.area.edges().iter().filter_map(|edge| stretch(edge, &GAPS, &is_floor)));
    let scored = |main: &Segment| {
        let (line, facing) = (chord(main, &open), ahead.map_or(1.0, |ahead| -main.normal().dot(ahead)));
        (line.length() * (0.15 + facing.max(0.0)), line)
    };
    open.iter().map(scored).filter(|(_, line)| line.length() > ROOM).max_by(|a, b| a.0.total_cmp(&b.0))
}

/// A stair that is left out still stands in the way.
fn block(chain: &Chain, levels: &mut [Level]) {
    for level in levels {
        let low =
            chain.treads.iter().filter(|tread| (0.1..HEADROOM).contains(&(tread.height - level.elevation)));
        level.floor = level.floor.without(&union(low.map(|tread| tread.area.offset(0.01))));
    }
}

/// Cuts the stairs out of the levels' free space, and keeps those that have room at both ends.
pub fn with_room(stairs: Vec<Stairway>, levels: &mut [Level], notes: &mut Notes) -> Vec<Stairway> {
    let parts = |stair: &Stairway, elevation: f64| in_the_way(&stair.stations, elevation, HEADROOM, REACH);
    for level in levels.iter_mut() {
        level.free =
            level.floor.without(&union(stairs.iter().flat_map(|stair| parts(stair, level.elevation))));
    }
    let has_room =
        |stair: &Stairway| stair.ends().iter().all(|&(level, line)| has_room(&levels[level].free, line));
    let (usable, blocked): (Vec<_>, Vec<_>) = stairs.into_iter().partition(has_room);
    for stair in blocked {
        notes.warn("these stairs end at a wall, or are too narrow, and are left out", &stair.label);
        levels
            .iter_mut()
            .for_each(|level| level.floor = level.floor.without(&union(parts(&stair, level.elevation))));
    }
    usable
}

/// Whether someone can step off a stair onto the floor on the left of a line.
fn has_room(free: &Area, line: Segment) -> bool {
    let room = Area::convex(&swept(line.shifted(line.normal() * 0.01), line.normal() * (ROOM + 0.02)));
    !free.within(&room).offset(-ROOM / 2.0).is_empty()
}
