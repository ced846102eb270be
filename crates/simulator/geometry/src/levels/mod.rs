//! The plan of a building: its levels, and the joints between them.
//!
//! Each level is cleaned and meshed by itself, in the building's own coordinates, so that neither cost nor rounding
//! grows with the layout. Levels that are alike share that work.

mod spans;
mod views;

use std::collections::HashMap;
use std::sync::Arc;

use jostle_model::{Face, Joint, Layout, Level, Segment, Slot, Spot, Vec2};

pub use self::spans::{open_spans, without_spans};
pub(crate) use self::views::DEEPEST;
use self::views::{Collar, views};
use crate::faces::{faces, joined_faces, mark_outermost};
use crate::{Area, Mesh};

/// One level, in the building's own coordinates.
#[derive(Clone, Debug)]
pub struct LevelShape {
    pub slot: Slot,
    pub area: Area,
    pub thin_walls: Vec<Segment>,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Floor,
    /// A flight or a landing, which was cut out of the floors that it meets.
    Flight,
    /// The same, but people are carried over it and need no route.
    Conveyor,
    /// A lift's car, which has neither walls nor routes.
    Car,
}

/// An open stretch of the end of a flight, which lies on its left.
#[derive(Clone, Copy, Debug)]
pub struct Opening {
    pub line: Segment,
    pub flight: usize,
    pub beyond: usize,
}

/// A level's area with the walls that act on it: its own, and those beyond its joints.
pub struct Surface {
    mesh: Arc<Mesh>,
    faces: Vec<Face>,
}

pub struct Levels {
    pub layout: Arc<Layout>,
    pub shapes: Vec<LevelShape>,
    surfaces: Vec<Arc<Surface>>,
    views: Arc<Vec<Vec<Collar>>>,
}

/// Segments in a form that can be hashed.
pub(crate) fn key<'a>(lists: impl IntoIterator<Item = &'a [Segment]>) -> Vec<u64> {
    let bits = |Segment { start, end }: &Segment| [start.x, start.y, end.x, end.y].map(f64::to_bits);
    lists.into_iter().flat_map(|list| list.iter().flat_map(bits).chain([u64::MAX])).collect()
}

impl Levels {
    /// Walls are copied across each joint as far as `reach`.
    pub fn new(shapes: Vec<LevelShape>, openings: &[Opening], reach: f64) -> Self {
        let level = |shape: &LevelShape| Level {
            slot: shape.slot,
            outline: shape.area.edges().into(),
            is_floor: matches!(shape.role, Role::Floor | Role::Car),
            joints: Vec::new(),
        };
        let mut levels: Vec<Level> = shapes.iter().map(level).collect();
        for (pair, &Opening { line, flight, beyond }) in openings.iter().enumerate() {
            for (side, line, level, beyond) in
                [(0, line, flight, beyond), (1, line.reversed(), beyond, flight)]
            {
                let mut joint = Joint::new(line, 2 * pair + side, beyond, reach);
                if shapes[level].role != Role::Floor {
                    let depths = levels[level].outline.iter().map(|edge| -joint.depth(edge.start));
                    joint.behind = reach.min(depths.fold(0.0, f64::max) / 2.0);
                }
                levels[level].joints.push(joint);
            }
        }
        let views = Arc::new(views(&mut levels, &shapes, reach));
        Self::with_surfaces(Arc::new(Layout::new(levels, reach)), shapes, views)
    }

    /// `more` are in layout coordinates.
    pub(crate) fn with_walls(&self, more: &[Segment]) -> Self {
        let mut shapes = self.shapes.clone();
        for wall in more {
            let shape = &mut shapes[self.layout.fold(wall.middle()).level];
            shape.thin_walls.push(wall.shifted(-shape.slot.shift()));
        }
        Self::with_surfaces(self.layout.clone(), shapes, self.views.clone())
    }

    fn with_surfaces(layout: Arc<Layout>, shapes: Vec<LevelShape>, views: Arc<Vec<Vec<Collar>>>) -> Self {
        let mut closed = HashMap::new();
        let own = |(shape, level): (&LevelShape, &Level)| {
            let (mesh, walls) =
                closed.entry(key([shape.area.edges(), &shape.thin_walls])).or_insert_with(|| {
                    let mesh = Arc::new(Mesh::new(&shape.area, 0.0));
                    let faces = faces(shape.area.edges(), &shape.thin_walls, |point| mesh.contains(point));
                    (
                        mesh,
                        Vec::from_iter(
                            faces.iter().map(|face| face.span).filter(|span| span.start != span.end),
                        ),
                    )
                });
            // A closed door on either side shuts a joint.
            let open = |joint: &Joint| {
                without_spans(
                    &without_spans(&[joint.line], &shape.thin_walls),
                    &shapes[joint.beyond].thin_walls,
                )
            };
            let openings: Vec<Segment> = level.joints.iter().flat_map(open).collect();
            (mesh.clone(), if shape.role == Role::Car { Vec::new() } else { without_spans(walls, &openings) })
        };
        type OwnPart = (Arc<Mesh>, Vec<Segment>);
        let own: Vec<OwnPart> = shapes.iter().zip(layout.levels()).map(own).collect();

        let mut known = HashMap::new();
        let surface = |(((mesh, walls), views), shape): ((&OwnPart, &Vec<Collar>), &LevelShape)| {
            let copies =
                views.iter().flat_map(|view| own[view.level].1.iter().filter_map(|&wall| view.clip(wall)));
            let walls: Vec<Segment> = walls.iter().copied().chain(copies).collect();
            let make = || {
                let mut faces = joined_faces(&walls);
                mark_outermost(&mut faces, views.iter().flat_map(Collar::corners));
                Arc::new(Surface { mesh: mesh.clone(), faces })
            };
            known.entry(key([shape.area.edges(), &walls])).or_insert_with(make).clone()
        };
        let surfaces = own.iter().zip(&*views).zip(&shapes).map(surface).collect();
        Self { layout, shapes, surfaces, views }
    }

    /// In layout coordinates.
    pub(crate) fn faces(&self) -> Vec<Face> {
        let of_level = |level: usize| {
            let shift = self.shapes[level].slot.shift();
            self.surfaces[level]
                .faces
                .iter()
                .map(move |face| Face { span: face.span.shifted(shift), ..*face })
        };
        (0..self.shapes.len()).flat_map(of_level).collect()
    }

    pub(crate) fn contains(&self, position: Vec2) -> bool {
        let Spot { level, point } = self.layout.fold(position);
        self.shapes[level].role != Role::Car && self.surfaces[level].mesh.contains(point)
    }

    /// For each level, what `make` makes of the places where the centre of a body with this radius can be.
    pub(crate) fn free_spaces<T: Clone>(&self, radius: f64, make: impl Fn(Area) -> T) -> Vec<T> {
        let mut known = HashMap::new();
        let free = |(shape, surface): (&LevelShape, &Arc<Surface>)| {
            if matches!(shape.role, Role::Conveyor | Role::Car) {
                return make(Area::default());
            }
            let walls = surface.faces.iter().map(|face| face.span).filter(|span| span.start != span.end);
            let free = || make(shape.area.away_from(&Vec::from_iter(walls), radius));
            known.entry(Arc::as_ptr(surface)).or_insert_with(free).clone()
        };
        self.shapes.iter().zip(&self.surfaces).map(free).collect()
    }

    /// The part of `area` that lies in the area that `on` gives for its level. Only those are not in layout
    /// coordinates.
    pub(crate) fn clipped<'a>(&self, area: &Area, on: impl Fn(usize) -> &'a Area) -> Area {
        let clipped = |part: Area| {
            let level = self.layout.fold(part.bounds().0).level;
            let shift = self.shapes[level].slot.shift();
            part.shifted(-shift).within(on(level)).shifted(shift)
        };
        Area::side_by_side(area.parts().map(clipped))
    }
}
