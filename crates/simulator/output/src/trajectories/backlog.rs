//! Rows on their way to the trajectory files. Another thread writes them while the crowd takes its next steps.

use jostle_engine::{Locator, Machine};
use jostle_model::Glimpse;

use super::writer::FrameWriter;
use crate::background::{Background, Worker};
use crate::error::{OutputError, Result};
use crate::frame::Frame;
use crate::ordering::Ordering;
use crate::written::Written;

/// A batch is handed over at the end of a frame once it has this many rows, which is worth waking a thread for.
const LEAST_ROWS: usize = 1 << 12;

/// And within a frame at this many, so that memory does not grow with the crowd.
const MOST_ROWS: usize = 1 << 17;

enum Entry {
    /// The next so many people of the batch.
    People(Frame, usize, Locator),
    End(Frame),
}

#[derive(Default)]
struct Batch {
    people: Vec<Glimpse>,
    entries: Vec<Entry>,
}

/// The files, and the batch that they have yet to get.
struct Desk {
    writers: Vec<Box<dyn FrameWriter>>,
    batch: Batch,
    ordering: Ordering,
    failure: Option<OutputError>,
}

impl Worker for Desk {
    fn catch_up(&mut self) {
        if let Err(failure) = self.write_batch() {
            self.failure = Some(failure);
        }
    }
}

impl Desk {
    fn write_batch(&mut self) -> Result<()> {
        let (Self { writers, batch, ordering, .. }, mut end) = (&mut *self, 0);
        let outcome = batch.entries.drain(..).try_for_each(|entry| match entry {
            Entry::People(frame, count, locator) => {
                end += count;
                ordering.rows(&batch.people[end - count..end], &locator, |rows| {
                    writers.iter_mut().try_for_each(|writer| writer.write(frame, rows))
                })
            }
            Entry::End(frame) => writers.iter_mut().try_for_each(|writer| writer.end_frame(frame)),
        });
        batch.people.clear();
        outcome
    }
}

/// It feeds all the writers. A failure is reported by a later call than the one that brought its rows.
pub struct Backlog {
    batch: Batch,
    desk: Background<Desk>,
}

impl Backlog {
    pub fn new(writers: Vec<Box<dyn FrameWriter>>, machine: Machine) -> Self {
        let desk = Desk { writers, batch: Batch::default(), ordering: Ordering::default(), failure: None };
        Self { batch: Batch::default(), desk: Background::new(desk, machine) }
    }

    /// Waits for the batch before. After a failure the rows are dropped, so that no file has a gap.
    fn swap_batches(&mut self) -> Result<()> {
        let mut desk = self.desk.caught_up();
        if let Some(failure) = desk.failure.take() {
            self.batch = Batch::default();
            return Err(failure);
        }
        std::mem::swap(&mut desk.batch, &mut self.batch);
        Ok(())
    }

    fn hand_over_from(&mut self, rows: usize) -> Result<()> {
        if self.batch.people.len().max(self.batch.entries.len()) >= rows {
            self.swap_batches()?;
            self.desk.wake();
        }
        Ok(())
    }

    /// Writes every row so far.
    fn catch_up(&mut self) -> Result<()> {
        self.swap_batches()?;
        self.desk.caught_up().failure.take().map_or(Ok(()), Err)
    }

    /// Empties `people`, who have higher ids than those of the same frame before them.
    pub fn take(&mut self, frame: Frame, people: &mut Vec<Glimpse>, locator: &Locator) -> Result<()> {
        self.batch.entries.push(Entry::People(frame, people.len(), locator.clone()));
        if self.batch.people.is_empty() {
            std::mem::swap(&mut self.batch.people, people);
        }
        self.batch.people.append(people);
        self.hand_over_from(MOST_ROWS)
    }

    pub fn end_frame(&mut self, frame: Frame) -> Result<()> {
        self.batch.entries.push(Entry::End(frame));
        self.hand_over_from(LEAST_ROWS)
    }

    pub fn save(&mut self, written: &mut Written) -> Result<()> {
        self.catch_up()?;
        self.desk.caught_up().writers.iter_mut().try_for_each(|writer| writer.save(written))
    }

    /// Every file is finished, even if one fails.
    pub fn finish(&mut self) -> Result<()> {
        let written = self.catch_up();
        self.desk.caught_up().writers.iter_mut().map(|writer| writer.finish()).fold(written, Result::and)
    }
}

impl Drop for Backlog {
    /// No file may be written or open afterwards.
    fn drop(&mut self) {
        self.desk.caught_up().writers.clear();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use jostle_engine::{Options, Simulation};
    use jostle_scenario::Input;

    use super::*;
    use crate::frame::Row;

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

    fn written(threads: usize, failing: u64, locator: &Locator) -> (Vec<(u64, Option<u32>)>, bool) {
        let (seen, machine) =
            (Seen::default(), Machine::new(Options { threads, ..Options::default() }).unwrap());
        let mut backlog = Backlog::new(vec![Box::new(Witness(seen.clone(), failing))], machine);
        let outcome = (0..).zip(SIZES).try_for_each(|(number, size)| {
            let (frame, ids) = (Frame { number, time: 0.0 }, Vec::from_iter(0..size as u32));
            for ids in ids.chunks(50_000) {
                let people = ids.iter().rev().map(|&index| Glimpse { index, ..Glimpse::default() });
                backlog.take(frame, &mut people.collect(), locator)?;
            }
            backlog.end_frame(frame)
        });
        let is_ok = outcome.and(backlog.finish()).is_ok();
        drop(backlog);
        (seen.lock().unwrap().clone(), is_ok)
    }

    #[test]
    fn rows_arrive_in_order_up_to_a_failure_which_is_reported() {
        let text =
            format!("groups = [{{ count = {}, area = [0, 0, 900, 900], direction = [1, 0] }}]", SIZES[5]);
        let scenario = Input { label: "crowd".into(), text, folder: "".into() }.load(&[]).unwrap();
        let locator = Simulation::new(scenario, Machine::new(Options::default()).unwrap()).unwrap().locator();
        for threads in [1, 2] {
            for failing in [0, 2, 5, 7, 8] {
                let frames = (0..failing).zip(SIZES);
                let rows =
                    |(number, size)| (0..size as u32).map(Some).chain([None]).map(move |id| (number, id));
                assert!(
                    written(threads, failing, &locator) == (frames.flat_map(rows).collect(), failing == 8),
                    "{failing}"
                );
            }
        }
    }
}
