//! Sorts the crowd, and builds its lists anew.

use std::cell::RefCell;

use jostle_simd::Lanes;
use rayon::prelude::*;

use super::{LONGEST_CUTOFF, TunedCrowd};
use crate::anchor::{self, Encoding};
use crate::diagonals::Diagonals;
use crate::margins::Margins;
use crate::nearby_walls::{Anchors, NearbyWalls, WallRange};
use crate::records::anchor_position;
use crate::search::Search;
use crate::step::Lists;
use crate::workers::{CHUNK, Workers};

/// Bodies with less of a gap than this, in m, are likely to touch before the next rebuild.
const CLOSE: f64 = 0.06;

/// From this many people on, memory counts for more than the time that it takes to save some.
const FRUGAL_FROM: usize = 150_000;

thread_local! {
    /// Where a frugal chunk's lists grow.
    static DRAFT: RefCell<(NearbyWalls, Diagonals)> = RefCell::default();
}

impl<L: Lanes> TunedCrowd<L> {
    pub(super) fn rebuild(&mut self, workers: &Workers) {
        let (isa, Margins { skin, travel }, all_pairs) = (self.isa, self.margins, self.all_pairs());
        let period = self.physics.period;
        let largest =
            anchor::reset::<L>(isa, &mut self.columns, period, self.physics.layout.as_deref(), workers);
        let awake = self.columns.len;
        self.wake_those_in_reach(workers);
        let woken = self.columns.anchors[awake..self.columns.len].iter().map(anchor_position);
        let largest =
            woken.fold(largest, |largest, position| largest.max(position.abs().max_element() as f32));
        // How far an `f32` distance between two anchors can be off.
        let (slack, layout) =
            (f64::from(4.0 * f32::EPSILON * (largest + 10.0)), self.physics.layout.as_deref());
        let radius = self.physics.cutoff.people.min(LONGEST_CUTOFF) + skin + slack;
        // A list is filled up with its owner, whose image must not wrap back into range.
        let span = period.map_or(radius, |period| radius.max(period.length / 2.0));
        self.encoding = if all_pairs { Encoding::FromAnchor } else { Encoding::fixed_point_for(span) };
        anchor::sort(&mut self.columns, &mut self.strips, radius + slack, workers);
        anchor::publish(&mut self.columns, &mut self.strips, self.encoding, layout, workers);
        self.chunks.truncate(self.columns.len.div_ceil(CHUNK));
        self.lists.resize_with(self.chunks.len(), Lists::default);

        let any_face = self.wall_reach() + travel;
        let reach = WallRange {
            any_face,
            hiding_face: any_face.max(self.physics.cutoff.people + travel),
            travel,
            slack,
        };
        let close =
            if self.needs.contact_is_special { radius.min(2.0 * self.largest_radius + CLOSE) } else { 0.0 };
        let joints = layout.map(|layout| self.near_joints.fill(layout, &self.columns, radius, travel));
        let search =
            Search { strips: &self.strips, radius: radius as f32, close: close as f32, period, joints };
        let (columns, walls, prunes) = (&self.columns, &self.wall_table, self.needs.prunes && !all_pairs);
        let is_frugal = columns.len >= FRUGAL_FROM;
        workers.each(self.lists.par_iter_mut().enumerate(), |(number, lists)| {
            let people = number * CHUNK..columns.len.min((number + 1) * CHUNK);
            let [xs, ys] = search.strips.coordinates().map(|coordinates| &coordinates[people.start..]);
            let anchors = Anchors { present: people.len(), exact: &columns.anchors[people.start..], xs, ys };
            let build = |nearby_walls: &mut NearbyWalls, diagonals: &mut Diagonals| {
                nearby_walls.rebuild::<L>(isa, walls, anchors, reach);
                if prunes {
                    diagonals.rebuild(isa, &search, people.clone());
                }
            };
            if is_frugal {
                DRAFT.with_borrow_mut(|(nearby_walls, diagonals)| {
                    build(nearby_walls, diagonals);
                    lists.nearby_walls.copy_tightly(nearby_walls);
                    if prunes {
                        lists.diagonals.copy_tightly(diagonals);
                    }
                });
                lists.walls = Default::default();
            } else {
                build(&mut lists.nearby_walls, &mut lists.diagonals);
                lists.walls.unpack(isa, &lists.nearby_walls, walls, anchors.exact);
            }
            if !prunes && !all_pairs {
                search.run(isa, people, &mut lists.neighbours);
            }
        });
        self.directory.forget_slots();
        (self.stale, self.is_frugal, self.builds) = (false, is_frugal, self.builds + 1);
    }
}
