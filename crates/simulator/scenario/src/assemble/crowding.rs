//! Refuses a crowd that starts in a heap. Placing and stepping it would take time in the square of its size.

use jostle_model::Vec2;

use super::batch::Batch;
use crate::error::Result;
use crate::limits;
use crate::local_origin::LocalOrigin;

/// The people of `batches` must have their positions.
pub fn check<'a>(batches: impl Iterator<Item = &'a Batch> + Clone, origin: &LocalOrigin) -> Result<()> {
    let people = batches.clone().flat_map(|batch| &batch.listed.people);
    // Large bodies make a heap at a lower density.
    let side = (4.0 * people.clone().map(|person| person.radius).fold(f64::MAX, f64::min)).floor().max(1.0);
    let square = |position: Vec2| {
        let [x, y] = (position / side).floor().to_array().map(|coordinate| coordinate as i32);
        i64::from(y) << 32 | i64::from(x as u32)
    };
    let mut squares: Vec<i64> = people.map(|person| square(person.position)).collect();
    squares.sort_unstable();
    let heaps = || squares.chunk_by(|a, b| a == b);
    let pairs: usize = heaps().map(|heap| heap.len() * (heap.len() - 1) / 2).sum();
    let most = limits::CROWDED_PAIRS.among(squares.len());
    let Some(worst) = heaps().max_by_key(|heap| heap.len()).filter(|_| pairs > most) else { return Ok(()) };
    let patch = if side == 1.0 { "square metre".into() } else { format!("square of {side} m") };
    for Batch { listed, .. } in batches {
        if let Some(row) = listed.people.iter().position(|person| square(person.position) == worst[0]) {
            return Err(listed.place_of(row).error(format!(
                "{} people start in the {patch} at {}; in all, {pairs} pairs share a {patch}, and the limit is {most}",
                worst.len(),
                origin.show(listed.people[row].position)
            )));
        }
    }
    Ok(())
}
