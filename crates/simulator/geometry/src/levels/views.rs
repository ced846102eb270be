//! What can be seen of other levels through each joint, and through further joints close behind it.

use jostle_model::{Joint, Level, Segment, Vec2, View};

use super::LevelShape;
use crate::Area;
use crate::area::sides;
use crate::window::clip;

/// The most joints that a view passes.
pub const DEEPEST: usize = 4;
/// No line of sight turns back, but someone who has just passed a joint may look through one this near, in m.
const U_TURN: f64 = 1.0;

/// The part of one level that lies in some rectangles, one round each joint on the way to it.
#[derive(Clone)]
pub struct Collar {
    pub level: usize,
    windows: Vec<[Vec2; 4]>,
}

impl Collar {
    pub fn clip(&self, wall: Segment) -> Option<Segment> {
        let height = |side: &Segment, point: Vec2| (side.end - side.start).perp_dot(point - side.start);
        let borders = || self.windows.iter().flat_map(|window| sides(window));
        if borders().all(|side| height(&side, wall.start).min(height(&side, wall.end)) >= 0.0) {
            return Some(wall);
        }
        clip(wall, borders().map(|side| (height(&side, wall.start), height(&side, wall.end))))
            .filter(|part| part.length() > 1e-3)
    }

    pub fn corners(&self) -> [Vec2; 4] {
        self.windows[0]
    }
}

fn turns_back(first: &Joint, second: &Joint) -> bool {
    first.line.normal().dot(second.line.normal()) < -0.999
}

fn window(joint: &Joint, reach: f64) -> [Vec2; 4] {
    let (Segment { start, end }, inward) = (joint.line, joint.line.normal());
    let (start, end) = (start + inward.perp() * reach, end - inward.perp() * reach);
    [start - inward * reach, end - inward * reach, end + inward * joint.behind, start + inward * joint.behind]
}

/// The views of each level. It also fills in those of the joints.
pub fn views(levels: &mut [Level], shapes: &[LevelShape], reach: f64) -> Vec<Vec<Collar>> {
    let of_level = |level: usize| {
        let mut all = Vec::new();
        for place in 0..levels[level].joints.len() {
            let mut search =
                Search { levels, shapes, reach, path: vec![level], passed: Vec::new(), found: Vec::new() };
            search.pass(&levels[level].joints[place], &[]);
            let (far_sides, views): (_, Vec<Collar>) = search.found.into_iter().unzip();
            levels[level].joints[place].views = far_sides;
            all.extend(views);
        }
        all
    };
    (0..shapes.len()).map(of_level).collect()
}

struct Search<'a> {
    levels: &'a [Level],
    shapes: &'a [LevelShape],
    reach: f64,
    /// The levels so far, and the joints between them.
    path: Vec<usize>,
    passed: Vec<&'a Joint>,
    found: Vec<(View, Collar)>,
}

impl<'a> Search<'a> {
    fn pass(&mut self, joint: &'a Joint, windows: &[[Vec2; 4]]) {
        let view = Collar { level: joint.beyond, windows: [windows, &[window(joint, self.reach)]].concat() };
        if self.path.contains(&joint.beyond) || self.is_above_or_below(&view) {
            return;
        }
        self.path.push(joint.beyond);
        self.passed.push(joint);
        for next in &self.levels[joint.beyond].joints {
            let is_near = |earlier: &&Joint| {
                let gap = self.passed[0].line.gap(&next.line);
                gap < if turns_back(earlier, next) { U_TURN } else { self.reach }
            };
            if self.passed.len() < DEEPEST && self.passed.iter().all(is_near) {
                self.pass(next, &view.windows);
            }
        }
        self.path.pop();
        self.passed.pop();
        let turns_back = self.passed.iter().any(|earlier| turns_back(earlier, joint));
        self.found.push((View { level: joint.beyond, joint: joint.number ^ 1, turns_back }, view));
    }

    /// The walls of a floor that overlaps the one in which the view starts would stand in people's way.
    fn is_above_or_below(&self, view: &Collar) -> bool {
        let floors = [self.path[0], view.level];
        floors.iter().all(|&level| self.levels[level].is_floor) && {
            let [here, there] =
                floors.map(|level| Area::convex(&view.corners()).within(&self.shapes[level].area));
            here.within(&there).size() > 0.01
        }
    }
}
