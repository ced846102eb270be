//! The floor fields that people share, each made when it is first needed.
//!
//! A field follows from the plan, the waits at the doors and the last survey with its smoke. So whether it is kept or made
//! again changes no result.

mod making;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use jostle_geometry::{Bearing, FloorField, Mesh, MeshPoint, NO_GATE, NavMeshes};
use jostle_model::{Person, RouteState, Sample};
use jostle_scenario::{Air, End, MapBudget, Routing, Setup, Traveller};

use super::detours::{Detours, Patched};
use super::following::{guide, in_field};
use super::gates::GateList;
use super::ground::{Field, Ground, Way};
use super::guide::Guide;
use super::itineraries::{Map, WayMaps};
use crate::saved::{Blocker, Sighting};

/// The fields for one set of waits at the doors, by end and class.
struct DoorState {
    waits: Vec<f64>,
    fields: Vec<OnceLock<Field>>,
}

/// The detours of one class of body.
#[derive(Default)]
struct LazyDetours {
    now: OnceLock<Detours>,
    /// Those round earlier blockers, until the present ones have taken what they can use.
    before: Mutex<Option<Detours>>,
}

impl LazyDetours {
    fn each(&mut self) -> impl Iterator<Item = &mut Detours> {
        self.now.get_mut().into_iter().chain(self.before.get_mut().unwrap_or_else(PoisonError::into_inner))
    }
}

/// Which field is asked for.
#[derive(Clone, Copy)]
pub struct Key<'a> {
    pub number: usize,
    pub end: End<'a>,
    pub class: usize,
    /// Its place in the population's list.
    pub traveller: usize,
}

pub struct Fields {
    setup: Arc<Setup>,
    gates: GateList,
    ends: usize,
    waits: Vec<f64>,
    /// How many travellers there are.
    variants: usize,
    notes_targets: bool,
    /// By hazard. Empty if routes take no notice of it.
    air: Vec<Air>,
    sightings: Vec<Sighting>,
    /// By index, whether they were alone at the last survey.
    pub loners: Vec<bool>,
    /// By class.
    grounds: Vec<OnceLock<Ground>>,
    /// Those that were in use last, the present one first.
    states: Vec<DoorState>,
    blockers: Vec<Blocker>,
    /// By class.
    detours: Vec<LazyDetours>,
}

impl Fields {
    pub fn new(setup: Arc<Setup>, people: &[Person], ends: usize, notes_targets: bool) -> Self {
        let (gates, classes) = (GateList::new(&setup, people), 0..setup.navmeshes.classes());
        let mut fields = Self {
            waits: gates.waits(&setup, 0.0),
            variants: setup.population.travellers.len(),
            air: Vec::new(),
            sightings: Vec::new(),
            loners: Vec::new(),
            grounds: classes.clone().map(|_| OnceLock::new()).collect(),
            states: Vec::new(),
            blockers: Vec::new(),
            detours: classes.map(|_| Default::default()).collect(),
            notes_targets,
            setup,
            gates,
            ends,
        };
        fields.choose_state();
        fields
    }

    fn choose_state(&mut self) {
        let known = self.states.iter().position(|state| state.waits == self.waits);
        let new = || DoorState { waits: self.waits.clone(), fields: Vec::new() };
        let (mut state, journeys) =
            (known.map_or_else(new, |known| self.states.remove(known)), self.journeys());
        state.fields.resize_with(journeys * self.grounds.len(), OnceLock::new);
        self.states.insert(0, state);
        self.states.truncate(MapBudget::KEPT_STATES);
        if known != Some(0) {
            self.each_detours().for_each(Detours::forget_fields);
        }
    }

    fn journeys(&self) -> usize {
        self.ends * self.variants
    }

    fn each_detours(&mut self) -> impl Iterator<Item = &mut Detours> {
        self.detours.iter_mut().flat_map(LazyDetours::each)
    }

    /// Makes room for the fields to this many ends.
    pub fn grow(&mut self, ends: usize) {
        self.ends = ends;
        self.choose_state();
        let journeys = self.journeys();
        self.each_detours().for_each(|detours| detours.make_room(journeys));
    }

    pub fn watch_doors(&mut self, time: f64) {
        self.waits = self.gates.waits(&self.setup, time);
        self.choose_state();
    }

    pub fn blockers(&self) -> &[Blocker] {
        &self.blockers
    }

    /// Returns whether they have changed.
    pub fn set_blockers(&mut self, blockers: Vec<Blocker>) -> bool {
        if blockers == self.blockers {
            return false;
        }
        for LazyDetours { now, before } in &mut self.detours {
            let before = before.get_mut().unwrap_or_else(PoisonError::into_inner);
            *before = now.take().or(before.take()).filter(|_| !blockers.is_empty());
        }
        self.blockers = blockers;
        true
    }

    pub fn sightings(&self) -> &[Sighting] {
        &self.sightings
    }

    pub fn set_sightings(&mut self, sightings: Vec<Sighting>) {
        if sightings != self.sightings {
            self.sightings = sightings;
            self.forget();
        }
    }

    pub fn set_air(&mut self, air: Vec<Air>) {
        if air != self.air {
            self.air = air;
            self.forget();
        }
    }

    fn forget(&mut self) {
        self.states.clear();
        self.choose_state();
    }

    fn traveller(&self, key: Key) -> &Traveller {
        &self.setup.population.travellers[key.traveller]
    }

    /// People with the same number take the same routes, but for the size of their bodies.
    #[inline(always)]
    pub fn journey_of(&self, key: Key) -> u32 {
        (key.number * self.variants + key.traveller) as u32
    }

    #[inline(always)]
    fn plain_ground(&self, class: usize) -> &Ground {
        self.grounds[class].get_or_init(|| self.ground(self.setup.navmeshes.mesh(class)))
    }

    /// Past those who block the way.
    #[inline(always)]
    fn plain(&self, key: Key) -> Way<'_> {
        let ground = self.plain_ground(key.class);
        let field = &self.states[0].fields[self.journey_of(key) as usize * self.grounds.len() + key.class];
        Way { ground, field: field.get_or_init(|| self.field(ground, key, None)), barriers: None }
    }

    /// `None` if nobody blocks the way. A patch knows nothing of queues.
    #[inline]
    fn detours(&self, class: usize) -> Option<&Detours> {
        let is_patched = self.setup.settings.routing != Routing::Quickest;
        let make = |before: &Mutex<Option<Detours>>| {
            let before = before.lock().unwrap_or_else(PoisonError::into_inner).take();
            let plain = is_patched.then(|| &self.plain_ground(class).mesh);
            let mut detours =
                Detours::new(&self.setup, class, &self.blockers, plain, before, |mesh| self.ground(mesh));
            detours.make_room(self.journeys());
            detours
        };
        (!self.blockers.is_empty()).then(|| {
            let LazyDetours { now, before } = &self.detours[class];
            now.get_or_init(|| make(before))
        })
    }

    /// The field that holds outside the patches.
    fn round<'a>(&'a self, detours: &'a Detours, key: Key) -> Way<'a> {
        if detours.are_local() {
            return self.plain(key);
        }
        let ground = detours.ground.as_deref().unwrap_or_else(|| self.plain_ground(key.class));
        let barriers = Some(&detours.barriers).filter(|barriers| !barriers.is_empty());
        let make = || {
            let plain = detours.ground.is_none().then(|| self.plain(key).field);
            self.field(ground, key, barriers.map(|barriers| (barriers, plain)))
        };
        Way { ground, field: detours.fields[self.journey_of(key) as usize].get_or_init(make), barriers }
    }

    /// The fields to try in turn: round those who block the way, past them, and out of a gap that is too narrow.
    fn tried(&self, key: Key) -> impl Iterator<Item = Way<'_>> {
        let detours = self.detours(key.class).filter(|detours| !detours.are_local());
        let plain =
            [key.class, NavMeshes::NARROWEST].into_iter().map(move |class| self.plain(Key { class, ..key }));
        detours.map(|detours| self.round(detours, key)).into_iter().chain(plain)
    }

    /// The one that most people are on.
    pub fn first(&self, key: Key) -> Way<'_> {
        self.detours(key.class).map_or_else(|| self.plain(key), |detours| self.round(detours, key))
    }

    /// All that [`Self::guide`] may read.
    pub fn for_device(&self, key: Key) -> WayMaps<'_> {
        let patches = self.detours(key.class).into_iter().flat_map(|detours| {
            detours.patches.iter().map(move |patched| {
                let (mesh, field) = (&patched.patch.mesh, self.patch_field(detours, patched, key));
                (patched.patch.bounds, Map { mesh, field, barriers: None })
            })
        });
        let whole = self.tried(key).map(|way| Map {
            mesh: way.mesh(),
            field: &way.field.field,
            barriers: way.barriers,
        });
        WayMaps { patches: patches.collect(), whole: whole.collect() }
    }

    #[inline]
    fn patch_field<'a>(&self, detours: &Detours, patched: &'a Patched, key: Key) -> &'a FloorField {
        let make = || patched.patch.field(&self.setup, self.round(detours, key), self.journey(key));
        patched.fields[self.journey_of(key) as usize].get_or_init(make)
    }

    #[inline(always)]
    pub fn is_alone(&self, index: u32) -> bool {
        self.loners.get(index as usize) == Some(&true)
    }

    #[inline(always)]
    pub fn guide(&self, key: Key, person: &mut Sample) -> Option<Guide> {
        let detours = self.detours(key.class);
        if let Some(detours) = detours
            && let Some(guide) = self.guide_in_patch(detours, key, person)
        {
            return Some(guide);
        }
        let way = match detours {
            Some(detours) => self.round(detours, key),
            None => self.plain(key),
        };
        match self.guide_on(way, person) {
            None => self.guide_otherwise(key, person),
            guide => guide,
        }
    }

    #[cold]
    fn guide_otherwise(&self, key: Key, person: &mut Sample) -> Option<Guide> {
        self.tried(key).skip(1).find_map(|way| self.guide_on(way, person))
    }

    #[inline(never)]
    fn guide_in_patch(&self, detours: &Detours, key: Key, person: &mut Sample) -> Option<Guide> {
        detours.patch_at(person.position).and_then(|patched| {
            let (mesh, field) = (&patched.patch.mesh, self.patch_field(detours, patched, key));
            // Their own cell stays one of the whole plan.
            let person = &mut Sample {
                route: RouteState { cell: patched.patch.cell_near(person.position), ..person.route },
                ..*person
            };
            self.guide_by(mesh, person, |spot| field.at(mesh, spot))
        })
    }

    #[inline(always)]
    fn guide_on(&self, way: Way, person: &mut Sample) -> Option<Guide> {
        self.guide_by(
            way.mesh(),
            person,
            #[inline(always)]
            |spot| way.at(spot),
        )
    }

    #[inline(always)]
    fn guide_by(
        &self,
        mesh: &Mesh,
        person: &mut Sample,
        at: impl Fn(MeshPoint) -> Option<Bearing>,
    ) -> Option<Guide> {
        let alone = self.is_alone(person.index).then_some((person.velocity, person.desired_speed));
        guide(
            mesh,
            self.setup.plan().walls(),
            person,
            #[inline(always)]
            |spot| Some(in_field(at(spot)?, alone)),
        )
    }

    /// The field at someone's place, if a body of their class has a way from there, and the target if it is noted.
    pub fn bearing(&self, key: Key, person: &Sample) -> Option<(Bearing, Option<usize>)> {
        let read = |way: Way| {
            let bearing = way.at(self.spot(way, person)?)?;
            Some((bearing, way.field.targets.get(bearing.vertex as usize).map(|&target| target as usize)))
        };
        read(self.first(key)).or_else(|| read(self.plain(key)))
    }

    fn spot(&self, way: Way, person: &Sample) -> Option<MeshPoint> {
        let beside = || way.mesh().spot_near(person.position, self.setup.plan().walls());
        way.mesh().follow(person.position, person.route.cell).or_else(beside)
    }

    /// The gate that someone comes to next.
    pub fn gate_ahead(&self, key: Key, person: &Sample) -> Option<u32> {
        let way @ Way { field: Field { gates, rides, .. }, .. } = self.first(key);
        let vertex = way.at(way.mesh().follow(person.position, person.route.cell)?)?.vertex as usize;
        let at_lift = rides
            .get(vertex)
            .copied()
            .flatten()
            .and_then(|[stop, _]| self.gates.of_lobby(&self.setup, stop.into(), person.position));
        at_lift.or((gates[vertex] != NO_GATE).then_some(gates[vertex]))
    }

    /// `None` also for those who take no lifts.
    pub fn ride_ahead(&self, key: Key, person: &Sample) -> Option<[usize; 2]> {
        self.tried(key)
            .take_while(|_| self.traveller(key).uses.has_lifts())
            .find_map(|way| Some(way.field.rides[way.at(self.spot(way, person)?)?.vertex as usize]))?
            .map(|stops| stops.map(usize::from))
    }
}
