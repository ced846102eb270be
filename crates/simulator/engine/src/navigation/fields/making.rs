//! Makes a mesh and a field from what the router knows at this moment.

use jostle_geometry::{Barriers, FloorField, Mesh, Queues};
use jostle_model::Vec2;
use jostle_scenario::{End, FieldMesh, Journey, Routing, Setup};

use super::{Fields, Key};
use crate::navigation::ground::{Field, Ground};
use crate::saved::Sighting;

impl Fields {
    pub(super) fn ground(&self, navmesh: &Mesh) -> Ground {
        let Setup { features, map_budget, settings, .. } = &*self.setup;
        let walls = self.setup.navmeshes.plan().walls();
        let mesh = FieldMesh::new(navmesh, walls, features, &map_budget.shared_goals, settings.routing);
        let (gates, queues) = self.gates.on(&self.setup, &mesh);
        Ground { mesh, gates, queues }
    }

    pub(super) fn journey<'a>(&'a self, key: Key<'a>) -> Journey<'a> {
        let is_weighed = self.setup.settings.routing == Routing::Quickest;
        let riding = is_weighed.then(|| self.gates.riding(&self.setup));
        Journey { end: key.end, traveller: self.traveller(key), air: &self.air, riding }
    }

    /// With barriers, it keeps what it can of the field without them, if there is one on this ground.
    pub(super) fn field(
        &self,
        ground: &Ground,
        key: Key,
        barriers: Option<(&Barriers, Option<&Field>)>,
    ) -> Field {
        let Ground { mesh: ground, gates, queues } = ground;
        let (features, mesh, mut queues) = (&self.setup.features, &ground.mesh, queues.clone());
        queues.iter_mut().zip(&self.waits).for_each(|(queue, &wait)| queue.free_at = wait);
        let mut people = vec![0.0; if self.sightings.is_empty() { 0 } else { mesh.vertices().len() }];
        let only_target = if let End::Targets(&[only]) = key.end { Some(only as u32) } else { None };
        for &Sighting { end, x, y, gate, target } in &self.sightings {
            if end == self.journey_of(key) || (target.is_some() && target == only_target) {
                let spot = mesh.spot_near(Vec2::new(x, y), self.setup.plan().walls());
                for (vertex, share) in spot.into_iter().flat_map(|spot| mesh.shares(spot)) {
                    people[vertex as usize] += share;
                }
            } else if let Some(queue) = gate.and_then(|gate| queues.get_mut(gate as usize)) {
                queue.free_at += queue.headway;
            }
        }
        self.gates.wait_for_higher_floors(&self.setup, &self.sightings, &mut queues);
        // A field's rows do not tell what lies further on, so with waits or stops none of them is kept.
        let is_walked = queues.iter().all(|queue| queue.free_at == 0.0)
            && features
                .building
                .as_ref()
                .is_none_or(|building| !building.has_rides(self.traveller(key).uses));
        let plain = barriers.and_then(|(_, plain)| plain).filter(|_| is_walked);
        let revision = barriers.map(|(barriers, _)| match plain {
            Some(plain) => barriers.revise_upstream(mesh, &plain.field, &plain.targets),
            None => barriers.revise_all(mesh),
        });
        let journey = self.journey(key);
        let labels = ground.routes(features, journey, Queues::new(gates, queues, &people), revision.as_ref());
        let may_ride = journey.traveller.uses.has_lifts() && features.building.is_some();
        let rides = labels.iter().take_while(|_| may_ride).map(|label| label.ride).collect();
        let gates = labels.iter().take_while(|_| journey.riding.is_some()).map(|label| label.gate).collect();
        let mut targets =
            Vec::from_iter(labels.iter().take_while(|_| self.notes_targets).map(|label| label.end));
        let ease = |cell| ground.ease(features, cell, journey);
        let Some(revision) = revision else {
            return Field { field: FloorField::with_lanes(mesh, labels, &ease), gates, rides, targets };
        };
        let mut field = FloorField::with_lanes(mesh, labels, &|cell| ease(cell) * revision.ease(cell));
        if let Some(plain) = plain {
            revision.keep_fresh(field.nodes_mut(), plain.field.nodes());
            revision.keep_fresh(&mut targets, &plain.targets);
        }
        Field { field, gates, rides, targets }
    }
}
