//! The floors and stairs that a plan file brings.

use jostle_geometry::Station;
use jostle_model::Segment;

use super::Reader;
use super::floors::{FloorPlan, refuse_period};
use super::stairways::Stairway;
use crate::error::{Place, Result};
use crate::plan_file::{Plan, PlanStair, PlanStation};
use crate::sections::geometry;
use crate::syntax::Table;

impl Reader<'_> {
    /// What `table` adds goes on the first floor.
    pub(super) fn planned(&mut self, plan: &Plan, table: &Table) -> Result<Vec<FloorPlan>> {
        let mut plans = Vec::new();
        for (floor, storey) in plan.storeys.iter().enumerate() {
            let name = self.claim(storey.name.clone().unwrap_or_default(), &table.item)?;
            let (mut geometry, marks) = match floor {
                0 => geometry::of_table(table, Some(&storey.drawing), self.shapes)?,
                _ => geometry::of_drawing(&storey.drawing, plan.place.clone(), self.shapes)?,
            };
            refuse_period(&geometry, table)?;
            self.add_floor(name, storey.elevation, plan.place.clone())?;
            let walkable = geometry.walkable.take().unwrap_or_default();
            plans.push(FloorPlan { floors: floor..floor + 1, walkable, geometry, marks });
        }
        for PlanStair { name, kind, floors, stations, headroom } in &plan.stairs {
            let stations = stations.iter().map(|station| self.station(station, &plan.place));
            let stations = stations.collect::<Result<_>>()?;
            let (name, headroom) = (self.claim(name.clone(), &table.item)?, Some(*headroom));
            self.add_stairway(
                Stairway { name, kind: *kind, floors: *floors, stations, headroom },
                plan.place.clone(),
            )?;
        }
        Ok(plans)
    }

    fn station(
        &mut self,
        PlanStation { line, elevation, landing }: &PlanStation,
        place: &Place,
    ) -> Result<Station> {
        let origin = &mut self.shapes.local_origin;
        let mut local = || {
            let landing =
                landing.as_ref().map(|outline| origin.area(std::slice::from_ref(outline))).transpose()?;
            let line = Segment::new(origin.point(line.start)?, origin.point(line.end)?);
            Ok(Station { line, elevation: *elevation, landing })
        };
        local().map_err(|cause: String| place.error(cause))
    }
}
