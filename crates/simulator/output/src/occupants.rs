//! Who was in a run: `people.csv`, and `incapacitated.csv`.

use jostle_engine::Simulation;
use jostle_scenario::Attribute;

use crate::error::Result;
use crate::folder::Folder;
use crate::frame::Row;
use crate::table::{FloorCells, Table, text_cell};
use crate::written::Opening;

/// One of the people of a run, whether they are inside, have left or are yet to enter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Occupant {
    pub id: u32,
    pub group: String,
    pub profile: String,
    /// Counted from 1. `None` for someone who walks alone.
    pub party: Option<usize>,
    /// Where they start in a building.
    pub floor: Option<String>,
    /// The desired speed and the radius, as they were drawn.
    pub speed: f64,
    pub radius: f64,
    /// When they start to walk, or are due at their source.
    pub start: f64,
    /// The fractional effective dose of gases so far. At 1 they are incapacitated.
    pub dose: f64,
}

const DRAWN: [Attribute; 3] = [Attribute::Speed, Attribute::Radius, Attribute::Start];

/// By id.
pub fn occupants(simulation: &Simulation) -> Vec<Occupant> {
    let setup = simulation.setup();
    let occupant = |index: u32| {
        let (member, [speed, radius, start]) =
            (setup.member(index), DRAWN.map(|one| setup.attribute(one, index)));
        Occupant {
            id: member.id,
            group: setup.group_name(member.group).into(),
            profile: setup.population.profiles[setup.profile_of(index)].clone(),
            party: setup.population.party_of(index).map(|party| party + 1),
            floor: setup
                .building()
                .zip(simulation.home(index))
                .map(|(building, level)| building.name_of(level).into()),
            speed,
            radius,
            start,
            dose: simulation.dose(index),
        }
    };
    (0..setup.enrolled() as u32).map(occupant).collect()
}

pub fn write(folder: &Folder, simulation: &mut Simulation) -> Result<()> {
    let opening = Opening { folder, written: None };
    write_people(opening, simulation)?;
    if simulation.setup().features.hazards.is_empty() {
        Ok(())
    } else {
        write_incapacitated(opening, simulation)
    }
}

/// The rows of [`occupants`], without a text for each.
fn write_people(opening: Opening, simulation: &Simulation) -> Result<()> {
    let (setup, floors) = (simulation.setup(), FloorCells::of(simulation.setup()));
    let has_doses = !setup.features.hazards.is_empty();
    let header =
        format!("id,group,profile,party,floor,speed,radius,start{}", if has_doses { ",dose" } else { "" });
    let mut table = Table::open(opening, "people.csv", &header)?;
    let groups =
        Vec::from_iter((0..setup.group_count() as u32).map(|group| text_cell(setup.group_name(group))));
    let profiles = Vec::from_iter(setup.population.profiles.iter().map(|name| text_cell(name)));
    for index in 0..setup.enrolled() as u32 {
        let member = setup.member(index);
        let party = setup.population.party_of(index).map_or(String::new(), |party| (party + 1).to_string());
        let name =
            setup.building().zip(simulation.home(index)).map(|(building, level)| building.levels[level].name);
        let floor = name.and_then(|name| floors.get(name as u16)).unwrap_or_default();
        let (group, profile) = (&groups[member.group as usize], &profiles[setup.profile_of(index)]);
        let [speed, radius, start] = DRAWN.map(|one| (setup.attribute(one, index) * 1e6).round() / 1e6);
        table.cells(|row| {
            row.whole(member.id).text(group).text(profile).text(&party).text(floor);
            row.plain(speed).plain(radius).plain(start);
            if has_doses {
                // Rounding down keeps the dose of anyone who got away below 1.
                row.plain((simulation.dose(index) * 1e6).floor() / 1e6);
            }
        })?;
    }
    table.flush()
}

/// When and where each stopped, the first first.
pub fn incapacitated(simulation: &mut Simulation) -> Vec<(f64, Row)> {
    let (locator, times, mut rows) = (simulation.locator(), simulation.incapacitated().clone(), Vec::new());
    if times.is_empty() {
        return rows;
    }
    simulation.sample(|person| {
        rows.extend(times.get(&person.index).map(|&time| (time, Row::of(&person, &locator))))
    });
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    rows
}

fn write_incapacitated(opening: Opening, simulation: &mut Simulation) -> Result<()> {
    let floors = FloorCells::of(simulation.setup());
    let mut table = Table::open(opening, "incapacitated.csv", &floors.header("id,time,x,y"))?;
    for (time, Row { id, position, z, floor, .. }) in incapacitated(simulation) {
        let place = floors.get(floor).map_or(String::new(), |floor| format!(",{z:.4},{floor}"));
        table.row(format_args!("{id},{time},{:.4},{:.4}{place}", position.x, position.y))?;
    }
    table.flush()
}
