//! Conjugate gradients for a sparse symmetric system.
//!
//! The preconditioner is a relaxed incomplete Cholesky factorisation that changes only the diagonal. With Eisenstat's
//! trick, an iteration then takes two triangular solves and no product with the matrix.

/// The preconditioned residual that is good enough, as a share of the first.
const TOLERANCE: f64 = 2e-3;
const MOST_ITERATIONS: usize = 500;

/// This share of the fill-in is moved onto the diagonal. All of it would make the factor nearly singular.
const RELAXATION: f64 = 0.9;

/// A pivot below this share of its diagonal entry has been lost to rounding.
const LEAST_PIVOT: f64 = 1e-9;

/// One entry below the diagonal.
#[derive(Clone, Copy)]
struct Entry {
    row: u32,
    column: u32,
    value: f64,
}

pub struct System {
    pub diagonal: Vec<f64>,
    pub load: Vec<f64>,
    /// By row. Each names its row, so that a sweep is one loop, without a branch at the end of each row.
    entries: Vec<Entry>,
    starts: Vec<u32>,
}

impl System {
    /// All zero, with room to couple these pairs of unknowns.
    pub fn new(unknowns: usize, pairs: impl Iterator<Item = [u32; 2]>) -> Self {
        let mut starts = vec![0; unknowns + 1];
        pairs.for_each(|[a, b]| starts[a.max(b) as usize + 1] += 1);
        (0..unknowns).for_each(|row| starts[row + 1] += starts[row]);
        let mut entries = Vec::with_capacity(starts[unknowns] as usize);
        for (row, &end) in (0..).zip(&starts[1..]) {
            entries.resize(end as usize, Entry { row, column: row, value: 0.0 });
        }
        Self { diagonal: vec![f64::MIN_POSITIVE; unknowns], load: vec![0.0; unknowns], entries, starts }
    }

    /// Adds to the two entries that couple a pair.
    #[inline]
    pub fn couple(&mut self, [a, b]: [u32; 2], value: f64) {
        let (row, column) = (a.max(b), a.min(b));
        let own =
            &mut self.entries[self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize];
        match own.iter_mut().find(|entry| entry.column == column || entry.column == row) {
            Some(entry) if row != column => (entry.column, entry.value) = (column, entry.value + value),
            _ => {}
        }
    }

    fn pivots(&self) -> Vec<f64> {
        // By column, the sum of its entries and that of their sizes.
        let mut sums = vec![(0.0, 0.0); self.diagonal.len()];
        for &Entry { column, value, .. } in &self.entries {
            let sum = &mut sums[column as usize];
            *sum = (sum.0 + value, sum.1 + value.abs());
        }
        let mut pivots = self.diagonal.clone();
        for (row, ends) in self.starts.windows(2).enumerate() {
            let eliminated = |&Entry { column, value, .. }: &Entry| {
                value * (value + RELAXATION * (sums[column as usize].0 - value)) / pivots[column as usize]
            };
            let own = &self.entries[ends[0] as usize..ends[1] as usize];
            // A pivot that outweighs its column keeps the solves stable where triangles are obtuse.
            let pivot = (pivots[row] - own.iter().map(eliminated).sum::<f64>()).max(sums[row].1);
            if pivot > LEAST_PIVOT * pivots[row] {
                pivots[row] = pivot;
            }
        }
        pivots
    }

    pub fn solve(self) -> Vec<f64> {
        let mut scales = self.pivots();
        scales.iter_mut().for_each(|pivot| *pivot = pivot.sqrt().recip());
        let Self { diagonal: mut excess, load: mut residual, mut entries, starts } = self;
        drop(starts);
        // Scaled to unit pivots, the matrix is the sum of the two factors and this excess.
        for ((entry, load), scale) in excess.iter_mut().zip(&mut residual).zip(&scales) {
            (*entry, *load) = (*entry * scale * scale - 2.0, *load * scale);
        }
        for Entry { row, column, value } in &mut entries {
            *value = *value * scales[*row as usize] * scales[*column as usize];
        }
        forward(&entries, &mut residual);

        let (mut search, mut solution) = (residual.clone(), vec![0.0; scales.len()]);
        let (mut step, mut image) = (residual.clone(), residual.clone());
        let mut squared = dot(&residual, &residual);
        let enough = TOLERANCE * TOLERANCE * squared;
        for _ in 0..MOST_ITERATIONS {
            if squared <= enough {
                break;
            }
            step.copy_from_slice(&search);
            backward(&entries, &mut step);
            for (((image, search), excess), step) in image.iter_mut().zip(&search).zip(&excess).zip(&step) {
                *image = search + excess * step;
            }
            forward(&entries, &mut image);
            image.iter_mut().zip(&step).for_each(|(image, step)| *image += step);
            let length = squared / dot(&search, &image);
            solution.iter_mut().zip(&step).for_each(|(entry, step)| *entry += length * step);
            residual.iter_mut().zip(&image).for_each(|(entry, image)| *entry -= length * image);
            let before = std::mem::replace(&mut squared, dot(&residual, &residual));
            let kept = squared / before;
            search.iter_mut().zip(&residual).for_each(|(entry, rest)| *entry = rest + kept * *entry);
        }
        solution.iter_mut().zip(scales).for_each(|(entry, scale)| *entry *= scale);
        solution
    }
}

/// Solves with the lower factor, in place.
fn forward(entries: &[Entry], values: &mut [f64]) {
    for entry in entries {
        values[entry.row as usize] -= entry.value * values[entry.column as usize];
    }
}

/// The same with its transpose.
fn backward(entries: &[Entry], values: &mut [f64]) {
    for entry in entries.iter().rev() {
        values[entry.column as usize] -= entry.value * values[entry.row as usize];
    }
}

/// Several sums side by side, which the compiler can vectorise.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (((a, rest_a), (b, rest_b)), mut sums) = ((a.as_chunks::<8>(), b.as_chunks::<8>()), [0.0; 8]);
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|k| sums[k] += a[k] * b[k]);
    }
    sums.iter().sum::<f64>() + rest_a.iter().zip(rest_b).map(|(a, b)| a * b).sum::<f64>()
}
