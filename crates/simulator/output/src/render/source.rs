//! Reads a result folder back, a frame at a time.

use std::collections::HashMap;
use std::error::Error;
use std::fs::{self, File};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use jostle_picture::{Building, Dot, Scene};
use parquet::data_type::{ByteArrayType, DataType, DoubleType, FloatType, Int64Type};
use parquet::file::reader::{FileReader, RowGroupReader, SerializedFileReader};
use rusqlite::{Connection, OpenFlags};

use crate::error::{OutputError, Result};
use crate::table::formula_guard;
use crate::{Format, scene};

/// Those with forces come first, and of those the one that is faster to read.
const FILES: [(Format, &str); 4] = [
    (Format::Parquet, "trajectories.parquet"),
    (Format::Csv, "trajectories.csv"),
    (Format::Sqlite, "trajectories.sqlite"),
    (Format::Txt, "trajectories.txt"),
];

type ReadResult = std::result::Result<(), Box<dyn Error>>;
/// Takes a frame's number and one person, in the user's coordinates.
type RowVisitor<'a> = &'a mut dyn FnMut(u64, Dot) -> ControlFlow<()>;

pub struct TrajectoryFile {
    pub scene: Scene,
    pub path: PathBuf,
    format: Format,
}

/// Everyone in one frame, by id.
#[derive(Clone, Default)]
pub struct StoredFrame {
    pub time: f64,
    pub dots: Vec<Dot>,
}

impl TrajectoryFile {
    pub fn open(folder: &Path) -> Result<Self> {
        let Some(&(format, name)) = FILES.iter().find(|(_, name)| folder.join(name).is_file()) else {
            let cause = if folder.join("stats.csv").is_file() {
                "this run has no trajectories; run it again without `--format none`"
            } else {
                "this is not the result folder of a run"
            };
            return Err(OutputError::refusal(folder, cause));
        };
        Ok(Self { scene: read_scene(&folder.join(scene::FILE))?, path: folder.join(name), format })
    }

    pub fn has_forces(&self) -> bool {
        matches!(self.format, Format::Csv | Format::Parquet)
    }

    /// Visits each frame that has somebody in it, with the one before, until the visitor breaks.
    pub fn read(&self, mut visitor: impl FnMut(&StoredFrame, &StoredFrame) -> ControlFlow<()>) -> Result<()> {
        let (mut before, mut crowd, mut flow) =
            (StoredFrame::default(), StoredFrame::default(), ControlFlow::Continue(()));
        let mut hand_over = |crowd: &mut StoredFrame| {
            if crowd.dots.is_empty() {
                return ControlFlow::Continue(());
            }
            if !self.has_forces() {
                self.estimate_speeds(&before, crowd);
            }
            let flow = visitor(&before, crowd);
            std::mem::swap(&mut before, crowd);
            crowd.dots.clear();
            flow
        };
        let mut current = None;
        let rows = &mut |frame: u64, mut dot: Dot| {
            if current.replace(frame) != Some(frame) {
                flow = hand_over(&mut crowd);
                crowd.time = frame as f64 / self.scene.frame_rate;
            }
            dot.position = [0, 1].map(|axis| dot.position[axis] - self.scene.origin[axis]);
            crowd.dots.push(dot);
            flow
        };
        let outcome = match self.format {
            Format::Csv | Format::Txt => read_text(&self.path, self.format, &self.floors(as_read), rows),
            Format::Sqlite => read_sqlite(&self.path, &self.floors(str::to_owned), rows),
            Format::Parquet => read_parquet(&self.path, &self.floors(str::to_owned), rows),
        };
        outcome.map_err(|cause| OutputError::refusal(&self.path, format!("cannot be read: {cause}")))?;
        if flow.is_continue() {
            let _ = hand_over(&mut crowd);
        }
        Ok(())
    }

    /// `form` is how a name stands in the file.
    fn floors(&self, form: fn(&str) -> String) -> Floors {
        let names = self.scene.building.iter().flat_map(|building| &building.names);
        Floors(names.map(|name| form(name)).zip(0..).collect())
    }

    fn estimate_speeds(&self, before: &StoredFrame, crowd: &mut StoredFrame) {
        for dot in &mut crowd.dots {
            if let Some([x, y]) = before.find(dot.id).map(|earlier| self.stride(earlier, dot)) {
                dot.speed = x.hypot(y) / (crowd.time - before.time);
            }
        }
    }

    /// The short way round, where the plan's edges join.
    pub fn stride(&self, from: &Dot, to: &Dot) -> [f64; 2] {
        let [x, y] = [0, 1].map(|axis| to.position[axis] - from.position[axis]);
        [self.scene.period.map_or(x, |period| x - (x / period).round() * period), y]
    }
}

impl StoredFrame {
    pub fn find(&self, id: u32) -> Option<&Dot> {
        self.dots.binary_search_by_key(&id, |dot| dot.id).ok().map(|at| &self.dots[at])
    }
}

/// The numbers of a building's names. Empty without one.
struct Floors(HashMap<String, u32>);

impl Floors {
    fn number(&self, name: &str) -> Result<u32, String> {
        self.0.get(name).copied().ok_or_else(|| format!("the floor `{name}` is not in {}", scene::FILE))
    }
}

/// A name as a reader of text tables gets it: without its quotes, but with its guard.
fn as_read(name: &str) -> String {
    format!("{}{name}", formula_guard(name))
}

fn read_scene(path: &Path) -> Result<Scene> {
    #[derive(serde::Deserialize)]
    struct Version {
        format_version: u32,
    }
    let unreadable = |cause: &dyn Error| OutputError::refusal(path, format!("cannot be read: {cause}"));
    let text = fs::read(path).map_err(|cause| unreadable(&cause))?;
    let Version { format_version } = serde_json::from_slice(&text).map_err(|cause| unreadable(&cause))?;
    if format_version != Scene::FORMAT_VERSION {
        let cause =
            format!("is of version {format_version}, and this jostle reads {}", Scene::FORMAT_VERSION);
        return Err(OutputError::refusal(path, cause));
    }
    let scene: Scene = serde_json::from_slice(&text).map_err(|cause| unreadable(&cause))?;
    if !scene.building.as_ref().is_none_or(Building::is_whole) {
        return Err(OutputError::refusal(path, "`building` names levels that it does not have"));
    }
    if scene.frame_rate > 0.0 {
        Ok(scene)
    } else {
        Err(OutputError::refusal(path, "`frame_rate` must be above 0"))
    }
}

fn placed(id: u32, position: [f64; 2]) -> Dot {
    Dot { id, position, z: 0.0, floor: 0, speed: 0.0, force: 0.0 }
}

fn read_text(path: &Path, format: Format, floors: &Floors, rows: RowVisitor) -> ReadResult {
    let is_csv = format == Format::Csv;
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(if is_csv { b',' } else { b'\t' }).has_headers(is_csv).comment(Some(b'#'));
    let (mut reader, mut record) = (builder.from_path(path)?, csv::StringRecord::new());
    let columns = ["frame", "time", "id", "x", "y", "vx", "vy", "force", "z", "floor"];
    if is_csv && *reader.headers()? != columns[..if floors.0.is_empty() { 8 } else { 10 }] {
        return Err("its columns are not as jostle wrote them".into());
    }
    while reader.read_record(&mut record)? {
        let number = |column: usize| {
            let value =
                record.get(column).and_then(|cell| cell.parse().ok()).filter(|value: &f64| value.is_finite());
            let line = record.position().map_or(0, csv::Position::line);
            value.ok_or_else(|| format!("line {line} has no number in column {}", column + 1))
        };
        let (frame, mut dot) = if is_csv {
            let (position, speed) = ([number(3)?, number(4)?], number(5)?.hypot(number(6)?));
            (number(0)?, Dot { speed, force: number(7)?, ..placed(number(2)? as u32, position) })
        } else {
            (number(1)?, placed(number(0)? as u32, [number(2)?, number(3)?]))
        };
        if !floors.0.is_empty() {
            let z = if is_csv { 8 } else { 4 };
            (dot.z, dot.floor) = (number(z)?, floors.number(record.get(z + 1).unwrap_or_default())?);
        }
        if rows(frame as u64, dot).is_break() {
            break;
        }
    }
    Ok(())
}

fn read_sqlite(path: &Path, floors: &Floors, rows: RowVisitor) -> ReadResult {
    // Opening it for writing lets SQLite undo the half commit of a run that was killed.
    let connection =
        Connection::open_with_flags(std::path::absolute(path)?, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    let mut query = connection.prepare("SELECT * FROM trajectory_data ORDER BY frame, id")?;
    let mut found = query.query([])?;
    while let Some(row) = found.next()? {
        let mut dot = placed(row.get(1)?, [row.get(2)?, row.get(3)?]);
        if !floors.0.is_empty() {
            (dot.z, dot.floor) = (row.get(6)?, floors.number(row.get_ref(7)?.as_str()?)?);
        }
        if rows(row.get::<_, i64>(0)? as u64, dot).is_break() {
            break;
        }
    }
    Ok(())
}

fn read_parquet(path: &Path, floors: &Floors, rows: RowVisitor) -> ReadResult {
    let file = SerializedFileReader::new(File::open(path)?)?;
    for number in 0..file.num_row_groups() {
        let group = &*file.get_row_group(number)?;
        let (frames, ids) = (column::<Int64Type>(group, "frame")?, column::<Int64Type>(group, "id")?);
        let (x, y) = (column::<DoubleType>(group, "x")?, column::<DoubleType>(group, "y")?);
        let (vx, vy) = (column::<FloatType>(group, "vx")?, column::<FloatType>(group, "vy")?);
        let places = (!floors.0.is_empty()).then(|| {
            Ok::<_, Box<dyn Error>>((
                column::<DoubleType>(group, "z")?,
                column::<ByteArrayType>(group, "floor")?,
            ))
        });
        let places = places.transpose()?;
        for (at, force) in column::<FloatType>(group, "force")?.into_iter().enumerate() {
            let speed = vx[at].hypot(vy[at]).into();
            let mut dot = Dot { speed, force: force.into(), ..placed(ids[at] as u32, [x[at], y[at]]) };
            if let Some((z, names)) = &places {
                (dot.z, dot.floor) = (z[at], floors.number(names[at].as_utf8()?)?);
            }
            if rows(frames[at] as u64, dot).is_break() {
                return Ok(());
            }
        }
    }
    Ok(())
}

/// One value for each row of the group.
fn column<T: DataType>(group: &dyn RowGroupReader, name: &str) -> Result<Vec<T::T>, Box<dyn Error>> {
    let changed = || format!("its column `{name}` is not as jostle wrote it");
    let (about, mut values) = (group.metadata(), Vec::new());
    let at =
        about.schema_descr().columns().iter().position(|column| column.name() == name).ok_or_else(changed)?;
    let mut reader = T::get_column_reader(group.get_column_reader(at)?).ok_or_else(changed)?;
    reader.read_records(about.num_rows() as usize, Some(&mut Vec::new()), None, &mut values)?;
    if values.len() == about.num_rows() as usize { Ok(values) } else { Err(changed().into()) }
}
