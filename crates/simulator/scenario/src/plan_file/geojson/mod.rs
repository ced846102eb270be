//! Plans as GeoJSON. It is read from the scenario's own tree, so that an error names its feature.

mod features;
mod figures;
mod indoor;
mod levels;

use self::features::Feature;
use self::figures::{Floor, figures, floor_role};
use super::census::Census;
use super::crs;
use super::drawing::Layer;
use super::finish::check_size;
use super::formats::Options;
use super::problems::Problems;
use super::sketch::{Sketch, extent};
use super::units::{Declared, Scale};
use crate::error::{Result, excerpt};
use crate::files::File;
use crate::limits;
use crate::syntax::{self, Item, Table};

/// Each level's name, elevation and sketch, from the lowest up.
pub fn read(
    file: &File,
    options: &Options,
    problems: &mut Problems,
) -> Result<Vec<(Option<String>, f64, Sketch)>> {
    let (text, place, map) = (file.text()?, file.place(), &options.layers);
    // Each corner is a list, and there are fewer lists round corners than corners.
    if text.matches('[').nth(2 * limits::VERTICES).is_some() {
        return Err(place.error(limits::too_many_vertices()));
    }
    let root = syntax::parse_json(&place.file, &text, None)?;
    let root = Item::root(&place.file, &root).any_table()?;
    let declared = declared(&root, options, problems);
    let items = match root.need("type")?.text()? {
        "FeatureCollection" => root.need("features")?.list()?.collect(),
        _ => vec![root.item.clone()],
    };
    let (mut features, mut census) = (Vec::new(), Census::default());
    for item in items {
        features.extend(problems.note(Feature::read(&item, map)).flatten());
    }
    features.iter().flat_map(Feature::labels).for_each(|label| census.add(label, 1));
    census.check(map, &place, problems);
    if map.is_set() {
        census.warn_of_unread(map, &place, problems);
    }

    let floor = floor_role(&features, options);
    let any =
        features.iter().flat_map(|feature| figures(feature, floor, false, options, &mut Problems::default()));
    let Some(size) = extent(Vec::from_iter(any).iter()) else {
        return if problems.has_errors() && !map.is_set() {
            Ok(Vec::new())
        } else {
            Err(place.error(census.no_usable_layer()))
        };
    };
    let scale = Scale::choose(options.units, declared, size, &place, &mut problems.warnings)?;
    features.iter_mut().for_each(|feature| feature.transform(|point| scale.apply(point)));

    let levels = levels::sort(&features, &place, problems)?;
    let (mut sketches, mut corners, is_alone) = (Vec::new(), 0, levels.len() == 1);
    for level in levels {
        corners += level.features.iter().map(|feature| feature.corners()).sum::<usize>();
        if corners > limits::VERTICES {
            return Err(place.error(limits::too_many_vertices()));
        }
        let floor = floor_role(level.features.iter().copied(), options);
        let all =
            level.features.iter().flat_map(|feature| figures(feature, floor, !is_alone, options, problems));
        let mut sketch = Sketch {
            figures: all.collect(),
            is_unmarked: floor == Floor::Unmarked,
            is_aloft: !level.is_ground,
            ..Sketch::default()
        };
        check_size(&sketch.figures, &place)?;
        indoor::add_rooms(&mut sketch, &level.features, problems);
        if is_alone
            || sketch.figures.iter().any(|figure| matches!(figure.layer, Layer::Walkable | Layer::Obstacles))
        {
            sketches.push((level.name, level.elevation, sketch));
        } else {
            let (name, count) = (excerpt(&level.name.unwrap_or_default()), level.features.len());
            problems.warn(&place, format!("the level `{name}` has neither floor nor walls, and is left out with its {count} feature(s)"));
        }
    }
    if sketches.is_empty() { Err(place.error("no level has a floor or walls")) } else { Ok(sketches) }
}

fn declared(root: &Table, options: &Options, problems: &mut Problems) -> Option<Declared> {
    let crs = root.get("crs").or(root.get("coordRefSys"))?;
    let properties = crs.any_table().ok().and_then(|crs| crs.get("properties")?.any_table().ok());
    let given =
        properties.and_then(|table| ["name", "code", "href"].into_iter().find_map(|key| table.get(key)));
    let name = features::word(given.as_ref().unwrap_or(&crs)).unwrap_or_default();
    crs::declared(&name, options.units.is_some(), &crs.place(), problems)
}
