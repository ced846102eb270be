//! From the bytes of a file to meshed elements.

mod archive;
mod elements;
mod meshing;
mod products;
mod records;

pub use self::archive::unpack;
use self::records::Records;
use crate::element::Model;
use crate::{Notes, Refusal};

/// The size of a model's text. `docs/ifc.md` lists these limits.
const TEXT_BYTES: u64 = 512 << 20;
/// An archive's text over the archive.
const PACKING: u64 = 200;
/// The text of the shapes that are read, with each reference written out. A few lines can stand for billions of
/// copies.
const EXPANDED_BYTES: u64 = 4 << 30;
/// References that lead from one to the next.
const DEPTH: usize = 1000;
const TRIANGLES: usize = 20_000_000;
/// The mesher may take this long over a few hundred products.
const PATIENCE: std::time::Duration = std::time::Duration::from_secs(60);
/// How far an element may lie from the middle of the model, in m.
const EXTENT: f64 = 10_000.0;

pub fn read(text: &str, notes: &mut Notes) -> Result<Model, Refusal> {
    let records = Records::scan(text)?;
    let catalogue = products::list(&records, notes)?;
    records.check_expansion(catalogue.products.values().flat_map(|product| product.shape).flatten())?;
    // Openings are cut in plan. In space, the exact arithmetic can take minutes for one wall.
    let solids =
        meshing::mesh(records.without("IFCRELVOIDSELEMENT"), catalogue.products.keys().copied().collect())?;
    Ok(elements::model(catalogue, solids, notes))
}

fn too_large() -> Refusal {
    format!(
        "the model has over {} MiB of text, which is the limit; export only the architecture",
        TEXT_BYTES >> 20
    )
    .into()
}
