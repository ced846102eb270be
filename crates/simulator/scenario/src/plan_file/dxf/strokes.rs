//! Turns entities into lines through points, with curves cut into chords and blocks put in place.

use std::collections::{BTreeSet, HashMap};
use std::f64::consts::{FRAC_PI_8, TAU};

use dxf::entities::{Entity, EntityType, Insert};
use dxf::{Block, Point, Vector};
use jostle_model::Vec2;

use crate::error::{Place, Result, excerpt};
use crate::limits;
use crate::plan_file::drawing::Layer;

const MOST_CHORDS: f64 = 720.0;
/// Entities that may be visited, counting each copy of a block. A few nested blocks can stand for billions.
const MOST_VISITS: usize = 20 * limits::VERTICES;

/// Its points, whether it is closed, and the axes that they are in.
type Drawn = (Vec<Vec2>, bool, Axes);

/// It has two points or more.
#[derive(Clone)]
pub struct Stroke {
    pub layer: Layer,
    pub points: Vec<Vec2>,
    pub closed: bool,
    pub place: Place,
}

/// Where a block's origin and axes lie in the drawing.
#[derive(Clone, Copy)]
struct Axes {
    origin: Vec2,
    x: Vec2,
    y: Vec2,
}

impl Axes {
    const WORLD: Self = Self { origin: Vec2::ZERO, x: Vec2::X, y: Vec2::Y };

    fn apply(&self, point: Vec2) -> Vec2 {
        self.origin + self.x * point.x + self.y * point.y
    }

    /// Mirroring in a CAD program turns an entity's normal down, and its own x axis round.
    fn facing(self, normal: &Vector) -> Self {
        Self { x: if normal.z < 0.0 { -self.x } else { self.x }, ..self }
    }
}

pub struct Tracer<'a> {
    pub strokes: Vec<Stroke>,
    /// The layers that hold something and are none of ours.
    pub other_layers: BTreeSet<String>,
    blocks: HashMap<String, &'a Block>,
    tolerance: f64,
    place: &'a Place,
    corners: usize,
    visits: usize,
}

impl<'a> Tracer<'a> {
    pub fn trace(file: &'a dxf::Drawing, tolerance: f64, place: &'a Place) -> Result<Self> {
        let blocks = file.blocks().map(|block| (block.name.to_lowercase(), block)).collect();
        let (strokes, other_layers) = Default::default();
        let mut tracer = Self { strokes, other_layers, blocks, tolerance, place, corners: 0, visits: 0 };
        for entity in file.entities().filter(|entity| !entity.common.is_in_paper_space) {
            tracer.entity(entity, Axes::WORLD, "0", 0)?;
        }
        Ok(tracer)
    }

    /// Inside a block, layer 0 stands for the layer of the `INSERT`, which is `inherited`.
    fn entity(&mut self, entity: &Entity, axes: Axes, inherited: &str, depth: usize) -> Result<()> {
        let name = if entity.common.layer == "0" { inherited } else { &entity.common.layer };
        let file = self.place;
        let place = || {
            let item = format!("layer `{}`, entity {}", excerpt(name), entity.common.handle.as_string());
            Place { item, ..file.clone() }
        };
        self.visit()?;
        if let EntityType::Insert(insert) = &entity.specific {
            return self.insert(insert, axes, name, depth, place);
        }
        let Some(layer) = Layer::named(name) else {
            if !self.other_layers.contains(name) {
                self.other_layers.insert(name.to_owned());
            }
            return Ok(());
        };
        let pen = Pen { tolerance: self.tolerance / axes.x.length().max(axes.y.length()) };
        let Some((points, closed, axes)) =
            pen.draw(&entity.specific, axes).map_err(|cause| place().error(cause))?
        else {
            return Ok(());
        };
        let mut points: Vec<Vec2> = points.into_iter().map(|point| axes.apply(point)).collect();
        if points
            .iter()
            .any(|point| !point.is_finite() || point.abs().max_element() > 1e3 * limits::COORDINATE)
        {
            return Err(place().error("one of its coordinates is not a number, or is absurdly large"));
        }
        points.dedup();
        self.corners += points.len();
        if self.corners > limits::VERTICES {
            return Err(file.error(limits::too_many_vertices()));
        }
        if points.len() > 1 {
            self.strokes.push(Stroke { layer, points, closed, place: place() });
        }
        Ok(())
    }

    fn visit(&mut self) -> Result<()> {
        self.visits += 1;
        if self.visits > MOST_VISITS {
            return Err(self.place.error(format!("its blocks stand for more than {MOST_VISITS} entities")));
        }
        Ok(())
    }

    fn insert(
        &mut self,
        insert: &Insert,
        axes: Axes,
        layer: &str,
        depth: usize,
        place: impl Fn() -> Place,
    ) -> Result<()> {
        if depth == limits::NESTING {
            return Err(place().error(format!("blocks nest more than {} deep", limits::NESTING)));
        }
        let Some(&block) = self.blocks.get(&insert.name.to_lowercase()) else {
            let missing =
                || place().error(format!("the block `{}` is not in the file", excerpt(&insert.name)));
            return Layer::named(layer).map_or(Ok(()), |_| Err(missing()));
        };
        let (axes, turn) =
            (axes.facing(&insert.extrusion_direction), Vec2::from_angle(insert.rotation.to_radians()));
        let along = |local: Vec2| Axes { origin: Vec2::ZERO, ..axes }.apply(turn.rotate(local));
        let (x, y) = (along(Vec2::X * insert.x_scale_factor), along(Vec2::Y * insert.y_scale_factor));
        let origin = axes.apply(flat(&insert.location)) - x * block.base_point.x - y * block.base_point.y;
        for row in 0..insert.row_count.max(1) {
            for column in 0..insert.column_count.max(1) {
                self.visit()?;
                let step =
                    Vec2::new(f64::from(column) * insert.column_spacing, f64::from(row) * insert.row_spacing);
                let axes = Axes { origin: origin + along(step), x, y };
                block.entities.iter().try_for_each(|entity| self.entity(entity, axes, layer, depth + 1))?;
            }
        }
        Ok(())
    }
}

fn flat(point: &Point) -> Vec2 {
    Vec2::new(point.x, point.y)
}

struct Pen {
    tolerance: f64,
}

impl Pen {
    /// An entity's points, whether they close, and the axes that they are given in. Notes have none.
    fn draw(&self, entity: &EntityType, axes: Axes) -> Result<Option<Drawn>, &'static str> {
        Ok(Some(match entity {
            EntityType::Line(line) => (vec![flat(&line.p1), flat(&line.p2)], false, axes),
            EntityType::LwPolyline(line) => {
                let corners: Vec<_> =
                    line.vertices.iter().map(|at| (Vec2::new(at.x, at.y), at.bulge)).collect();
                (
                    self.polyline(&corners, line.is_closed()),
                    line.is_closed(),
                    axes.facing(&line.extrusion_direction),
                )
            }
            EntityType::Polyline(line) if !(line.is_polyface_mesh() || line.is_3d_polygon_mesh()) => {
                let drawn = line.vertices().filter(|at| !at.is_spline_frame_control_point());
                let corners: Vec<_> = drawn.map(|at| (flat(&at.location), at.bulge)).collect();
                (self.polyline(&corners, line.is_closed()), line.is_closed(), axes.facing(&line.normal))
            }
            EntityType::Circle(circle) => {
                let points = self.round(flat(&circle.center), circle.radius, 0.0, TAU);
                (points, true, axes.facing(&circle.normal))
            }
            EntityType::Arc(arc) => {
                let (start, end) = (arc.start_angle.to_radians(), arc.end_angle.to_radians());
                (
                    self.round(flat(&arc.center), arc.radius, start, sweep(start, end)),
                    false,
                    axes.facing(&arc.normal),
                )
            }
            EntityType::Ellipse(oval) => {
                let major = Vec2::new(oval.major_axis.x, oval.major_axis.y);
                let minor = major.perp() * oval.minor_axis_ratio * oval.normal.z.signum();
                let own = Axes { origin: flat(&oval.center), x: major, y: minor };
                let turn = sweep(oval.start_parameter, oval.end_parameter);
                let angles = self.angles(major.length(), oval.start_parameter, turn);
                (angles.map(|angle| own.apply(Vec2::from_angle(angle))).collect(), false, axes)
            }
            EntityType::Solid(solid) => {
                // A SOLID lists its corners in a zigzag.
                let corners =
                    [&solid.first_corner, &solid.second_corner, &solid.fourth_corner, &solid.third_corner];
                (corners.map(flat).to_vec(), true, axes.facing(&solid.extrusion_direction))
            }
            EntityType::Spline(_) => return Err("a SPLINE cannot be read; convert it to a polyline"),
            EntityType::MLine(_) => return Err("an MLINE cannot be read; explode it into lines"),
            EntityType::Polyline(_)
            | EntityType::Region(_)
            | EntityType::Body(_)
            | EntityType::Solid3D(_)
            | EntityType::Trace(_)
            | EntityType::Face3D(_) => {
                return Err("a region, mesh or solid cannot be read; draw its outline as a polyline");
            }
            _ => return Ok(None),
        }))
    }

    /// A corner's bulge is the tangent of a quarter of the angle that the side after it turns by.
    fn polyline(&self, corners: &[(Vec2, f64)], closed: bool) -> Vec<Vec2> {
        let mut points = Vec::new();
        for (at, &(start, bulge)) in corners.iter().enumerate() {
            points.push(start);
            let next = corners.get(at + 1).or(corners.first().filter(|_| closed));
            if let Some(&(end, _)) = next.filter(|_| bulge.abs() > 1e-6 && points.len() <= limits::VERTICES) {
                let centre =
                    start.midpoint(end) + (end - start).perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
                let arc = self.round(
                    centre,
                    start.distance(centre),
                    (start - centre).to_angle(),
                    4.0 * bulge.atan(),
                );
                points.extend(&arc[1..arc.len() - 1]);
            }
        }
        points
    }

    fn round(&self, centre: Vec2, radius: f64, start: f64, turn: f64) -> Vec<Vec2> {
        self.angles(radius, start, turn).map(|angle| centre + Vec2::from_angle(angle) * radius).collect()
    }

    /// From `start` to the end of the turn, both included.
    fn angles(&self, radius: f64, start: f64, turn: f64) -> impl Iterator<Item = f64> + use<> {
        let step = (8.0 * self.tolerance / radius.abs()).sqrt().min(FRAC_PI_8);
        let chords = ((turn.abs() / step).ceil().min(MOST_CHORDS) as u32).max(1);
        (0..=chords).map(move |chord| start + turn * f64::from(chord) / f64::from(chords))
    }
}

/// Anticlockwise, and a full turn if the two are the same.
fn sweep(start: f64, end: f64) -> f64 {
    let turn = (end - start).rem_euclid(TAU);
    if turn < 1e-6 { TAU } else { turn }
}
