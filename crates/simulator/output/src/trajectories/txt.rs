//! `trajectories.txt`, in the form of the Jülich data archive, and the walkable area beside it.

use super::digits::add_lines;
use super::walkable::Walkable;
use super::writer::FrameWriter;
use crate::error::Result;
use crate::frame::{Frame, Row};
use crate::table::{FloorCells, Table};
use crate::written::{Opening, Written};

pub struct Txt(Table, FloorCells);

impl Txt {
    pub fn open(
        opening: Opening,
        walkable: &Walkable,
        frame_rate: f64,
        mut floors: FloorCells,
    ) -> Result<Self> {
        opening.folder.write("trajectories.wkt", format!("{}\n", walkable.wkt).as_bytes())?;
        // PedPy searches these comments for a rate and a unit, so no text of the user's may go in them.
        let last = if floors.0.is_empty() { "" } else { "\tfloor" };
        let header =
            format!("# description: jostle\n# framerate: {frame_rate} fps\n# id\tframe\tx/m\ty/m\tz/m{last}");
        // Readers split these rows at any blank, and drop what follows a `#`.
        for cell in floors
            .0
            .iter_mut()
            .filter(|cell| !cell.starts_with('"') && cell.contains(|c: char| c == '#' || c.is_whitespace()))
        {
            *cell = format!("\"{cell}\"");
        }
        Ok(Self(Table::open(opening, "trajectories.txt", &header)?, floors))
    }
}

impl FrameWriter for Txt {
    fn write(&mut self, frame: Frame, rows: &[Row]) -> Result<()> {
        add_lines(
            &mut self.0.pending,
            rows,
            b'\t',
            &self.1,
            #[inline(always)]
            |line, row| {
                line.whole(row.id.into());
                line.byte(b'\t');
                line.whole(frame.number);
                line.decimal(b'\t', row.position.x);
                line.decimal(b'\t', row.position.y);
                if self.1.0.is_empty() {
                    line.byte(b'\t');
                    line.byte(b'0');
                }
            },
        );
        self.0.flush_if_full()
    }

    fn save(&mut self, written: &mut Written) -> Result<()> {
        self.0.save(written)
    }

    fn finish(&mut self) -> Result<()> {
        self.0.flush()
    }
}
