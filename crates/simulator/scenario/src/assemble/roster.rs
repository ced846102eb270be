//! Gives ids, and puts all groups in one list.

use jostle_model::{Person, Vec2};

use super::batch::Batch;
use crate::attributes::{Attribute, PerAttribute, Values};
use crate::draft::NO_ID;
use crate::error::Result;
use crate::{Member, Source};

/// The lists are in the order of the ids.
pub struct Roster {
    pub people: Vec<Person>,
    pub members: Vec<Member>,
    pub attributes: PerAttribute<Values>,
    pub goals: Vec<Option<Vec2>>,
    /// A label for each one's party. Empty if there are none.
    pub parties: Vec<Option<u32>>,
    pub sources: Vec<Source>,
}

pub fn enrol(batches: Vec<Batch>) -> Roster {
    let attributes = PerAttribute::from_fn(|attribute| {
        let values = batches.iter().map(|batch| (&batch.attributes[attribute], batch.listed.people.len()));
        values.flat_map(|(values, count)| (0..count).map(|row| values.get(row))).collect()
    });
    let (people, members, goals, parties, sources) = Default::default();
    let mut roster = Roster { people, members, attributes, goals, parties, sources };
    let total = batches.iter().map(|batch| batch.listed.people.len()).sum();
    roster.members.reserve_exact(total);
    batches.into_iter().for_each(|batch| roster.append(batch, total));
    if !roster.goals.is_empty() {
        roster.goals.resize(roster.people.len(), None);
    }
    if !roster.parties.is_empty() {
        roster.parties.resize(roster.people.len(), None);
    }
    if !roster.members.is_sorted_by_key(|member| member.id) {
        roster.sort_by_id();
    }
    roster
}

impl Roster {
    fn append(&mut self, batch: Batch, total: usize) {
        let (first, group, rows) = (self.people.len(), batch.number, 0..batch.listed.people.len());
        let member = |row: usize| Member {
            id: batch.listed.people[row].id,
            group: group as u32,
            cohort: batch.cohort(row) as u16,
        };
        self.members.extend(rows.clone().map(member));
        if !batch.parties.is_empty() {
            self.parties.resize(first, None);
            self.parties.extend(rows.map(|row| Some(first as u32 + batch.party_of(row)?)));
        }
        let Batch { mut listed, source, attributes, .. } = batch;
        for (row, person) in listed.people.iter_mut().enumerate() {
            if attributes[Attribute::Start].get(row) > 0.0 && source.is_none() {
                (person.held, person.velocity) = (true, Vec2::ZERO);
            }
        }
        if !listed.goals.is_empty() {
            self.goals.resize(first, None);
            self.goals.extend(listed.goals);
        }
        if first == 0 {
            self.people = listed.people;
            self.people.reserve_exact(total - self.people.len());
        } else {
            self.people.append(&mut listed.people)
        }
        let people = first..self.people.len();
        self.sources.extend(source.map(|region| Source { group, region, people }));
    }

    /// Those from sources have the highest ids, and so keep their places.
    fn sort_by_id(&mut self) {
        let Self { people, members, attributes, goals, parties, sources: _ } = self;
        let mut order: Vec<usize> = (0..members.len()).collect();
        order.sort_unstable_by_key(|&index| members[index].id);
        *attributes = PerAttribute::from_fn(|attribute| {
            order.iter().map(|&index| attributes[attribute].get(index)).collect()
        });
        *goals = order.iter().filter_map(|&index| goals.get(index).copied()).collect();
        *parties = order.iter().filter_map(|&index| parties.get(index).copied()).collect();
        members.sort_unstable_by_key(|member| member.id);
        people.sort_unstable_by_key(|person| person.id);
    }
}

/// Those at the start get the lowest ids that are free, and those from sources follow the highest.
pub fn give_ids(batches: &mut [Batch]) -> Result<()> {
    let people = batches.iter().flat_map(|batch| &batch.listed.people);
    let mut given: Vec<u32> = people.map(|person| person.id).filter(|&id| id != NO_ID).collect();
    given.sort_unstable();
    if let Some(&[id, _]) = given.windows(2).find(|pair| pair[0] == pair[1]) {
        let places = batches.iter().map(|batch| &batch.listed).flat_map(|listed| {
            (0..listed.people.len())
                .filter(move |&row| listed.people[row].id == id)
                .map(|row| listed.place_of(row))
        });
        return Err(places.last().unwrap_or_default().error(format!("the id {id} is used twice")));
    }
    let mut next = 0;
    for batch in batches {
        if batch.source.is_some() {
            next = next.max(given.last().map_or(0, |last| last + 1));
        }
        for person in batch.listed.people.iter_mut().filter(|person| person.id == NO_ID) {
            let free = (next..NO_ID).find(|id| given.binary_search(id).is_err());
            person.id =
                free.ok_or_else(|| batch.place.error("no ids are left above those in the people files"))?;
            next = person.id + 1;
        }
    }
    Ok(())
}
