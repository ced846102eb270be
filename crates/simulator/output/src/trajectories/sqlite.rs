//! `trajectories.sqlite`, in version 2 of JuPedSim's layout.

mod tail;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use jostle_model::Vec2;
use jostle_scenario::Setup;
use rusqlite::{Connection, params};

use super::digits::rounded;
use super::walkable::Walkable;
use super::writer::FrameWriter;
use crate::error::{OutputError, Result};
use crate::frame::{Frame, Row};
use crate::tails::{Record, SqliteTail};
use crate::written::{Opening, Written};

/// Frames are committed, whole, once they have this many rows between them.
const ROWS_PER_COMMIT: usize = 20_000;

/// There is one geometry, so any number will do as its hash.
const GEOMETRY: i64 = 1;

/// The journal stays on: it is what undoes half a commit after a full disk or a kill.
const LAYOUT: &str = "
    PRAGMA synchronous = OFF;
    BEGIN;
    CREATE TABLE metadata (key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE geometry (hash INTEGER NOT NULL, wkt TEXT NOT NULL);
    CREATE TABLE frame_data (frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);
    CREATE TABLE trajectory_data (
        frame INTEGER NOT NULL, id INTEGER NOT NULL,
        pos_x REAL NOT NULL, pos_y REAL NOT NULL, ori_x REAL NOT NULL, ori_y REAL NOT NULL);
    CREATE TABLE people (id INTEGER PRIMARY KEY, group_name TEXT NOT NULL, radius REAL NOT NULL);
    CREATE UNIQUE INDEX geometry_hash ON geometry (hash);
    CREATE INDEX frame_id_idx ON trajectory_data (frame, id);";

const FLOOR_COLUMNS: &str = "
    ALTER TABLE trajectory_data ADD COLUMN z REAL;
    ALTER TABLE trajectory_data ADD COLUMN floor TEXT;";

pub struct Sqlite {
    path: PathBuf,
    connection: Connection,
    setup: Arc<Setup>,
    /// How many are in the table `people`.
    listed: u32,
    /// The number of the next frame, and of the first that is not committed.
    frames: u64,
    committed_frames: u64,
    committed_rows: u64,
    uncommitted: usize,
    /// Whether some rows of a frame are in, but not all.
    in_frame: bool,
}

fn failure(path: &Path) -> impl FnOnce(rusqlite::Error) -> OutputError {
    |cause| OutputError::at(path)(std::io::Error::other(cause))
}

/// Without this, SQLite would take a folder called `file:…` for an address.
fn absolute(path: &Path) -> rusqlite::Result<PathBuf> {
    std::path::absolute(path).map_err(|_| rusqlite::Error::InvalidPath(path.into()))
}

impl Sqlite {
    pub fn open(opening: Opening, setup: &Arc<Setup>, walkable: &Walkable, frame_rate: f64) -> Result<Self> {
        let (path, durable) = (opening.folder.file(SqliteTail::FILE), opening.folder.is_durable());
        let create = |path: &Path| Self::create(path, setup, walkable, frame_rate);
        let tail = opening.written.and_then(|written| written.sqlite.as_ref());
        let mut writer = match tail {
            Some(tail) => tail.rebuild(&path, create)?,
            None => create(&path).map_err(failure(&path))?,
        };
        writer.begin(durable).map_err(failure(&path))?;
        tail.map_or(Ok(()), |tail| tail.refill(&mut writer)).map(|()| writer)
    }

    fn create(
        path: &Path,
        setup: &Arc<Setup>,
        walkable: &Walkable,
        frame_rate: f64,
    ) -> rusqlite::Result<Self> {
        let (path, connection, setup) = (path.to_owned(), Connection::open(absolute(path)?)?, setup.clone());
        describe(&connection, walkable, frame_rate)?;
        setup.building().map_or(Ok(()), |_| connection.execute_batch(FLOOR_COLUMNS))?;
        let (listed, frames, committed_frames, committed_rows, uncommitted, in_frame) = Default::default();
        let mut writer = Self {
            path,
            connection,
            setup,
            listed,
            frames,
            committed_frames,
            committed_rows,
            uncommitted,
            in_frame,
        };
        writer.list_people()?;
        writer.connection.execute_batch("COMMIT").map(|()| writer)
    }

    fn begin(&mut self, durable: bool) -> rusqlite::Result<()> {
        self.connection
            .execute_batch(&format!("PRAGMA synchronous = {}; BEGIN", if durable { "FULL" } else { "OFF" }))
    }

    fn list_people(&mut self) -> rusqlite::Result<()> {
        let (mut insert, setup) =
            (self.connection.prepare("INSERT INTO people VALUES (?, ?, ?)")?, &self.setup);
        for index in self.listed..setup.enrolled() as u32 {
            let (member, radius) = (setup.member(index), f64::from(setup.radius_in_mm(index)) / 1000.0);
            insert.execute(params![member.id, setup.group_name(member.group), radius])?;
        }
        self.listed = setup.enrolled() as u32;
        Ok(())
    }

    fn insert(&mut self, records: impl Iterator<Item = Record>) -> rusqlite::Result<()> {
        self.in_frame = true;
        let building = self.setup.building();
        let mut insert = self.connection.prepare_cached(match building {
            None => "INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?)",
            Some(_) => "INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        })?;
        for Record { frame, id, pos_x, pos_y, ori_x, ori_y, z, floor } in records {
            match building.map(|building| building.names.get(usize::from(floor))) {
                None => insert.execute(params![frame as i64, id, pos_x, pos_y, ori_x, ori_y])?,
                Some(floor) => {
                    insert.execute(params![frame as i64, id, pos_x, pos_y, ori_x, ori_y, z, floor])?
                }
            };
            self.uncommitted += 1;
        }
        Ok(())
    }

    fn close_frame(&mut self, frame: u64) -> rusqlite::Result<()> {
        self.connection
            .prepare_cached("INSERT INTO frame_data VALUES (?, ?)")?
            .execute([frame as i64, GEOMETRY])?;
        self.frames = frame + 1;
        if self.uncommitted >= ROWS_PER_COMMIT {
            self.connection.execute_batch("COMMIT; BEGIN")?;
            self.committed_rows += std::mem::take(&mut self.uncommitted) as u64;
            self.committed_frames = self.frames;
        }
        self.in_frame = false;
        Ok(())
    }
}

fn describe(connection: &Connection, walkable: &Walkable, frame_rate: f64) -> rusqlite::Result<()> {
    connection.execute_batch(LAYOUT)?;
    let Walkable { wkt, min, max } = walkable;
    connection.execute("INSERT INTO geometry VALUES (?, ?)", params![GEOMETRY, wkt])?;
    let bounds = [("xmin", min.x), ("xmax", max.x), ("ymin", min.y), ("ymax", max.y)];
    for (key, value) in [("version", 2.0), ("fps", frame_rate)].into_iter().chain(bounds) {
        connection.execute("INSERT INTO metadata VALUES (?, ?)", [key, &value.to_string()])?;
    }
    Ok(())
}

impl FrameWriter for Sqlite {
    fn write(&mut self, frame: Frame, rows: &[Row]) -> Result<()> {
        let record = |&Row { id, position, velocity, z, floor, .. }: &Row| {
            let facing = velocity.normalize_or(Vec2::X);
            let [pos_x, pos_y, ori_x, ori_y] = [position.x, position.y, facing.x, facing.y].map(rounded);
            Record { frame: frame.number, id, pos_x, pos_y, ori_x, ori_y, z: rounded(z), floor }
        };
        self.insert(rows.iter().map(record)).map_err(failure(&self.path))
    }

    fn end_frame(&mut self, frame: Frame) -> Result<()> {
        self.close_frame(frame.number).map_err(failure(&self.path))
    }

    fn save(&mut self, written: &mut Written) -> Result<()> {
        written.sqlite = Some(SqliteTail::of(self).map_err(failure(&self.path))?);
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        // After some failures SQLite has rolled back by itself.
        if self.connection.is_autocommit() {
            return Ok(());
        }
        let half_frame =
            "DELETE FROM trajectory_data WHERE frame > (SELECT ifnull(max(frame), -1) FROM frame_data);";
        let ending = format!("{}COMMIT", if self.in_frame { half_frame } else { "" });
        self.list_people().and_then(|()| self.connection.execute_batch(&ending)).map_err(failure(&self.path))
    }
}
