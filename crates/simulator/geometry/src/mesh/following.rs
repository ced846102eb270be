//! Finds someone on a mesh: by a walk from their last cell, or beside it.

use jostle_model::{Spot, Vec2};

use super::{Mesh, MeshPoint};
use crate::WallIndex;
use crate::triangle::OUTSIDE;

/// A walk from a person's last cell gives way to the tree after this many triangles.
pub const LONGEST_WALK: usize = 24;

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
    #[inline]
    pub fn follow(&self, point: Vec2, cell: u32) -> Option<MeshPoint> {
        let search = || self.locate(point).map(|cell| MeshPoint { cell, point });
        // The first cell is also that of everyone who has not been found yet, and is seldom near.
        match cell {
            0 => search().or_else(|| self.walk(point, cell)),
            _ => self.walk(point, cell).or_else(search),
        }
    }

    /// `None` if a wall or a joint is in the way, or it is too far.
    #[inline]
    fn walk(&self, point: Vec2, mut cell: u32) -> Option<MeshPoint> {
        let spot = self.pieces.as_ref().map_or(Spot { level: 0, point }, |pieces| pieces.layout.fold(point));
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
