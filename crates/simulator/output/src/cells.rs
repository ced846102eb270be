//! The cells of one row of a CSV file.

/// Each is followed by a comma.
pub struct Cells<'a>(pub &'a mut Vec<u8>);

impl Cells<'_> {
    /// It must be [a cell](crate::table::text_cell) already.
    #[inline]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self.0.push(b',');
        self
    }

    #[inline]
    pub fn whole(&mut self, value: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(value))
    }

    /// In the fewest digits that read back as the same number.
    #[inline]
    pub fn exact(&mut self, value: f64) -> &mut Self {
        self.text(zmij::Buffer::new().format(value))
    }

    /// The same, but never with an exponent or with `.0`.
    #[inline]
    pub fn plain(&mut self, value: f64) -> &mut Self {
        let mut buffer = zmij::Buffer::new();
        match buffer.format(value) {
            text if text.contains('e') => self.text(&value.to_string()),
            text => self.text(text.strip_suffix(".0").unwrap_or(text)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_numbers_are_those_of_the_standard_library() {
        for value in [0.0, 1e-6, 0.19, 1.340_001, 20.0, 3600.05, 1e21, -2.5] {
            let mut row = Vec::new();
            Cells(&mut row).plain(value);
            assert_eq!(row, format!("{value},").as_bytes());
        }
    }
}
