//! Adds the neighbours on other levels to the Verlet lists. Those near each joint are few, so each is tried
//! against all on its far side, a vector at a time.

use std::ops::Range;

use jostle_model::{Layout, Level, Spot, Vec2, View};
use jostle_simd::{Lanes, MAX_WIDTH, Mask, Real, Vector};

use crate::columns::{Columns, anchor_position};

/// Someone near one of their level's joints.
#[derive(Clone, Copy)]
struct Near {
    slot: u32,
    level: u32,
    /// Among those of the level.
    joint: u32,
    /// Whether they may pass it before the next rebuild.
    may_pass: bool,
    point: Vec2,
}

/// Those near one side of a joint.
#[derive(Default)]
struct Apron {
    /// From the start of the joint's line, and filled up to whole vectors with points far away.
    origin: Vec2,
    xs: Vec<f32>,
    ys: Vec<f32>,
    /// Their places in the list by slot.
    entries: Vec<u32>,
}

/// Keeps its memory from one rebuild to the next.
#[derive(Default)]
pub struct NearJoints {
    by_slot: Vec<Near>,
    /// By the number of the joint.
    aprons: Vec<Apron>,
    /// By level, whether it sees another through more than one joint.
    sees_twice: Vec<bool>,
}

#[derive(Clone, Copy)]
pub struct JointSearch<'a> {
    layout: &'a Layout,
    near: &'a NearJoints,
    radius: f32,
}

fn sees_twice(level: &Level) -> bool {
    let mut seen: Vec<usize> =
        level.joints.iter().flat_map(|joint| &joint.views).map(|view| view.level).collect();
    seen.sort_unstable();
    seen.windows(2).any(|pair| pair[0] == pair[1])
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
        if self.sees_twice.is_empty() {
            self.sees_twice = layout.levels().iter().map(sees_twice).collect();
            self.aprons.resize_with(layout.joints(), Apron::default);
        }
        self.by_slot.clear();
        for Apron { xs, ys, entries, .. } in &mut self.aprons {
            xs.clear();
            ys.clear();
            entries.clear();
        }
        for (slot, anchor) in (0..).zip(&columns.anchors[..columns.len]) {
            let Spot { level, point } = layout.fold(anchor_position(anchor));
            for (place, joint) in (0..).zip(&layout.levels()[level].joints) {
                if joint.is_within(point, radius + skin) {
                    let apron = &mut self.aprons[joint.number];
                    apron.origin = joint.line.start;
                    apron.xs.push((point.x - apron.origin.x) as f32);
                    apron.ys.push((point.y - apron.origin.y) as f32);
                    apron.entries.push(self.by_slot.len() as u32);
                    let may_pass = joint.depth(point) > -skin;
                    self.by_slot.push(Near { slot, level: level as u32, joint: place, may_pass, point });
                }
            }
        }
        for coordinates in self.aprons.iter_mut().flat_map(|apron| [&mut apron.xs, &mut apron.ys]) {
            coordinates.resize(coordinates.len().next_multiple_of(MAX_WIDTH), 1e9);
        }
        JointSearch { layout, near: self, radius: radius as f32 }
    }
}

impl JointSearch<'_> {
    /// The place in the list by slot of the first who is near a joint, from this slot on.
    pub fn first_from(&self, slot: usize) -> usize {
        self.near.by_slot.partition_point(|near| (near.slot as usize) < slot)
    }

    /// Adds to the list of the block `lanes`, whose rows start at `start` and end the `list`. `next` moves on from
    /// the [first](Self::first_from) of this block to that of the next.
    #[inline(always)]
    pub fn extend<S: Lanes<Real = f32>>(
        &self,
        isa: S::Isa,
        lanes: Range<usize>,
        next: &mut usize,
        list: &mut Vec<u32>,
        start: usize,
    ) {
        let (everyone, mut owner, mut added) = (&self.near.by_slot[..], u32::MAX, 0..0);
        while let Some(me) = everyone.get(*next).filter(|near| (near.slot as usize) < lanes.end) {
            *next += 1;
            if std::mem::replace(&mut owner, me.slot) != me.slot {
                let mut free = start + owner as usize - lanes.start;
                while list.get(free).is_some_and(|&slot| slot != owner) {
                    free += S::WIDTH;
                }
                added = free..free;
            }
            let joint = &self.layout.levels()[me.level as usize].joints[me.joint as usize];
            for &View { joint: far_side, turns_back, .. } in &joint.views {
                let Apron { origin, xs, ys, entries } = &self.near.aprons[far_side];
                let [x, y] = (me.point - origin).to_array().map(|coordinate| S::of(isa, coordinate));
                for first in (0..entries.len()).step_by(S::WIDTH) {
                    let offset = Vector::new(S::load(isa, &xs[first..]) - x, S::load(isa, &ys[first..]) - y);
                    let mut hits = offset.square().lt(S::splat(isa, self.radius * self.radius)).bits();
                    while hits != 0 {
                        let other = &everyone[entries[first + hits.trailing_zeros() as usize] as usize];
                        hits &= hits - 1;
                        let is_seen = (!turns_back | me.may_pass | other.may_pass)
                            & (joint.depth(other.point) > -joint.behind);
                        let is_known =
                            || added.clone().step_by(S::WIDTH).any(|entry| list[entry] == other.slot);
                        if is_seen && !(self.near.sees_twice[me.level as usize] && is_known()) {
                            if added.end >= list.len() {
                                list.extend((lanes.start as u32..).take(S::WIDTH));
                            }
                            list[added.end] = other.slot;
                            added.end += S::WIDTH;
                        }
                    }
                }
            }
        }
    }
}
