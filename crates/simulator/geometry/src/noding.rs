//! Cuts segments wherever they meet, so that they touch at their ends only.

use jostle_model::{Segment, Vec2};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::box_tree::{BoxTree, bounds_round, overlap};
use crate::point_grid::PointGrid;

/// Points closer than this, in m, are one point.
pub const SNAP: f64 = 1e-5;
/// What is this near to a joint, in m, lies on it.
pub const ON_LINE: f64 = 1e-3;

pub type Boxed<T> = GeomWithData<Rectangle<[f64; 2]>, T>;

pub fn boxed<T>(segment: &Segment, data: T) -> Boxed<T> {
    Boxed::new(Rectangle::from_corners(segment.start.into(), segment.end.into()), data)
}

pub fn around(segment: &Segment, margin: f64) -> AABB<[f64; 2]> {
    let (min, max) = (segment.start.min(segment.end), segment.start.max(segment.end));
    AABB::from_corners((min - margin).into(), (max + margin).into())
}

fn tree(segments: &[Segment]) -> RTree<Boxed<Segment>> {
    RTree::bulk_load(segments.iter().map(|segment| boxed(segment, *segment)).collect())
}

pub fn first_crossing(segments: &[Segment]) -> Option<Vec2> {
    let all = tree(segments);
    segments.iter().find_map(|segment| {
        all.locate_in_envelope_intersecting(&around(segment, 0.0))
            .find_map(|other| segment.crossing(&other.data))
    })
}

/// The segment at which more than `most` pairs of `segments` have crossed or touched, if there is one.
pub fn meeting_beyond(segments: &[Segment], most: usize) -> Option<Segment> {
    let all = RTree::bulk_load(segments.iter().zip(0..).map(|(segment, at)| boxed(segment, at)).collect());
    let touches = |a: &Segment, b: &Segment| b.distance(a.start) < SNAP || b.distance(a.end) < SNAP;
    let mut meetings = 0;
    let found = segments.iter().enumerate().find(|&(at, one)| {
        let earlier = all.locate_in_envelope_intersecting(&around(one, SNAP)).filter(|other| other.data < at);
        meetings += earlier
            .map(|other| &segments[other.data])
            .filter(|other| one.crossing(other).is_some() || touches(one, other) || touches(other, one))
            .count();
        meetings > most
    });
    found.map(|(_, segment)| *segment)
}

/// Whether so many pairs of `segments` cross, or come within `reach` of each other, that Boolean operations on
/// them would take minutes.
pub fn is_tangled(segments: &[Segment], reach: f64) -> bool {
    const FEW: usize = 500;
    if segments.len() < FEW {
        return false;
    }
    // Each pair is met twice.
    let (mut looks, mut meetings) = (40_000_000 + 100 * segments.len(), 500_000 + 8 * segments.len());
    let (all, mut near) = (tree(segments), 400_000 + 60 * segments.len());
    let spend = |budget: &mut usize, is_due: bool| {
        *budget = budget.saturating_sub(is_due.into());
        *budget == 0
    };
    segments.iter().any(|one| {
        all.locate_in_envelope_intersecting(&around(one, reach)).any(|other| {
            spend(&mut looks, true)
                || spend(&mut meetings, one.crossing(&other.data).is_some())
                || spend(&mut near, reach > 0.0 && one.gap(&other.data) < reach)
        })
    })
}

/// Numbered points, and for each segment the points along it.
pub struct Noded {
    pub points: Vec<Vec2>,
    pub chains: Vec<Vec<usize>>,
}

pub fn node(segments: &[Segment]) -> Noded {
    let all = BoxTree::new(segments.len(), |at| bounds_round(&segments[at as usize], 0.0));
    let (mut known, mut cuts) = (PointGrid::new(SNAP, segments.len()), Vec::new());
    // Given corners come first, so that they are what computed crossings snap to.
    let ends = Vec::from_iter(
        segments.iter().map(|segment| [segment.start, segment.end].map(|end| known.number(end))),
    );

    let chain = |((own, segment), ends): ((u32, &Segment), [usize; 2])| {
        let bounds = bounds_round(segment, SNAP);
        cuts.clear();
        cuts.extend([segment.start, segment.end]);
        let others = all.near(bounds).filter(|&at| at != own).map(|at| segments[at as usize]);
        for other in others.filter(|other| overlap(bounds_round(other, 0.0), bounds)) {
            let touching = |a: Segment, b: &Segment| [a.start, a.end].map(|end| b.distance(end) < SNAP);
            let (theirs, ours) = (touching(other, segment), touching(*segment, &other));
            cuts.extend(
                [other.start, other.end].into_iter().zip(theirs).filter_map(|(end, on)| on.then_some(end)),
            );
            if !theirs.contains(&true) && !ours.contains(&true) {
                cuts.extend(segment.crossing(&other));
            }
        }
        let along = |cut: &Vec2| (*cut - segment.start).dot(segment.end - segment.start);
        cuts.sort_by(|a, b| along(a).total_cmp(&along(b)));
        let number = |&cut: &Vec2| match cut {
            _ if cut == segment.start => ends[0],
            _ if cut == segment.end => ends[1],
            _ => known.number(cut),
        };
        let mut chain: Vec<usize> = cuts.iter().map(number).collect();
        chain.dedup();
        chain
    };
    let chains = (0..).zip(segments).zip(ends).map(chain).collect();
    Noded { points: known.points, chains }
}
