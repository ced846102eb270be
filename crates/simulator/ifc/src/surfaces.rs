//! What can be stood on: level patches of floor, and the treads of stairs and ramps.

use glam::DVec3;
use jostle_geometry::{Area, Ring};

use crate::Notes;
use crate::element::{Class, Element, FLUSH, Model};
use crate::mesh::{Triangle, clipped, gradient, height_at, plan};
use crate::nearby::{Boxes, layer, overlap, prism, union};

/// A gentler slope than this is level, and a steeper one than that cannot be walked on.
const LEVEL: f64 = 0.025;
const STEEPEST_RAMP: f64 = 0.3;
const STEEPEST_STAIR: f64 = 1.2;
/// A slope is cut into treads that rise by at most this, in m.
const SLICE: f64 = 0.1;
/// Faces that differ by less than this in height, in m, are one patch.
const ONE_PATCH: f64 = 0.025;
/// What is narrower than this, in m, or smaller than that, in m², is a stringer, a handrail or a post.
const NARROWEST: f64 = 0.11;
const SMALLEST: f64 = 0.04;
/// Nobody stands less than this below a slab, or that below a tread or a roof, in m.
const UNDER_FLOOR: f64 = 1.8;
const UNDER_TREAD: f64 = 1.0;
/// A slab up to this size, in m², that lies between the storeys and beside a stair is its landing.
const LARGEST_LANDING: f64 = 25.0;

pub struct Patch {
    pub area: Area,
    pub height: f64,
    /// Whether it is a slice of a slope.
    pub slopes: bool,
}

pub struct Surfaces {
    pub grounds: Vec<Patch>,
    pub treads: Vec<Patch>,
}

impl Patch {
    /// The box round it, from this far below it to that far above.
    pub fn around(&self, margin: f64, below: f64, above: f64) -> [DVec3; 2] {
        prism(&self.area, margin, [self.height - below, self.height + above])
    }
}

pub fn index(patches: &[Patch]) -> Boxes {
    Boxes::new(patches.iter().map(|patch| patch.around(0.0, 0.0, 0.0)))
}

pub fn find(model: &Model, notes: &mut Notes) -> Surfaces {
    let (mut slabs, mut roofs, mut steps, mut slices) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for element in model.of(&[Class::Slab, Class::Roof, Class::Stair, Class::Ramp]) {
        match element.class {
            Class::Roof => roofs.extend(level_faces(element)),
            Class::Slab if !is_landing(model, element) => slabs.extend(level_faces(element)),
            _ => steps.extend(level_faces(element)),
        }
        match element.class {
            Class::Stair => slices.extend(slices_of(element, STEEPEST_STAIR)),
            Class::Slab | Class::Ramp => slices.extend(slices_of(element, STEEPEST_RAMP)),
            _ => {}
        }
    }
    // A low attic is floor all the same.
    let roofs = roofs.into_iter().map(|(height, area)| (height, area, UNDER_TREAD));
    let slabs = slabs
        .into_iter()
        .chain(missing_slabs(model, notes))
        .map(|(height, area)| (height, area, UNDER_FLOOR));
    let steps = steps.into_iter().map(|(height, area)| (height, area, UNDER_TREAD));
    let treads = Vec::from_iter(
        patches(steps.collect()).into_iter().chain(slices.into_iter().map(|slice| (slice, UNDER_TREAD))),
    );
    let treads = uncovered(&treads).into_iter().flat_map(|tread| between_walls(model, tread));
    let treads = Vec::from_iter(treads);
    warn_of_lost_stairs(model, &treads, notes);
    Surfaces { grounds: uncovered(&patches(slabs.chain(roofs).collect())), treads }
}

fn warn_of_lost_stairs(model: &Model, treads: &[Patch], notes: &mut Notes) {
    let boxes = index(treads);
    for element in model.of(&[Class::Stair, Class::Ramp]) {
        // Stringers and posts have no treads either.
        if boxes.meeting([element.min - 0.1, element.max + 0.1]).is_empty()
            && !element.footprint().offset(-0.2).is_empty()
        {
            let place = model.show(element.min.midpoint(element.max).truncate(), element.min.z);
            notes.warn(
                "these stairs or ramps have nothing to stand on, and are left out",
                format!("`{}` at {place}", element.name),
            );
        }
    }
}

/// Each with its height. Undersides are among them, since the winding of a mesh cannot be relied on.
fn level_faces(element: &Element) -> Vec<(f64, Area)> {
    let level = element.mesh.triangles().filter(|face| gradient(face) < LEVEL);
    let faces = Vec::from_iter(level.map(|face| ((face[0].z + face[1].z + face[2].z) / 3.0, plan(face))));
    let whole = |(height, faces): (f64, Vec<Ring>)| {
        let within = height.min(element.max.z - FLUSH).max(element.min.z + FLUSH);
        (height, Area::covered_by(&faces).without(&element.voids_at(within)))
    };
    let recesses = element
        .voids
        .iter()
        .filter(|void| void.spans(element.max.z - FLUSH) && element.mesh.spans(void.min.z - FLUSH));
    let bottoms =
        recesses.map(|void| (void.min.z, void.section(void.min.z + FLUSH).within(element.footprint())));
    by_height(faces, FLUSH).into_iter().map(whole).chain(bottoms).collect()
}

/// Groups what lies within `tolerance` below the highest that is left.
fn by_height<T>(mut things: Vec<(f64, T)>, tolerance: f64) -> Vec<(f64, Vec<T>)> {
    things.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut groups: Vec<(f64, Vec<T>)> = Vec::new();
    for (height, thing) in things {
        match groups.last_mut().filter(|(top, _)| height > top - tolerance) {
            Some((_, group)) => group.push(thing),
            None => groups.push((height, vec![thing])),
        }
    }
    groups
}

/// The bottoms of the spaces on each storey that has next to no slabs. They may be in the engineer's model.
fn missing_slabs(model: &Model, notes: &mut Notes) -> Vec<(f64, Area)> {
    let mut bottoms = Vec::new();
    for (height, spaces) in
        by_height(model.of(&[Class::Space]).map(|space| (space.min.z, space)).collect(), 0.5)
    {
        let area = union(spaces.iter().map(|space| space.footprint()));
        let slabs = model.near(&[Class::Slab, Class::Roof], prism(&area, 0.0, [height - 1.0, height + 0.5]));
        let slabs = union(slabs.map(Element::footprint));
        if slabs.within(&area).size() < 0.1 * area.size() {
            notes.warn(
                "it has no slabs at these heights, where the bottoms of its spaces are taken as floor",
                format!("{height:.2} m"),
            );
            bottoms.extend(spaces.iter().map(|space| (space.min.z, space.footprint().clone())));
        }
    }
    bottoms
}

fn is_landing(model: &Model, slab: &Element) -> bool {
    let top = slab.max.z;
    model.near(&[Class::Stair, Class::Ramp], [slab.min - 0.2, slab.max + 0.2]).next().is_some()
        && slab.footprint().size() < LARGEST_LANDING
        && model.storeys.iter().all(|storey| (storey.elevation - top).abs() > 0.4)
        && model.near(&[Class::Space], layer([top; 2])).all(|space| (space.min.z - top).abs() > 0.4)
}

/// Each face comes with its height and its clearance, which is how far below it nobody can stand.
fn patches(faces: Vec<(f64, Area, f64)>) -> Vec<(Patch, f64)> {
    let mut patches = Vec::new();
    let faces = faces.into_iter().map(|(height, area, clearance)| (height, (area, clearance)));
    for (height, faces) in by_height(faces.collect(), ONE_PATCH) {
        let clearance = faces.iter().map(|&(_, clearance)| clearance).fold(f64::MAX, f64::min);
        let area = union(faces.iter().map(|(area, _)| area)).closed(0.025);
        patches.extend(wide_parts(&area, height, false).into_iter().map(|patch| (patch, clearance)));
    }
    patches
}

fn wide_parts(area: &Area, height: f64, slopes: bool) -> Vec<Patch> {
    let parts = Vec::from_iter(area.opened(0.02).parts().filter(|part| part.size() > SMALLEST));
    let wide = parts.into_iter().filter(|part| !part.offset(-NARROWEST / 2.0).is_empty());
    wide.map(|part| Patch { area: part.simplified(0.002), height, slopes }).collect()
}

/// The sloping top of an element, cut along its contour lines. The rest of the code takes these for treads.
fn slices_of(element: &Element, steepest: f64) -> Vec<Patch> {
    let slopes =
        Vec::from_iter(element.mesh.triangles().filter(|face| (LEVEL..steepest).contains(&gradient(face))));
    if slopes.is_empty() {
        return Vec::new();
    }
    let faces = Vec::from_iter(element.mesh.triangles());
    let boxes = Boxes::new(faces.iter().map(|[a, b, c]| [a.min(*b).min(*c), a.max(*b).max(*c)]));
    let is_top = |&&[a, b, c]: &&Triangle| {
        let middle = (a + b + c) / 3.0;
        let above = boxes.meeting([middle, middle + DVec3::Z * UNDER_TREAD]).into_iter();
        let mut rises =
            above.filter_map(|other| Some(height_at(faces[other], middle.truncate())? - middle.z));
        !rises.any(|rise| (0.005..UNDER_TREAD).contains(&rise))
    };
    let top = Vec::from_iter(slopes.into_iter().filter(is_top));
    let heights = || top.iter().copied().flatten().map(|corner| corner.z);
    let (low, high) = (heights().fold(f64::MAX, f64::min), heights().fold(f64::MIN, f64::max));
    // A landing has to lie between two slices, and not within one.
    let landings =
        element.mesh.triangles().filter(|face| gradient(face) < LEVEL && is_top(face)).map(|face| face[0].z);
    let mut stops = Vec::from_iter(landings.filter(|height| (low..high).contains(height)).chain([low, high]));
    stops.sort_by(f64::total_cmp);
    stops.dedup_by(|next, kept| *next - *kept < ONE_PATCH);
    let mut slices = Vec::new();
    for stretch in stops.windows(2).filter(|_| !top.is_empty()) {
        let count = ((stretch[1] - stretch[0]) / SLICE).ceil();
        for slice in 0..count as usize {
            let band =
                [0, 1].map(|edge| stretch[0] + (stretch[1] - stretch[0]) * (slice + edge) as f64 / count);
            let area = Area::covered_by(&Vec::from_iter(top.iter().map(|face| plan(&clipped(face, band)))));
            let height = band[0].midpoint(band[1]);
            slices.extend(wide_parts(&area.closed(0.01).without(&element.voids_at(height)), height, true));
        }
    }
    slices
}

/// What is left of each patch without those above it, within their clearance.
fn uncovered(patches: &[(Patch, f64)]) -> Vec<Patch> {
    let boxes = Boxes::new(patches.iter().map(|(patch, clearance)| patch.around(0.0, *clearance, -1e-6)));
    let rest = |(patch, _): &(Patch, f64)| {
        let above =
            boxes.meeting(patch.around(0.0, 0.0, 0.0)).into_iter().map(|other| &patches[other].0.area);
        wide_parts(&patch.area.without(&union(above)), patch.height, patch.slopes)
    };
    patches.iter().flat_map(rest).collect()
}

/// Treads often reach into the walls that bear them. A wall that only pokes up through one is a fault of the model.
fn between_walls(model: &Model, tread: Patch) -> Vec<Patch> {
    let band = [tread.height + 0.801, tread.height + 1.201];
    let near = model.near(&[Class::Wall, Class::Barrier], prism(&tread.area, -0.005, band));
    let walls = union(near.map(|wall| wall.between(band)));
    if overlap(&tread.area, &walls) {
        wide_parts(&tread.area.without(&walls), tread.height, tread.slopes)
    } else {
        vec![tread]
    }
}
