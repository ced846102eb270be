//! Plans as GeoJSON. It is read from the scenario's own tree, so that an error names its feature.

mod features;
mod indoor;
mod levels;

use self::features::{Feature, Role};
use super::census::Census;
use super::crs;
use super::drawing::Layer;
use super::finish::check_size;
use super::formats::Options;
use super::problems::Problems;
use super::sketch::{Figure, Form, Sketch, extent};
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
        let mut sketch =
            Sketch { figures: all.collect(), is_unmarked: floor == Floor::Unmarked, ..Sketch::default() };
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

/// Which features are the floor.
#[derive(Clone, Copy, PartialEq)]
enum Floor {
    Marked,
    /// An indoor map's outline of a level, where it has no rooms.
    Outline,
    /// The polygons that have none of our layers.
    Unmarked,
}

fn floor_role<'a>(features: impl IntoIterator<Item = &'a Feature<'a>> + Clone, options: &Options) -> Floor {
    let has = |wanted: &[Role]| {
        let mut features = features.clone().into_iter();
        features.any(|feature| wanted.contains(&feature.role) && !feature.parts.outlines.is_empty())
    };
    if options.layers.is_set() || has(&[Role::On(Layer::Walkable), Role::Room, Role::Hall]) {
        Floor::Marked
    } else if has(&[Role::Outline]) {
        Floor::Outline
    } else {
        Floor::Unmarked
    }
}

/// Doors have none. They are cut into the walls later.
fn figures(
    feature: &Feature,
    floor: Floor,
    has_levels: bool,
    options: &Options,
    problems: &mut Problems,
) -> Vec<Figure> {
    let (Feature { parts, place, name, role, .. }, is_mapped) = (feature, options.layers.is_set());
    let label =
        feature.labels().next().map_or("no layer".into(), |label| format!("the layer `{}`", excerpt(label)));
    let unknown = |noun: &str, fate: &str, problems: &mut Problems| {
        problems.count(
            place,
            &format!("{noun}(s) with {label}"),
            &format!("{fate}; the layers are {}", Layer::NAMES),
        );
    };
    let layer = match role {
        Role::Door { .. } => return Vec::new(),
        Role::On(layer) => *layer,
        Role::Room | Role::Hall => Layer::Walkable,
        Role::Outline if floor == Floor::Outline => Layer::Walkable,
        Role::Outline => {
            problems.count(
                place,
                "outline(s) of a level or a building",
                "left out, since the rooms are the floor",
            );
            return Vec::new();
        }
        Role::None if is_mapped && feature.labels().next().is_some() => return Vec::new(),
        Role::None => {
            let is_labelled = feature.labels().next().is_some();
            let is_astray = has_levels && feature.levels.is_empty() && !parts.outlines.is_empty();
            if is_astray || (floor != Floor::Unmarked && (is_labelled || !parts.outlines.is_empty())) {
                unknown("feature", "left out", problems);
                return Vec::new();
            } else if is_labelled && parts.points.is_empty() {
                unknown("feature", "taken as floor, or as a wall if it is a line", problems);
            }
            Layer::Walkable
        }
    };
    if !parts.points.is_empty() {
        if matches!(role, Role::On(Layer::Walkable | Layer::Exits)) {
            problems.refuse(place, "this must be a Polygon; a point has no size");
        } else {
            problems.count(place, "point(s)", "left out, since a point has no size");
        }
    }
    let figure = |layer, form| Figure { name: name.clone(), ..Figure::new(layer, form, place) };
    let line_layer = if matches!(role, Role::On(_)) { layer } else { Layer::Obstacles };
    let mut figures = Vec::new();
    for line in &parts.lines {
        if line.len() < 2 {
            problems.count(place, "line(s) of no length", "left out");
        } else if line_layer == Layer::Obstacles || (is_mapped && Layer::DRAWN.contains(&layer)) {
            figures.push(figure(line_layer, Form::Line(line.clone())));
        } else if line.len() > 3 && line.first() == line.last() {
            figures.push(figure(layer, Form::Loop(line[..line.len() - 1].to_vec())));
        } else if layer == Layer::Exits {
            problems.refuse(
                place,
                "this must be a Polygon; an exit may be a line only on a layer that `layers` names",
            );
        } else {
            super::repair::stray(&figure(layer, Form::Line(line.clone())), problems);
        }
    }
    match &parts.outlines[..] {
        [] => {}
        [only] if only.holes.is_empty() => figures.push(figure(layer, Form::Loop(only.outer.clone()))),
        outlines => figures.push(figure(layer, Form::Fill(outlines.to_vec()))),
    }
    figures
}
