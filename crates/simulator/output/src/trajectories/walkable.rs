//! The walkable area as PedPy and JuPedSim take it: one polygon, without thin walls.

use jostle_engine::Simulation;
use jostle_geometry::{Area, Outline};
use jostle_model::limits::WALL_MARGIN;
use jostle_model::{Segment, Vec2};
use jostle_scenario::{Building, Setup};

use crate::error::Result;
use crate::folder::Folder;
use crate::table::text_cell;

/// Half the width of the slit that stands for a thin wall. No rounded position can lie in it.
const SLIT: f64 = WALL_MARGIN / 2.0;

/// In the user's coordinates.
pub struct Walkable {
    pub wkt: String,
    pub min: Vec2,
    pub max: Vec2,
}

impl Walkable {
    /// Of the first floor, if there are several.
    pub fn new(simulation: &mut Simulation) -> Self {
        let setup = simulation.setup().clone();
        if let Some(building) = setup.building() {
            return Self::of_floor(&setup, building, 0, &starts(simulation));
        }
        let (plan, floor) = (setup.plan(), setup.plan().floor());
        let parts = with_slits(floor, plan.thin_walls()).outlines();
        Self::of(
            if parts.len() == 1 { parts } else { used_parts(parts, starts(simulation).into_iter()) },
            &setup,
        )
    }

    fn of_floor(setup: &Setup, building: &Building, floor: usize, starts: &[Vec2]) -> Self {
        let (shape, openings) =
            (&building.levels[floor].shape, building.openings.iter().filter(|one| one.beyond == floor));
        // A position on a joint may be rounded to lie beyond it.
        let sill = |line: Segment| {
            let side = line.normal() * WALL_MARGIN;
            Area::convex(&[line.start - side, line.end - side, line.end + side, line.start + side])
        };
        let sills: Vec<Area> = openings.clone().map(|opening| sill(opening.line)).collect();
        let area =
            with_slits(&Area::union(&Vec::from_iter(sills.iter().chain([&shape.area]))), &shape.thin_walls);
        let stops = building
            .stops
            .iter()
            .filter(|stop| stop.floor == floor)
            .map(|stop| stop.edge.middle() - 0.1 * stop.inward());
        let starts = starts
            .iter()
            .map(|&start| building.fold(start))
            .filter(|spot| spot.level == floor)
            .map(|spot| spot.point);
        Self::of(
            used_parts(
                area.outlines(),
                openings.map(|opening| opening.line.middle()).chain(stops).chain(starts),
            ),
            setup,
        )
    }

    fn of(parts: Vec<Outline>, setup: &Setup) -> Self {
        let parts: Vec<Outline> = parts.iter().map(|part| part.map(|corner| corner + setup.origin)).collect();
        let corners = || parts.iter().flat_map(Outline::corners);
        let polygons = parts.iter().map(polygon).collect::<Vec<_>>().join(", ");
        Self {
            wkt: if parts.len() == 1 {
                format!("POLYGON {polygons}")
            } else {
                format!("MULTIPOLYGON ({polygons})")
            },
            min: corners().fold(Vec2::MAX, Vec2::min),
            max: corners().fold(Vec2::MIN, Vec2::max),
        }
    }
}

/// `floors.csv`, which has the walkable area of each floor.
pub fn write_floors(folder: &Folder, simulation: &mut Simulation) -> Result<()> {
    let (setup, starts) = (simulation.setup().clone(), starts(simulation));
    let Some(building) = setup.building() else { return Ok(()) };
    let row = |floor: usize| {
        let Walkable { wkt, .. } = Walkable::of_floor(&setup, building, floor, &starts);
        format!("{},{},\"{wkt}\"\n", text_cell(building.name_of(floor)), building.elevation(floor))
    };
    folder.write(
        "floors.csv",
        format!("floor,elevation,wkt\n{}", String::from_iter((0..building.floors).map(row))).as_bytes(),
    )
}

fn with_slits(floor: &Area, thin_walls: &[Segment]) -> Area {
    floor.without(&Area::new(&Vec::from_iter(thin_walls.iter().filter_map(slit))).unwrap_or_default())
}

/// Where people are, or will come in.
fn starts(simulation: &mut Simulation) -> Vec<Vec2> {
    let mut starts: Vec<Vec2> =
        simulation.setup().sources.iter().flat_map(|source| source.region.middles()).collect();
    simulation.sample(|person| starts.push(person.position));
    starts
}

/// It stops short of both ends, so that walls never cut the floor into pieces.
fn slit(wall: &Segment) -> Option<Outline> {
    let along = (wall.end - wall.start).normalize() * SLIT;
    let (start, end, side) = (wall.start + 4.0 * along, wall.end - 4.0 * along, along.perp());
    let outer = vec![start - side, end - side, end + side, start + side];
    ((end - start).dot(along) > 0.0).then_some(Outline { outer, holes: Vec::new() })
}

/// Real plans have unreachable areas, which would keep PedPy from loading them.
fn used_parts(parts: Vec<Outline>, visited: impl Iterator<Item = Vec2>) -> Vec<Outline> {
    if parts.len() == 1 {
        return parts;
    }
    let mut unused: Vec<(usize, Area)> =
        parts.chunks(1).map(|part| Area::new(part).unwrap_or_default()).enumerate().collect();
    let mut used = Vec::new();
    for place in visited {
        if let Some(at) = unused.iter().position(|(_, area)| area.contains(place)) {
            used.push(parts[unused.remove(at).0].clone());
        }
    }
    if used.is_empty() { parts } else { used }
}

fn polygon(outline: &Outline) -> String {
    let ring = |ring: &Vec<Vec2>| {
        let corners = ring.iter().chain(ring.first()).map(|corner| format!("{} {}", corner.x, corner.y));
        format!("({})", corners.collect::<Vec<_>>().join(", "))
    };
    format!("({})", outline.rings().map(ring).collect::<Vec<_>>().join(", "))
}
