//! Puts products and their meshes together, near the origin.

use std::rc::Rc;

use glam::DVec3;
use jostle_geometry::Area;

use super::EXTENT;
use super::meshing::Solids;
use super::products::{Catalogue, Product};
use crate::Notes;
use crate::element::{Class, Element, Model};
use crate::mesh::{Mesh, plan};

pub fn model(Catalogue { products, storeys, datum }: Catalogue, solids: Solids, notes: &mut Notes) -> Model {
    let mut firsts = Vec::from_iter(solids.values().map(|solids| solids[0][0][0]));
    let mut median = |axis: usize| {
        firsts.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        firsts.get(firsts.len() / 2).map_or(0.0, |corner| corner[axis].round())
    };
    let middle = DVec3::from([0, 1, 2].map(&mut median));
    let meshes = solids.into_iter().map(|(id, solids)| (id, Rc::new(Mesh::new(solids, middle.truncate()))));
    let mut meshes = std::collections::BTreeMap::from_iter(meshes);
    let is_near = |mesh: &Mesh| {
        [mesh.min, mesh.max].iter().all(|corner| (corner - DVec3::Z * middle.z).abs().max_element() < EXTENT)
    };
    let mut elements = Vec::new();
    for (id, Product { class, name, long_name, label, opening, voids, .. }) in products {
        let Some(class) = class else { continue };
        let Some(mut mesh) = meshes.remove(&id).or_else(|| meshes.get(&opening?).cloned()) else {
            if class != Class::Terrain {
                notes.warn("these have no body that can be meshed, and are left out", label);
            }
            continue;
        };
        if !is_near(&mesh) {
            notes.warn("these reach over 10 km from the rest, and are left out", label);
            continue;
        }
        let cuts = Vec::from_iter(
            voids.iter().filter_map(|void| meshes.get(void).filter(|void| is_near(void)).cloned()),
        );
        if cuts.len() < voids.len() {
            notes.warn("these have an opening that cannot be meshed, and is left closed", label);
        }
        let (min, max, footprint) = (mesh.min, mesh.max, std::cell::OnceCell::new());
        if matches!(class, Class::Door | Class::Window) {
            footprint.get_or_init(|| Area::hull(&plan(&Vec::from_iter(mesh.triangles().flatten().copied()))));
            mesh = Rc::default();
        }
        elements.push(Element { class, name, long_name, mesh, voids: cuts, min, max, footprint });
    }
    Model::new(elements, storeys, middle.truncate(), datum)
}
