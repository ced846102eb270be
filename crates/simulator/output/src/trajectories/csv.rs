//! `trajectories.csv`.

use super::digits::Line;
use super::writer::FrameWriter;
use crate::error::Result;
use crate::frame::{Frame, Row};
use crate::table::{FloorCells, Table};
use crate::written::{Opening, Written};

pub struct Csv(Table, FloorCells);

impl Csv {
    pub fn open(opening: Opening, floors: FloorCells) -> Result<Self> {
        Ok(Self(
            Table::open(opening, "trajectories.csv", &floors.header("frame,time,id,x,y,vx,vy,force"))?,
            floors,
        ))
    }
}

impl FrameWriter for Csv {
    fn write(&mut self, frame: Frame, rows: &[Row]) -> Result<()> {
        let mut line = Line::starting(&format!("{},{},", frame.number, frame.time));
        for row in rows {
            line.restart();
            line.whole(row.id.into());
            for value in [row.position.x, row.position.y, row.velocity.x, row.velocity.y, row.force] {
                line.byte(b',');
                line.decimal(value);
            }
            line.end(b',', self.1.get(row.floor).map(|floor| (row.z, floor)), &mut self.0.pending);
        }
        self.0.flush_if_full()
    }

    fn save(&mut self, written: &mut Written) -> Result<()> {
        self.0.save(written)
    }

    fn finish(&mut self) -> Result<()> {
        self.0.flush()
    }
}
