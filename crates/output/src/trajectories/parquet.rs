//! `trajectories.parquet`, with the columns of the CSV file.
//!
//! A Parquet file is useless without its footer. So each row group is written together with a footer for
//! all groups so far, which the next one overwrites, and the file is valid whenever no write is under way.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::Arc;

use parquet::basic::{Compression, Encoding};
use parquet::data_type::{DataType, DoubleType, FloatType, Int64Type};
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::metadata::{FileMetaData, KeyValue, ParquetMetaData, ParquetMetaDataWriter};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;

use super::rounded;
use crate::folder::{Folder, OutputError, Result};
use crate::frames::{Frame, FrameWriter, Row};

const ROWS_PER_GROUP: usize = 1 << 17;

const SCHEMA: &str = "message trajectories {
    required int64 frame; required double time; required int64 id; required double x; required double y;
    required float vx; required float vy; required float force;
}";

pub struct Parquet {
    path: PathBuf,
    file: File,
    /// It writes to memory, from where each group is taken as soon as it is complete.
    encoder: SerializedFileWriter<Vec<u8>>,
    /// Where the file's opening mark ends, and then each group that is in it.
    ends: Vec<u64>,
    pending: Vec<(Frame, Row)>,
    frame_rate: f64,
    failed: bool,
}

impl Parquet {
    pub fn create(folder: &Folder, frame_rate: f64) -> Result<Self> {
        let path = folder.file("trajectories.parquet");
        let open = || -> io::Result<Self> {
            let mut properties = WriterProperties::builder()
                .set_compression(Compression::SNAPPY)
                .set_dictionary_enabled(false)
                .set_column_dictionary_enabled("time".into(), true)
                .set_statistics_enabled(EnabledStatistics::Chunk)
                .set_offset_index_disabled(true);
            for rising in ["frame", "id"] {
                properties = properties.set_column_encoding(rising.into(), Encoding::DELTA_BINARY_PACKED);
            }
            let schema = Arc::new(parse_message_type(SCHEMA)?);
            let encoder = SerializedFileWriter::new(Vec::new(), schema, Arc::new(properties.build()))?;
            let (file, (ends, pending)) = (File::create(&path)?, Default::default());
            let mut writer =
                Self { path: path.clone(), file, encoder, ends, pending, frame_rate, failed: false };
            writer.append().map(|()| writer)
        };
        open().map_err(OutputError::at(&path))
    }

    fn encode_pending(&mut self) -> ParquetResult<()> {
        let (mut group, rows) = (self.encoder.next_row_group()?, &self.pending);
        column::<Int64Type>(&mut group, rows, |frame, _| frame.number as i64)?;
        column::<DoubleType>(&mut group, rows, |frame, _| frame.time)?;
        column::<Int64Type>(&mut group, rows, |_, row| row.id.into())?;
        column::<DoubleType>(&mut group, rows, |_, row| rounded(row.position.x))?;
        column::<DoubleType>(&mut group, rows, |_, row| rounded(row.position.y))?;
        column::<FloatType>(&mut group, rows, |_, row| row.velocity.x as f32)?;
        column::<FloatType>(&mut group, rows, |_, row| row.velocity.y as f32)?;
        column::<FloatType>(&mut group, rows, |_, row| row.force as f32)?;
        self.pending.clear();
        group.close().map(drop)
    }

    /// Moves what has been encoded into the file.
    fn append(&mut self) -> io::Result<()> {
        self.encoder.flush()?;
        let (bytes, start) =
            (std::mem::take(self.encoder.inner_mut()), self.ends.last().copied().unwrap_or(0));
        self.file.seek(SeekFrom::Start(start))?;
        self.file.write_all(&bytes)?;
        self.ends.push(start + bytes.len() as u64);
        self.seal()
    }

    /// Ends the file after the last of `ends`.
    fn seal(&mut self) -> io::Result<()> {
        let groups = self.encoder.flushed_row_groups()[..self.ends.len() - 1].to_vec();
        let about = FileMetaData::new(
            1,
            groups.iter().map(|group| group.num_rows()).sum(),
            Some(format!("jostle version {}", env!("CARGO_PKG_VERSION"))),
            Some(vec![KeyValue::new("frame_rate".into(), self.frame_rate.to_string())]),
            Arc::new(self.encoder.schema_descr().clone()),
            None,
        );
        let (mut footer, end) = (Vec::new(), self.ends[self.ends.len() - 1]);
        ParquetMetaDataWriter::new(&mut footer, &ParquetMetaData::new(about, groups)).finish()?;
        self.file.seek(SeekFrom::Start(end))?;
        self.file.write_all(&footer)?;
        self.file.set_len(end + footer.len() as u64)
    }

    fn flush(&mut self) -> Result<()> {
        let outcome = self.encode_pending().map_err(io::Error::from).and_then(|()| self.append());
        self.failed = outcome.is_err();
        // The footer before was in space that the file still has, so even a full disk takes it again.
        while self.failed && self.seal().is_err() && self.ends.len() > 1 {
            self.ends.pop();
        }
        outcome.map_err(OutputError::at(&self.path))
    }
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

    fn finish(&mut self) -> Result<()> {
        if self.failed || self.pending.is_empty() { Ok(()) } else { self.flush() }
    }
}
