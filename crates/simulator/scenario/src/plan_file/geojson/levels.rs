//! Sorts features into the levels of an indoor map.

use std::collections::HashMap;

use super::features::{Feature, Role, word};
use crate::error::{Place, Result, excerpt};
use crate::limits;
use crate::plan_file::drawing::Layer;
use crate::plan_file::problems::Problems;

/// Of levels that state no elevation, in m.
const STOREY_HEIGHT: f64 = 3.0;

pub struct Level<'a> {
    /// `None` for the only one.
    pub name: Option<String>,
    pub elevation: f64,
    /// That is level 0, or else the nearest to it.
    pub is_ground: bool,
    pub features: Vec<&'a Feature<'a>>,
}

/// The levels that a feature is on, from values such as `1`, `"0;1"`, `"-1-2"`, `"EG"` or `[0, 1]`.
pub fn of(feature: &Feature) -> Result<Vec<String>> {
    let mut names = Vec::new();
    let is_number = |key: &&str| feature.metres(key).is_some();
    let keys = ["ordinal", "level", "level_id", "level_ids", "storey"].into_iter();
    let mut keys = keys.chain(["floor"].into_iter().filter(is_number));
    for item in keys.find_map(|key| feature.get(key)).into_iter().chain(feature.get("repeat_on")) {
        for text in item.one_or_more().iter().filter_map(word) {
            for part in
                text.replace('−', "-").split([';', ',']).map(str::trim).filter(|part| !part.is_empty())
            {
                match (number(part), range(part)) {
                    (Some(number), _) => names.push((number + 0.0).to_string()),
                    (_, Some([low, high])) => {
                        names.extend(
                            (low..=high).take(limits::FLOORS as usize + 1).map(|level| level.to_string()),
                        );
                    }
                    _ => names.push(part.to_owned()),
                }
                if names.len() > limits::FLOORS as usize {
                    return Err(item.error(too_many()));
                }
            }
        }
    }
    names.sort();
    names.dedup();
    Ok(names)
}

fn number(name: &str) -> Option<f64> {
    name.parse().ok().filter(|number: &f64| number.is_finite())
}

fn range(text: &str) -> Option<[i32; 2]> {
    let (dash, _) = text.char_indices().skip(1).find(|(_, letter)| *letter == '-')?;
    let [a, b] = [text[..dash].trim().parse::<i32>().ok()?, text[dash + 1..].trim().parse().ok()?];
    Some([a.min(b), a.max(b)])
}

fn too_many() -> String {
    format!("this has more than {} levels, which is the limit", limits::FLOORS)
}

/// From the lowest up.
pub fn sort<'a>(
    features: &'a [Feature<'a>],
    file: &Place,
    problems: &mut Problems,
) -> Result<Vec<Level<'a>>> {
    // IMDF's features name their level by the id of the feature that has its ordinal.
    let ordinals = features.iter().filter(|feature| feature.get("ordinal").is_some());
    let ids: HashMap<&String, &String> =
        ordinals.filter_map(|level| Some((level.id.as_ref()?, level.levels.first()?))).collect();
    let (mut levels, mut known) = (Vec::<(&String, Option<f64>, Vec<&Feature>)>::new(), HashMap::new());
    for feature in features {
        let is_by_id = feature.get("ordinal").or(feature.get("level")).is_none();
        for name in
            feature.levels.iter().map(|name| ids.get(name).copied().filter(|_| is_by_id).unwrap_or(name))
        {
            let at = *known.entry(name).or_insert(levels.len());
            levels.extend((at == levels.len()).then(|| (name, None, Vec::new())));
            if levels.len() > limits::FLOORS as usize {
                return Err(file.error(too_many()));
            }
            let stated = feature.metres("elevation").filter(|_| feature.levels.len() == 1);
            // What stands on a floor may state its own top, so the lowest counts.
            levels[at].1 = [levels[at].1, stated].into_iter().flatten().reduce(f64::min);
            levels[at].2.push(feature);
        }
    }
    if levels.len() < 2 {
        return Ok(vec![Level {
            name: None,
            elevation: 0.0,
            is_ground: true,
            features: features.iter().collect(),
        }]);
    }
    let names = Vec::from_iter(levels.iter().map(|level| level.0));
    let elevations = elevations(&names, &Vec::from_iter(levels.iter().map(|level| level.1)), file, problems)?;
    let from_ground = |at: usize| number(names[at]).unwrap_or(elevations[at]).abs();
    let ground = (0..levels.len()).min_by(|&a, &b| from_ground(a).total_cmp(&from_ground(b))).unwrap_or(0);
    let mut corners = 0;
    for feature in features.iter().filter(|feature| feature.levels.is_empty()) {
        let is_wall = feature.role == Role::On(Layer::Obstacles);
        for level in if is_wall { &mut levels[..] } else { &mut levels[ground..=ground] } {
            level.2.push(feature);
            corners += 1 + feature.corners();
        }
        if corners > limits::VERTICES {
            return Err(file.error(limits::too_many_vertices()));
        }
        if is_wall {
            problems.count(&feature.place, "obstacle(s) without a level", "put on every level");
        } else if !matches!(feature.role, Role::None | Role::Outline) || !feature.parts.lines.is_empty() {
            let fate = format!("put on the level `{}`", excerpt(names[ground]));
            problems.count(&feature.place, "feature(s) without a level", &fate);
        }
    }
    let each = levels.into_iter().enumerate().map(|(at, (name, _, features))| Level {
        name: Some(name.clone()),
        elevation: elevations[at],
        is_ground: at == ground,
        features,
    });
    let mut levels = Vec::from_iter(each);
    levels.sort_by(|a, b| a.elevation.total_cmp(&b.elevation));
    Ok(levels)
}

fn elevations(
    names: &[&String],
    stated: &[Option<f64>],
    file: &Place,
    problems: &mut Problems,
) -> Result<Vec<f64>> {
    // One height for all levels is that of the site.
    let is_telling = stated.iter().flatten().nth(1).is_none()
        || stated.iter().flatten().any(|&one| Some(one) != stated.iter().flatten().next().copied());
    let stated = |at: usize| stated[at].filter(|_| is_telling);
    let numbers: Option<Vec<f64>> = names.iter().map(|name| number(name)).collect();
    let rank = |at: usize| numbers.as_ref().map_or(at as f64, |numbers| numbers[at]);
    let all = 0..names.len();
    if all.clone().any(|at| stated(at).is_none()) {
        let order = if numbers.is_some() { "" } else { ", in the order of the file" };
        problems.warn(
            file,
            format!(
                "levels without an `elevation` are taken to lie {STOREY_HEIGHT} m above each other{order}"
            ),
        );
    }
    let elevation = |at: usize| {
        let known = all.clone().filter_map(|other| Some((rank(at) - rank(other), stated(other)?)));
        let (above, base) = known.min_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).unwrap_or((rank(at), 0.0));
        let elevation = base + above * STOREY_HEIGHT;
        let too_far =
            || file.error(format!("the level `{}` would lie at {elevation:e} m", excerpt(names[at])));
        limits::ELEVATION.contains(&elevation).then_some(elevation).ok_or_else(too_far)
    };
    all.clone().map(elevation).collect()
}
