//! A building on one plane. Its levels, such as floors and flights, lie side by side along `y`, each moved by an
//! offset of its own. A position in these *layout coordinates* therefore tells its level.

use std::sync::Arc;

use crate::joint_map::JointMap;
use crate::{Cutoff, Segment, Vec2};

/// Nobody passes more joints than this between two looks at them.
const MOST_HOPS: usize = 8;

/// One side of a line across which two levels meet. Its geometry is in the building's own coordinates.
#[derive(Clone, Debug)]
pub struct Joint {
    /// With its own level on the left.
    pub line: Segment,
    /// The two sides of a line have the numbers `2k` and `2k + 1`.
    pub number: usize,
    pub beyond: usize,
    /// How far behind the line anything is still seen through it. Further back, a flight lies above or below
    /// the floor that it leads to.
    pub behind: f64,
    pub views: Vec<View>,
    /// The unit vector into its own level, and the corners of the box round the line.
    inward: Vec2,
    bounds: [Vec2; 2],
}

/// The side of a joint, on another level, whose surroundings can be seen through a joint.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub level: usize,
    pub joint: usize,
    /// If so, only those who have just passed one of the two joints can see each other.
    pub turns_back: bool,
}

impl Joint {
    pub fn new(line: Segment, number: usize, beyond: usize, behind: f64) -> Self {
        let bounds = [line.start.min(line.end), line.start.max(line.end)];
        Self { line, number, beyond, behind, views: Vec::new(), inward: line.normal(), bounds }
    }

    /// How far a point lies beyond the line.
    #[inline]
    pub fn depth(&self, point: Vec2) -> f64 {
        (self.line.start - point).dot(self.inward)
    }

    /// Whether a direction leads out of its own level.
    #[inline]
    pub fn is_ahead(&self, direction: Vec2) -> bool {
        direction.dot(self.inward) < 0.0
    }

    #[inline]
    pub fn is_within(&self, point: Vec2, range: f64) -> bool {
        (self.bounds[0] - point).max(point - self.bounds[1]).max_element() < range
            && self.line.nearest(point).distance_squared(point) < range * range
    }
}

#[derive(Clone, Debug)]
pub struct Level {
    pub slot: Slot,
    /// In the building's own coordinates.
    pub outline: Arc<[Segment]>,
    /// If not, it has few corners, and was cut out of each floor that it meets.
    pub is_floor: bool,
    pub joints: Vec<Joint>,
}

impl Level {
    fn contains(&self, point: Vec2) -> bool {
        Segment::enclose(&self.outline, point)
    }
}

/// The stretch of `y` that one level has to itself.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Slot {
    pub offset: f64,
    pub start: f64,
    pub end: f64,
}

impl Slot {
    /// Each level has this much room on either side, in m, for the walls that are copied across its joints.
    pub const MARGIN: f64 = 8.0;

    /// One for each level, given the least and the greatest `y` of each. Checkpoints depend on this rule.
    pub fn side_by_side(extents: impl Iterator<Item = [f64; 2]>) -> Vec<Self> {
        let slot = |end: &mut f64, [least, most]: [f64; 2]| {
            let (start, offset) = (*end, *end + Self::MARGIN - least.floor());
            *end = ((most + offset) / Self::MARGIN + 1.0).ceil() * Self::MARGIN;
            Some(Self { offset, start, end: *end })
        };
        extents.scan(0.0, slot).collect()
    }

    /// What is added to a point of the building.
    #[inline]
    pub fn shift(self) -> Vec2 {
        Vec2::new(0.0, self.offset)
    }
}

/// A place in the building's own coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spot {
    pub level: usize,
    pub point: Vec2,
}

#[derive(Debug)]
pub struct Layout {
    levels: Vec<Level>,
    /// The level at each multiple of [`Slot::MARGIN`].
    by_y: Vec<u32>,
    joints: usize,
    joint_map: JointMap,
    reach: f64,
}

impl Layout {
    /// The longest cutoff that the margins have room for, in m.
    pub const LONGEST_CUTOFF: f64 = 4.0;

    /// `reach` is how far each level has the walls of those beyond its joints.
    pub fn new(levels: Vec<Level>, reach: f64) -> Self {
        let mut by_y = Vec::new();
        for (number, level) in (0..).zip(&levels) {
            by_y.resize((level.slot.end / Slot::MARGIN) as usize, number);
        }
        // A little more than the reach takes in a landing, and the rounding of a search.
        let joint_map = JointMap::new(&levels, reach + 0.3);
        Self { joint_map, joints: levels.iter().map(|level| level.joints.len()).sum(), levels, by_y, reach }
    }

    /// The reach that a cutoff needs. It leaves room for a Verlet skin on either side of a joint.
    pub fn reach_for(cutoff: f64) -> f64 {
        cutoff + 2.0 * (Cutoff::SKIN_SHARE * cutoff).max(Cutoff::WIDEST_SKIN) + 0.1
    }

    pub fn reach(&self) -> f64 {
        self.reach
    }

    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// How many sides of joints there are.
    pub fn joints(&self) -> usize {
        self.joints
    }

    /// A quick test, which is false only if no joint of its level is within `range` of a position.
    #[inline]
    pub fn may_be_near_joint(&self, position: Vec2, range: f64) -> bool {
        self.joint_map.may_be_near(position, range)
    }

    /// The level in whose slot a position lies, and the position without that level's offset.
    #[inline]
    pub fn fold(&self, position: Vec2) -> Spot {
        let level = self.by_y[((position.y / Slot::MARGIN) as usize).min(self.by_y.len() - 1)] as usize;
        Spot { level, point: position - self.levels[level].slot.shift() }
    }

    #[inline]
    pub fn unfold(&self, Spot { level, point }: Spot) -> Vec2 {
        point + self.levels[level].slot.shift()
    }

    /// Where someone really is. A back end may leave them in their old level's slot for a short way past a joint.
    #[inline]
    pub fn locate(&self, position: Vec2) -> Spot {
        let spot = self.fold(position);
        if self.may_be_near_joint(position, self.reach) { self.past_joints(spot) } else { spot }
    }

    /// The position in the slot of the level that it is really on.
    #[inline]
    pub fn settle(&self, position: Vec2) -> Vec2 {
        self.resettled(position).unwrap_or(position)
    }

    /// The same, or `None` if that is where it is.
    #[inline]
    pub fn resettled(&self, position: Vec2) -> Option<Vec2> {
        let before = self.may_be_near_joint(position, self.reach).then(|| self.fold(position))?;
        let spot = self.past_joints(before);
        (spot.level != before.level).then(|| self.unfold(spot))
    }

    #[inline]
    fn past_joints(&self, Spot { mut level, point }: Spot) -> Spot {
        let mut way_back = usize::MAX;
        for _ in 0..MOST_HOPS {
            let Some(joint) = self.way_out(&self.levels[level], point, way_back) else { break };
            (level, way_back) = (joint.beyond, joint.number ^ 1);
        }
        Spot { level, point }
    }

    /// The joint through which someone at `point` has left a level, if they have.
    #[inline]
    fn way_out<'a>(&self, level: &'a Level, point: Vec2, way_back: usize) -> Option<&'a Joint> {
        if !level.is_floor && level.contains(point) {
            return None;
        }
        // A floor may have thousands of edges, so it is asked only about a flight that one can pass at a stride.
        let leads_there = |joint: &Joint| {
            let is_short = || joint.views.len() > 1 && !level.contains(point);
            !level.is_floor || self.levels[joint.beyond].contains(point) || is_short()
        };
        let passed = level.joints.iter().filter(|joint| {
            (!level.is_floor || joint.depth(point) > -1e-9) && joint.is_within(point, self.reach)
        });
        passed
            .filter(|joint| joint.number != way_back && leads_there(joint))
            .min_by(|a, b| a.line.distance(point).total_cmp(&b.line.distance(point)))
    }

    /// The level on which a straight walk ends, whatever walls it passes.
    pub fn level_at_end(&self, Spot { mut level, point: from }: Spot, to: Vec2) -> usize {
        let mut walked = 0.0;
        loop {
            let crossed = self.levels[level].joints.iter().filter_map(|joint| {
                let (before, after) = (joint.depth(from), joint.depth(to));
                let share = before / (before - after);
                let is_crossed =
                    before <= 1e-9 && after > 0.0 && joint.line.distance(from.lerp(to, share)) < 1e-9;
                (is_crossed && (share > walked || walked == 0.0)).then_some((share, joint.beyond))
            });
            let Some((share, beyond)) = crossed.min_by(|a, b| a.0.total_cmp(&b.0)) else { return level };
            (walked, level) = (share.max(f64::MIN_POSITIVE), beyond);
        }
    }

    /// Where someone appears on each level that is joined to theirs within `range`.
    pub fn images(&self, Spot { level, point }: Spot, range: f64) -> impl Iterator<Item = Vec2> {
        let near = self.levels[level].joints.iter().filter(move |joint| joint.is_within(point, range));
        near.map(move |joint| self.unfold(Spot { level: joint.beyond, point }))
    }
}
