//! The sums for a frame's statistics, made by slot and in vectors.

use jostle_model::Totals;
use jostle_simd::{Isa, Lanes, Record, Vector};
use rayon::prelude::*;

use crate::columns::Columns;
use crate::presence::SignedMasses;
use crate::workers::{CHUNK, Workers};

jostle_simd::pass!(SumTotals);

/// `parts` is room for the sums of each chunk, which are added in order whatever the threads.
pub fn totals<L: Lanes>(
    isa: L::Isa,
    columns: &Columns<L::Real>,
    parts: &mut Vec<Totals>,
    workers: &Workers,
) -> Totals {
    let Columns { motions, traits, squared_forces, .. } = columns;
    parts.resize(motions.len().div_ceil(CHUNK), Totals::default());
    let chunks = (
        parts.par_iter_mut(),
        motions.par_chunks(CHUNK),
        traits.par_chunks(CHUNK),
        squared_forces.par_chunks(CHUNK),
    );
    workers.each(chunks.into_par_iter(), |(part, motions, traits, squared_forces)| {
        *part = isa.run(
            SumTotals,
            #[inline(always)]
            || of_chunk::<L>(isa, motions, traits, squared_forces),
        );
    });
    parts.iter().copied().fold(Totals::default(), Totals::merge)
}

#[inline(always)]
fn of_chunk<L: Lanes>(
    isa: L::Isa,
    motions: &[Record<L::Real>],
    traits: &[Record<L::Real>],
    squared_forces: &[L::Real],
) -> Totals {
    let [mut speeds, mut forces, mut max_force] = [L::of(isa, 0.0); 3];
    for at in (0..motions.len()).step_by(L::WIDTH) {
        let [vx, vy, ..] = L::load_records(isa, &motions[at..]);
        let (velocity, present) =
            (Vector::new(vx, vy), SignedMasses(L::load_records(isa, &traits[at..])[1]).present());
        let force = L::load(isa, &squared_forces[at..]).sqrt().keep(present);
        speeds = speeds + velocity.dot(velocity).sqrt().keep(present);
        (forces, max_force) = (forces + force, max_force.max(force));
    }
    Totals { speeds: speeds.total(), forces: forces.total(), max_force: max_force.largest() }
}
