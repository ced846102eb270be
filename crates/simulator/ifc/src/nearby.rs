//! What lies near what.

use glam::DVec3;
use jostle_geometry::Area;
use jostle_model::Vec2;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

/// Finds things by their bounding boxes.
pub struct Boxes(RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>);

impl Boxes {
    pub fn new(boxes: impl Iterator<Item = [DVec3; 2]>) -> Self {
        let entry = |(number, [min, max]): (usize, [DVec3; 2])| {
            GeomWithData::new(Rectangle::from_corners(min.to_array(), max.to_array()), number)
        };
        Self(RTree::bulk_load(boxes.enumerate().map(entry).collect()))
    }

    /// The numbers of those that meet a box, rising.
    pub fn meeting(&self, [min, max]: [DVec3; 2]) -> Vec<usize> {
        let found =
            self.0.locate_in_envelope_intersecting(&AABB::from_corners(min.to_array(), max.to_array()));
        let mut numbers = Vec::from_iter(found.map(|entry| entry.data));
        numbers.sort_unstable();
        numbers
    }
}

/// The box round an area and a margin, between two heights.
pub fn prism(area: &Area, margin: f64, [low, high]: [f64; 2]) -> [DVec3; 2] {
    let (min, max) = area.bounds();
    [(min - margin).extend(low), (max + margin).extend(high)]
}

/// All that lies between two heights.
pub fn layer([low, high]: [f64; 2]) -> [DVec3; 2] {
    [Vec2::splat(-1e9).extend(low), Vec2::splat(1e9).extend(high)]
}

pub fn union(areas: impl IntoIterator<Item = impl std::borrow::Borrow<Area>>) -> Area {
    let areas = Vec::from_iter(areas);
    Area::union(&Vec::from_iter(areas.iter().map(|area| area.borrow())))
}

/// Whether two areas share more than a square centimetre.
pub fn overlap(a: &Area, b: &Area) -> bool {
    let ((min, max), (least, most)) = (a.bounds(), b.bounds());
    min.cmplt(most).all() && least.cmplt(max).all() && a.within(b).size() > 1e-4
}
