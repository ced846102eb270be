//! A simulation as the pictures see it, and `trajectories.scene.json`.

mod building;
mod shapes;

use std::io::Write;

use jostle_engine::Simulation;
use jostle_model::Vec2;
use jostle_picture::{Bounds, Colour, Dot, Group, Plan, Scene, Target, colours};
use jostle_scenario::{Attribute, Setup};

use self::shapes::{arrow, door, ends, rings};
use crate::error::Result;
use crate::folder::Folder;
use crate::frame::Row;

pub const FILE: &str = "trajectories.scene.json";

/// On an open plane, this much is shown round everything, in m.
const ROOM_AROUND: f64 = 1.0;
/// A goal further from the origin than this, in m, stands for a direction and is not shown.
const FURTHEST_GOAL: f64 = 1000.0;

/// Without the people and the frame rate.
pub fn plan(simulation: &mut Simulation) -> Scene {
    let setup = simulation.setup().clone();

    let mut groups = Vec::new();
    add_groups(&mut groups, &setup);
    for (member, &own) in setup.roster.iter().zip(&setup.colours).rev() {
        groups[member.group as usize].colour = colours::visible(own);
    }
    let mut scene = Scene {
        format_version: Scene::FORMAT_VERSION,
        name: setup.name.clone(),
        origin: setup.origin.into(),
        period: setup.plan().period().map(|period| period.length),
        plan: if setup.building().is_some() { Plan::default() } else { flat_plan(&setup) },
        building: setup.building().map(|building| building::of(building, &setup)),
        groups,
        top_speed: setup.attributes[Attribute::Speed].largest(),
        ..Scene::default()
    };
    scene.bounds = bounds(&scene, simulation);
    scene
}

fn flat_plan(setup: &Setup) -> Plan {
    let (plan, features) = (setup.plan(), &setup.features);
    Plan {
        floor: if plan.is_enclosed() { rings(plan.floor()) } else { Vec::new() },
        obstacles: if plan.is_enclosed() { Vec::new() } else { rings(plan.obstacles()) },
        walls: plan.thin_walls().iter().map(ends).collect(),
        doors: features.doors.iter().map(|one| door(one, Vec2::ZERO)).collect(),
        measuring_lines: features.measuring_lines.iter().map(|line| ends(&line.shape.line)).collect(),
        measuring_areas: features.measuring_areas.iter().map(|area| rings(&area.shape)).collect(),
        hazards: features
            .hazards
            .list
            .iter()
            .map(|hazard| rings(&plan.walkable_part(&hazard.area)))
            .collect(),
        sealed: rings(&features.sealed),
        arrows: features.doors.iter().flat_map(|one| arrow(one, Vec2::ZERO)).collect(),
        zones: features.zones.iter().map(|zone| rings(&plan.walkable_part(&zone.area))).collect(),
        targets: features
            .targets
            .iter()
            .map(|target| Target { name: target.name.clone(), rings: rings(&target.shape) })
            .collect(),
    }
}

/// The plan with everyone's colour and size.
pub fn whole(simulation: &mut Simulation) -> Scene {
    let mut scene = plan(simulation);
    catch_up(&mut scene, simulation.setup());
    scene
}

/// Adds the groups and people that it lacks.
pub fn catch_up(scene: &mut Scene, setup: &Setup) {
    add_groups(&mut scene.groups, setup);
    for index in scene.people.iter().map(|batch| batch.count).sum()..setup.enrolled() as u32 {
        let member = setup.member(index);
        scene.add_person(member.id, member.group, colour(setup, index as usize), setup.radius_in_mm(index));
    }
}

pub(crate) fn add_groups(groups: &mut Vec<Group>, setup: &Setup) {
    let group =
        |number| Group { name: setup.group_name(number as u32).into(), colour: colours::of_group(number) };
    groups.extend((groups.len()..setup.group_count()).map(group));
}

pub fn colour(setup: &Setup, index: usize) -> Colour {
    let of_group = || colours::of_group(setup.member(index as u32).group as usize);
    setup.colours.get(index).copied().map_or_else(of_group, colours::visible)
}

/// Everyone who is inside.
pub fn dots(simulation: &mut Simulation) -> Vec<Dot> {
    let (locator, mut dots) = (simulation.locator(), Vec::with_capacity(simulation.inside()));
    simulation.sample(|person| {
        let Row { id, position, velocity, force, z, floor, .. } = Row::of(&person, &locator);
        dots.push(Dot {
            id,
            position: (position - locator.setup.origin).into(),
            z,
            floor: floor.into(),
            speed: velocity.length(),
            force,
        });
    });
    dots
}

pub(crate) fn write(folder: &Folder, scene: &Scene) -> Result<()> {
    folder.write_with(FILE, |file| {
        serde_json::to_writer(&mut *file, scene).map_err(Into::into).and_then(|()| writeln!(file))
    })
}

fn bounds(scene: &Scene, simulation: &mut Simulation) -> Bounds {
    let (mut bounds, setup) = (Bounds::EMPTY, simulation.setup().clone());
    let (plan, levels) = (&scene.plan, scene.building.iter().flat_map(|building| &building.levels));
    levels
        .map(|level| &level.plan)
        .chain([plan])
        .flat_map(|plan| &plan.floor)
        .flatten()
        .for_each(|&corner| bounds.include(corner));
    if setup.plan().is_enclosed() {
        return bounds;
    }
    let rings = plan.targets.iter().flat_map(|target| &target.rings).chain(&plan.obstacles);
    let lines =
        plan.walls.iter().chain(&plan.measuring_lines).chain(plan.doors.iter().map(|door| &door.line));
    rings.flatten().chain(lines.flatten()).for_each(|&corner| bounds.include(corner));
    let sources = setup.sources.iter().flat_map(|source| <[Vec2; 2]>::from(source.region.bounds()));
    let goals = setup.goals.iter().flatten().copied().filter(|goal| goal.length() < FURTHEST_GOAL);
    sources.chain(goals).for_each(|place| bounds.include(place.into()));
    simulation.sample(|person| bounds.include(person.position.into()));
    if bounds.min[0] > bounds.max[0] {
        bounds = Bounds::default();
    }
    Bounds { min: bounds.min.map(|side| side - ROOM_AROUND), max: bounds.max.map(|side| side + ROOM_AROUND) }
}
