//! Each person's row in a table of those who are inside.

use jostle_model::Dynamics;

const NO_ROW: u32 = u32::MAX;

/// It is empty until it is first needed.
#[derive(Default)]
pub struct RowIndex {
    /// By index.
    pub rows: Vec<u32>,
    /// How many had come in when it was made.
    entered: usize,
    has_gaps: bool,
}

impl RowIndex {
    pub fn strike(&mut self, index: u32) {
        if let Some(row) = self.rows.get_mut(index as usize) {
            (*row, self.has_gaps) = (NO_ROW, true);
        }
    }

    pub fn update(&mut self, enrolled: usize, entered: usize, crowd: &mut dyn Dynamics) {
        if (self.rows.len(), self.entered) != (enrolled, entered) {
            let mut rows = vec![NO_ROW; enrolled];
            crowd.sample_unordered(&mut |person| rows[person.index as usize] = 0);
            *self = Self { rows, entered, has_gaps: true };
        }
        if std::mem::take(&mut self.has_gaps) {
            self.rows.iter_mut().filter(|row| **row != NO_ROW).zip(0..).for_each(|(row, next)| *row = next);
        }
    }

    /// The indices that have a row.
    pub fn inside(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.rows).filter(|(_, row)| **row != NO_ROW).map(|(index, _)| index)
    }
}
