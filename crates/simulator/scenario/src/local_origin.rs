//! Turns the user's coordinates into ones near zero.

use std::sync::Arc;

use jostle_geometry::{Area, Outline, ShapeError};
use jostle_model::Vec2;

use crate::building::Building;
use crate::limits;

/// Coordinates within this distance of zero, in m, are used as they are.
const NEAR_ZERO: f64 = 1000.0;

/// The origin, which the first point fixes, and the bounds of all points so far.
pub struct LocalOrigin {
    origin: Option<Vec2>,
    pub min: Vec2,
    pub max: Vec2,
    /// Once it has been read, the points that are shown are in its layout coordinates.
    pub building: Option<Arc<Building>>,
}

impl Default for LocalOrigin {
    fn default() -> Self {
        Self { origin: None, min: Vec2::MAX, max: Vec2::MIN, building: None }
    }
}

impl LocalOrigin {
    pub fn around(origin: Vec2, building: Option<Arc<Building>>) -> Self {
        Self { origin: Some(origin), building, ..Self::default() }
    }

    pub fn origin(&self) -> Vec2 {
        self.origin.unwrap_or_default()
    }

    pub fn point(&mut self, given: Vec2) -> Result<Vec2, String> {
        let point = self.goal(given)?;
        if point.abs().max_element() > limits::EXTENT {
            let (kilometres, given) = (limits::EXTENT / 1000.0, show(point, self.origin()));
            return Err(format!(
                "{given} is over {kilometres} km from the rest; coordinates must be in metres"
            ));
        }
        Ok(point)
    }

    /// A goal may be much further away, since it can stand for a direction.
    pub fn goal(&mut self, given: Vec2) -> Result<Vec2, String> {
        if !given.is_finite() || given.abs().max_element() > limits::COORDINATE {
            return Err(format!(
                "({:e}, {:e}) is not a place: coordinates must be within ±{:e} m",
                given.x,
                given.y,
                limits::COORDINATE
            ));
        }
        let far = given.abs().max_element() > NEAR_ZERO;
        let point = given - *self.origin.get_or_insert(if far { given.round() } else { Vec2::ZERO });
        (self.min, self.max) = (self.min.min(point), self.max.max(point));
        Ok(point)
    }

    pub fn area(&mut self, outlines: &[Outline]) -> Result<Area, String> {
        if outlines.iter().flat_map(Outline::corners).nth(limits::VERTICES).is_some() {
            return Err(limits::too_many_vertices());
        }
        for corner in outlines.iter().flat_map(Outline::corners) {
            self.point(corner)?;
        }
        let local: Vec<Outline> = outlines.iter().map(|outline| outline.map(|p| p - self.origin())).collect();
        let area = Area::new(&local).map_err(|error| match error {
            ShapeError::CrossesItself(point) => ShapeError::CrossesItself(point + self.origin()).to_string(),
            error => error.to_string(),
        })?;
        if area.is_empty() { Err("this encloses no area".into()) } else { Ok(area) }
    }

    /// A point of a level in layout coordinates.
    pub fn place(&self, point: Vec2, level: usize) -> Result<Vec2, String> {
        let Some(building) = &self.building else { return Ok(point) };
        building.place_point(level, point).ok_or_else(|| {
            format!(
                "{} is outside the walkable area of `{}`",
                show(point, self.origin()),
                building.name_of(level)
            )
        })
    }

    /// A point as the user knows it.
    pub fn show(&self, position: Vec2) -> String {
        let Some(building) = &self.building else { return show(position, self.origin()) };
        let spot = building.fold(position);
        format!("{} on `{}`", show(spot.point, self.origin()), building.name_of(spot.level))
    }
}

fn show(point: Vec2, origin: Vec2) -> String {
    let given = ((point + origin) * 1000.0).round() / 1000.0 + 0.0;
    format!("({}, {})", given.x, given.y)
}
