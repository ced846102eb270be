//! From places to pixels: straight from above or, for a stack of floors, in a parallel projection.

use tiny_skia::PathBuilder;

use crate::canvas::Pixel;
use crate::{Bounds, Building, Level, LevelKind, Point, Rings, Scene};

/// The sine of the angle at which a stack is looked down on.
pub const TILT: f64 = 0.42;
/// A lift is drawn on a floor while it is this near, in m.
const AT_FLOOR: f64 = 1.0;
const SAME_HEIGHT: f64 = 1e-3;

/// What is shown of a building.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    /// `None` shows all of them as a stack.
    pub floor: Option<usize>,
    /// How far the stack is turned anticlockwise, in degrees.
    pub turn: f64,
}

impl Default for Viewpoint {
    fn default() -> Self {
        Self { floor: None, turn: 25.0 }
    }
}

impl Viewpoint {
    /// The levels that it shows, in the order in which they are drawn.
    pub(crate) fn levels<'a>(&self, building: &'a Building) -> Vec<&'a Level> {
        if let Some(floor) = self.floor {
            return building.shown[floor].iter().map(|&level| &building.levels[level]).collect();
        }
        let mut levels: Vec<&Level> = building.levels.iter().collect();
        levels.sort_by(|a, b| {
            (a.elevations[0] + a.elevations[1]).total_cmp(&(b.elevations[0] + b.elevations[1]))
        });
        levels
    }

    /// Whether it shows someone at this height on the floor, stair or lift of this name.
    pub(crate) fn shows(&self, scene: &Scene, name: usize, z: f64) -> bool {
        let Some((building, floor)) = scene.building.as_ref().zip(self.floor) else { return true };
        let (elevation, mut levels) = (
            building.levels[floor].elevations[0],
            building.shown[floor].iter().map(|&level| &building.levels[level]),
        );
        levels.any(|&Level { name: own, kind, elevations: [low, high], .. }| match kind {
            _ if own != name => false,
            LevelKind::Lift => (z - elevation).abs() < AT_FLOOR,
            // The far end of a flight is at the height of a landing, which may not be shown.
            _ if (z - elevation).abs() > SAME_HEIGHT && high > low => {
                low + SAME_HEIGHT < z && z < high - SAME_HEIGHT
            }
            _ => low - SAME_HEIGHT < z && z < high + SAME_HEIGHT,
        })
    }
}

#[derive(Clone, Copy)]
pub struct Camera {
    /// Pixels to the metre.
    pub scale: f64,
    /// The projected point at the picture's top left corner.
    pub corner: Point,
    /// What `x`, `y` and `z` add to the right, and upwards.
    axes: [[f64; 3]; 2],
}

impl Camera {
    /// It is still to be aimed.
    pub fn new(scene: &Scene, viewpoint: Viewpoint) -> Self {
        let (sine, cosine) = viewpoint.turn.to_radians().sin_cos();
        let axes = match scene.building.as_ref().filter(|_| viewpoint.floor.is_none()) {
            Some(building) => [[cosine, -sine, 0.0], [TILT * sine, TILT * cosine, building.stretch]],
            None => [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
        };
        Self { scale: 1.0, corner: [0.0; 2], axes }
    }

    pub fn is_oblique(&self) -> bool {
        self.axes[1][2] != 0.0
    }

    fn project(&self, [x, y]: Point, z: f64) -> Point {
        self.axes.map(|axis| axis[0] * x + axis[1] * y + axis[2] * z)
    }

    /// The projection of what lies within `bounds` in plan.
    pub fn extent(&self, scene: &Scene, bounds: Bounds) -> Bounds {
        let Some(building) = scene.building.as_ref().filter(|_| self.is_oblique()) else { return bounds };
        let mut extent = Bounds::EMPTY;
        for level in &building.levels {
            for corner in level.plan.floor.iter().flatten() {
                let corner = [0, 1].map(|axis| corner[axis].max(bounds.min[axis]).min(bounds.max[axis]));
                extent.include(self.project(corner, level.height_at(corner)));
            }
        }
        extent
    }

    pub fn pixel(&self, point: Point, z: f64) -> Pixel {
        let [right, up] = self.project(point, z);
        [((right - self.corner[0]) * self.scale) as f32, ((self.corner[1] - up) * self.scale) as f32]
    }

    /// For a point that lies on a level, if there are any.
    pub fn pixel_on(&self, level: Option<&Level>, point: Point) -> Pixel {
        self.pixel(point, level.map_or(0.0, |level| level.height_at(point)))
    }

    fn trace(&self, path: &mut PathBuilder, level: Option<&Level>, points: &[Point]) {
        for (at, [x, y]) in points.iter().map(|&point| self.pixel_on(level, point)).enumerate() {
            if at == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
        }
    }

    pub fn lines<'l>(
        &self,
        level: Option<&Level>,
        lines: impl IntoIterator<Item = &'l [Point; 2]>,
    ) -> PathBuilder {
        let mut path = PathBuilder::new();
        lines.into_iter().for_each(|line| self.trace(&mut path, level, line));
        path
    }

    pub fn rings(&self, level: Option<&Level>, rings: &Rings) -> PathBuilder {
        let mut path = PathBuilder::new();
        for ring in rings {
            self.trace(&mut path, level, ring);
            path.close();
        }
        path
    }
}
