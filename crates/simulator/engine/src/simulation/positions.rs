//! Everyone's position in one table, cheaply enough to read it after every step.

use super::Simulation;

const NO_ROW: u32 = u32::MAX;

/// For each index, the row in a table of those who are inside. It is empty until it is first needed.
#[derive(Default)]
pub struct RowIndex {
    rows: Vec<u32>,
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

    fn close_gaps(&mut self) {
        if std::mem::take(&mut self.has_gaps) {
            self.rows.iter_mut().filter(|row| **row != NO_ROW).zip(0..).for_each(|(row, next)| *row = next);
        }
    }
}

impl Simulation {
    fn update_rows(&mut self) {
        let enrolled = self.setup.enrolled();
        let entered = enrolled - self.waiting();
        if (self.rows.rows.len(), self.rows.entered) != (enrolled, entered) {
            let mut rows = vec![NO_ROW; enrolled];
            self.crowd.sample(&mut |person| rows[person.index as usize] = 0);
            self.rows = RowIndex { rows, entered, has_gaps: true };
        }
        self.rows.close_gaps();
    }

    /// Of everyone who is inside, rising.
    pub fn ids(&mut self) -> impl Iterator<Item = u32> {
        self.update_rows();
        let inside = (0..).zip(&self.rows.rows).filter(|(_, row)| **row != NO_ROW);
        inside.map(|(index, _)| self.setup.member(index).id)
    }

    /// Of everyone who is inside, by id, in the user's coordinates.
    pub fn positions(&mut self) -> Vec<[f64; 2]> {
        self.update_rows();
        let (origin, mut table) = (self.setup.origin, vec![[0.0; 2]; self.inside()]);
        if !self.is_on_host() {
            table.clear();
            self.sample(|person| table.push((person.position + origin).into()));
            return table;
        }
        let Some(period) = self.setup.plan().period() else {
            self.crowd.positions(origin, &self.rows.rows, &mut table);
            return table;
        };
        self.crowd.positions(Default::default(), &self.rows.rows, &mut table);
        let well_inside = period.start..period.start + period.length - 1e-6;
        for row in &mut table {
            let position = (*row).into();
            *row = (if well_inside.contains(&row[0]) { position } else { period.wrap(position) } + origin)
                .into();
        }
        table
    }
}
