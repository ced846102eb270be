//! A coarse map of where joints are near, which spares most people a look at their level's.

use crate::{Level, Vec2};

/// A row for each metre of the layout's `y`, with a bit for each of 64 columns.
#[derive(Debug)]
pub struct JointMap {
    rows: Vec<u64>,
    left: f64,
    columns_per_metre: f64,
    range: f64,
}

impl JointMap {
    /// Marks all that is within `range` of a joint.
    pub fn new(levels: &[Level], range: f64) -> Self {
        let boxes = || {
            levels.iter().flat_map(|level| {
                level.joints.iter().map(|joint| {
                    let line = joint.line.shifted(level.slot.shift());
                    [line.start.min(line.end) - range, line.start.max(line.end) + range]
                })
            })
        };
        let [min, max] =
            boxes().fold([Vec2::MAX, Vec2::MIN], |[min, max], [low, high]| [min.min(low), max.max(high)]);
        let rows = vec![0; max.y as usize + 1];
        let mut map = Self { rows, left: min.x, columns_per_metre: 64.0 / (max.x - min.x), range };
        for [low, high] in boxes() {
            let columns = (u64::MAX << map.column(low.x)) & (u64::MAX >> (63 - map.column(high.x)));
            map.rows[low.y as usize..=high.y as usize].iter_mut().for_each(|row| *row |= columns);
        }
        map
    }

    #[inline]
    fn column(&self, x: f64) -> u32 {
        (((x - self.left) * self.columns_per_metre) as u32).min(63)
    }

    /// False only if no joint of its level is within `range` of a position.
    #[inline]
    pub fn may_be_near(&self, position: Vec2, range: f64) -> bool {
        range > self.range
            || self
                .rows
                .get(position.y as u32 as usize)
                .is_some_and(|row| row >> self.column(position.x) & 1 == 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Joint, Segment, Slot};

    #[test]
    fn it_marks_all_that_is_near_a_joint_and_little_else() {
        let lines = [[-40.0, 3.0, -38.5, 4.2], [70.3, -2.0, 70.3, 1.0], [5.0, 20.0, 9.0, 20.0]]
            .map(|[x1, y1, x2, y2]| Segment::new(Vec2::new(x1, y1), Vec2::new(x2, y2)));
        let slot = Slot::side_by_side([[-2.0, 20.0]].into_iter())[0];
        let joints = lines.map(|line| Joint::new(line, 0, 0, 1.0)).into();
        let map = JointMap::new(&[Level { slot, outline: [].into(), is_floor: true, joints }], 2.0);
        let mut marked = 0;
        for (x, y) in (-500..800).flat_map(|x| (-100..300).map(move |y| (x, y))) {
            let point = Vec2::new(f64::from(x), f64::from(y)) / 10.0;
            let is_marked = map.may_be_near(point + slot.shift(), 2.0);
            assert!(is_marked || lines.iter().all(|line| line.distance(point) >= 2.0), "{point}");
            assert!(map.may_be_near(point + slot.shift(), 2.1));
            marked += usize::from(is_marked);
        }
        assert!(marked < 1300 * 400 / 10, "{marked}");
    }
}
