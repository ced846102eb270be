//! Which of a model's products are read, and as what.

use std::collections::{BTreeMap, HashMap};

use ifc_lite_core::{
    AttributeValue, DecodedEntity, EntityDecoder, IfcType, ifc_type_from_keyword, resolve_length_unit,
};
use ifc_lite_geometry::GeometryRouter;

use super::records::Records;
use crate::element::{Class, Storey};
use crate::{Notes, Refusal};

/// A longer name is cut, in characters.
const LONGEST_NAME: usize = 120;
/// Parts of parts are followed this far.
const MOST_PARENTS: usize = 8;

/// The places of attributes, which are the same in every schema.
const NAME: usize = 2;
const PLACEMENT: usize = 5;
const REPRESENTATION: usize = 6;
const LONG_NAME: usize = 7;
const STOREY_ELEVATION: usize = 9;
const RELATING: usize = 4;
const RELATED: usize = 5;

pub struct Product {
    /// `None` for an opening.
    pub class: Option<Class>,
    pub name: String,
    pub long_name: String,
    /// What messages call it.
    pub label: String,
    /// Its representation and its placement.
    pub shape: [Option<u32>; 2],
    /// The opening that it fills.
    pub opening: Option<u32>,
    /// The openings in it, and in what it is part of.
    pub voids: Vec<u32>,
}

pub struct Catalogue {
    pub products: BTreeMap<u32, Product>,
    pub storeys: Vec<Storey>,
    pub datum: f64,
}

pub fn list(records: &Records, notes: &mut Notes) -> Result<Catalogue, Refusal> {
    let (mut decoder, mut kinds) = (EntityDecoder::new(records.text), HashMap::new());
    let (mut entities, mut parents, mut fills) = (BTreeMap::new(), HashMap::new(), HashMap::new());
    let mut voids = HashMap::<u32, Vec<u32>>::new();
    for record in &records.all {
        let kind = kinds.entry(record.keyword).or_insert_with(|| ifc_type_from_keyword(record.keyword));
        let is_relation = matches!(
            kind,
            IfcType::IfcRelAggregates | IfcType::IfcRelFillsElement | IfcType::IfcRelVoidsElement
        );
        if !is_relation && !kind.is_subtype_of(IfcType::IfcProduct) {
            continue;
        }
        let entity = decoder.decode_by_id(record.id);
        let entity =
            entity.map_err(|cause| records.fault(record, format!("the file is damaged: {cause}")))?;
        match (&entity.ifc_type, entity.get_ref(RELATING)) {
            (IfcType::IfcRelAggregates, Some(whole)) => {
                parents.extend(entity.get_refs(RELATED).into_iter().flatten().map(|part| (part, whole)));
            }
            (IfcType::IfcRelFillsElement, Some(opening)) => {
                fills.extend(entity.get_ref(RELATED).map(|filling| (filling, opening)))
            }
            (IfcType::IfcRelVoidsElement, Some(host)) => {
                voids.entry(host).or_default().extend(entity.get_ref(RELATED))
            }
            _ if is_relation => {}
            _ => drop(entities.insert(record.id, entity)),
        }
    }
    let (mut products, mut unread) = (BTreeMap::new(), BTreeMap::<&str, usize>::new());
    for (&id, entity) in &entities {
        // The opening stands in for a door or a window that has no shape.
        let (representation, opening) = (entity.get_ref(REPRESENTATION), fills.get(&id).copied());
        if representation.is_none() && opening.is_none() {
            continue;
        }
        let lineage = std::iter::successors(Some(entity), |part| entities.get(parents.get(&part.id)?));
        let wholes = Vec::from_iter(
            lineage
                .take(MOST_PARENTS)
                .take_while(|whole| whole.id == id || whole.ifc_type.is_subtype_of(IfcType::IfcElement)),
        );
        let class = classify(&wholes);
        if class.is_none() && !entity.ifc_type.is_subtype_of(IfcType::IfcFeatureElementSubtraction) {
            if entity.ifc_type.is_subtype_of(IfcType::IfcElement)
                && entity.ifc_type != IfcType::IfcVirtualElement
            {
                *unread.entry(entity.ifc_type.name()).or_default() += 1;
            }
            continue;
        }
        let named =
            if matches!(class, Some(Class::Stair | Class::Ramp)) { wholes[wholes.len() - 1] } else { entity };
        let name = text(named, NAME);
        let product = Product {
            class,
            label: format!(
                "{} #{id}{}",
                entity.ifc_type.name(),
                if name.is_empty() { String::new() } else { format!(" `{name}`") }
            ),
            name,
            long_name: if class == Some(Class::Space) { text(entity, LONG_NAME) } else { String::new() },
            shape: [representation, entity.get_ref(PLACEMENT)],
            opening,
            voids: wholes.iter().filter_map(|whole| voids.get(&whole.id)).flatten().copied().collect(),
        };
        products.insert(id, product);
    }
    for (kind, count) in unread {
        let what = match kind {
            "IfcTransportElement" => "lifts and escalators are not read, and need [[lifts]] or [[stairs]]",
            _ => "these kinds of element are left out, so that people pass through them",
        };
        notes.warn(what, format!("{count} {kind}"));
    }
    let (storeys, datum) = storeys(records, &mut decoder, &entities, notes)?;
    Ok(Catalogue { products, storeys, datum })
}

/// `wholes` has an element, and then those that it is part of.
fn classify(wholes: &[&DecodedEntity]) -> Option<Class> {
    let own = class_of(wholes[0]);
    match (own, wholes[1..].iter().rev().find_map(|whole| class_of(whole))) {
        (Some(Class::Door | Class::Railing | Class::Wall | Class::Stair | Class::Ramp), _) | (_, None) => own,
        (Some(Class::Window), Some(Class::Wall | Class::Barrier)) => own,
        (_, whole) => whole,
    }
}

fn class_of(entity: &DecodedEntity) -> Option<Class> {
    use IfcType::*;
    let is_of_kind =
        |kind: &str| entity.attributes.iter().filter_map(AttributeValue::as_enum).any(|own| own == kind);
    let classes = [
        (IfcWall, Class::Wall),
        (IfcColumn, Class::Barrier),
        (IfcCurtainWall, Class::Barrier),
        (IfcPlate, Class::Barrier),
        (IfcChimney, Class::Barrier),
        (IfcRailing, Class::Railing),
        (IfcDoor, Class::Door),
        (IfcWindow, Class::Window),
        (IfcSlab, if is_of_kind("ROOF") { Class::Roof } else { Class::Slab }),
        (IfcRoof, Class::Roof),
        (IfcStair, Class::Stair),
        (IfcStairFlight, Class::Stair),
        (IfcRamp, Class::Ramp),
        (IfcRampFlight, Class::Ramp),
        (IfcSpace, Class::Space),
        (IfcSite, Class::Terrain),
    ];
    match entity.ifc_type {
        IfcCovering => is_of_kind("FLOORING").then_some(Class::Slab),
        IfcGeographicElement => is_of_kind("TERRAIN").then_some(Class::Terrain),
        _ => classes
            .into_iter()
            .find(|(kind, _)| entity.ifc_type.is_subtype_of(kind.clone()))
            .map(|(_, class)| class),
    }
}

/// On one line, and without what a terminal would obey.
fn text(entity: &DecodedEntity, attribute: usize) -> String {
    let text = entity.get_string(attribute).unwrap_or_default().replace(char::is_control, " ");
    String::from_iter(text.trim().chars().take(LONGEST_NAME))
}

/// From the lowest up, and the elevation of the building's ±0.
fn storeys(
    records: &Records,
    decoder: &mut EntityDecoder,
    entities: &BTreeMap<u32, DecodedEntity>,
    notes: &mut Notes,
) -> Result<(Vec<Storey>, f64), Refusal> {
    let project = decoder.project_id().ok_or("the file is damaged: it has no IFCPROJECT, and so no units")?;
    let unit = resolve_length_unit(decoder, project).ok().filter(|unit| unit.unusable_factor.is_none());
    let scale = unit.ok_or("the file is damaged: its unit of length cannot be read")?.scale;
    if !records.text.contains(".LENGTHUNIT.") {
        notes.warn("it declares no unit of length, so its numbers are taken as", "metres");
    }
    let (router, mut storeys, mut datums) = (GeometryRouter::with_scale(scale), Vec::new(), Vec::new());
    for entity in entities.values().filter(|entity| entity.ifc_type == IfcType::IfcBuildingStorey) {
        let declared = entity.get_float(STOREY_ELEVATION).map(|elevation| elevation * scale);
        let placed =
            entity.get_ref(PLACEMENT).and_then(|_| router.resolve_scaled_placement(entity, decoder).ok());
        let elevation = placed.map(|matrix| matrix[14]).or(declared).unwrap_or(0.0);
        datums.push(elevation - declared.unwrap_or(elevation));
        storeys.push(Storey { name: text(entity, NAME), elevation });
    }
    storeys.sort_by(|a, b| a.elevation.total_cmp(&b.elevation));
    datums.sort_by(f64::total_cmp);
    Ok((storeys, datums.get(datums.len() / 2).copied().unwrap_or(0.0)))
}
