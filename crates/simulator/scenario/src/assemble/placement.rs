//! Gives everyone a place to stand.

use std::cell::LazyCell;
use std::collections::{BTreeSet, HashMap};

use jostle_geometry::{NavMeshes, Occupancy, Region};
use jostle_model::Vec2;

use super::batch::{Batch, Need};
use super::crowding;
use super::reach::{Component, Reachability};
use super::scattering::Scatterer;
use crate::Course;
use crate::error::Result;
use crate::local_origin::LocalOrigin;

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
    pub profiles: &'a [String],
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
                let idle = self.reach.idle_targets(&components, &batch.group.course, &batch.place);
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
        let (course, plan) = (&batch.group.course, self.navmeshes.plan());
        let (checks_goals, checks_route) = (self.reach.is_checked(), self.has_ways_to_check(course));
        let (mut overlapping, mut first_overlap, mut sharing) = (0, None, HashMap::new());
        for row in 0..batch.listed.people.len() {
            let listed = &batch.listed;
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
            let (routed, uses) = (batch.routed_radius(row), batch.need(row).traveller.uses);
            let trapped = |cause| failed(format!("{}: {cause}", self.who(batch, [row].into_iter())));
            match batch.goal(row) {
                Some(goal) if checks_goals => {
                    self.reach.reaches(position, routed, uses, goal).map_err(trapped)?
                }
                None if checks_route => {
                    let found = self.reach.follows_among(components, position, routed, uses, course);
                    components.insert(found.map_err(trapped)?);
                }
                _ => {}
            }
            self.taken.add(position, radius);
            batch.listed.people[row].position = position;
        }
        if let Some(row) = first_overlap {
            let cause = format!(
                "{overlapping} of these people overlap someone else at the start, and will push apart"
            );
            self.warnings.push(batch.listed.place_of(row).warning(cause));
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

    /// Names the first of some rows, or the one in their party who is hardest to find a way for.
    fn who(&self, batch: &Batch, mut rows: impl Iterator<Item = usize>) -> String {
        let first = rows.next().unwrap_or(0);
        let cohort = |row: usize| &batch.group.cohorts[batch.cohort(row)];
        let demands = |row: usize| {
            (cohort(row).traveller.uses != Default::default(), batch.listed.people[row].radius.to_bits())
        };
        let row =
            batch.companions(&first).iter().copied().rev().max_by_key(|&row| demands(row)).unwrap_or(first);
        let profile = match cohort(row).profile {
            0 => String::new(),
            profile => format!(" (profile `{}`)", self.profiles[profile]),
        };
        let others = match rows.count() {
            0 => String::new(),
            others => format!(" and {others} more"),
        };
        format!(
            "no way for person {}{profile}{others} of `{}`",
            batch.listed.people[row].id, batch.group.name
        )
    }

    /// The widest go first, while there is room for them.
    fn scatter(&mut self, batch: &mut Batch, components: &mut BTreeSet<Component>) -> Result<()> {
        let mut needs = Vec::from_iter(0..batch.needs.len());
        needs.sort_by(|&a, &b| batch.needs[b].radius.total_cmp(&batch.needs[a].radius));
        if batch.source.is_some() {
            // All enter by one region, in which each must have a way.
            let mut region = self.free_region(batch, batch.needs[needs[0]].radius)?;
            for need in needs {
                region = self.open_part(batch, need, region, components)?;
            }
            batch.source = Some(region);
            return Ok(());
        }
        for need in needs {
            let region = self.free_region(batch, batch.needs[need].radius)?;
            let region = self.open_part(batch, need, region, components)?;
            let membership = LazyCell::new(|| region.membership());
            let covers = &|point| membership(point);
            Scatterer { region: &region, covers, taken: self.taken, walls: self.navmeshes.plan().walls() }
                .place(batch, need)?;
        }
        Ok(())
    }

    /// The part of a batch's area where a body fits.
    fn free_region(&self, batch: &Batch, radius: f64) -> Result<Region> {
        let free = |area| self.navmeshes.free_part(self.navmeshes.class_of(radius), area);
        let region = batch.area.as_ref().map(|area| Region::new(&free(area))).unwrap_or_default();
        if region.size() == 0.0 {
            return Err(batch
                .place
                .error(format!("people do not fit: its area has no room for a radius of {radius:.2} m")));
        }
        Ok(region)
    }

    /// The part of a region from which those with one need have a way.
    fn open_part(
        &mut self,
        batch: &Batch,
        need: usize,
        region: Region,
        components: &mut BTreeSet<Component>,
    ) -> Result<Region> {
        let (Need { traveller, radius }, course) = (&batch.needs[need], &batch.group.course);
        if !self.has_ways_to_check(course) {
            return Ok(region);
        }
        let follows = |point| self.reach.follows(point, *radius, traveller.uses, course);
        let (open, cut_off) = region.split(|point| {
            let found = self.reach.follows_among(components, point, *radius, traveller.uses, course);
            found.map(|component| components.insert(component)).is_ok()
        });
        if let Some(cause) = cut_off.middles().find_map(|point| follows(point).err()) {
            if cut_off.size() > MOST_CUT_OFF * region.size() {
                let rows = (0..batch.listed.people.len()).filter(|&row| batch.need_number(row) == need);
                return Err(batch.place.error(format!("{}: {cause}", self.who(batch, rows))));
            }
            // Less than this is the inside of a wall or a cupboard.
            if cut_off.size() > 1.0 {
                let who =
                    if batch.needs.len() > 1 { "some of its people do not start" } else { "nobody starts" };
                let size = cut_off.size();
                let warning =
                    batch.place.warning(format!("{who} in {size:.1} m² of its area, because {cause}"));
                self.warnings.extend((!self.warnings.contains(&warning)).then_some(warning));
            }
        }
        Ok(open)
    }
}
