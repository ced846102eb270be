//! Keeps what grows with the input or the run to a fixed size.

const LONGEST_TEXT: usize = 300;

pub fn clipped(text: &str) -> String {
    text.chars().take(LONGEST_TEXT).chain(text.chars().nth(LONGEST_TEXT).map(|_| '…')).collect()
}

/// Halves a series by adding each second entry to the one before it.
pub fn merge_pairs<T: Copy>(series: &mut Vec<T>, add: impl Fn(&mut T, &T)) {
    let merged = series.chunks(2).map(|pair| {
        let mut sum = pair[0];
        pair[1..].iter().for_each(|next| add(&mut sum, next));
        sum
    });
    *series = merged.collect();
}
