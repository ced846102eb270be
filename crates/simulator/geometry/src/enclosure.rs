//! What walls enclose, although they have doorways.
//!
//! The Delaunay triangulation of points along the walls is flooded from outside, always across the longest
//! edge (Prim's maximum spanning tree). Each edge of that tree is the mouth of all that lies behind it, and is an
//! opening in a wall if a room or a corridor does. The corner of an L or the court of a U is neither.

use std::collections::BinaryHeap;

use jostle_model::{Segment, Vec2};
use spade::{DelaunayTriangulation, Point2, Triangulation};

use crate::{Area, Filling, ShapeError};

/// Between the points along a wall, in m.
const SPACING: f64 = 0.25;
/// The longer side of the walls' bounding box, and their length in all, in m. Callers must keep to these, since
/// the time for points on one straight line grows with the square of their number.
pub const LARGEST_SITE: f64 = 3000.0;
pub const LONGEST_WALLS: f64 = 250_000.0;
/// In m.
pub const WIDEST_OPENING: f64 = 6.0;
/// A room is this many times as wide as its opening, and a corridor this many times as long.
const ROOM: f64 = 1.2;
const CORRIDOR: f64 = 3.0;
/// A mouth that is at most this many times as wide as an opening behind it is part of the same passage.
const PASSAGE: f64 = 1.1;

pub struct Enclosure {
    /// Rooms and corridors, with openings of at most [`WIDEST_OPENING`].
    pub inside: Area,
    /// Also those with wider ones, and all that lies behind a narrower gap.
    pub sheltered: Area,
    /// The size of those with wider ones, in m².
    pub doubtful: f64,
    /// The gaps in the walls round `inside`.
    pub openings: Vec<Segment>,
}

#[derive(Clone, Default)]
struct Cell {
    corners: [Vec2; 3],
    /// Across the side that follows each corner.
    neighbours: [Option<usize>; 3],
    /// The flood came from there, across an edge as long as `mouth`.
    parent: Option<usize>,
    mouth: f64,
}

impl Cell {
    fn side(&self, at: usize) -> Segment {
        Segment::new(self.corners[at], self.corners[(at + 1) % 3])
    }

    fn size(&self) -> f64 {
        crate::signed_size(&self.corners).abs()
    }
}

impl Enclosure {
    pub fn of(walls: &[Segment]) -> Result<Self, ShapeError> {
        let mut cells = triangulate(walls)?;
        let order = flood(&mut cells);
        let with_all_behind = |mut marked: Vec<bool>| {
            order.iter().for_each(|&at| marked[at] |= cells[at].parent.is_some_and(|parent| marked[parent]));
            marked
        };
        let inside = with_all_behind(rooms(&cells, &order, WIDEST_OPENING));
        let any_room = with_all_behind(rooms(&cells, &order, f64::INFINITY));
        let is_narrow =
            cells.iter().zip(&any_room).map(|(cell, &is_room)| is_room || cell.mouth <= WIDEST_OPENING);
        let sheltered = with_all_behind(is_narrow.collect());
        let doubtful = (0..cells.len()).filter(|&at| any_room[at] && !inside[at]);
        let openings = border(&cells, &inside).filter(|side| side.length() > 2.0 * SPACING);
        Ok(Self {
            inside: area(&cells, &inside)?,
            sheltered: area(&cells, &sheltered)?,
            doubtful: doubtful.map(|at| cells[at].size()).sum(),
            openings: openings.collect(),
        })
    }
}

fn triangulate(walls: &[Segment]) -> Result<Vec<Cell>, ShapeError> {
    let mut points = Vec::new();
    for wall in walls {
        let steps = (wall.length() / SPACING).ceil().max(1.0);
        let along = (0..=steps as u32).map(|step| wall.start.lerp(wall.end, f64::from(step) / steps));
        // A binary grid keeps equal points equal, and the tiniest numbers out.
        points.extend(along.map(|point| Point2::from(((point * 4096.0).round() / 4096.0).to_array())));
    }
    let mesh = DelaunayTriangulation::<Point2<f64>>::bulk_load(points).map_err(|_| ShapeError::Tangled)?;
    let cells = mesh.inner_faces().map(|face| {
        let sides = face.adjacent_edges();
        Cell {
            corners: sides.map(|side| Vec2::from(<[f64; 2]>::from(side.from().position()))),
            // The outer face is number 0.
            neighbours: sides.map(|side| side.rev().face().fix().index().checked_sub(1)),
            ..Cell::default()
        }
    });
    Ok(cells.collect())
}

/// Returns the cells in the order in which they are reached.
fn flood(cells: &mut [Cell]) -> Vec<usize> {
    // The bits of positive numbers sort as the numbers do.
    let mut front = BinaryHeap::new();
    for (at, cell) in cells.iter().enumerate() {
        let on_hull = (0..3).filter(|&side| cell.neighbours[side].is_none());
        front.extend(on_hull.map(|side| (cell.side(side).length().to_bits(), at, None)));
    }
    let (mut order, mut reached) = (Vec::new(), vec![false; cells.len()]);
    while let Some((mouth, at, parent)) = front.pop() {
        if std::mem::replace(&mut reached[at], true) {
            continue;
        }
        order.push(at);
        let cell = &mut cells[at];
        (cell.parent, cell.mouth) = (parent, f64::from_bits(mouth));
        for (side, next) in cell.neighbours.into_iter().enumerate() {
            let next = next.filter(|&next| !reached[next]);
            front.extend(next.map(|next| (cell.side(side).length().to_bits(), next, Some(at))));
        }
    }
    order
}

/// The cells whose mouth is an opening. A room does not count for the mouths before it, or a court would be
/// taken for the entrance of the hall behind it.
fn rooms(cells: &[Cell], order: &[usize], widest_opening: f64) -> Vec<bool> {
    #[derive(Clone, Copy, Default)]
    struct Behind {
        size: f64,
        width: f64,
        opening: f64,
    }
    let (mut behind, mut is_room) = (vec![Behind::default(); cells.len()], vec![false; cells.len()]);
    for &at in order.iter().rev() {
        let (mouth, mut own) = (cells[at].mouth, behind[at]);
        own.size += cells[at].size();
        let is_roomy = own.width >= ROOM * mouth || own.size >= CORRIDOR * mouth * mouth;
        if is_roomy && mouth <= widest_opening {
            own.opening = mouth;
        }
        is_room[at] = mouth <= PASSAGE * own.opening;
        let Some(parent) = cells[at].parent else { continue };
        let before = &mut behind[parent];
        before.opening = before.opening.max(own.opening.min(mouth));
        if !is_room[at] {
            (before.size, before.width) = (before.size + own.size, before.width.max(own.width).max(mouth));
        }
    }
    is_room
}

/// With the marked cells on its left.
fn border<'a>(cells: &'a [Cell], marked: &'a [bool]) -> impl Iterator<Item = Segment> + 'a {
    cells.iter().zip(marked).filter(|(_, is_marked)| **is_marked).flat_map(|(cell, _)| {
        let is_border = |&side: &usize| cell.neighbours[side].is_none_or(|next| !marked[next]);
        (0..3).filter(is_border).map(|side| cell.side(side))
    })
}

fn area(cells: &[Cell], marked: &[bool]) -> Result<Area, ShapeError> {
    let key = |point: Vec2| (point + 0.0).to_array().map(f64::to_bits);
    let mut onward = std::collections::BTreeMap::<_, Vec<Vec2>>::new();
    border(cells, marked).for_each(|side| onward.entry(key(side.start)).or_default().push(side.end));
    let mut rings = Vec::new();
    for side in border(cells, marked) {
        let step = |point: &Vec2| onward.get_mut(&key(*point))?.pop();
        rings.push(Vec::from_iter(std::iter::successors(Some(side.start), step).skip(1)));
    }
    Ok(Area::filled(&rings, Filling::NonZero)?.simplified(1e-3))
}
