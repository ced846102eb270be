//! Gives ids, and puts all groups in one list.

use jostle_model::{Person, Vec2};

use super::batch::Batch;
use crate::draft::NO_ID;
use crate::error::Result;
use crate::{Member, Source};

#[derive(Default)]
pub struct Roster {
    pub people: Vec<Person>,
    pub members: Vec<Member>,
    pub goals: Vec<Option<Vec2>>,
    pub sources: Vec<Source>,
}

pub fn enrol(mut batches: Vec<Batch>) -> Result<Roster> {
    give_ids(&mut batches)?;
    let mut roster = Roster::default();
    for (group, Batch { mut listed, source, .. }) in batches.into_iter().enumerate() {
        let first = roster.people.len();
        for (row, person) in listed.people.iter_mut().enumerate() {
            let start = listed.starts.get(row).copied().unwrap_or(0.0);
            roster.members.push(Member { id: person.id, group: group as u32, start });
            if start > 0.0 && source.is_none() {
                (person.held, person.velocity) = (true, Vec2::ZERO);
            }
        }
        if !listed.goals.is_empty() {
            roster.goals.resize(first, None);
            roster.goals.extend(listed.goals);
        }
        if first == 0 {
            roster.people = listed.people
        } else {
            roster.people.append(&mut listed.people)
        }
        roster.sources.extend(source.map(|region| Source {
            group,
            region,
            people: first..roster.people.len(),
        }));
    }
    if !roster.goals.is_empty() {
        roster.goals.resize(roster.people.len(), None);
    }
    if !roster.members.is_sorted_by_key(|member| member.id) {
        let mut goals: Vec<_> = roster.members.iter().map(|member| member.id).zip(roster.goals).collect();
        goals.sort_unstable_by_key(|(id, _)| *id);
        roster.goals = goals.into_iter().map(|(_, goal)| goal).collect();
        roster.members.sort_unstable_by_key(|member| member.id);
        roster.people.sort_unstable_by_key(|person| person.id);
    }
    Ok(roster)
}

/// Those at the start get the lowest ids that are free, and those from sources follow the highest.
fn give_ids(batches: &mut [Batch]) -> Result<()> {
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
