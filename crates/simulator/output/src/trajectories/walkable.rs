//! The walkable area as PedPy and JuPedSim take it: one polygon, without thin walls.

use jostle_engine::Simulation;
use jostle_geometry::{Area, Outline};
use jostle_model::limits::WALL_MARGIN;
use jostle_model::{Segment, Vec2};

/// Half the width of the slit that stands for a thin wall. No rounded position can lie in it.
const SLIT: f64 = WALL_MARGIN / 2.0;

/// In the user's coordinates.
pub struct Walkable {
    pub wkt: String,
    pub min: Vec2,
    pub max: Vec2,
}

impl Walkable {
    pub fn new(simulation: &mut Simulation) -> Self {
        let setup = simulation.setup().clone();
        let plan = setup.plan();
        let slits = Area::new(&plan.thin_walls().iter().filter_map(slit).collect::<Vec<_>>());
        let floor = plan.floor().without(&slits.unwrap_or_default());
        let parts = used_parts(floor.outlines(), simulation);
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

/// It stops short of both ends, so that walls never cut the floor into pieces.
fn slit(wall: &Segment) -> Option<Outline> {
    let along = (wall.end - wall.start).normalize() * SLIT;
    let (start, end, side) = (wall.start + 4.0 * along, wall.end - 4.0 * along, along.perp());
    let outer = vec![start - side, end - side, end + side, start + side];
    ((end - start).dot(along) > 0.0).then_some(Outline { outer, holes: Vec::new() })
}

/// Real plans have unreachable areas, which would keep PedPy from loading them.
fn used_parts(parts: Vec<Outline>, simulation: &mut Simulation) -> Vec<Outline> {
    if parts.len() == 1 {
        return parts;
    }
    let mut unused: Vec<(usize, Area)> =
        parts.chunks(1).map(|part| Area::new(part).unwrap_or_default()).enumerate().collect();
    let mut used = Vec::new();
    let mut visit = |place: Vec2| {
        if let Some(at) = unused.iter().position(|(_, area)| area.contains(place)) {
            used.push(parts[unused.remove(at).0].clone());
        }
    };
    simulation.setup().sources.iter().flat_map(|source| source.region.middles()).for_each(&mut visit);
    simulation.sample(|person| visit(person.position));
    if used.is_empty() { parts } else { used }
}

fn polygon(outline: &Outline) -> String {
    let ring = |ring: &Vec<Vec2>| {
        let corners = ring.iter().chain(ring.first()).map(|corner| format!("{} {}", corner.x, corner.y));
        format!("({})", corners.collect::<Vec<_>>().join(", "))
    };
    format!("({})", outline.rings().map(ring).collect::<Vec<_>>().join(", "))
}
