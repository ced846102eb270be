//! A feature's geometry, and what its properties say that it is.

use jostle_geometry::Outline;
use jostle_model::Vec2;

use super::levels;
use crate::error::{Place, Result};
use crate::plan_file::drawing::Layer;
use crate::plan_file::layers::LayerMap;
use crate::plan_file::sketch::open_ring;
use crate::syntax::{Item, Table};

/// The properties that may say which layer a feature is on.
const LAYER_KEYS: [&str; 4] = ["layer", "type", "kind", "role"];
/// Those of OpenStreetMap's indoor tagging and of IMDF.
const INDOOR_KEYS: [&str; 2] = ["indoor", "category"];

const GEOMETRIES: [&str; 7] =
    ["Polygon", "MultiPolygon", "LineString", "MultiLineString", "GeometryCollection", "Point", "MultiPoint"];

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    On(Layer),
    /// Floor with walls round it.
    Room,
    /// Floor without walls.
    Hall,
    /// Of a whole level or building.
    Outline,
    Door {
        is_exit: bool,
    },
    None,
}

pub struct Feature<'a> {
    pub role: Role,
    pub name: Option<String>,
    pub id: Option<String>,
    pub levels: Vec<String>,
    pub parts: Parts,
    pub place: Place,
    properties: Option<Table<'a>>,
}

#[derive(Default)]
pub struct Parts {
    pub outlines: Vec<Outline>,
    pub lines: Vec<Vec<Vec2>>,
    pub points: Vec<Vec2>,
}

impl<'a> Feature<'a> {
    /// `item` may be a bare geometry. `None` for a feature without one.
    pub fn read(item: &Item<'a>, map: &LayerMap) -> Result<Option<Self>> {
        let table = item.any_table()?;
        let is_bare = table.get("type").is_some_and(|kind| kind.text().is_ok_and(|kind| kind != "Feature"))
            && table.get("geometry").is_none();
        let Some(geometry) = (if is_bare { Some(item.clone()) } else { table.get("geometry") }) else {
            return Ok(None);
        };
        let mut feature = Self {
            role: Role::None,
            name: None,
            id: table.get("id").as_ref().and_then(word),
            levels: Vec::new(),
            parts: Parts::default(),
            place: geometry.place(),
            // PHP writes an empty table as an empty list.
            properties: table
                .get("properties")
                .filter(|item| !item.list().is_ok_and(|list| list.len() == 0))
                .map(|item| item.any_table())
                .transpose()?,
        };
        feature.parts.gather(&geometry)?;
        // IMDF has a name for each language.
        let name = feature.get("name").and_then(|name| {
            name.any_table().ok().and_then(|names| Some(names.entries().next()?.1)).or(Some(name))
        });
        feature.name =
            name.and_then(|name| name.text().ok()).filter(|name| !name.is_empty()).map(str::to_owned);
        feature.levels = levels::of(&feature)?;
        let kind =
            table.get("feature_type").and_then(|kind| kind.text().ok()).or(feature.text("feature_type"));
        feature.role = feature.layer(map).map_or_else(|| feature.indoor_role(kind), Role::On);
        Ok(Some(feature))
    }

    /// A property in any case, also among the `tags` that exports of OpenStreetMap have.
    pub fn get(&self, key: &str) -> Option<Item<'a>> {
        let find = |table: &Table<'a>| {
            table.get(table.entries().find(|(name, _)| name.eq_ignore_ascii_case(key))?.0)
        };
        let properties = self.properties.as_ref()?;
        find(properties).or_else(|| find(&properties.get("tags")?.any_table().ok()?))
    }

    fn text(&self, key: &str) -> Option<&'a str> {
        self.get(key)?.text().ok().filter(|text| !text.is_empty())
    }

    /// Also from text such as `0.9 m`.
    pub fn metres(&self, key: &str) -> Option<f64> {
        let number = word(&self.get(key)?)?.trim_end_matches(['m', ' ']).replace(',', ".").parse::<f64>();
        number.ok().filter(|number| number.is_finite())
    }

    /// What its properties call it, which may be none of our layers.
    pub fn labels(&self) -> impl Iterator<Item = &'a str> {
        LAYER_KEYS.into_iter().chain(INDOOR_KEYS).filter_map(|key| self.text(key))
    }

    fn layer(&self, map: &LayerMap) -> Option<Layer> {
        let is_wall = |label: &str| ["wall", "walls"].iter().any(|name| label.eq_ignore_ascii_case(name));
        let own = |label: &str| [Layer::Areas, Layer::Sealed].into_iter().find(|layer| layer.name() == label);
        let mut labels = LAYER_KEYS.into_iter().filter_map(|key| self.text(key));
        labels
            .find_map(|label| {
                map.layer_of(label).or(own(label)).or(is_wall(label).then_some(Layer::Obstacles))
            })
            .or_else(|| self.labels().filter_map(|label| map.layer_of(label)).find(|&layer| map.maps(layer)))
    }

    /// `kind` is IMDF's type of feature.
    fn indoor_role(&self, kind: Option<&str>) -> Role {
        let is_set = |key| {
            self.get(key)
                .is_some_and(|tag| word(&tag).is_none_or(|tag| tag != "no") && tag.flag() != Ok(false))
        };
        let category = self.text("category").unwrap_or_default();
        let is_door = self.parts.outlines.is_empty() && (is_set("door") || is_set("entrance"));
        match (kind, self.text("indoor").map(str::to_lowercase).as_deref()) {
            (Some("opening"), _) => {
                Role::Door { is_exit: ["pedestrian.principal", "emergencyexit"].contains(&category) }
            }
            (Some("unit"), _) => match category {
                "walkway" | "lobby" | "footbridge" | "platform" | "ramp" | "unenclosedarea" => Role::Hall,
                "structure" | "column" | "brick" | "concrete" | "drywall" | "glass" | "wood"
                | "opentobelow" => Role::On(Layer::Obstacles),
                _ => Role::Room,
            },
            (Some("fixture" | "kiosk"), _) | (_, Some("wall" | "column")) => Role::On(Layer::Obstacles),
            (Some("level" | "footprint" | "venue"), _) | (_, Some("level")) => Role::Outline,
            (_, Some("door")) => Role::Door { is_exit: is_set("entrance") },
            _ if is_door => Role::Door { is_exit: is_set("entrance") },
            (_, Some("room")) => Role::Room,
            (_, Some("area" | "corridor")) => Role::Hall,
            _ if is_set("building") && !self.parts.outlines.is_empty() => Role::Outline,
            _ => Role::None,
        }
    }

    pub fn corners(&self) -> usize {
        let Parts { outlines, lines, points } = &self.parts;
        outlines.iter().flat_map(Outline::rings).chain(lines).map(Vec::len).sum::<usize>() + points.len()
    }

    pub fn transform(&mut self, change: impl Fn(Vec2) -> Vec2) {
        let Parts { outlines, lines, points } = &mut self.parts;
        outlines.iter_mut().for_each(|outline| *outline = outline.map(&change));
        lines.iter_mut().flatten().chain(points).for_each(|point| *point = change(*point));
    }
}

/// Text, or a number as text.
pub fn word(item: &Item) -> Option<String> {
    item.text().map(|text| text.trim().to_owned()).or(item.number().map(|number| number.to_string())).ok()
}

impl Parts {
    fn gather(&mut self, geometry: &Item) -> Result<()> {
        let table = geometry.any_table()?;
        let kind = GEOMETRIES[table.need("type")?.choice("geometry", &GEOMETRIES)?];
        if kind == "GeometryCollection" {
            return table.need("geometries")?.list()?.try_for_each(|part| self.gather(&part));
        }
        let coordinates = table.need("coordinates")?;
        for part in if kind.starts_with("Multi") { coordinates.list()?.collect() } else { vec![coordinates] }
        {
            match kind.trim_start_matches("Multi") {
                "Polygon" => {
                    let mut rings = part.list()?.map(|ring| line(&ring).map(open_ring));
                    let outer = rings.next().transpose()?.unwrap_or_default();
                    self.outlines.push(Outline { outer, holes: rings.collect::<Result<_>>()? });
                }
                "LineString" => self.lines.push(line(&part)?),
                _ => self.points.push(point(part)?),
            }
        }
        Ok(())
    }
}

fn line(item: &Item) -> Result<Vec<Vec2>> {
    item.list()?.map(point).collect()
}

/// A height is dropped.
fn point(item: Item) -> Result<Vec2> {
    match item.list().map(|numbers| numbers.take(2).collect::<Vec<_>>()).as_deref() {
        Ok([x, y]) => Ok(Vec2::new(x.number()?, y.number()?)),
        _ => Err(item.expected("[x, y]")),
    }
}
