//! The pieces into which walls cut the unit square.

use jostle_model::{Segment, Vec2};

use super::convex::{Span, area, contains, open_spans, overlap, partition};
use crate::Ring;
use crate::area::sides;

/// Parts are one piece if this much is open between them. With less, as beside a door's jamb, the wall is what
/// lies between most of the one and most of the other.
const WIDE: f64 = 0.5;

/// The steps to the four neighbours. Sides `k` and `k ^ 1` are opposite.
pub const STEPS: [[i32; 2]; 4] = [[-1, 0], [1, 0], [0, -1], [0, 1]];
/// Opposite ones run the same way.
const SIDES: [[Vec2; 2]; 4] =
    [[Vec2::ZERO, Vec2::Y], [Vec2::X, Vec2::ONE], [Vec2::ZERO, Vec2::X], [Vec2::Y, Vec2::ONE]];

pub struct Cut {
    /// Of each convex part, the number of its piece and where its corners end.
    parts: Box<[(u32, u32)]>,
    corners: Box<[Vec2]>,
    /// Of each piece.
    pub areas: Vec<f64>,
    /// Two pieces, and a length that is open between them.
    pub borders: Box<[(u32, u32, f64)]>,
    /// For each side, where a piece is open to it.
    pub openings: [Box<[(u32, Span)]>; 4],
}

impl Cut {
    pub fn new(walls: &[Segment]) -> Self {
        let rings = partition(walls);
        let mut openings = SIDES.map(|[start, end]| {
            let line = Segment::new(start, end);
            let open = |(part, ring): (u32, &Ring)| {
                open_along(line, ring, walls).into_iter().map(move |span| (part, span))
            };
            Vec::from_iter((0..).zip(&rings).flat_map(open))
        });
        let mut borders = borders(&rings, walls);
        let pieces = joined(rings.len(), &borders, &openings);

        openings.iter_mut().flatten().for_each(|(part, _)| *part = pieces[*part as usize]);
        borders.retain_mut(|(a, b, _)| {
            (*a, *b) = (pieces[*a as usize], pieces[*b as usize]);
            a != b
        });
        let mut areas = vec![0.0; pieces.iter().max().map_or(0, |&last| last as usize + 1)];
        pieces.iter().zip(&rings).for_each(|(&piece, ring)| areas[piece as usize] += area(ring));
        let ends = rings.iter().scan(0, |end, ring| {
            *end += ring.len() as u32;
            Some(*end)
        });
        // A street plan has tens of thousands of cuts, so none keeps room to spare.
        Self {
            parts: pieces.iter().copied().zip(ends).collect(),
            corners: rings.concat().into(),
            areas,
            borders: borders[..].into(),
            openings: openings.map(|openings| openings[..].into()),
        }
    }

    /// Convex, each with the number of its piece.
    #[inline]
    pub fn parts(&self) -> impl Iterator<Item = (u32, &[Vec2])> {
        self.parts.iter().scan(0, |start, &(piece, end)| {
            Some((piece, &self.corners[std::mem::replace(start, end) as usize..end as usize]))
        })
    }

    #[inline]
    pub fn piece_at(&self, point: Vec2) -> Option<u32> {
        if self.areas.len() == 1 {
            return Some(0);
        }
        self.parts().find(|(_, ring)| contains(ring, point)).map(|part| part.0)
    }
}

/// Where a part touches a line without a wall between them.
fn open_along(line: Segment, ring: &Ring, walls: &[Segment]) -> Vec<Span> {
    let touching = sides(ring).filter_map(|side| overlap(line, side, 1e-7));
    touching.flat_map(|span| open_spans(line, span, walls)).collect()
}

fn borders(rings: &[Ring], walls: &[Segment]) -> Vec<(u32, u32, f64)> {
    let grow = |(min, max): (Vec2, Vec2), &corner: &Vec2| (min.min(corner - 1e-7), max.max(corner + 1e-7));
    let bounds = Vec::from_iter(rings.iter().map(|ring| ring.iter().fold((Vec2::MAX, Vec2::MIN), grow)));
    let pairs = (0..rings.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let border = |(a, b): (usize, usize)| {
        let spans = sides(&rings[a]).flat_map(|side| open_along(side, &rings[b], walls));
        (a as u32, b as u32, spans.map(|[from, to]| to - from).sum::<f64>())
    };
    pairs
        .filter(|&(a, b)| bounds[a].0.max(bounds[b].0).cmple(bounds[a].1.min(bounds[b].1)).all())
        .map(border)
        .filter(|&(_, _, length)| length > 1e-6)
        .collect()
}

/// The piece of each part. A part also goes with its neighbour if it has no wider way out.
fn joined(parts: usize, borders: &[(u32, u32, f64)], openings: &[Vec<(u32, Span)>; 4]) -> Vec<u32> {
    let mut widest = vec![0.0; parts];
    let outer = openings.iter().flatten().map(|&(part, [from, to])| (part, to - from));
    for (part, length) in borders.iter().flat_map(|&(a, b, length)| [(a, length), (b, length)]).chain(outer) {
        widest[part as usize] = length.max(widest[part as usize]);
    }
    let mut labels = Vec::from_iter(0..parts);
    for (a, b, length) in borders.iter().map(|&(a, b, length)| (a as usize, b as usize, length)) {
        if length >= WIDE.min(widest[a]).min(widest[b]) {
            let (old, new) = (labels[a], labels[b]);
            labels.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
            // Once each, or a part between two others would join them.
            for part in [a, b] {
                widest[part] = if length >= widest[part] { f64::INFINITY } else { widest[part] };
            }
        }
    }
    let mut used = labels.clone();
    used.sort_unstable();
    used.dedup();
    labels.iter().map(|label| used.partition_point(|other| other < label) as u32).collect()
}
