//! `trajectories.csv`.

use super::digits::{Prefix, add_lines};
use super::writer::FrameWriter;
use crate::error::Result;
use crate::frame::{Frame, Row};
use crate::table::{FloorCells, Table};
use crate::written::{Opening, Written};

pub struct Csv {
    table: Table,
    floors: FloorCells,
    /// With the number of its frame.
    prefix: Option<(u64, Prefix)>,
}

impl Csv {
    pub fn open(opening: Opening, floors: FloorCells) -> Result<Self> {
        let table =
            Table::open(opening, "trajectories.csv", &floors.header("frame,time,id,x,y,vx,vy,force"))?;
        Ok(Self { table, floors, prefix: None })
    }
}

impl FrameWriter for Csv {
    fn write(&mut self, frame: Frame, rows: &[Row]) -> Result<()> {
        self.prefix.take_if(|(number, _)| *number != frame.number);
        let make = || (frame.number, Prefix::new(&format!("{},{},", frame.number, frame.time)));
        let (_, prefix) = &*self.prefix.get_or_insert_with(make);
        add_lines(
            &mut self.table.pending,
            rows,
            b',',
            &self.floors,
            #[inline(always)]
            |line, row| {
                line.start(prefix);
                line.whole(row.id.into());
                line.decimal(b',', row.position.x);
                line.decimal(b',', row.position.y);
                line.decimal(b',', row.velocity.x);
                line.decimal(b',', row.velocity.y);
                line.decimal(b',', row.force);
            },
        );
        self.table.flush_if_full()
    }

    fn save(&mut self, written: &mut Written) -> Result<()> {
        self.table.save(written)
    }

    fn finish(&mut self) -> Result<()> {
        self.table.flush()
    }
}
