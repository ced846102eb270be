//! Has the products meshed.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use glam::DVec3;
use ifc_lite_processing::{
    Batching, Features, FrameEvent, MeshData, MeshFrame, ProcessingRequest, ProcessingSink,
    geometry_pool_builder, process,
};
use jostle_geometry::Area;

use super::products::{Catalogue, Product};
use super::{EXTENT, TRIANGLES};
use crate::element::{Class, Element, Model, Triangle, plan};
use crate::{Notes, Refusal};

/// Each has a very large stack.
const MOST_THREADS: usize = 4;
/// Products are meshed this many at a time, so that only their meshes are in memory twice.
const BATCH: usize = 200;
/// Corners are rounded to this many parts of a metre, which takes away the noise of single precision.
const GRID: f64 = 1e4;

/// By product, in the model's own coordinates.
struct Meshes {
    solids: BTreeMap<u32, Vec<Vec<Triangle>>>,
    frame: MeshFrame,
    triangles: usize,
    is_full: Arc<AtomicBool>,
}

impl ProcessingSink for Meshes {
    fn on_frame(&mut self, event: &FrameEvent) {
        self.frame = event.frame;
    }

    fn on_batch(&mut self, meshes: &[MeshData], _: usize, _: usize) {
        self.triangles += meshes.iter().map(|mesh| mesh.indices.len() / 3).sum::<usize>();
        if self.triangles > TRIANGLES {
            return self.is_full.store(true, Relaxed);
        }
        for mesh in meshes {
            let to_world = self.frame.world_mapper();
            let corner = |index: u32| {
                let local = glam::Vec3::from(*mesh.positions.as_chunks().0.get(index as usize)?).as_dvec3();
                let corner = DVec3::from(to_world((local + DVec3::from(mesh.origin)).into()));
                Some((corner * GRID).round() / GRID).filter(|corner| corner.is_finite())
            };
            let faces = mesh
                .indices
                .as_chunks()
                .0
                .iter()
                .map(|&[a, b, c]| Some([corner(a)?, corner(b)?, corner(c)?]));
            let solid = faces.collect::<Option<Vec<_>>>().filter(|faces| !faces.is_empty());
            solid.into_iter().for_each(|solid| self.solids.entry(mesh.express_id).or_default().push(solid));
        }
    }
}

pub fn mesh(
    text: &str,
    Catalogue { products, storeys, datum }: Catalogue,
    notes: &mut Notes,
) -> Result<Model, Refusal> {
    let mut solids = run(text, &products, notes)?;
    let mut firsts = Vec::from_iter(solids.values().map(|solids| solids[0][0][0]));
    let mut median = |axis: usize| {
        firsts.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        firsts.get(firsts.len() / 2).map_or(0.0, |corner| corner[axis].round())
    };
    let middle = DVec3::from([0, 1, 2].map(&mut median));
    let mut elements = Vec::new();
    for (id, Product { class, name, long_name, label, opening, .. }) in products {
        let Some(class) = class else { continue };
        let Some(mut solids) = solids.remove(&id).or_else(|| solids.get(&opening?).cloned()) else {
            if class != Class::Terrain {
                notes.warn("these have no body that can be meshed, and are left out", label);
            }
            continue;
        };
        let (mut min, mut max) = (DVec3::MAX, DVec3::MIN);
        for corner in solids.iter_mut().flatten().flatten() {
            *corner -= middle.with_z(0.0);
            (min, max) = (min.min(*corner), max.max(*corner));
        }
        if [min, max].iter().any(|corner| (corner - DVec3::Z * middle.z).abs().max_element() > EXTENT) {
            notes.warn("these reach over 10 km from the rest, and are left out", label);
            continue;
        }
        let mut element = Element { class, name, long_name, solids, min, max, footprint: Default::default() };
        if matches!(class, Class::Door | Class::Window) {
            let corners = std::mem::take(&mut element.solids).concat().concat();
            element.footprint = Area::hull(&plan(&corners)).into();
        }
        elements.push(element);
    }
    Ok(Model::new(elements, storeys, middle.truncate(), datum))
}

fn run(
    text: &str,
    products: &BTreeMap<u32, Product>,
    notes: &mut Notes,
) -> Result<BTreeMap<u32, Vec<Vec<Triangle>>>, Refusal> {
    let is_full = Arc::new(AtomicBool::new(false));
    let request = ProcessingRequest::default()
        .batching(Batching::new(BATCH, BATCH))
        .features(Features::default().properties(false).presentation_layers(false))
        .retain_meshes(false)
        .ids(Some(Arc::new(products.keys().copied().collect())))
        .cancel(is_full.clone());
    let mut meshes = Meshes { solids: BTreeMap::new(), frame: MeshFrame::RawIfc, triangles: 0, is_full };
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
    let pool = geometry_pool_builder().num_threads(threads).build();
    let pool = pool.map_err(|cause| format!("no thread could be started to mesh it: {cause}"))?;
    let work = || pool.install(|| process(text.as_bytes(), &request, &mut meshes).stats);
    let stats = catch_unwind(AssertUnwindSafe(work)).map_err(|_| "the mesher failed on one of its shapes")?;
    if meshes.is_full.load(Relaxed) {
        return Err(format!("it has over {TRIANGLES} triangles, which is the limit").into());
    }
    if stats.products_with_failures > 0 {
        let what = "some cuts through elements were made only roughly, so look at the doors in the pictures";
        notes.warn(what, format!("{} elements", stats.products_with_failures));
    }
    Ok(meshes.solids)
}
