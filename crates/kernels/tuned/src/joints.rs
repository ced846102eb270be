//! Adds the neighbours on other levels to the Verlet lists. Few people are near a joint, so plain loops do.

use std::ops::Range;

use jostle_model::{Joint, Layout, Spot, Vec2};
use jostle_simd::Real;

use crate::columns::{Columns, anchor_position};

/// Someone near one of their level's joints.
#[derive(Clone, Copy)]
struct Near {
    slot: u32,
    level: u32,
    /// Among those of the level.
    joint: u32,
    point: Vec2,
}

/// Keeps its memory from one rebuild to the next.
#[derive(Default)]
pub struct NearJoints {
    by_slot: Vec<Near>,
    /// By the number of the joint, the slots and points of those near it.
    by_joint: Vec<Vec<(u32, Vec2)>>,
}

#[derive(Clone, Copy)]
pub struct JointSearch<'a> {
    layout: &'a Layout,
    near: &'a NearJoints,
    radius: f64,
}

impl NearJoints {
    /// The anchors must be fresh and sorted. Someone may get a `skin` past a joint before the next rebuild.
    pub fn fill<'a, T: Real>(
        &'a mut self,
        layout: &'a Layout,
        columns: &Columns<T>,
        radius: f64,
        skin: f64,
    ) -> JointSearch<'a> {
        self.by_slot.clear();
        self.by_joint.resize_with(layout.joints(), Vec::new);
        self.by_joint.iter_mut().for_each(Vec::clear);
        for (slot, anchor) in (0..).zip(&columns.anchors[..columns.len]) {
            let Spot { level, point } = layout.fold(anchor_position(anchor));
            for (place, joint) in (0..).zip(&layout.levels()[level].joints) {
                if joint.is_within(point, radius + skin) {
                    self.by_slot.push(Near { slot, level: level as u32, joint: place, point });
                    self.by_joint[joint.number].push((slot, point));
                }
            }
        }
        JointSearch { layout, near: self, radius }
    }
}

impl JointSearch<'_> {
    /// Adds to the list of the block `lanes`, whose rows of `width` slots start at `start` and end the `list`.
    #[inline(never)]
    pub fn extend(&self, lanes: Range<usize>, width: usize, list: &mut Vec<u32>, start: usize) {
        let everyone = &self.near.by_slot[..];
        let [first, end] =
            [lanes.start, lanes.end].map(|slot| everyone.partition_point(|near| (near.slot as usize) < slot));
        for person in everyone[first..end].chunk_by(|a, b| a.slot == b.slot) {
            let (own, mut free) = (person[0].slot, start + person[0].slot as usize - lanes.start);
            while list.get(free).is_some_and(|&slot| slot != own) {
                free += width;
            }
            let added_from = free;
            for near in person {
                self.each_neighbour(near, |other| {
                    // Two joints may lead to one level.
                    if (added_from..free).step_by(width).all(|entry| list[entry] != other) {
                        if free >= list.len() {
                            list.extend((lanes.start as u32..).take(width));
                        }
                        list[free] = other;
                        free += width;
                    }
                });
            }
        }
    }

    #[inline(always)]
    fn each_neighbour(&self, near: &Near, mut visitor: impl FnMut(u32)) {
        let joint: &Joint = &self.layout.levels()[near.level as usize].joints[near.joint as usize];
        for &view in &joint.views {
            for &(slot, point) in &self.near.by_joint[view] {
                if point.distance_squared(near.point) < self.radius * self.radius
                    && joint.depth(point) > -joint.behind
                {
                    visitor(slot);
                }
            }
        }
    }
}
