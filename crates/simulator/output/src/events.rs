//! The tables of arrivals, pressure, crossings and measurements, and the final state.

use jostle_engine::{Log, Simulation};
use jostle_scenario::Setup;

use crate::error::Result;
use crate::folder::Folder;
use crate::frame::Row;
use crate::table::{FloorCells, Table, text_cell};
use crate::written::{Opening, Written};

/// What `arrivals.csv` gives as the target of someone with a personal goal.
const GOAL: &str = "goal";

pub struct Events {
    arrivals: Table,
    pressure: Option<Table>,
    crossings: Option<Table>,
    measurements: Option<Table>,
}

impl Events {
    pub fn open(opening: Opening, setup: &Setup) -> Result<Self> {
        let table =
            |wanted: bool, name, header| wanted.then(|| Table::open(opening, name, header)).transpose();
        let (features, has_bodies) = (&setup.features, setup.settings.model.has_bodies());
        Ok(Self {
            arrivals: Table::open(opening, "arrivals.csv", "id,group,target,start,time")?,
            pressure: table(has_bodies, "pressure.csv", "id,peak_pressure")?,
            crossings: table(
                !features.measuring_lines.is_empty(),
                "crossings.csv",
                "line,id,time,direction",
            )?,
            measurements: table(
                !features.measuring_areas.is_empty(),
                "measurements.csv",
                "area,time,people,density,speed",
            )?,
        })
    }

    pub fn record(&mut self, log: &Log, setup: &Setup) -> Result<()> {
        let features = &setup.features;
        for arrival in &log.arrivals {
            let member = setup.member(arrival.index);
            let group = text_cell(setup.group_name(member.group));
            let target = text_cell(arrival.target.map_or(GOAL, |target| &features.targets[target].name));
            let start = (arrival.start * 1e6).round() / 1e6;
            self.arrivals.cells(|row| {
                _ = row.whole(member.id).text(&group).text(&target).plain(start).plain(arrival.time)
            })?;
            self.note_pressure(member.id, arrival.peak_pressure)?;
        }
        for crossing in &log.crossings {
            let (line, id) =
                (text_cell(&features.measuring_lines[crossing.line].name), setup.member(crossing.index).id);
            row(
                &mut self.crossings,
                format_args!("{line},{id},{:.3},{}", crossing.time, if crossing.forward { 1 } else { -1 }),
            )?;
        }
        for reading in &log.readings {
            let (area, people) = (&features.measuring_areas[reading.area], reading.people as f64);
            let speed =
                if reading.people > 0 { format!("{:.4}", reading.speeds / people) } else { String::new() };
            let (name, density) = (text_cell(&area.name), people / area.shape.size());
            row(
                &mut self.measurements,
                format_args!("{name},{},{people},{density:.4},{speed}", reading.time),
            )?;
        }
        Ok(())
    }

    fn note_pressure(&mut self, id: u32, peak: f64) -> Result<()> {
        self.pressure
            .as_mut()
            .map_or(Ok(()), |table| table.cells(|row| _ = row.whole(id).whole(peak.round() as u64)))
    }

    /// Writes `final.csv`, and the pressure on those who are still inside.
    pub fn record_end(&mut self, folder: &Folder, simulation: &mut Simulation) -> Result<()> {
        let locator = simulation.locator();
        let floors = FloorCells::of(&locator.setup);
        let mut table =
            Table::open(Opening { folder, written: None }, "final.csv", &floors.header("id,x,y,vx,vy"))?;
        let mut outcome = Ok(());
        simulation.sample(|person| {
            let Row { id, position, velocity, z, floor, .. } = Row::of(&person, &locator);
            if outcome.is_ok() {
                let written = table.cells(|row| {
                    row.whole(id).exact(position.x).exact(position.y).exact(velocity.x).exact(velocity.y);
                    if let Some(floor) = floors.get(floor) {
                        row.exact(z).text(floor);
                    }
                });
                outcome = written.and_then(|()| self.note_pressure(id, person.peak_pressure));
            }
        });
        outcome.and_then(|()| table.flush())
    }

    fn tables(&mut self) -> impl Iterator<Item = &mut Table> {
        let optional = [&mut self.pressure, &mut self.crossings, &mut self.measurements];
        [&mut self.arrivals].into_iter().chain(optional.into_iter().flatten())
    }

    pub fn save(&mut self, written: &mut Written) -> Result<()> {
        self.tables().try_for_each(|table| table.save(written))
    }

    /// Every table is finished, even if one fails.
    pub fn finish(&mut self) -> Result<()> {
        self.tables().map(Table::flush).reduce(Result::and).unwrap_or(Ok(()))
    }
}

fn row(table: &mut Option<Table>, row: std::fmt::Arguments) -> Result<()> {
    table.as_mut().map_or(Ok(()), |table| table.row(row))
}
