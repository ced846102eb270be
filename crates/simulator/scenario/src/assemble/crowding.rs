//! Refuses a crowd that starts in a heap. Placing and stepping it would take time in the square of its size.

use std::collections::BTreeSet;

use jostle_model::{Person, Vec2};

use super::batch::Batch;
use crate::error::Result;
use crate::limits;
use crate::local_origin::LocalOrigin;

/// The people of `batches` must have their positions.
pub fn check<'a>(batches: impl Iterator<Item = &'a Batch> + Clone, origin: &LocalOrigin) -> Result<()> {
    let people = batches.clone().flat_map(|batch| &batch.listed.people);
    let mut sides = BTreeSet::new();
    sides.extend(people.map(square_side));
    // Largest first, so that a small bystander is not blamed for a heap of large bodies.
    sides.into_iter().rev().try_for_each(|side| check_squares(batches.clone(), side, origin))
}

/// In m. Large bodies make a heap at a lower density.
fn square_side(person: &Person) -> u32 {
    ((4.0 * person.radius) as u32).max(1)
}

/// Counts only those whose own square is at least this large.
fn check_squares<'a>(
    batches: impl Iterator<Item = &'a Batch> + Clone,
    side: u32,
    origin: &LocalOrigin,
) -> Result<()> {
    let counts = |person: &Person| square_side(person) >= side;
    let people = batches.clone().flat_map(|batch| &batch.listed.people).filter(|person| counts(person));
    let square = |position: Vec2| {
        let [x, y] = (position / f64::from(side)).floor().to_array().map(|coordinate| coordinate as i32);
        i64::from(y) << 32 | i64::from(x as u32)
    };
    let mut squares: Vec<i64> = people.map(|person| square(person.position)).collect();
    squares.sort_unstable();
    let heaps = || squares.chunk_by(|a, b| a == b);
    let pairs: usize = heaps().map(|heap| heap.len() * (heap.len() - 1) / 2).sum();
    let most = limits::CROWDED_PAIRS.among(squares.len());
    let Some(worst) = heaps().max_by_key(|heap| heap.len()).filter(|_| pairs > most) else { return Ok(()) };
    let (who, patch) = match side {
        1 => ("people".into(), "square metre".into()),
        _ => (
            format!("people with a radius of {} m or more", f64::from(side) / 4.0),
            format!("square of {side} m"),
        ),
    };
    let is_in_worst = |person: &Person| counts(person) && square(person.position) == worst[0];
    for Batch { listed, .. } in batches {
        if let Some(row) = listed.people.iter().position(is_in_worst) {
            return Err(listed.place_of(row).error(format!(
                "{} {who} start in the {patch} at {}; in all, {pairs} pairs share a {patch}, and the limit is {most}",
                worst.len(),
                origin.show(listed.people[row].position)
            )));
        }
    }
    Ok(())
}
