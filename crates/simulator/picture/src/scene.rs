//! All that a picture needs besides the trajectories. A result folder holds it as `trajectories.scene.json`.

use serde::{Deserialize, Serialize};

use crate::Colour;

/// Relative to the scene's origin, in m.
pub type Point = [f64; 2];
/// The last corner is joined to the first. Where rings overlap, they cut holes in each other.
pub type Rings = Vec<Vec<Point>>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Scene {
    pub format_version: u32,
    pub name: String,
    pub frame_rate: f64,
    /// What is added to a point to get the user's coordinates.
    pub origin: Point,
    pub bounds: Bounds,
    /// The length of a plan whose left and right edges join.
    pub period: Option<f64>,
    /// Empty in a building, whose levels have their own.
    #[serde(flatten)]
    pub plan: Plan,
    pub groups: Vec<Group>,
    /// The highest desired speed.
    pub top_speed: f64,
    /// Everyone, by id.
    pub people: Vec<IdRun>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub building: Option<Building>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Plan {
    /// Empty on an open plane.
    pub floor: Rings,
    /// Only on an open plane. Elsewhere they are holes in the floor.
    pub obstacles: Rings,
    pub walls: Vec<[Point; 2]>,
    pub doors: Vec<Door>,
    pub measuring_lines: Vec<[Point; 2]>,
    #[serde(default)]
    pub measuring_areas: Vec<Rings>,
    #[serde(default)]
    pub zones: Vec<Rings>,
    pub targets: Vec<Target>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub hazards: Vec<Rings>,
    /// Rooms with no way out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sealed: Rings,
    /// Their lines show the way through one-way doors.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arrows: Vec<[Point; 2]>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Building {
    /// Of the floors, the stairs and the lifts.
    pub names: Vec<String>,
    /// The floors come first.
    pub levels: Vec<Level>,
    /// For each floor, the levels that are shown with it, and itself last.
    pub shown: Vec<Vec<usize>>,
    /// The factor on heights in the stack, which keeps the floors from hiding each other.
    pub stretch: f64,
}

/// A floor, a flight, a landing or a lift's shaft.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Level {
    /// Its place among the names.
    pub name: usize,
    pub kind: LevelKind,
    /// The floor itself, or the one at the foot of this storey of a stair.
    pub storey: usize,
    /// The lowest and the highest.
    pub elevations: [f64; 2],
    /// The bottom and the top of a flight, which run the same way. Empty for the other kinds.
    pub ends: Vec<[Point; 2]>,

    pub lift_doors: Vec<[Point; 2]>,
    /// Its `walls` include those of its outline, which is open at its joints.
    pub plan: Plan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LevelKind {
    Floor,
    Landing,
    Stair,
    Ramp,
    Escalator,
    Lift,
}

impl Building {
    /// Whether every number in it stands for something that it has.
    pub fn is_whole(&self) -> bool {
        self.shown.len() <= self.levels.len()
            && self.shown.iter().flatten().all(|&level| level < self.levels.len())
            && self.levels.iter().all(|level| level.name < self.names.len())
    }

    pub fn floor_names(&self) -> &[String] {
        &self.names[..self.shown.len().min(self.names.len())]
    }
}

impl Level {
    /// The lowest, for a shaft.
    pub fn height_at(&self, point: Point) -> f64 {
        let ([low, high], &[bottom, top]) = (self.elevations, &self.ends[..]) else {
            return self.elevations[0];
        };
        let distance = |[a, b]: [Point; 2]| {
            ((b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])).abs()
                / (b[0] - a[0]).hypot(b[1] - a[1])
        };
        low + (high - low) * distance(bottom) / (distance(bottom) + distance(top))
    }

    /// Lines across a flight, which stand for its steps.
    pub fn treads(&self) -> Vec<[Point; 2]> {
        const TREAD: f64 = 0.3;
        let (LevelKind::Stair | LevelKind::Escalator, &[bottom, top]) = (self.kind, &self.ends[..]) else {
            return Vec::new();
        };
        let count = ((top[0][0] - bottom[0][0]).hypot(top[0][1] - bottom[0][1]) / TREAD).round().min(500.0);
        let tread = |step: u32| {
            [0, 1].map(|end| {
                [0, 1].map(|axis| {
                    bottom[end][axis] + (top[end][axis] - bottom[end][axis]) * f64::from(step) / count
                })
            })
        };
        (1..count as u32).map(tread).collect()
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Door {
    pub line: [Point; 2],
    pub starts_closed: bool,
    /// The times at which it opens or closes.
    pub changes: Vec<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Target {
    pub name: String,
    pub rings: Rings,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Group {
    pub name: String,
    pub colour: Colour,
}

/// People of one colour whose ids follow each other.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct IdRun {
    pub first_id: u32,
    pub count: u32,
    pub group: u32,
    pub colour: Colour,
    /// In mm. The last holds for all who follow.
    pub radii: Vec<u16>,
}

impl Scene {
    pub const FORMAT_VERSION: u32 = 1;

    /// Someone's colour and radius.
    pub fn look(&self, id: u32) -> Option<(Colour, f64)> {
        let batch = &self.people[self.people.partition_point(|batch| batch.first_id <= id).checked_sub(1)?];
        let place = Some(id.checked_sub(batch.first_id)?).filter(|&place| place < batch.count)?;
        let radius = batch.radii.get(place as usize).or(batch.radii.last())?;
        Some((batch.colour, f64::from(*radius) / 1000.0))
    }

    /// People must be added by rising id.
    pub fn add_person(&mut self, id: u32, group: u32, colour: Colour, radius: u16) {
        match self.people.last_mut() {
            Some(last) if (last.first_id + last.count, last.group, last.colour) == (id, group, colour) => {
                let so_far = last.radii[last.radii.len() - 1];
                if radius != so_far {
                    last.radii.resize(last.count as usize, so_far);
                    last.radii.push(radius);
                }
                last.count += 1;
            }
            _ => self.people.push(IdRun { first_id: id, count: 1, group, colour, radii: vec![radius] }),
        }
    }
}

impl Bounds {
    pub const EMPTY: Self = Self { min: [f64::MAX; 2], max: [f64::MIN; 2] };

    pub fn include(&mut self, point: Point) {
        self.min = [self.min[0].min(point[0]), self.min[1].min(point[1])];
        self.max = [self.max[0].max(point[0]), self.max[1].max(point[1])];
    }

    pub fn size(&self) -> Point {
        [self.max[0] - self.min[0], self.max[1] - self.min[1]]
    }
}

impl Door {
    pub fn is_closed_at(&self, time: f64) -> bool {
        self.starts_closed == self.changes.partition_point(|&change| change <= time).is_multiple_of(2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn everyone_keeps_their_look() {
        let people = [(3, 200), (4, 200), (5, 250), (6, 250), (7, 200), (9, 300)];
        let mut scene = Scene::default();
        people.iter().for_each(|&(id, radius)| scene.add_person(id, 0, [1, 2, 3], radius));
        for (id, radius) in people {
            assert_eq!(scene.look(id), Some(([1, 2, 3], f64::from(radius) / 1000.0)));
        }
        assert_eq!([2, 8, 10].map(|id| scene.look(id)), [None; 3]);
        assert_eq!(scene.people.len(), 2);
    }
}
