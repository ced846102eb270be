//! What can be stood on: level patches of floor, and the treads of stairs and ramps.

use glam::DVec3;
use jostle_geometry::Area;

use crate::Notes;
use crate::element::{
    Boxes, Class, Element, Model, Triangle, clipped, gradient, height_at, layer, overlap, plan, prism, union,
};

/// A gentler slope than this is level, and a steeper one than that cannot be walked on.
const LEVEL: f64 = 0.025;
const STEEPEST_RAMP: f64 = 0.3;
const STEEPEST_STAIR: f64 = 1.2;
/// A slope is cut into treads that rise by at most this, in m.
const SLICE: f64 = 0.1;
/// Faces that differ by less than this in height, in m, are one patch.
const FLUSH: f64 = 0.025;
/// What is narrower than this, in m, or smaller than that, in m², is a stringer, a handrail or a post.
const NARROWEST: f64 = 0.11;
const SMALLEST: f64 = 0.04;
/// Nobody stands on a floor, or on a tread, that has another less than this above it, in m.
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
    let (mut ground_faces, mut tread_faces, mut slices) = (Vec::new(), Vec::new(), Vec::new());
    for element in model.of(&[Class::Slab, Class::Roof, Class::Stair, Class::Ramp]) {
        let level_faces = element.triangles().filter(|face| gradient(face) < LEVEL);
        match element.class {
            Class::Stair | Class::Ramp => tread_faces.extend(level_faces),
            Class::Slab if is_landing(model, element) => tread_faces.extend(level_faces),
            _ => ground_faces.extend(level_faces),
        }
        match element.class {
            Class::Stair => slices.extend(slices_of(element, STEEPEST_STAIR)),
            Class::Slab | Class::Ramp => slices.extend(slices_of(element, STEEPEST_RAMP)),
            _ => {}
        }
    }
    let mut grounds = patches(ground_faces);
    for space in model.of(&[Class::Space]) {
        let beneath = prism(space.footprint(), 0.0, [space.min.z - 0.5, space.min.z + 0.5]);
        if model.near(&[Class::Slab, Class::Roof, Class::Stair, Class::Ramp], beneath).next().is_none() {
            notes.assume(
                "these spaces have no slab, and their own bottoms are taken as floor",
                format!("`{}`", space.name),
            );
            grounds.push(Patch { area: space.footprint().clone(), height: space.min.z, slopes: false });
        }
    }
    let treads = Vec::from_iter(patches(tread_faces).into_iter().chain(slices));
    let treads = uncovered(&treads, UNDER_TREAD).into_iter().flat_map(|tread| between_walls(model, tread));
    Surfaces { grounds: uncovered(&grounds, UNDER_FLOOR), treads: treads.collect() }
}

fn is_landing(model: &Model, slab: &Element) -> bool {
    let top = slab.max.z;
    model.near(&[Class::Stair, Class::Ramp], [slab.min - 0.2, slab.max + 0.2]).next().is_some()
        && slab.footprint().size() < LARGEST_LANDING
        && model.storeys.iter().all(|storey| (storey.elevation - top).abs() > 0.4)
        && model.near(&[Class::Space], layer([top; 2])).all(|space| (space.min.z - top).abs() > 0.4)
}

/// Undersides too, since the winding of a mesh cannot be relied on.
fn patches(faces: Vec<&Triangle>) -> Vec<Patch> {
    let mut faces =
        Vec::from_iter(faces.into_iter().map(|face| ((face[0].z + face[1].z + face[2].z) / 3.0, face)));
    faces.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut patches, mut rest) = (Vec::new(), &faces[..]);
    while let Some(&(top, _)) = rest.first() {
        let flush;
        (flush, rest) = rest.split_at(rest.partition_point(|face| face.0 > top - FLUSH));
        let area = Area::covered_by(&Vec::from_iter(flush.iter().map(|face| plan(face.1)))).closed(0.025);
        patches.extend(wide_parts(&area, Patch { area: Area::default(), height: top, slopes: false }));
    }
    patches
}

fn wide_parts(area: &Area, like: Patch) -> Vec<Patch> {
    let parts = Vec::from_iter(area.opened(0.02).parts().filter(|part| part.size() > SMALLEST));
    let wide = parts.into_iter().filter(|part| !part.offset(-NARROWEST / 2.0).is_empty());
    wide.map(|part| Patch { area: part.simplified(0.002), ..like }).collect()
}

/// The sloping top of an element, cut along its contour lines. The rest of the code takes these for treads.
fn slices_of(element: &Element, steepest: f64) -> Vec<Patch> {
    let slopes =
        Vec::from_iter(element.triangles().filter(|face| (LEVEL..steepest).contains(&gradient(face))));
    if slopes.is_empty() {
        return Vec::new();
    }
    let faces = Vec::from_iter(element.triangles());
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
        element.triangles().filter(|face| gradient(face) < LEVEL && is_top(face)).map(|face| face[0].z);
    let mut stops = Vec::from_iter(landings.filter(|height| (low..high).contains(height)).chain([low, high]));
    stops.sort_by(f64::total_cmp);
    stops.dedup_by(|next, kept| *next - *kept < FLUSH);
    let mut slices = Vec::new();
    for stretch in stops.windows(2).filter(|_| !top.is_empty()) {
        let count = ((stretch[1] - stretch[0]) / SLICE).ceil();
        for slice in 0..count as usize {
            let band =
                [0, 1].map(|edge| stretch[0] + (stretch[1] - stretch[0]) * (slice + edge) as f64 / count);
            let area = Area::covered_by(&Vec::from_iter(top.iter().map(|face| plan(&clipped(face, band)))));
            let like = Patch { area: Area::default(), height: (band[0] + band[1]) / 2.0, slopes: true };
            slices.extend(wide_parts(&area.closed(0.01), like));
        }
    }
    slices
}

/// What is left of each patch without what lies less than `clearance` above it.
fn uncovered(patches: &[Patch], clearance: f64) -> Vec<Patch> {
    let boxes = index(patches);
    let rest = |patch: &Patch| {
        let above =
            boxes.meeting(patch.around(0.0, -1e-6, clearance)).into_iter().map(|other| &patches[other].area);
        wide_parts(&patch.area.without(&union(above)), Patch { area: Area::default(), ..*patch })
    };
    patches.iter().flat_map(rest).collect()
}

/// Treads often reach into the walls that bear them.
fn between_walls(model: &Model, tread: Patch) -> Vec<Patch> {
    let band = [tread.height + 0.301, tread.height + 1.0];
    let near = model.near(&[Class::Wall, Class::Barrier], prism(&tread.area, -0.005, band));
    let walls = union(near.map(|wall| wall.between(band)));
    if overlap(&tread.area, &walls) { wide_parts(&tread.area.without(&walls), tread) } else { vec![tread] }
}
