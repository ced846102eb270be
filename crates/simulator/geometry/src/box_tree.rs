//! A packed R-tree over numbered items that never change. It holds only boxes in `f32`, and no copy of an item.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use jostle_model::{Segment, Vec2};

/// The lower left and the upper right corner of a box.
pub type Bounds = [Vec2; 2];

pub fn bounds_round(segment: &Segment, margin: f64) -> Bounds {
    [segment.start.min(segment.end) - margin, segment.start.max(segment.end) + margin]
}

#[inline]
pub fn overlap([a, b]: Bounds, [c, d]: Bounds) -> bool {
    (a.x <= d.x) & (a.y <= d.y) & (c.x <= b.x) & (c.y <= b.y)
}

/// The boxes of four children, laid out so that one comparison tests them all.
#[derive(Clone, Copy)]
struct Branch {
    min: [[f32; 4]; 2],
    max: [[f32; 4]; 2],
}

impl Branch {
    const EMPTY: Self = Self { min: [[f32::INFINITY; 4]; 2], max: [[f32::NEG_INFINITY; 4]; 2] };

    /// A bit for each child that the box touches.
    #[inline]
    fn touched(&self, [min, max]: &[[f32; 2]; 2]) -> u64 {
        let touches = |k: usize| {
            (self.min[0][k] <= max[0])
                & (self.min[1][k] <= max[1])
                & (self.max[0][k] >= min[0])
                & (self.max[1][k] >= min[1])
        };
        (0..4).fold(0, |bits, k| bits | u32::from(touches(k)) << k).into()
    }

    fn child(&self, k: usize) -> Bounds {
        [self.min, self.max].map(|[x, y]| Vec2::new(x[k].into(), y[k].into()))
    }
}

pub struct BoxTree {
    /// The children of number `n` are `4n + 1` to `4n + 4`.
    branches: Vec<Branch>,
    /// The number that the first leaf would have among them.
    first_leaf: usize,
    items_per_leaf: usize,
    items: usize,
    /// The items, leaf by leaf. Empty if that is how they are numbered.
    order: Vec<u32>,
}

impl BoxTree {
    pub fn new(items: usize, bounds: impl Fn(u32) -> Bounds) -> Self {
        let order = spatial_order((0..items as u32).map(&bounds).map(|[min, max]| min.midpoint(max)));
        let tree = Self::packed(items, 1, |at| bounds(order[at as usize]));
        Self { order, ..tree }
    }

    /// For items that are in [`spatial_order`] already. It takes about 5 bytes for each.
    pub fn of_sorted(items: usize, bounds: impl Fn(u32) -> Bounds) -> Self {
        Self::packed(items, 4, bounds)
    }

    fn packed(items: usize, items_per_leaf: usize, bounds: impl Fn(u32) -> Bounds) -> Self {
        let (leaves, mut first_leaf) = (items.div_ceil(items_per_leaf), 1);
        while 3 * first_leaf + 1 < leaves {
            first_leaf = 4 * first_leaf + 1;
        }
        let mut branches = vec![Branch::EMPTY; (first_leaf - 1) / 4 + leaves.div_ceil(4).max(1)];
        for leaf in 0..leaves {
            let own =
                (leaf * items_per_leaf..items.min((leaf + 1) * items_per_leaf)).map(|at| bounds(at as u32));
            let [min, max] = own.fold([Vec2::MAX, Vec2::MIN], |[a, b], [min, max]| [a.min(min), b.max(max)]);
            let (branch, k) = (&mut branches[(first_leaf + leaf - 1) / 4], leaf % 4);
            for axis in 0..2 {
                branch.min[axis][k] = (min[axis] as f32).next_down();
                branch.max[axis][k] = (max[axis] as f32).next_up();
            }
        }
        for number in (1..branches.len()).rev() {
            let (Branch { min, max }, k) = (branches[number], (number - 1) % 4);
            let parent = &mut branches[(number - 1) / 4];
            for axis in 0..2 {
                parent.min[axis][k] = min[axis].into_iter().fold(f32::INFINITY, f32::min);
                parent.max[axis][k] = max[axis].into_iter().fold(f32::NEG_INFINITY, f32::max);
            }
        }
        Self { branches, first_leaf, items_per_leaf, items, order: Vec::new() }
    }

    #[inline]
    fn places_in(&self, leaf: usize) -> std::ops::Range<usize> {
        let first = (leaf - self.first_leaf) * self.items_per_leaf;
        first..self.items.min(first + self.items_per_leaf)
    }

    #[inline]
    fn item(&self, place: usize) -> u32 {
        self.order.get(place).copied().unwrap_or(place as u32)
    }

    /// All the items that touch a box, and some of their neighbours.
    #[inline]
    pub fn near(&self, bounds: Bounds) -> impl Iterator<Item = u32> {
        // No finite box touches an empty child.
        let bounds = bounds.map(|corner| corner.to_array().map(|x| (x as f32).clamp(f32::MIN, f32::MAX)));
        // Four bits for each branch on the way from the root: its children that are yet to be visited.
        let (mut branch, mut pending, mut places) = (0, self.branches[0].touched(&bounds), 0..0);
        std::iter::from_fn(move || {
            loop {
                if let Some(place) = places.next() {
                    return Some(self.item(place));
                }
                if pending == 0 {
                    return None;
                }
                while pending & 15 == 0 {
                    (branch, pending) = ((branch - 1) / 4, pending >> 4);
                }
                let child = 4 * branch + 1 + pending.trailing_zeros() as usize;
                pending &= pending - 1;
                match self.branches.get(child) {
                    Some(next) => (branch, pending) = (child, pending << 4 | next.touched(&bounds)),
                    None => places = self.places_in(child),
                }
            }
        })
    }

    /// The items by their squared `distance` from a point.
    pub fn nearest(&self, point: Vec2, distance: impl Fn(u32) -> f64) -> impl Iterator<Item = u32> {
        // Positive floats order as their bits do. An item comes before a branch or a leaf that is as near.
        let mut heap = BinaryHeap::from([Reverse((0, true, 0))]);
        std::iter::from_fn(move || {
            loop {
                let Reverse((_, has_children, number)) = heap.pop()?;
                if !has_children {
                    return Some(number as u32);
                }
                let Some(branch) = self.branches.get(number) else {
                    let items = self.places_in(number).map(|place| self.item(place));
                    heap.extend(items.map(|item| Reverse((distance(item).to_bits(), false, item as usize))));
                    continue;
                };
                for k in (0..4).filter(|&k| branch.min[0][k] <= branch.max[0][k]) {
                    let [min, max] = branch.child(k);
                    let gap = point.distance_squared(point.max(min).min(max));
                    heap.push(Reverse((gap.to_bits(), true, 4 * number + 1 + k)));
                }
            }
        })
    }
}

/// The numbers of `points` in the order of a k-d tree, in which each aligned run of 2ⁿ lies close together.
pub fn spatial_order(points: impl Iterator<Item = Vec2>) -> Vec<u32> {
    // A coordinate in the upper half and the number in the lower, so that one comparison sorts and breaks ties.
    let key = |x: f32, number: u32| {
        let bits = x.to_bits();
        u64::from(if bits >> 31 == 0 { bits | 1 << 31 } else { !bits }) << 32 | u64::from(number)
    };
    let points = Vec::from_iter(points.map(|point| point.as_vec2()));
    let mut keys = Vec::from_iter(0..points.len() as u64);
    let mut runs = vec![&mut keys[..]];
    while let Some(run) = runs.pop() {
        if run.len() <= 2 {
            continue;
        }
        // A sample tells which way the run is longer.
        let sample = run.iter().step_by(run.len().div_ceil(16)).map(|&key| points[key as u32 as usize]);
        let first = points[run[run.len() - 1] as u32 as usize];
        let (min, max) = sample.fold((first, first), |(min, max), point| (min.min(point), max.max(point)));
        let axis = usize::from(max.y - min.y > max.x - min.x);
        for entry in run.iter_mut() {
            *entry = key(points[*entry as u32 as usize][axis], *entry as u32);
        }
        let half = run.len().next_power_of_two() / 2;
        run.select_nth_unstable(half);
        let (low, high) = run.split_at_mut(half);
        runs.extend([high, low]);
    }
    keys.iter().map(|&key| key as u32).collect()
}
