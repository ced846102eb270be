//! The input files of Codeplay's SYCL crowd simulation. `docs/importing.md` says how they are read.

use std::collections::{HashMap, HashSet};

use jostle_geometry::Area;
use jostle_model::Vec2;

use crate::attributes::Attribute;
use crate::draft::{Draft, Geometry, GroupDraft, Listed, Members, Places};
use crate::error::Result;
use crate::population::ADULT;
use crate::sections::{shapes::Shapes, simulation};
use crate::syntax::{self, Item, Node, Table};
use crate::{Course, Features, Group, Named, Stage, limits};

/// The list that only such a file has.
pub const ACTORS: &str = "actors";

const DT: f64 = 0.001;
/// In each step, Codeplay adds a force that is uniform within this many N either way along each axis.
const RANDOM_FORCE: f64 = 1.0;
/// Those that differ from Helbing's.
const CONSTANTS: [(&str, f64); 3] =
    [("strength", 800.0), ("wall_strength", 1300.0), ("stiffness", 125_000.0)];

/// What Codeplay draws someone in if the file does not say.
const WHITE: [u8; 3] = [255; 3];

/// The actors, taken one at a time while the file is parsed. As a tree they would take ten times the memory.
#[derive(Default)]
pub struct Actors {
    shapes: Shapes,
    /// By their `pathId`.
    walkers: HashMap<u64, Listed>,
    /// By id.
    pub colours: Vec<[u8; 3]>,
    actors: usize,
}

impl Actors {
    pub fn add(&mut self, item: &Item) -> Result<()> {
        let keys = ["pos", "velocity", "desiredSpeed", "pathId", "mass", "radius", "atDestination", "color"];
        let actor = item.table(&keys)?;
        if self.actors == limits::PEOPLE {
            return Err(item.error(format!("more than {} people", limits::PEOPLE)));
        }
        self.actors += 1;
        if actor.read("atDestination", Item::flag)? == Some(true) {
            return Ok(());
        }
        let (position, path) = (self.shapes.point(&actor.need("pos")?)?, actor.need("pathId")?);
        let listed = self.walkers.entry(path.whole(u64::MAX)?);
        let listed = listed.or_insert_with(|| Listed { place: item.place(), ..Listed::default() });
        let person = listed.push(position, 0);
        person.id = self.actors as u32 - 1;
        person.velocity = actor.read("velocity", velocity)?.unwrap_or_default();
        for (key, attribute) in
            [("desiredSpeed", Attribute::Speed), ("mass", Attribute::Mass), ("radius", Attribute::Radius)]
        {
            listed.give(attribute, actor.need(key)?.number_in(attribute.declaration().range.clone())?);
        }
        self.colours.push(actor.read("color", colour)?.unwrap_or(WHITE));
        Ok(())
    }

    /// Sets Codeplay's model and constants wherever `--set` has not.
    pub fn fill_in(&self, root: &mut Node) -> Result<()> {
        syntax::apply_default(root, "simulation.routing", "straight")?;
        if syntax::apply_default(root, "simulation.model", "helbing2000")? {
            syntax::apply_default(root, "simulation.dt", DT)?;
            for (key, value) in CONSTANTS.into_iter().chain([("noise", self.noise())]) {
                syntax::apply_default(root, &format!("parameters.{key}"), value)?;
            }
        }
        Ok(())
    }

    /// The white noise that shakes the crowd's velocities as much as the random force does.
    fn noise(&self) -> f64 {
        // In the order of the paths, since the last digit of a sum depends on it.
        let mut walkers: Vec<_> = self.walkers.iter().collect();
        walkers.sort_unstable_by_key(|(path, _)| **path);
        let masses = walkers.iter().flat_map(|(_, listed)| &listed.given[Attribute::Mass]).flatten();
        let lightness = masses.map(|mass| mass.powi(-2)).sum::<f64>() / self.colours.len().max(1) as f64;
        RANDOM_FORCE * (lightness * DT / 3.0).sqrt().abs()
    }

    /// Each path that somebody follows becomes a group.
    pub fn draft(&mut self, root: Item) -> Result<Draft> {
        let root = root.table(&["config", "room", ACTORS, "paths", "simulation", "parameters"])?;
        if root.need(ACTORS)?.list()?.len() > 0 {
            return Err(root.need(ACTORS)?.error("the actors can only be changed in the file"));
        }
        let mut warnings = Vec::new();
        let settings = simulation::read(&root, 1, &mut warnings)?;
        let room = root.need("room")?.table(&["walls"])?;
        let walls = self.shapes.walls(&room)?;
        let (mut features, mut groups, mut ids) = (Features::default(), Vec::new(), HashSet::new());
        let mut known = HashMap::new();
        // Codeplay takes `pathId` as a place in the list. A file in which it cannot be one must mean the ids.
        let paths = root.need("paths")?.list()?;
        let (are_places, mut misnumbered) = (self.walkers.keys().all(|&id| id < paths.len() as u64), 0);
        for (place, item) in (0..).zip(paths) {
            let path = item.table(&["id", "checkpoints"])?;
            let given = path.need("id")?.whole(u64::MAX)?;
            let id = if are_places { place } else { given };
            misnumbered += usize::from(id != given && self.walkers.contains_key(&id));
            if !ids.insert(id) {
                return Err(item.error(format!("the id {id} is used twice")));
            }
            let Some(listed) = self.walkers.remove(&id) else { continue };
            let course = self.route(&path, id, &mut features.targets, &mut known)?;
            groups.push(GroupDraft {
                number: groups.len(),
                place: item.place(),
                group: Group::of_adults(format!("path{id}"), course, &settings.model),
                members: Members::Listed(Box::new(listed)),
            });
        }
        if let Some((id, listed)) = self.walkers.iter().min_by_key(|(_, listed)| listed.people[0].id) {
            return Err(listed.place.error(format!("`pathId` is {id}, but no path has that id")));
        }
        if misnumbered > 0 {
            warnings.push(root.need("paths")?.place().warning(format!(
                "the `id` of {misnumbered} of these is not their place in the list, which `pathId` stands for, as in Codeplay's code"
            )));
        }
        let done = self.actors - self.colours.len();
        let left_out = format!("{done} of the actors are at their destination already, and are left out");
        warnings.extend((done > 0).then(|| root.item.place().warning(left_out)));
        Ok(Draft {
            profiles: vec![ADULT.into()],
            settings,
            local_origin: std::mem::take(&mut self.shapes.local_origin),
            geometry: Geometry { place: room.item.place(), walls, ..Geometry::default() },
            places: Places { targets: vec![None; features.targets.len()], ..Places::default() },
            features,
            groups,
            warnings,
        })
    }

    /// Paths share a target wherever they have the same checkpoint.
    fn route(
        &mut self,
        path: &Table,
        id: u64,
        targets: &mut Vec<Named<Area>>,
        known: &mut HashMap<[u64; 4], usize>,
    ) -> Result<Course> {
        let (checkpoints, mut stages) = (path.need("checkpoints")?, Vec::new());
        for (number, item) in (1..).zip(checkpoints.list()?) {
            let corners =
                item.list()?.map(|corner| self.shapes.point(&corner)).collect::<Result<Vec<_>>>()?;
            let [a, b] = corners[..] else { return Err(item.expected("two corners, [[x, y], [x, y]]")) };
            let (min, max) = (a.min(b), a.max(b));
            if (max - min).min_element() < 1e-6 {
                return Err(item.error("this encloses no area"));
            }
            let target = *known.entry([min.x, min.y, max.x, max.y].map(f64::to_bits)).or_insert_with(|| {
                targets.push(Named { name: format!("path{id}.{number}"), shape: Area::rectangle(min, max) });
                targets.len() - 1
            });
            stages.push(Stage { targets: vec![target], shares: None, wait: None });
        }
        if stages.is_empty() {
            Err(checkpoints.error("a path needs a checkpoint"))
        } else {
            Ok(Course::Route(stages))
        }
    }
}

fn velocity(item: &Item) -> Result<Vec2> {
    let (velocity, most) = (Vec2::from(item.numbers("[vx, vy]")?), *limits::SPEED.end());
    if velocity.length() <= most {
        Ok(velocity)
    } else {
        Err(item.error(format!("this is faster than {most} m/s")))
    }
}

fn colour(item: &Item) -> Result<[u8; 3]> {
    let parts: [f64; 3] = item.numbers("[red, green, blue]")?;
    if parts.iter().all(|part| (0.0..=255.0).contains(part)) {
        Ok(parts.map(|part| part as u8))
    } else {
        Err(item.error("each part of a colour must be from 0 to 255"))
    }
}
