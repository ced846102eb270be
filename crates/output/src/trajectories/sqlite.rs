//! `trajectories.sqlite`, in version 2 of JuPedSim's layout.

use std::path::{Path, PathBuf};

use jostle_model::Vec2;
use jostle_scenario::Setup;
use rusqlite::{Connection, params};

use super::rounded;
use super::walkable::Walkable;
use crate::folder::{Folder, OutputError, Result};
use crate::frames::{Frame, FrameWriter, Row};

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

pub struct Sqlite {
    path: PathBuf,
    connection: Connection,
    uncommitted: usize,
    /// Whether some rows of a frame are in, but not all.
    in_frame: bool,
}

fn failure(path: &Path) -> impl FnOnce(rusqlite::Error) -> OutputError {
    |cause| OutputError::at(path)(std::io::Error::other(cause))
}

impl Sqlite {
    pub fn create(folder: &Folder, setup: &Setup, walkable: &Walkable, frame_rate: f64) -> Result<Self> {
        let path = folder.file("trajectories.sqlite");
        // Without this, SQLite would take a folder called `file:…` for an address.
        let absolute = std::path::absolute(&path).map_err(OutputError::at(&path))?;
        let connection = Connection::open(absolute).map_err(failure(&path))?;
        describe(&connection, setup, walkable, frame_rate).map_err(failure(&path))?;
        Ok(Self { path, connection, uncommitted: 0, in_frame: false })
    }

    fn insert(&mut self, frame: Frame, rows: &[Row]) -> rusqlite::Result<()> {
        (self.in_frame, self.uncommitted) = (true, self.uncommitted + rows.len());
        let mut insert =
            self.connection.prepare_cached("INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?)")?;
        for Row { id, position, velocity, .. } in rows {
            let facing = velocity.normalize_or(Vec2::X);
            let [x, y, facing_x, facing_y] = [position.x, position.y, facing.x, facing.y].map(rounded);
            insert.execute(params![frame.number as i64, id, x, y, facing_x, facing_y])?;
        }
        Ok(())
    }

    fn close_frame(&mut self, frame: Frame) -> rusqlite::Result<()> {
        self.connection
            .prepare_cached("INSERT INTO frame_data VALUES (?, ?)")?
            .execute([frame.number as i64, GEOMETRY])?;
        if self.uncommitted >= ROWS_PER_COMMIT {
            self.connection.execute_batch("COMMIT; BEGIN")?;
            self.uncommitted = 0;
        }
        self.in_frame = false;
        Ok(())
    }
}

fn describe(
    connection: &Connection,
    setup: &Setup,
    walkable: &Walkable,
    frame_rate: f64,
) -> rusqlite::Result<()> {
    connection.execute_batch(LAYOUT)?;
    let Walkable { wkt, min, max } = walkable;
    connection.execute("INSERT INTO geometry VALUES (?, ?)", params![GEOMETRY, wkt])?;
    let bounds = [("xmin", min.x), ("xmax", max.x), ("ymin", min.y), ("ymax", max.y)];
    for (key, value) in [("version", 2.0), ("fps", frame_rate)].into_iter().chain(bounds) {
        connection.execute("INSERT INTO metadata VALUES (?, ?)", [key, &value.to_string()])?;
    }
    let mut insert = connection.prepare("INSERT INTO people VALUES (?, ?, ?)")?;
    for (member, &radius) in setup.roster.iter().zip(&setup.looks.radii) {
        insert.execute(params![
            member.id,
            setup.groups[member.group as usize].name,
            f64::from(radius) / 1000.0
        ])?;
    }
    connection.execute_batch("COMMIT; BEGIN")
}

impl FrameWriter for Sqlite {
    fn write(&mut self, frame: Frame, rows: &[Row]) -> Result<()> {
        self.insert(frame, rows).map_err(failure(&self.path))
    }

    fn end_frame(&mut self, frame: Frame) -> Result<()> {
        self.close_frame(frame).map_err(failure(&self.path))
    }

    fn finish(&mut self) -> Result<()> {
        // After some failures SQLite has rolled back by itself.
        if self.connection.is_autocommit() {
            return Ok(());
        }
        let half_frame =
            "DELETE FROM trajectory_data WHERE frame > (SELECT ifnull(max(frame), -1) FROM frame_data);";
        let ending = format!("{}COMMIT", if self.in_frame { half_frame } else { "" });
        self.connection.execute_batch(&ending).map_err(failure(&self.path))
    }
}
