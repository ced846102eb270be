//! A plan's floors and stairs as the sections of a scenario. Numbers are written so that they read back exactly.

use jostle_geometry::Outline;
use jostle_model::{Segment, Vec2};

use super::ImportedFloor;
use crate::StairKind;
use crate::plan_file::{Plan, PlanStair, PlanStation};

/// A string of JSON is one of TOML, but for this character.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

pub fn site(plan: &Plan, floors: &[ImportedFloor]) -> String {
    let floor = |(floor, storey): (&ImportedFloor, &crate::plan_file::Storey)| {
        let head = match &floor.name {
            Some(name) => format!("[[floors]]\nname = {}\nelevation = {:?}", quoted(name), storey.elevation),
            None => "[geometry]".into(),
        };
        format!("{head}\nfile = \"{}.geojson\"\nunits = \"m\"\n", floor.stem)
    };
    let stairs = plan.stairs.iter().map(|one| stair(one, floors));
    Vec::from_iter(floors.iter().zip(&plan.storeys).map(floor).chain(stairs)).join("\n")
}

fn stair(
    PlanStair { name, kind, floors: ends, stations, headroom }: &PlanStair,
    floors: &[ImportedFloor],
) -> String {
    let line = |Segment { start, end }: Segment| format!("line = {:?}", [start.x, start.y, end.x, end.y]);
    let end = |floor: usize, station: &PlanStation| {
        format!(
            "{{ floor = {}, {} }}",
            quoted(floors[floor].name.as_deref().unwrap_or_default()),
            line(station.line)
        )
    };
    let via = |station: &PlanStation| match &station.landing {
        Some(landing) => format!("    {{ {}, landing = \"{}\" }},\n", line(station.line), wkt(landing)),
        None => format!("    {{ {}, elevation = {:?} }},\n", line(station.line), station.elevation),
    };
    let last = stations.len() - 1;
    let mut text = format!("[[stairs]]\nname = {}\n", quoted(name));
    if *kind == StairKind::Ramp {
        text += "kind = \"ramp\"\n";
    }
    text += &format!("headroom = {headroom:?}\nbottom = {}\n", end(ends[0], &stations[0]));
    if last > 1 {
        text += &format!("via = [\n{}]\n", String::from_iter(stations[1..last].iter().map(via)));
    }
    text + &format!("top = {}\n", end(ends[1], &stations[last]))
}

fn wkt(outline: &Outline) -> String {
    let ring = |ring: &Vec<Vec2>| {
        let corners = ring.iter().chain(ring.first()).map(|corner| format!("{} {}", corner.x, corner.y));
        format!("({})", Vec::from_iter(corners).join(", "))
    };
    format!("POLYGON ({})", Vec::from_iter(outline.rings().map(ring)).join(", "))
}
