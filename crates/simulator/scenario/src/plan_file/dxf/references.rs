//! A drawing with the external references (xrefs) that it inserts, which are read from its own folder only.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::document::Document;
use super::header;
use crate::error::{InputError, Result, excerpt};
use crate::files::File;
use crate::limits;
use crate::plan_file::drawing::{Layer, bounds};
use crate::plan_file::layers::LayerMap;

/// The references of one drawing, with those within them.
const MOST: usize = 200;
/// Of all their files together, with each use of a file counted.
const MOST_BYTES: usize = 1 << 30;

pub struct Sheet {
    pub document: Document,
    /// In the order of the document's layers.
    pub layers: Vec<SheetLayer>,
    /// By the number of their block.
    pub links: HashMap<usize, Link>,
}

pub struct SheetLayer {
    /// That of a reference's layer is `block|name`.
    pub name: String,
    pub role: Option<Layer>,
    pub is_frozen: bool,
    pub is_off: bool,
}

pub enum Link {
    Sheet(usize),
    /// CAD programs show no overlay within a reference.
    NestedOverlay,
    /// It matters only if it is inserted.
    Broken(String),
}

/// The drawing itself comes first.
pub fn load(file: &File, map: &LayerMap) -> Result<Vec<Sheet>> {
    let mut loader = Loader { map, sheets: Vec::new(), chain: Vec::new(), tried: 0, bytes: 0 };
    loader.add(file, None)?;
    Ok(loader.sheets)
}

struct Loader<'a> {
    map: &'a LayerMap,
    sheets: Vec<Sheet>,
    /// The files that are being read, from the outermost in.
    chain: Vec<PathBuf>,
    tried: usize,
    bytes: usize,
}

impl Loader<'_> {
    fn add(&mut self, file: &File, block: Option<&str>) -> Result<usize> {
        let document = Document::read(file)?;
        self.bytes += document.size();
        let layers = document.layers.iter().map(|own| {
            let name = block
                .filter(|_| own.name != "0")
                .map_or(own.name.clone(), |block| format!("{block}|{}", own.name));
            // The host has its own switches for the layers of a reference.
            let state = self.sheets.first().and_then(|host| host.document.layer_named(&name)).unwrap_or(own);
            SheetLayer {
                role: self.map.layer_of(&name),
                is_frozen: state.is_frozen,
                is_off: state.is_off,
                name,
            }
        });
        let (number, layers) = (self.sheets.len(), layers.collect());
        let entities = document.blocks.iter().flat_map(|block| &block.entities);
        let inserted = HashSet::<usize>::from_iter(entities.filter_map(|entity| document.block_of(entity)));
        let blocks = document.blocks.iter().enumerate().filter(|(at, _)| inserted.contains(at));
        let wanted = Vec::from_iter(
            blocks.filter_map(|(at, block)| Some((at, block.name.clone(), block.reference.clone()?))),
        );
        self.sheets.push(Sheet { document, layers, links: HashMap::new() });
        self.chain.push(file.path.clone());
        for (at, name, (path, is_overlay)) in wanted {
            self.tried += 1;
            if self.tried > MOST || self.bytes > MOST_BYTES || self.chain.len() > limits::NESTING {
                return Err(too_many(file));
            }
            let link =
                if is_overlay && number > 0 { Link::NestedOverlay } else { self.link(file, &name, &path) };
            self.sheets[number].links.insert(at, link);
        }
        self.chain.pop();
        Ok(number)
    }

    fn link(&mut self, host: &File, block: &str, path: &str) -> Link {
        let broken =
            |cause: &str| Link::Broken(format!("the external reference `{}` {cause}", excerpt(path)));
        let Some(file) = candidates(path).iter().find_map(|name| host.within_folder(name)) else {
            return broken(
                "is not in the drawing's folder; put it there as DXF, or else bind it, detach it or freeze its layer",
            );
        };
        if self.chain.contains(&file.path) {
            return broken("refers back to a drawing that it is part of");
        }
        let depth = self.chain.len();
        let added = self.add(&file, Some(block));
        self.chain.truncate(depth);
        added.map_or_else(|error| broken(&format!("cannot be used: {error}")), Link::Sheet)
    }
}

fn too_many(file: &File) -> InputError {
    let (size, depth) = (MOST_BYTES >> 30, limits::NESTING);
    file.place().error(format!(
        "its external references are past the limit of {MOST} files, {size} GiB or {depth} deep"
    ))
}

/// The path itself if it stays in the folder, and then the bare name, as CAD programs try. A DWG file may have
/// been saved as DXF under the same name.
fn candidates(path: &str) -> Vec<String> {
    let parts = Vec::from_iter(path.split(['/', '\\']).filter(|part| *part != "."));
    let stays = parts.iter().all(|part| !part.is_empty() && *part != ".." && !part.contains(':'));
    let paths = stays.then(|| parts.join("/")).into_iter().chain(parts.last().map(|name| name.to_string()));
    let as_dxf = |path: String| match path.rsplit_once('.') {
        Some((_, ending)) if ending.eq_ignore_ascii_case("dxf") => vec![path],
        Some((stem, ending)) if ending.eq_ignore_ascii_case("dwg") => {
            vec![format!("{stem}.dxf"), format!("{stem}.DXF")]
        }
        _ => vec![format!("{path}.dxf")],
    };
    paths.flat_map(as_dxf).collect()
}

/// What a reference in other units must be scaled by. CAD programs put that into the `INSERT`, so it is only for one
/// whose scale is 1, and not if the reference would then be of no building's size.
pub fn conversion(host: &Document, reference: &Document) -> Option<f64> {
    let (to, from) = (header::metres(host.units)?, header::metres(reference.units)?);
    let entities = reference
        .blocks
        .iter()
        .flat_map(|block| &block.entities)
        .map(|entity| reference.groups(&entity.span));
    let points = entities.flat_map(|groups| {
        let ends = groups.points(11).ok().filter(|_| groups.head() == "LINE");
        groups.points(10).into_iter().chain(ends).flatten()
    });
    let (min, max) = bounds(points.map(|point| point.truncate()))?;
    let size = (max - min).max_element() * from;
    (to != from && (0.2..1e7).contains(&size)).then_some(from / to)
}
