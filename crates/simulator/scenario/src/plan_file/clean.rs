//! From a drawing in metres to areas and walls near the origin.

use std::collections::{HashMap, HashSet};

use jostle_geometry::Area;
use jostle_model::Segment;

use super::drawing::{ALL_STARTS, Drawing, Layer, Shape};
use crate::Named;
use crate::error::{Result, excerpt};
use crate::local_origin::LocalOrigin;

pub struct PlanFile {
    pub walkable: Area,
    pub obstacles: Area,
    pub walls: Vec<Segment>,
    pub marks: Marks,
}

/// What a plan file names besides the floor.
#[derive(Clone, Default)]
pub struct Marks {
    pub exits: Vec<Named<Area>>,
    pub waypoints: Vec<Named<Area>>,
    pub start_areas: Vec<Named<Area>>,
    pub areas: Vec<Named<Area>>,
    /// All rooms with no way out as one entry, or none.
    pub sealed: Vec<Named<Area>>,
    /// Where a group without an `area` starts, as one entry. With none, that is the whole floor.
    pub default_starts: Vec<Named<Area>>,
}

pub fn clean(drawing: &Drawing, local_origin: &mut LocalOrigin) -> Result<PlanFile> {
    let mut cleaner = Cleaner { drawing, local_origin, taken: HashSet::from([ALL_STARTS.to_owned()]) };
    let walkable = cleaner.whole(Layer::Walkable)?;
    let obstacles = cleaner.whole(Layer::Obstacles)?;
    let mut marks = Marks {
        exits: cleaner.named(Layer::Exits, "exit")?,
        waypoints: cleaner.named(Layer::Waypoints, "waypoint")?,
        start_areas: cleaner.named(Layer::Starts, "start")?,
        areas: cleaner.named(Layer::Areas, "area")?,
        ..Marks::default()
    };
    if !marks.start_areas.is_empty() {
        let shape = union(marks.start_areas.iter().map(|area| area.shape.clone()).collect());
        let all = Named { name: ALL_STARTS.into(), shape };
        if let Some(own) = marks.start_areas.iter().position(|area| area.name == ALL_STARTS) {
            marks.start_areas.remove(own);
            marks.default_starts.push(all.clone());
        }
        marks.start_areas.push(all);
    }
    let sealed = cleaner.whole(Layer::Sealed)?;
    marks
        .sealed
        .extend((!sealed.is_empty()).then(|| Named { name: Layer::Sealed.name().into(), shape: sealed }));
    let mut walls = Vec::new();
    for (line, place) in &drawing.walls {
        let points = line.iter().map(|&point| local_origin.point(point));
        let mut points = points.collect::<Result<Vec<_>, _>>().map_err(|cause| place.error(cause))?;
        points.dedup_by(|next, kept| next.distance(*kept) < 1e-4);
        walls.extend(points.windows(2).map(|ends| Segment::new(ends[0], ends[1])));
    }
    Ok(PlanFile { walkable, obstacles, walls, marks })
}

struct Cleaner<'a> {
    drawing: &'a Drawing,
    local_origin: &'a mut LocalOrigin,
    taken: HashSet<String>,
}

impl Cleaner<'_> {
    fn area(&mut self, shape: &Shape) -> Result<Area> {
        self.local_origin.area(&shape.outlines).map_err(|cause| shape.place.error(cause))
    }

    fn whole(&mut self, layer: Layer) -> Result<Area> {
        Ok(union(self.drawing.on(layer).map(|shape| self.area(shape)).collect::<Result<_>>()?))
    }

    /// A shape without a name is called `stem` and its number.
    fn named(&mut self, layer: Layer, stem: &str) -> Result<Vec<Named<Area>>> {
        let (mut all, mut known) = (Vec::<Named<Vec<Area>>>::new(), HashMap::new());
        for (number, shape) in (1..).zip(self.drawing.on(layer)) {
            let name = shape.name.clone().unwrap_or_else(|| format!("{stem}{number}"));
            let may_repeat = layer == Layer::Areas || (layer == Layer::Starts && name == ALL_STARTS);
            let is_new = self.taken.insert(name.clone()) || (layer == Layer::Starts && name == ALL_STARTS);
            let at = match known.get(&name) {
                Some(&at) if may_repeat => at,
                None if is_new => {
                    known.insert(name.clone(), all.len());
                    all.push(Named { name, shape: Vec::new() });
                    all.len() - 1
                }
                _ => return Err(shape.place.error(format!("the name `{}` is used twice", excerpt(&name)))),
            };
            all[at].shape.push(self.area(shape)?);
        }
        Ok(all.into_iter().map(|Named { name, shape }| Named { name, shape: union(shape) }).collect())
    }
}

fn union(mut areas: Vec<Area>) -> Area {
    if areas.len() == 1 { areas.remove(0) } else { Area::union(&Vec::from_iter(&areas)) }
}
