//! Levels that lie too close above each other.

use jostle_geometry::Area;
use jostle_model::{Spot, Vec2};

use super::Reader;
use crate::building::Building;
use crate::error::Result;

/// A smaller overlap than this, in m², comes from rounded coordinates.
const SLIVER: f64 = 0.05;

/// The pairs of `levels` that come within the headroom of each other and overlap in plan, with their overlap.
fn overlaps(building: &Building, mut levels: Vec<usize>) -> impl Iterator<Item = (usize, usize, Area)> {
    levels.sort_by(|&a, &b| building.elevation(a).total_cmp(&building.elevation(b)));
    (0..levels.len()).flat_map(move |at| {
        let (lower, area) = (levels[at], |level: usize| &building.levels[level].shape.area);
        let is_low =
            |&&upper: &&usize| building.elevation(upper) < building.elevations(lower)[1] + Building::HEADROOM;
        let overlap = |&upper: &usize| {
            let ((min, max), (least, most)) = (area(lower).bounds(), area(upper).bounds());
            let common = (max.min(most) - min.max(least))
                .cmpgt(Vec2::ZERO)
                .all()
                .then(|| area(lower).within(area(upper)));
            Some((lower, upper, common.filter(|common| common.size() > SLIVER)?))
        };
        Vec::from_iter(levels[at + 1..].iter().take_while(is_low).filter_map(overlap))
    })
}

impl Reader<'_> {
    pub(super) fn check_crossings(&mut self) -> Result<()> {
        let building = &self.building;
        for (lower, upper, common) in overlaps(building, (building.floors..building.levels.len()).collect()) {
            let corners = || common.edges().iter().map(|edge| edge.start);
            let gap = |point| {
                building.height(Spot { level: upper, point }, &[])
                    - building.height(Spot { level: lower, point }, &[])
            };
            let least = Building::HEADROOM - 1e-6;
            if corners().any(|point| gap(point) < least) && corners().any(|point| gap(point) > -least) {
                let [first, second] =
                    [lower.min(upper), lower.max(upper)].map(|level| building.levels[level].name);
                let place = self.shapes.local_origin.show(corners().sum::<Vec2>() / corners().count() as f64);
                let [one, other] = [second, first].map(|name| &building.names[name]);
                let other = if first == second { "itself".into() } else { format!("`{other}`") };
                let cause = format!(
                    "`{one}` crosses {other} at {place}, with less than {} m of headroom between them",
                    Building::HEADROOM
                );
                if !(self.as_built.contains(&first) && self.as_built.contains(&second)) {
                    return Err(self.places[second].error(cause));
                }
                self.warnings.push(self.places[second].warning(cause));
            }
        }
        Ok(())
    }

    pub(super) fn warn_of_low_ceilings(&mut self) {
        let (building, mut warned) = (&self.building, None);
        for (lower, upper, common) in overlaps(building, (0..building.floors).collect()) {
            let (gap, [below, above]) = (
                building.elevation(upper) - building.elevation(lower),
                [lower, upper].map(|floor| building.name_of(floor)),
            );
            if warned.replace(&self.places[upper]) != Some(&self.places[upper]) {
                self.warnings.push(self.places[upper].warning(format!(
                    "`{above}` is only {gap:.2} m above {:.1} m² of `{below}`, and people will walk there on both; give it another `elevation`, or leave that part out of one",
                    common.size()
                )));
            }
        }
    }
}
