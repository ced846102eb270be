//! Adds the neighbours on other levels to the Verlet lists. Those near each joint are few, so each is tried
//! against all on its far side, a vector at a time.

use std::ops::Range;

use jostle_model::{Layout, Level, Spot, Vec2};
use jostle_simd::{Lanes, MAX_WIDTH, Mask, Real, Vector};

use crate::columns::Columns;
use crate::records::anchor_position;

/// Is set beside the slot of someone who may pass their joint before the next rebuild.
const MAY_PASS: u32 = 1 << 31;

/// What the search needs of a [`Joint`](jostle_model::Joint). A tower's are too many for the cache in that form.
#[derive(Clone, Default)]
struct Side {
    inward: [f32; 2],
    behind: f32,
    /// Whether its level sees another through more than one joint.
    sees_twice: bool,
    views: Range<u32>,
}

/// The same of a [`View`](jostle_model::View).
#[derive(Clone, Copy)]
struct FarSide {
    joint: u32,
    /// From the start of the near side's line to that of its own.
    shift: [f32; 2],
    turns_back: bool,
}

/// Someone near one of their level's joints.
#[derive(Clone, Copy)]
struct Near {
    /// Their slot, and perhaps [`MAY_PASS`].
    tag: u32,
    joint: u32,
    /// From the start of the joint's line.
    offset: [f32; 2],
}

/// Keeps its memory from one rebuild to the next.
#[derive(Default)]
pub struct NearJoints {
    /// By the number of the joint.
    sides: Vec<Side>,
    views: Vec<FarSide>,
    by_slot: Vec<Near>,
    /// The same people by joint, and where those of each joint start. The coordinates have a vector to spare.
    xs: Vec<f32>,
    ys: Vec<f32>,
    tags: Vec<u32>,
    starts: Vec<u32>,
}

#[derive(Clone, Copy)]
pub struct JointSearch<'a> {
    near: &'a NearJoints,
    radius: f32,
}

fn sees_twice(level: &Level) -> bool {
    let mut seen: Vec<usize> =
        level.joints.iter().flat_map(|joint| &joint.views).map(|view| view.level).collect();
    seen.sort_unstable();
    seen.windows(2).any(|pair| pair[0] == pair[1])
}

impl Near {
    #[inline(always)]
    fn slot(&self) -> usize {
        (self.tag & !MAY_PASS) as usize
    }
}

impl NearJoints {
    pub fn new(layout: &Layout) -> Self {
        let (mut sides, mut views) = (vec![Side::default(); layout.joints()], Vec::new());
        let mut origins = vec![Vec2::ZERO; layout.joints()];
        for joint in layout.levels().iter().flat_map(|level| &level.joints) {
            origins[joint.number] = joint.line.start;
        }
        for level in layout.levels() {
            let sees_twice = sees_twice(level);
            for joint in &level.joints {
                let first = views.len() as u32;
                views.extend(joint.views.iter().map(|view| FarSide {
                    joint: view.joint as u32,
                    shift: narrow(origins[view.joint] - joint.line.start),
                    turns_back: view.turns_back,
                }));
                sides[joint.number] = Side {
                    inward: narrow(joint.line.normal()),
                    behind: joint.behind as f32,
                    sees_twice,
                    views: first..views.len() as u32,
                };
            }
        }
        Self { sides, views, ..Self::default() }
    }

    /// The anchors must be fresh and sorted. Someone may get as far as `travel` past a joint before the next rebuild.
    /// Nobody moves further than that, nor closes in on another by more than the skin, so those past `radius` from a
    /// joint meet nobody there.
    pub fn fill<T: Real>(
        &mut self,
        layout: &Layout,
        columns: &Columns<T>,
        radius: f64,
        travel: f64,
    ) -> JointSearch<'_> {
        self.by_slot.clear();
        for (slot, position) in (0..).zip(columns.anchors[..columns.len].iter().map(anchor_position)) {
            if !layout.may_be_near_joint(position, radius) {
                continue;
            }
            let Spot { level, point } = layout.fold(position);
            for joint in layout.levels()[level].joints.iter().filter(|joint| joint.is_within(point, radius)) {
                let tag = if joint.depth(point) > -travel { slot | MAY_PASS } else { slot };
                self.by_slot.push(Near {
                    tag,
                    joint: joint.number as u32,
                    offset: narrow(point - joint.line.start),
                });
            }
        }
        self.sort_by_joint();
        JointSearch { near: self, radius: radius as f32 }
    }

    fn sort_by_joint(&mut self) {
        self.starts.clear();
        self.starts.resize(self.sides.len() + 1, 0);
        self.by_slot.iter().for_each(|near| self.starts[near.joint as usize + 1] += 1);
        // Each entry begins as the start of the joint before it, and is filled up to its own.
        let mut count = 0;
        for start in &mut self.starts[1..] {
            count += std::mem::replace(start, count);
        }
        self.tags.resize(self.by_slot.len(), 0);
        self.xs.resize(self.by_slot.len() + MAX_WIDTH, 0.0);
        self.ys.resize(self.by_slot.len() + MAX_WIDTH, 0.0);
        for &Near { tag, joint, offset: [x, y] } in &self.by_slot {
            let at = self.starts[joint as usize + 1] as usize;
            (self.xs[at], self.ys[at], self.tags[at]) = (x, y, tag);
            self.starts[joint as usize + 1] += 1;
        }
    }
}

#[inline(always)]
fn narrow(vector: Vec2) -> [f32; 2] {
    [vector.x as f32, vector.y as f32]
}

impl JointSearch<'_> {
    /// The place in the list by slot of the first who is near a joint, from this slot on.
    pub fn first_from(&self, slot: usize) -> usize {
        self.near.by_slot.partition_point(|near| near.slot() < slot)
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
        let (NearJoints { sides, views, by_slot, tags, starts, .. }, mut owner, mut added) =
            (self.near, usize::MAX, 0..0);
        while let Some(me) = by_slot.get(*next).filter(|near| near.slot() < lanes.end) {
            *next += 1;
            if std::mem::replace(&mut owner, me.slot()) != me.slot() {
                let mut free = start + owner - lanes.start;
                while list.get(free).is_some_and(|&slot| slot as usize != owner) {
                    free += S::WIDTH;
                }
                added = free..free;
            }
            let side = &sides[me.joint as usize];
            for far_side in &views[side.views.start as usize..side.views.end as usize] {
                let [from, to] = [0, 1].map(|k| starts[far_side.joint as usize + k] as usize);
                let must_pass = if far_side.turns_back { MAY_PASS & !me.tag } else { 0 };
                for first in (from..to).step_by(S::WIDTH) {
                    let mut hits = self.hits::<S>(isa, me, far_side.shift, first)
                        & ((1 << (to - first).min(S::WIDTH)) - 1);
                    while hits != 0 {
                        let tag = tags[first + hits.trailing_zeros() as usize];
                        hits &= hits - 1;
                        let is_known =
                            || added.clone().step_by(S::WIDTH).any(|entry| list[entry] == tag & !MAY_PASS);
                        if tag & must_pass == must_pass && !(side.sees_twice && is_known()) {
                            if added.end >= list.len() {
                                list.extend((lanes.start as u32..).take(S::WIDTH));
                            }
                            list[added.end] = tag & !MAY_PASS;
                            added.end += S::WIDTH;
                        }
                    }
                }
            }
        }
    }

    /// A bit for each of those from `first` on, on a far side, who is in range and not too far behind mine.
    #[inline(always)]
    fn hits<S: Lanes<Real = f32>>(&self, isa: S::Isa, me: &Near, shift: [f32; 2], first: usize) -> u32 {
        let NearJoints { sides, xs, ys, .. } = self.near;
        let (side, splat) =
            (&sides[me.joint as usize], |[x, y]: [f32; 2]| Vector::new(S::splat(isa, x), S::splat(isa, y)));
        let others = Vector::new(S::load(isa, &xs[first..]), S::load(isa, &ys[first..])) + splat(shift);
        let in_range = (others - splat(me.offset)).square().lt(S::splat(isa, self.radius * self.radius));
        (in_range & others.dot(splat(side.inward)).lt(S::splat(isa, side.behind))).bits()
    }
}
