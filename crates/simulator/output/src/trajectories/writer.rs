//! What every trajectory format implements.

use crate::error::Result;
use crate::frame::{Frame, Row};
use crate::written::Written;

/// Something that is made from the frames.
pub trait FrameWriter: Send {
    /// Takes the next rows of a frame, by id.
    fn write(&mut self, frame: Frame, rows: &[Row]) -> Result<()>;

    /// Follows the last rows of each frame, also of one with nobody in it.
    fn end_frame(&mut self, _frame: Frame) -> Result<()> {
        Ok(())
    }

    /// Notes, between two frames, all that it takes to go on from here.
    fn save(&mut self, written: &mut Written) -> Result<()>;

    fn finish(&mut self) -> Result<()>;
}
