//! Building models in IFC, which the crate `jostle-ifc` reads.

use super::{Options, Plan};
use crate::error::Result;
use crate::files::File;

pub const ENDINGS: [&str; 2] = ["ifc", "ifczip"];

#[cfg(not(feature = "ifc"))]
pub fn read(file: &File, _: &Options, _: &mut Vec<String>) -> Result<Plan> {
    Err(file.place().error(
        "this build cannot read IFC; build jostle with `--features ifc`, as in `cargo install --path crates/cli --features ifc`, or use the Python package",
    ))
}

#[cfg(feature = "ifc")]
pub fn read(file: &File, options: &Options, warnings: &mut Vec<String>) -> Result<Plan> {
    use jostle_ifc::{Building, Floor, Refusal, Stair};

    use super::drawing::Shape;
    use super::{ALL_STARTS, Drawing, Layer, PlanStair, PlanStation, Storey};
    use crate::StairKind;
    use crate::error::Place;
    use crate::syntax::decode_text;

    let place = file.place();
    if options.units.is_some() || options.layers.is_set() {
        return Err(
            place.error("an IFC file has its own units and no layers; leave out `units` and `layers`")
        );
    }
    let refused = |Refusal { line, cause }| Place { line, ..place.clone() }.error(cause);
    let text = decode_text(jostle_ifc::unpack(file.bytes()?).map_err(refused)?, &place)?;
    let Building { floors, stairs, notes } = jostle_ifc::read(&text).map_err(refused)?;
    warnings.extend(notes.warnings().map(|cause| place.warning(cause)));
    let storey = |Floor { name, elevation, walkable, exits, spaces, starts, sealed }| {
        let named = [(Layer::Exits, exits), (Layer::Areas, spaces)].into_iter().flat_map(|(layer, marks)| {
            marks.into_iter().map(move |mark| (layer, Some(mark.name), mark.outlines))
        });
        let whole = [
            (Layer::Walkable, None, walkable),
            (Layer::Starts, Some(ALL_STARTS.into()), starts),
            (Layer::Sealed, None, sealed),
        ];
        let place = Place { item: format!("floor `{name}`"), ..place.clone() };
        let shapes = whole.into_iter().chain(named).filter(|(.., outlines)| !outlines.is_empty());
        let shapes =
            shapes.map(|(layer, name, outlines)| Shape { layer, name, outlines, place: place.clone() });
        Storey {
            name: Some(name),
            elevation,
            drawing: Drawing { shapes: shapes.collect(), walls: Vec::new() },
        }
    };
    let stair = |Stair { name, is_ramp, floors, stations }| PlanStair {
        name,
        kind: if is_ramp { StairKind::Ramp } else { StairKind::Stair },
        floors,
        stations: stations
            .into_iter()
            .map(|(line, elevation, landing)| PlanStation { line, elevation, landing })
            .collect(),
        headroom: jostle_ifc::HEADROOM,
    };
    let (storeys, stairs) =
        (Vec::from_iter(floors.into_iter().map(storey)), stairs.into_iter().map(stair).collect());
    for Storey { drawing, .. } in &storeys {
        let rooms = drawing.on(Layer::Sealed).next().zip(super::sealed::warning(drawing, None));
        warnings.extend(rooms.map(|(rooms, cause)| rooms.place.warning(cause)));
    }
    Ok(Plan { storeys, stairs, assumptions: notes.details().collect(), place })
}
