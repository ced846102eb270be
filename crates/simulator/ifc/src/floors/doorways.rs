//! The gaps in walls that people can pass, with or without a door.

use jostle_geometry::{Area, swept};
use jostle_model::{Segment, Vec2};

use crate::Notes;
use crate::element::{Element, Model};
use crate::nearby::overlap;

/// A door's frame takes this much of its opening at each side, in m, but leaves that much.
const FRAME: f64 = 0.05;
const NARROWEST_CLEAR: f64 = 0.7;
/// A narrower gap than this, in m, is no way through.
const NARROWEST: f64 = 0.45;
/// A door that is deeper than this, in m, revolves.
const DEEPEST_DOOR: f64 = 1.4;

pub struct Doorway {
    /// From jamb to jamb, in the middle of the wall.
    pub line: Segment,
    pub depth: f64,
    /// The name of its door.
    pub door: Option<String>,
}

impl Doorway {
    /// The smallest rectangle round a gap, turned so that it has walls at both ends.
    fn round(gap: &Area, barriers: &Area) -> Option<Self> {
        let corners = Vec::from_iter(gap.edges().iter().map(|edge| edge.start));
        let boxed = |side: &Segment| {
            let along = (side.end - side.start).normalize();
            let turned =
                || corners.iter().map(|&corner| Vec2::new(along.dot(corner), along.perp_dot(corner)));
            let (min, max) = (turned().fold(Vec2::MAX, Vec2::min), turned().fold(Vec2::MIN, Vec2::max));
            (along, along.rotate(min.midpoint(max)), max - min)
        };
        let boxes = gap.edges().iter().map(boxed);
        let (along, middle, size) =
            boxes.min_by(|a, b| a.2.element_product().total_cmp(&b.2.element_product()))?;
        let ways =
            [(along, size.x, size.y), (along.perp(), size.y, size.x)].map(|(along, width, depth)| Self {
                line: Segment::new(middle - along * width / 2.0, middle + along * width / 2.0),
                depth,
                door: None,
            });
        let jambs = |way: &Self| {
            let along = (way.line.end - way.line.start).normalize() * 0.04;
            let across = |end: Vec2| {
                Segment::new(
                    end - way.line.normal() * way.depth / 2.0,
                    end + way.line.normal() * way.depth / 2.0,
                )
            };
            let is_jamb = |end: &&Vec2| {
                barriers.contains(**end)
                    || barriers.edges().iter().any(|edge| edge.crossing(&across(**end)).is_some())
            };
            [way.line.start - along, way.line.end + along].iter().filter(is_jamb).count()
        };
        let wide = ways.into_iter().filter(|way| way.line.length() >= NARROWEST);
        wide.max_by(|a, b| jambs(a).cmp(&jambs(b)).then(a.line.length().total_cmp(&b.line.length())))
    }

    pub fn area(&self) -> Area {
        self.strip(self.line, self.depth + 0.02)
    }

    fn strip(&self, line: Segment, depth: f64) -> Area {
        Area::convex(&swept(line.shifted(self.line.normal() * -depth / 2.0), self.line.normal() * depth))
    }

    pub fn frame(&self) -> Vec<Area> {
        let width = FRAME.min((self.line.length() - NARROWEST_CLEAR) / 2.0);
        let post = |side: Segment| {
            let along = (side.end - side.start).normalize();
            self.strip(Segment::new(side.start - along * 0.01, side.start + along * width), self.depth)
        };
        if self.door.is_some() && width > 0.005 {
            [self.line, self.line.reversed()].map(post).into()
        } else {
            Vec::new()
        }
    }

    /// Its line on each face of the wall, with the wall on the right.
    pub fn faces(&self) -> [Segment; 2] {
        [self.line, self.line.reversed()].map(|line| line.shifted(line.normal() * self.depth / 2.0))
    }

    /// A niche has a wall behind it.
    fn leads_through(&self, barriers: &Area) -> bool {
        let passage = self.strip(self.line, self.depth + 0.2).without(barriers);
        passage.opened(0.1).parts().any(|part| {
            self.faces().iter().all(|face| overlap(&part, &Area::convex(&swept(*face, face.normal() * 0.1))))
        })
    }
}

/// `gaps` is what the walls leave open at the height of a body.
pub fn find(
    model: &Model,
    gaps: &Area,
    doors: &[&Element],
    barriers: &Area,
    notes: &mut Notes,
) -> Vec<Doorway> {
    let through = |gap: &Area| {
        if gap.is_empty() {
            return None;
        }
        let (min, max) = gap.bounds();
        let near = barriers.within(&Area::rectangle(min - 1.0, max + 1.0));
        Doorway::round(gap, &near).filter(|doorway| doorway.leads_through(&near))
    };
    let mut doorways = Vec::from_iter(gaps.opened(0.03).parts().filter_map(|gap| through(&gap)));
    let areas = Vec::from_iter(doorways.iter().map(Doorway::area));
    for door in doors {
        let label =
            format!("`{}` at {}", door.name, model.show(door.min.midpoint(door.max).truncate(), door.min.z));
        let shared = |&at: &usize| {
            if overlap(&areas[at], door.footprint()) {
                areas[at].within(door.footprint()).size()
            } else {
                0.0
            }
        };
        let own =
            (0..areas.len()).filter(|at| shared(at) > 0.0).max_by(|a, b| shared(a).total_cmp(&shared(b)));
        // A door in a curtain wall has no gap but itself.
        match own.map(|at| &mut doorways[at]) {
            Some(doorway) => doorway.door = Some(door.name.clone()),
            None => match through(door.footprint()) {
                Some(doorway) => doorways.push(Doorway { door: Some(door.name.clone()), ..doorway }),
                None => notes.warn(
                    "nobody can pass these doors, which are too small or have a wall across them",
                    &label,
                ),
            },
        }
        if !door.footprint().offset(-DEEPEST_DOOR / 2.0).is_empty() {
            notes.warn("these doors seem to revolve, but pass people as an open door does; limit that with `max_flow`", label);
        }
    }
    doorways
}
