//! Rows on their way to the trajectory files. Another thread writes them while the crowd takes its next steps.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use jostle_engine::Machine;

use super::writer::FrameWriter;
use crate::error::{OutputError, Result};
use crate::frame::{Frame, Row};
use crate::written::Written;

/// A batch is handed over at the end of a frame once it has this many rows, which is worth waking a thread for.
const LEAST_ROWS: usize = 1 << 12;

/// And within a frame at this many, so that memory does not grow with the crowd.
const MOST_ROWS: usize = 1 << 16;

/// Some rows of one frame.
struct Piece {
    frame: Frame,
    rows: usize,
    ends_frame: bool,
}

#[derive(Default)]
struct Batch {
    rows: Vec<Row>,
    pieces: Vec<Piece>,
}

/// The files, and the batch that they have yet to get. Whoever locks it first writes that.
struct Desk {
    writers: Vec<Box<dyn FrameWriter>>,
    batch: Batch,
    failure: Option<OutputError>,
}

impl Desk {
    fn locked_and_clear(desk: &Mutex<Self>) -> MutexGuard<'_, Self> {
        let mut desk = desk.lock().unwrap_or_else(PoisonError::into_inner);
        if let Err(failure) = desk.write_batch() {
            desk.failure = Some(failure);
        }
        desk
    }

    fn write_batch(&mut self) -> Result<()> {
        let mut left = &self.batch.rows[..];
        let outcome = self.batch.pieces.drain(..).try_for_each(|Piece { frame, rows, ends_frame }| {
            let rows = left.split_off(..rows).unwrap_or_default();
            self.writers.iter_mut().try_for_each(|writer| {
                writer.write(frame, rows)?;
                if ends_frame { writer.end_frame(frame) } else { Ok(()) }
            })
        });
        self.batch.rows.clear();
        outcome
    }
}

/// Stands for all the writers. A failure is reported by a later call than the one that brought its rows.
pub struct Backlog {
    machine: Machine,
    batch: Batch,
    desk: Arc<Mutex<Desk>>,
}

impl Backlog {
    pub fn new(writers: Vec<Box<dyn FrameWriter>>, machine: Machine) -> Self {
        let desk = Desk { writers, batch: Batch::default(), failure: None };
        Self { machine, batch: Batch::default(), desk: Arc::new(Mutex::new(desk)) }
    }

    /// Waits for the batch before. After a failure the rows are dropped, so that no file has a gap.
    fn swap_batches(&mut self) -> Result<()> {
        let mut desk = Desk::locked_and_clear(&self.desk);
        if let Some(failure) = desk.failure.take() {
            self.batch = Batch::default();
            return Err(failure);
        }
        std::mem::swap(&mut desk.batch, &mut self.batch);
        Ok(())
    }

    fn hand_over_from(&mut self, rows: usize) -> Result<()> {
        if self.batch.rows.len().max(self.batch.pieces.len()) >= rows {
            self.swap_batches()?;
            let desk = self.desk.clone();
            self.machine.meanwhile(move || drop(Desk::locked_and_clear(&desk)));
        }
        Ok(())
    }

    /// Writes every row so far.
    fn catch_up(&mut self) -> Result<()> {
        self.swap_batches()?;
        Desk::locked_and_clear(&self.desk).failure.take().map_or(Ok(()), Err)
    }
}

impl FrameWriter for Backlog {
    fn write(&mut self, frame: Frame, rows: &[Row]) -> Result<()> {
        self.batch.rows.extend_from_slice(rows);
        self.batch.pieces.push(Piece { frame, rows: rows.len(), ends_frame: false });
        self.hand_over_from(MOST_ROWS)
    }

    fn end_frame(&mut self, frame: Frame) -> Result<()> {
        match self.batch.pieces.last_mut().filter(|piece| !piece.ends_frame) {
            Some(piece) => piece.ends_frame = true,
            None => self.batch.pieces.push(Piece { frame, rows: 0, ends_frame: true }),
        }
        self.hand_over_from(LEAST_ROWS)
    }

    fn save(&mut self, written: &mut Written) -> Result<()> {
        self.catch_up()?;
        Desk::locked_and_clear(&self.desk).writers.iter_mut().try_for_each(|writer| writer.save(written))
    }

    /// Every file is finished, even if one fails.
    fn finish(&mut self) -> Result<()> {
        let written = self.catch_up();
        Desk::locked_and_clear(&self.desk).writers.iter_mut().map(|writer| writer.finish()).fold(written, Result::and)
    }
}

impl Drop for Backlog {
    /// No file may be written or open afterwards.
    fn drop(&mut self) {
        Desk::locked_and_clear(&self.desk).writers.clear();
    }
}

#[cfg(test)]
mod tests {
    use jostle_engine::Options;

    use super::*;

    /// The frame and id of each row, and the frame and `None` at each end.
    type Seen = Arc<Mutex<Vec<(u64, Option<u32>)>>>;

    /// Fails in the frame that it is given.
    struct Witness(Seen, u64);

    impl FrameWriter for Witness {
        fn write(&mut self, frame: Frame, rows: &[Row]) -> Result<()> {
            if frame.number == self.1 {
                return Err(OutputError::at("disk".as_ref())(std::io::ErrorKind::StorageFull.into()));
            }
            self.0.lock().unwrap().extend(rows.iter().map(|row| (frame.number, Some(row.id))));
            Ok(())
        }

        fn end_frame(&mut self, frame: Frame) -> Result<()> {
            self.0.lock().unwrap().push((frame.number, None));
            Ok(())
        }

        fn save(&mut self, _: &mut Written) -> Result<()> {
            Ok(())
        }

        fn finish(&mut self) -> Result<()> {
            Ok(())
        }
    }

    const SIZES: [usize; 8] = [3, 0, 5000, 0, MOST_ROWS, 2 * MOST_ROWS + 7, 100, 9];

    fn written(threads: usize, failing: u64) -> (Vec<(u64, Option<u32>)>, bool) {
        let (seen, machine) = (Seen::default(), Machine::new(Options { threads, ..Options::default() }).unwrap());
        let mut backlog = Backlog::new(vec![Box::new(Witness(seen.clone(), failing))], machine);
        let outcome = (0..).zip(SIZES).try_for_each(|(number, size)| {
            let rows = Vec::from_iter((0..size as u32).map(|id| Row { id, ..Row::default() }));
            let frame = Frame { number, time: 0.0 };
            rows.chunks(1024).try_for_each(|rows| backlog.write(frame, rows))?;
            backlog.end_frame(frame)
        });
        let is_ok = outcome.and(backlog.finish()).is_ok();
        drop(backlog);
        (seen.lock().unwrap().clone(), is_ok)
    }

    #[test]
    fn rows_arrive_in_order_up_to_a_failure_which_is_reported() {
        for threads in [1, 2] {
            for failing in [0, 2, 5, 7, 8] {
                let frames = (0..failing).zip(SIZES);
                let rows = |(number, size)| (0..size as u32).map(Some).chain([None]).map(move |id| (number, id));
                assert!(written(threads, failing) == (frames.flat_map(rows).collect(), failing == 8), "{failing}");
            }
        }
    }
}
