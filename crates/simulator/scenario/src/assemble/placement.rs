//! Gives everyone a place to stand.

use std::collections::{BTreeSet, HashMap};

use jostle_geometry::{NavMeshes, Occupancy, Region};
use jostle_model::Vec2;
use rand::seq::SliceRandom;

use super::batch::Batch;
use super::crowding;
use super::reach::{Component, Reachability};
use crate::Course;
use crate::error::Result;
use crate::local_origin::LocalOrigin;

/// Random placement jams when bodies cover 55% of the floor, and is slow well before that.
const DENSEST_RANDOM: f64 = 0.5;
const TRIES_PER_PERSON: usize = 3000;

/// Real plans have small unreachable areas. More of an area than this share is a mistake.
const MOST_CUT_OFF: f64 = 0.1;

/// People closer than this, in m, are on one spot, where no force has a direction.
const SAME_SPOT: f64 = 1e-4;

/// Of bodies with a larger radius than this, in m, at most 200 fit on a square metre.
const TINY: f64 = 0.05;

pub struct Placer<'a> {
    /// With the doors as they are at the start.
    pub navmeshes: &'a NavMeshes,
    pub reach: Reachability<'a>,
    pub local_origin: &'a LocalOrigin,
    pub taken: &'a mut Occupancy,
    pub warnings: &'a mut Vec<String>,
}

impl Placer<'_> {
    pub fn place(&mut self, batches: &mut [Batch]) -> Result<()> {
        crowding::check(batches.iter().filter(|batch| batch.area.is_none()), self.local_origin)?;
        // Given positions come first, so that the random ones avoid them.
        for given in [true, false] {
            for batch in
                batches.iter_mut().filter(|b| b.area.is_none() == given && !b.listed.people.is_empty())
            {
                let mut components = BTreeSet::new();
                if given {
                    self.place_given(batch, &mut components)?
                } else {
                    self.scatter(batch, &mut components)?
                }
                // A group on many floors would get the same warning for each.
                let idle = self.reach.idle_targets(&components, &batch.course, &batch.place);
                let new = Vec::from_iter(idle.into_iter().filter(|warning| !self.warnings.contains(warning)));
                self.warnings.extend(new);
            }
        }
        // Bodies that do not overlap make a heap only if they are tiny.
        let is_tiny = |batch: &&Batch| {
            batch.area.is_some()
                && batch.source.is_none()
                && batch.listed.people.iter().any(|person| person.radius < TINY)
        };
        crowding::check(batches.iter().filter(is_tiny), self.local_origin)
    }

    fn has_ways_to_check(&self, course: &Course) -> bool {
        matches!(course, Course::Route(_)) && self.reach.is_checked()
    }

    fn place_given(&mut self, batch: &mut Batch, components: &mut BTreeSet<Component>) -> Result<()> {
        let (listed, plan) = (&mut batch.listed, self.navmeshes.plan());
        let (checks_goals, checks_route) = (self.reach.is_checked(), self.has_ways_to_check(&batch.course));
        let (mut overlapping, mut first_overlap, mut sharing) = (0, None, HashMap::new());
        for row in 0..listed.people.len() {
            let (given, radius) = (listed.people[row].position, listed.people[row].radius);
            let failed = |cause| listed.place_of(row).error(cause);
            let outside = || {
                failed(format!("the position {} is outside the walkable area", self.local_origin.show(given)))
            };
            let mut position = plan
                .walkable_position(plan.period().map_or(given, |period| period.wrap(given)))
                .ok_or_else(outside)?;
            if self.taken.overlaps(position, radius) {
                overlapping += 1;
                first_overlap.get_or_insert(row);
                position = self
                    .step_aside(position, sharing.entry(position.to_array().map(f64::to_bits)).or_default());
            }
            match listed.goals.get(row).copied().flatten() {
                Some(goal) if checks_goals => {
                    self.reach.reaches(position, radius, batch.uses, goal).map_err(failed)?
                }
                None if checks_route => {
                    components.insert(
                        self.reach.follows(position, radius, batch.uses, &batch.course).map_err(failed)?,
                    );
                }
                _ => {}
            }
            self.taken.add(position, radius);
            listed.people[row].position = position;
        }
        if let Some(row) = first_overlap {
            let cause = format!(
                "{overlapping} of these people overlap someone else at the start, and will push apart"
            );
            self.warnings.push(listed.place_of(row).warning(cause));
        }
        Ok(())
    }

    /// A spot of one's own, on a tight spiral round `position`, of which `tried` spots are used up.
    fn step_aside(&self, position: Vec2, tried: &mut u32) -> Vec2 {
        const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
        let plan = self.navmeshes.plan();
        loop {
            let turn = f64::from(*tried);
            *tried += 1;
            let spot = position + Vec2::from_angle(turn * GOLDEN_ANGLE) * 10.0 * SAME_SPOT * turn.sqrt();
            let fits = plan.walkable_position(spot) == Some(spot) && plan.walls().clear(position, spot);
            if fits && !self.taken.has_centre_within(spot, SAME_SPOT) {
                return spot;
            }
            if *tried > 1 << 16 {
                return position;
            }
        }
    }

    fn scatter(&mut self, batch: &mut Batch, components: &mut BTreeSet<Component>) -> Result<()> {
        let (region, radius) = (self.region(batch, components)?, batch.largest_radius());
        if let Some(source) = &mut batch.source {
            *source = region;
            return Ok(());
        }
        let (count, before) = (batch.listed.people.len(), self.taken.len());
        let floor = batch.area.as_ref().map_or(0.0, |area| area.size());
        if batch.footprint() < DENSEST_RANDOM * floor && self.at_random(batch, &region) {
            return Ok(());
        }
        self.taken.truncate(before);

        // From a lattice that is surely wide enough to one in which the largest bodies touch.
        let widest = (1.5 * floor / count as f64).sqrt().max(2.0 * radius);
        let spacings = std::iter::successors(Some(widest), |&s| {
            (s > 2.0 * radius).then(|| (0.98 * s).max(2.0 * radius))
        });
        let mut most = 0;
        for spacing in spacings {
            let mut free = region.lattice(spacing);
            free.retain(|&spot| {
                !self.taken.overlaps(spot, radius) && {
                    self.taken.add(spot, radius);
                    true
                }
            });
            self.taken.truncate(before);
            most = most.max(free.len());
            if free.len() >= count {
                free.shuffle(&mut batch.rng);
                for (person, spot) in batch.listed.people.iter_mut().zip(free) {
                    person.position = spot;
                    self.taken.add(spot, person.radius);
                }
                return Ok(());
            }
        }
        let cause = format!(
            "{count} people do not fit: the {floor:.1} m² of their area have room for about {most} with a radius of {radius:.2} m"
        );
        Err(batch.place.error(cause))
    }

    fn at_random(&mut self, batch: &mut Batch, region: &Region) -> bool {
        batch.listed.people.iter_mut().all(|person| {
            let mut spots = std::iter::repeat_with(|| region.draw(&mut batch.rng)).take(TRIES_PER_PERSON);
            let Some(spot) = spots.find(|&spot| !self.taken.overlaps(spot, person.radius)) else {
                return false;
            };
            person.position = spot;
            self.taken.add(spot, person.radius);
            true
        })
    }

    /// The part of a batch's area where its largest body fits and has a way.
    fn region(&mut self, batch: &Batch, components: &mut BTreeSet<Component>) -> Result<Region> {
        let radius = batch.largest_radius();
        let free = |area| self.navmeshes.free_part(self.navmeshes.class_of(radius), area);
        let region = batch.area.as_ref().map(|area| Region::new(&free(area))).unwrap_or_default();
        if region.size() == 0.0 {
            return Err(batch
                .place
                .error(format!("people do not fit: its area has no room for a radius of {radius:.2} m")));
        }
        if !self.has_ways_to_check(&batch.course) {
            return Ok(region);
        }
        let follows = |point| self.reach.follows(point, radius, batch.uses, &batch.course);
        let (open, cut_off) = region.split(|point| follows(point).is_ok());
        components.extend(open.middles().filter_map(|point| follows(point).ok()));
        if let Some(cause) = cut_off.middles().find_map(|point| follows(point).err()) {
            if cut_off.size() > MOST_CUT_OFF * region.size() {
                return Err(batch.place.error(cause));
            }
            // Less than this is the inside of a wall or a cupboard.
            if cut_off.size() > 1.0 {
                self.warnings.push(batch.place.warning(format!(
                    "nobody starts in {:.1} m² of its area, because {cause}",
                    cut_off.size()
                )));
            }
        }
        Ok(open)
    }
}
