//! `trajectories.parquet`, with the columns of the CSV file.
//!
//! A Parquet file is useless without its footer. So each row group is written together with a footer for
//! all groups so far, which the next one overwrites, and the file is valid whenever no write is under way.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::Arc;

use jostle_model::Vec2;
use jostle_scenario::Setup;
use parquet::basic::{Compression, Encoding};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, FloatType, Int64Type};
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::metadata::{
    FileMetaData, KeyValue, ParquetMetaData, ParquetMetaDataReader, ParquetMetaDataWriter, RowGroupMetaData,
};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;

use super::digits::rounded;
use super::writer::FrameWriter;
use crate::error::{OutputError, Result};
use crate::frame::{Frame, Row};
use crate::mark::Mark;
use crate::tails::{ParquetTail, PendingRow, PendingRows};
use crate::written::{Opening, Written};

const FILE: &str = "trajectories.parquet";
const ROWS_PER_GROUP: usize = 1 << 17;

const COLUMNS: &str = "
    required int64 frame; required double time; required int64 id; required double x; required double y;
    required float vx; required float vy; required float force;";
const FLOOR_COLUMNS: &str = "required double z; required binary floor (STRING);";

/// A footer ends with its length and a mark.
const FOOTER_END: usize = 8;

pub struct Parquet {
    path: PathBuf,
    file: File,
    /// It writes to memory, from where each group is taken as soon as it is complete.
    encoder: SerializedFileWriter<Vec<u8>>,
    /// As they read back from a footer, which is how a resumed run knows them.
    groups: Vec<RowGroupMetaData>,
    /// Where the footer starts, and where it did before each group that this run wrote.
    ends: Vec<Mark>,
    pending: Vec<(Frame, Row)>,
    /// The names of the building, if there is one.
    floors: Vec<ByteArray>,
    frame_rate: f64,
    failed: bool,
}

impl Parquet {
    pub fn open(opening: Opening, frame_rate: f64, setup: &Setup) -> Result<Self> {
        let floors: Vec<ByteArray> = setup
            .building()
            .iter()
            .flat_map(|building| &building.names)
            .map(|name| name.as_str().into())
            .collect();
        let (path, mark) = (opening.folder.file(FILE), opening.mark(FILE));
        let open = || -> io::Result<Self> {
            let mut properties = WriterProperties::builder()
                .set_compression(Compression::SNAPPY)
                .set_dictionary_enabled(false)
                .set_column_dictionary_enabled("time".into(), true)
                .set_column_dictionary_enabled("floor".into(), true)
                .set_statistics_enabled(EnabledStatistics::Chunk)
                .set_offset_index_disabled(true);
            for rising in ["frame", "id"] {
                properties = properties.set_column_encoding(rising.into(), Encoding::DELTA_BINARY_PACKED);
            }
            let schema = Arc::new(parse_message_type(&format!(
                "message trajectories {{ {COLUMNS} {} }}",
                if floors.is_empty() { "" } else { FLOOR_COLUMNS }
            ))?);
            let encoder = SerializedFileWriter::new(Vec::new(), schema, Arc::new(properties.build()))?;
            let (file, (groups, ends, pending)) = (mark.open(&path)?, Default::default());
            let mut writer = Self {
                path: path.clone(),
                file,
                encoder,
                groups,
                ends,
                pending,
                floors,
                frame_rate,
                failed: false,
            };
            match opening.written.and_then(|written| written.parquet.as_ref()) {
                Some(tail) => writer.restore(mark, tail)?,
                None => writer.append(None)?,
            }
            Ok(writer)
        };
        open().map_err(OutputError::at(&path))
    }

    fn restore(&mut self, end: Mark, tail: &ParquetTail) -> io::Result<()> {
        // The encoder counts what it has written, to know where each group lies.
        let filler = vec![0; 1 << 20];
        while let left @ 1.. = end.bytes.saturating_sub(self.encoder.bytes_written() as u64) {
            self.encoder.write_all(&filler[..left.min(filler.len() as u64) as usize])?;
            self.encoder.flush()?;
            self.encoder.inner_mut().clear();
        }
        self.encoder.flush()?;
        self.encoder.inner_mut().clear();
        let pending = |PendingRow { frame, time, id, x, y, vx, vy, force, z, floor }| {
            let (position, velocity) = (Vec2::new(x, y), Vec2::new(vx.into(), vy.into()));
            (
                Frame { number: frame, time },
                Row { id, position, velocity, force: force.into(), z, floor, ..Row::default() },
            )
        };
        self.pending = tail.rows.rows().map_err(io::Error::other)?.map(pending).collect();
        (self.groups, self.ends) = (groups_in(&tail.footer)?, vec![end]);
        self.seal()
    }

    fn encode_pending(&mut self) -> ParquetResult<RowGroupMetaData> {
        let (mut group, rows) = (self.encoder.next_row_group()?, &self.pending);
        column::<Int64Type>(&mut group, rows, |frame, _| frame.number as i64)?;
        column::<DoubleType>(&mut group, rows, |frame, _| frame.time)?;
        column::<Int64Type>(&mut group, rows, |_, row| row.id.into())?;
        column::<DoubleType>(&mut group, rows, |_, row| rounded(row.position.x))?;
        column::<DoubleType>(&mut group, rows, |_, row| rounded(row.position.y))?;
        column::<FloatType>(&mut group, rows, |_, row| row.velocity.x as f32)?;
        column::<FloatType>(&mut group, rows, |_, row| row.velocity.y as f32)?;
        column::<FloatType>(&mut group, rows, |_, row| row.force as f32)?;
        if !self.floors.is_empty() {
            column::<DoubleType>(&mut group, rows, |_, row| rounded(row.z))?;
            column::<ByteArrayType>(&mut group, rows, |_, row| self.floors[usize::from(row.floor)].clone())?;
        }
        self.pending.clear();
        let group = Arc::unwrap_or_clone(group.close()?);
        let group = group.into_builder().set_ordinal(self.groups.len() as i32).build()?;
        Ok(groups_in(&self.footer(vec![group])?)?.remove(0))
    }

    /// Moves what has been encoded into the file.
    fn append(&mut self, group: Option<RowGroupMetaData>) -> io::Result<()> {
        self.encoder.flush()?;
        let (bytes, mut end) = (std::mem::take(self.encoder.inner_mut()), self.end());
        self.file.seek(SeekFrom::Start(end.bytes))?;
        self.file.write_all(&bytes)?;
        end.advance(&bytes);
        self.ends.push(end);
        self.groups.extend(group);
        self.seal()
    }

    fn end(&self) -> Mark {
        self.ends.last().copied().unwrap_or_default()
    }

    fn footer(&self, groups: Vec<RowGroupMetaData>) -> ParquetResult<Vec<u8>> {
        let about = FileMetaData::new(
            1,
            groups.iter().map(|group| group.num_rows()).sum(),
            Some(format!("jostle version {}", env!("CARGO_PKG_VERSION"))),
            Some(vec![KeyValue::new("frame_rate".into(), self.frame_rate.to_string())]),
            Arc::new(self.encoder.schema_descr().clone()),
            None,
        );
        let mut footer = Vec::new();
        ParquetMetaDataWriter::new(&mut footer, &ParquetMetaData::new(about, groups)).finish()?;
        Ok(footer)
    }

    /// Ends the file after the last of `ends`.
    fn seal(&mut self) -> io::Result<()> {
        let (footer, end) = (self.footer(self.groups.clone())?, self.end().bytes);
        self.file.seek(SeekFrom::Start(end))?;
        self.file.write_all(&footer)?;
        self.file.set_len(end + footer.len() as u64)
    }

    fn flush(&mut self) -> Result<()> {
        let outcome =
            self.encode_pending().map_err(io::Error::from).and_then(|group| self.append(Some(group)));
        self.failed = outcome.is_err();
        // The footer before was in space that the file still has, so even a full disk takes it again.
        while self.failed && self.seal().is_err() && self.ends.len() > 1 {
            self.ends.pop();
            self.groups.pop();
        }
        outcome.map_err(OutputError::at(&self.path))
    }
}

fn groups_in(footer: &[u8]) -> ParquetResult<Vec<RowGroupMetaData>> {
    let metadata =
        ParquetMetaDataReader::decode_metadata(&footer[..footer.len().saturating_sub(FOOTER_END)])?;
    Ok(metadata.row_groups().to_vec())
}

fn column<T: DataType>(
    group: &mut SerializedRowGroupWriter<Vec<u8>>,
    rows: &[(Frame, Row)],
    value: impl Fn(&Frame, &Row) -> T::T,
) -> ParquetResult<()> {
    let mut column = group.next_column()?.ok_or_else(|| ParquetError::General("too many columns".into()))?;
    let values: Vec<T::T> = rows.iter().map(|(frame, row)| value(frame, row)).collect();
    column.typed::<T>().write_batch(&values, None, None)?;
    column.close()
}

impl FrameWriter for Parquet {
    fn write(&mut self, frame: Frame, rows: &[Row]) -> Result<()> {
        for &row in rows {
            self.pending.push((frame, row));
            if self.pending.len() == ROWS_PER_GROUP {
                self.flush()?;
            }
        }
        Ok(())
    }

    fn save(&mut self, written: &mut Written) -> Result<()> {
        let mut rows = PendingRows::default();
        for &(Frame { number: frame, time }, Row { id, position, velocity, force, z, floor, .. }) in
            &self.pending
        {
            let ([x, y], [vx, vy]) = (position.into(), velocity.as_vec2().into());
            rows.push(PendingRow { frame, time, id, x, y, vx, vy, force: force as f32, z, floor });
        }
        let footer = self.file.sync_data().and_then(|()| Ok(self.footer(self.groups.clone())?));
        written.parquet = Some(ParquetTail { footer: footer.map_err(OutputError::at(&self.path))?, rows });
        written.marks.insert(FILE.into(), self.end());
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        if self.failed || self.pending.is_empty() { Ok(()) } else { self.flush() }
    }
}
