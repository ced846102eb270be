//! Ways to read the whole crowd. A [`Locator`](crate::Locator) tells where a sample is.

use jostle_model::{Glimpse, Period, Sample};

use super::Simulation;

#[inline]
fn wrapped(period: Option<Period>, person: Sample) -> Sample {
    period.map_or(person, |period| Sample { position: period.wrap(person.position), ..person })
}

impl Simulation {
    /// Visits everyone who is inside, by id.
    pub fn sample(&mut self, mut visitor: impl FnMut(Sample)) {
        let period = self.setup.plan().period();
        self.crowd.sample(&mut |person| visitor(wrapped(period, person)));
    }

    /// The same in the back end's own order, which spares a large crowd most cache misses.
    pub fn sample_unordered(&mut self, mut visitor: impl FnMut(Sample)) {
        let period = self.setup.plan().period();
        self.crowd.sample_unordered(&mut |person| visitor(wrapped(period, person)));
    }

    /// Appends everyone who is inside, in that order.
    pub fn glimpse(&mut self, everyone: &mut Vec<Glimpse>) {
        let before = everyone.len();
        self.crowd.glimpse(everyone);
        if let Some(period) = self.setup.plan().period() {
            everyone[before..].iter_mut().for_each(|person| person.position = period.wrap(person.position));
        }
    }

    fn update_rows(&mut self) {
        let enrolled = self.setup.enrolled();
        self.rows.update(enrolled, enrolled - self.waiting(), &mut *self.crowd);
    }

    /// Of everyone who is inside, rising.
    pub fn ids(&mut self) -> impl Iterator<Item = u32> {
        self.update_rows();
        self.rows.inside().map(|index| self.setup.member(index).id)
    }

    /// Of everyone who is inside, by id, in the user's coordinates.
    pub fn positions(&mut self) -> Vec<[f64; 2]> {
        self.update_rows();
        let (origin, mut table) = (self.setup.origin, vec![[0.0; 2]; self.inside()]);
        if !self.is_on_host() || self.setup.building().is_some() {
            let locator = self.locator();
            table.clear();
            self.sample(|person| table.push(locator.locate(person.position).position.into()));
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
