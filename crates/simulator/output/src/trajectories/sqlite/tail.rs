//! How the database is brought back to a checkpoint.
//!
//! Deleting the later rows would leave other bytes than an unbroken run has. So would a commit at each
//! checkpoint. Instead the checkpoint holds the uncommitted rows, and the others are copied to a new file.

use std::io;
use std::path::Path;

use jostle_scenario::Setup;
use rusqlite::{Connection, OpenFlags};

use super::{Sqlite, absolute, failure};
use crate::error::{OutputError, Result};
use crate::folder::{remove_if_there, replace_file};
use crate::tails::{Record, Records, SqliteTail};

/// Opening it for writing lets SQLite undo the half commit of a run that was killed.
fn reopen(path: &Path) -> rusqlite::Result<Connection> {
    Connection::open_with_flags(absolute(path)?, OpenFlags::SQLITE_OPEN_READ_WRITE)
}

fn records_of(connection: &Connection, setup: &Setup, frame: u64) -> rusqlite::Result<Vec<Record>> {
    let query = "SELECT * FROM trajectory_data WHERE frame = ? ORDER BY id";
    let record = |row: &rusqlite::Row| {
        let (_, id, pos_x, pos_y, ori_x, ori_y): (i64, _, _, _, _, _) = row.try_into()?;
        let record = Record { frame, id, pos_x, pos_y, ori_x, ori_y, z: 0.0, floor: 0 };
        let Some(building) = setup.building() else { return Ok(record) };
        let name = row.get_ref(7)?.as_str()?;
        let floor =
            building.names.iter().position(|known| known == name).ok_or(rusqlite::Error::InvalidQuery)?;
        Ok(Record { z: row.get(6)?, floor: floor as u16, ..record })
    };
    connection.prepare_cached(query)?.query_map([frame as i64], record)?.collect()
}

impl SqliteTail {
    pub const FILE: &str = "trajectories.sqlite";

    pub(super) fn of(writer: &Sqlite) -> rusqlite::Result<Self> {
        let (&Sqlite { committed_frames, committed_rows, frames, .. }, mut rows) =
            (writer, Records::default());
        for frame in committed_frames..frames {
            records_of(&writer.connection, &writer.setup, frame)?
                .into_iter()
                .for_each(|record| rows.push(record));
        }
        Ok(Self { committed_frames, committed_rows, frames, rows })
    }

    /// Whether the database has all the rows that come before this.
    pub fn follows(&self, path: &Path) -> io::Result<bool> {
        let query = "SELECT count(pos_x) FROM trajectory_data WHERE frame < ?";
        let count =
            || reopen(path)?.query_one(query, [self.committed_frames as i64], |row| row.get::<_, i64>(0));
        Ok(count().map_err(io::Error::other)? as u64 == self.committed_rows)
    }

    /// Replaces the database by one that ends with the last commit before the checkpoint.
    pub(super) fn rebuild(
        &self,
        path: &Path,
        create: impl FnOnce(&Path) -> rusqlite::Result<Sqlite>,
    ) -> Result<Sqlite> {
        let writer = replace_file(path, |partial| {
            // An earlier attempt may have been killed.
            remove_if_there(&partial.with_extension("partial-journal"))?;
            remove_if_there(partial)?;
            let fill = || {
                let (old, mut writer) = (reopen(path)?, create(partial)?);
                writer.begin(false)?;
                for frame in 0..self.committed_frames {
                    writer.insert(records_of(&old, &writer.setup, frame)?.into_iter())?;
                    writer.close_frame(frame)?;
                }
                // An open file cannot be renamed everywhere.
                writer.connection = Connection::open_in_memory()?;
                Ok(writer)
            };
            let writer = fill().map_err(failure(path))?;
            let file = std::fs::File::options().write(true).open(partial);
            file.and_then(|file| file.sync_all()).map(|()| writer).map_err(OutputError::at(path))
        })?;
        Ok(Sqlite { connection: reopen(path).map_err(failure(path))?, path: path.into(), ..writer })
    }

    /// Adds the rows that were not committed.
    pub(super) fn refill(&self, writer: &mut Sqlite) -> Result<()> {
        let rows = self.rows.rows().map_err(|cause| OutputError::refusal(&writer.path, cause.to_string()))?;
        let mut rows = rows.peekable();
        for frame in self.committed_frames..self.frames {
            let inserted = writer.insert(std::iter::from_fn(|| rows.next_if(|record| record.frame == frame)));
            inserted.and_then(|()| writer.close_frame(frame)).map_err(failure(&writer.path))?;
        }
        Ok(())
    }
}
