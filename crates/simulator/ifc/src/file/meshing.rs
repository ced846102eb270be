//! Has the products meshed.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};

use glam::DVec3;
use ifc_lite_processing::{
    Batching, Features, FrameEvent, MeshData, MeshFrame, ProcessingRequest, ProcessingSink,
    geometry_pool_builder, process,
};

use super::{PATIENCE, TRIANGLES};
use crate::Refusal;
use crate::mesh::Triangle;

/// Each has a very large stack.
const MOST_THREADS: usize = 4;
/// Products are meshed this many at a time, so that only their meshes are in memory twice.
const BATCH: usize = 200;
/// Corners are rounded to this many parts of a metre, which takes away the noise of single precision.
const GRID: f64 = 1e4;

/// By product, in the model's own coordinates.
pub type Solids = BTreeMap<u32, Vec<Vec<Triangle>>>;

struct Meshes {
    solids: Solids,
    frame: MeshFrame,
    triangles: usize,
    stop: Arc<AtomicBool>,
    /// A sign of life for each.
    batches: Sender<()>,
}

impl ProcessingSink for Meshes {
    fn on_frame(&mut self, event: &FrameEvent) {
        self.frame = event.frame;
    }

    fn on_batch(&mut self, meshes: &[MeshData], _: usize, _: usize) {
        self.triangles += meshes.iter().map(|mesh| mesh.indices.len() / 3).sum::<usize>();
        if self.triangles > TRIANGLES || self.batches.send(()).is_err() {
            return self.stop.store(true, Relaxed);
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

/// The mesher has a thread of its own, since it cannot be stopped within a shape.
pub fn mesh(text: Vec<u8>, products: HashSet<u32>) -> Result<Solids, Refusal> {
    let (stop, (batches, progress)) = (Arc::new(AtomicBool::new(false)), channel());
    let request = ProcessingRequest::default()
        .batching(Batching::new(BATCH, BATCH))
        .features(Features::default().properties(false).presentation_layers(false))
        .retain_meshes(false)
        .ids(Some(Arc::new(products)))
        .cancel(stop.clone());
    let mut meshes =
        Meshes { solids: Solids::new(), frame: MeshFrame::RawIfc, triangles: 0, stop: stop.clone(), batches };
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
    let no_thread = |cause: &dyn Display| format!("no thread could be started to mesh it: {cause}");
    let pool = geometry_pool_builder().num_threads(threads).build().map_err(|cause| no_thread(&cause))?;
    let work = move || {
        pool.install(|| drop(process(&text, &request, &mut meshes)));
        let Meshes { solids, triangles, .. } = { meshes };
        (triangles <= TRIANGLES).then_some(solids)
    };
    let worker = std::thread::Builder::new().spawn(work).map_err(|cause| no_thread(&cause))?;
    if std::iter::repeat_with(|| progress.recv_timeout(PATIENCE)).find_map(Result::err)
        == Some(RecvTimeoutError::Timeout)
    {
        stop.store(true, Relaxed);
        return Err(format!(
            "one of its shapes takes over {} s to mesh, which is the limit",
            PATIENCE.as_secs()
        )
        .into());
    }
    let solids = worker.join().map_err(|_| "the mesher failed on one of its shapes")?;
    solids.ok_or_else(|| format!("it has over {TRIANGLES} triangles, which is the limit").into())
}
