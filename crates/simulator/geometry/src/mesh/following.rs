//! Finds someone on a mesh: by a walk from their last cell, or beside it.

use std::hint::select_unpredictable;

use jostle_model::{STEERED_AT_ONCE, Spot, Vec2};
use jostle_simd::prefetch;

use super::{Mesh, MeshPoint};
use crate::WallIndex;
use crate::triangle::OUTSIDE;

/// A walk from a person's last cell gives way to the tree after this many triangles.
pub const LONGEST_WALK: usize = 24;

/// A walk beside others ends after this many triangles. Few go further, and they would walk alone.
const LONGEST_APPROACH: usize = 8;

/// How many of the nearest triangles are tried for someone who stands outside all of them.
const NEAREST_TRIED: usize = 48;

impl Mesh {
    /// [`Self::locate`], but quicker if `cell` is near.
    pub(crate) fn locate_from(&self, point: Vec2, cell: u32) -> Option<u32> {
        self.walk(point, cell)
            .filter(|spot| spot.point == point)
            .map(|spot| spot.cell)
            .or_else(|| self.locate(point))
    }

    /// The spot at `point` or, for someone who is pressed towards a wall, beside it. The search starts at
    /// `cell`, so it takes constant time for someone who was there a moment ago.
    #[inline(always)]
    pub fn follow(&self, point: Vec2, cell: u32) -> Option<MeshPoint> {
        let Spot { level, point: folded } = self.spot(point);
        let is_there = self.cells.get(cell as usize).is_some_and(|own| own.level as usize == level)
            && self.folded(cell).contains(folded);
        if is_there { Some(MeshPoint { cell, point }) } else { self.seek(point, cell) }
    }

    #[inline(never)]
    fn seek(&self, point: Vec2, cell: u32) -> Option<MeshPoint> {
        let search = || self.locate(point).map(|cell| MeshPoint { cell, point });
        // The first cell is also that of everyone who has not been found yet, and is seldom near.
        match cell {
            0 => search().or_else(|| self.walk(point, cell)),
            _ => self.walk(point, cell).or_else(search),
        }
    }

    #[inline]
    fn spot(&self, point: Vec2) -> Spot {
        self.pieces.as_ref().map_or(Spot { level: 0, point }, |pieces| pieces.layout.fold(point))
    }

    /// Takes the first steps of [`Self::follow`] for each point and cell. The walks take turns and do not branch, so
    /// they wait for memory together. Only the cells mean anything afterwards.
    pub fn approach(&self, walks: &mut [(Vec2, u32)]) {
        let (mut going, mut count) = ([0u8; STEERED_AT_ONCE], 0);
        walks.iter().for_each(|&(_, cell)| prefetch(&self.cells, cell as usize, 1));
        for (number, (point, cell)) in (0..STEERED_AT_ONCE as u8).zip(&mut *walks) {
            let (Spot { level, point: folded }, cell) = (self.spot(*point), *cell);
            (going[count], *point) = (number, folded);
            count += usize::from(
                cell != 0 && self.cells.get(cell as usize).is_some_and(|own| own.level as usize == level),
            );
        }
        for _ in 0..LONGEST_APPROACH {
            for &number in &going[..count] {
                let vertices = self.cells[walks[usize::from(number)].1 as usize].vertices;
                vertices.into_iter().for_each(|vertex| prefetch(&self.vertices, vertex as usize, 1));
            }
            for at in 0..std::mem::take(&mut count) {
                let (point, cell) = &mut walks[usize::from(going[at])];
                let ([a, b, c], mut next) = (self.cells[*cell as usize].neighbours, OUTSIDE);
                let heights = self.folded(*cell).heights(*point);
                for (beyond, height) in [(c, heights[2]), (b, heights[1]), (a, heights[0])] {
                    next = select_unpredictable((height < 0.0) & (beyond != OUTSIDE), beyond, next);
                }
                *cell = select_unpredictable(next == OUTSIDE, *cell, next);
                prefetch(&self.cells, *cell as usize, 1);
                going[count] = going[at];
                count += usize::from(next != OUTSIDE);
            }
            if count == 0 {
                break;
            }
        }
    }

    /// `None` if a wall or a joint is in the way, or it is too far.
    #[inline]
    fn walk(&self, point: Vec2, mut cell: u32) -> Option<MeshPoint> {
        let spot = self.spot(point);
        for _ in 0..LONGEST_WALK {
            self.cells.get(cell as usize).filter(|own| own.level as usize == spot.level)?;
            let triangle = self.folded(cell);
            // A bit for each side, so that only the end of the walk is a branch.
            let bits = |[a, b, c]: [bool; 3]| u32::from(a) | u32::from(b) << 1 | u32::from(c) << 2;
            let beyond = bits(triangle.heights(spot.point).map(|height| height < 0.0));
            if beyond == 0 {
                return Some(MeshPoint { cell, point });
            }
            let open = beyond & bits(triangle.neighbours.map(|next| next != OUTSIDE));
            if open == 0 {
                let wall = self.triangle(cell).side(beyond.trailing_zeros() as usize);
                let foot = wall.nearest(point);
                let is_beside = foot != wall.start && foot != wall.end && self.surely_in_sight(point, foot);
                return is_beside.then_some(MeshPoint { cell, point: foot });
            }
            cell = self.cells[cell as usize].neighbours[open.trailing_zeros() as usize];
        }
        None
    }

    /// The spot at `point`, or else the nearest in sight.
    pub fn spot_near(&self, point: Vec2, walls: &WallIndex) -> Option<MeshPoint> {
        let here = self.locate(point).map(|cell| MeshPoint { cell, point });
        here.or_else(|| self.spots_in_sight(point, walls).next())
    }

    /// The nearest spot in sight, for someone beside a wall. Unlike the search below, this allocates nothing.
    pub fn spot_beside(&self, point: Vec2, walls: &WallIndex) -> Option<MeshPoint> {
        let (mut nearest, mut least) = (None, 2.0 * self.clearance);
        for cell in self.touching([point - least, point + least]) {
            let spot = MeshPoint { cell, point: self.triangle(cell).nearest(point) };
            if spot.point.distance(point) < least && self.is_in_sight(point, spot.point, walls) {
                (nearest, least) = (Some(spot), spot.point.distance(point));
            }
        }
        nearest
    }

    /// The spots that someone at `point` could walk straight to, the nearest first.
    pub fn spots_in_sight(&self, point: Vec2, walls: &WallIndex) -> impl Iterator<Item = MeshPoint> {
        let spot = move |cell| MeshPoint { cell, point: self.triangle(cell).nearest(point) };
        let nearest = self.tree().nearest(point, move |cell| spot(cell).point.distance_squared(point));
        let spots = nearest.take(NEAREST_TRIED).map(spot);
        spots.filter(move |spot| self.is_in_sight(point, spot.point, walls))
    }

    fn is_in_sight(&self, point: Vec2, spot: Vec2, walls: &WallIndex) -> bool {
        self.surely_in_sight(point, spot) || walls.clear(point, spot)
    }

    /// Rounded corners are made of chords, which lose a little of the clearance.
    fn surely_in_sight(&self, point: Vec2, spot: Vec2) -> bool {
        point.distance_squared(spot) <= (0.9 * self.clearance).powi(2)
    }
}
