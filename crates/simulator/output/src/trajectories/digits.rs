//! Numbers as text, several times faster than `format!`, which would take longer than the simulation.

/// `0000` to `9999`.
static DIGITS: [[u8; 4]; 10_000] = {
    let mut table = [[b'0'; 4]; 10_000];
    let mut entry = 0;
    while entry < 4 * 10_000 {
        table[entry / 4][entry % 4] += (entry / 4 / 10usize.pow(3 - entry as u32 % 4) % 10) as u8;
        entry += 1;
    }
    table
};

/// One line of at most 256 bytes, which is enough for ten numbers.
pub struct Line {
    // A `u8` cannot point past this, so no write needs a bounds check.
    text: [u8; 256 + 4],
    len: u8,
    prefix: u8,
}

impl Line {
    pub fn starting(prefix: &str) -> Self {
        let mut line = Self { text: [0; 260], len: 0, prefix: prefix.len() as u8 };
        prefix.bytes().for_each(|byte| line.byte(byte));
        line
    }

    /// Drops all but the prefix.
    #[inline]
    pub fn restart(&mut self) {
        self.len = self.prefix;
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.text[..self.len.into()]
    }

    #[inline]
    fn put(&mut self, bytes: [u8; 4], count: u8) {
        self.text[self.len.into()..][..4].copy_from_slice(&bytes);
        self.len = self.len.wrapping_add(count);
    }

    #[inline]
    pub fn byte(&mut self, byte: u8) {
        self.put([byte; 4], 1);
    }

    #[inline]
    pub fn whole(&mut self, value: u64) {
        if value >= 10_000 {
            return self.long(value);
        }
        let digits = u32::from_le_bytes(DIGITS[value as usize]);
        let zeros = ((digits ^ 0x3030_3030) | 1 << 24).trailing_zeros() / 8;
        self.put((digits >> (8 * zeros)).to_le_bytes(), 4 - zeros as u8);
    }

    fn long(&mut self, value: u64) {
        self.whole(value / 10_000);
        self.put(DIGITS[(value % 10_000) as usize], 4);
    }

    /// Appends it to `table` as a whole row, with someone's height and floor if they have any.
    #[inline]
    pub fn end(&mut self, separator: u8, place: Option<(f64, &str)>, table: &mut Vec<u8>) {
        let Some((z, floor)) = place else {
            self.byte(b'\n');
            return table.extend_from_slice(self.bytes());
        };
        self.byte(separator);
        self.decimal(z);
        self.byte(separator);
        [self.bytes(), floor.as_bytes(), b"\n"].into_iter().for_each(|part| table.extend_from_slice(part));
    }

    /// With four decimals, so that a position is off by far less than its margin from a wall.
    #[inline]
    pub fn decimal(&mut self, value: f64) {
        let scaled = (value.abs() * 1e4 + 0.5) as i64 as u64;
        self.put([b'-'; 4], u8::from((value < 0.0) & (scaled > 0)));
        self.whole(scaled / 10_000);
        self.byte(b'.');
        self.put(DIGITS[(scaled % 10_000) as usize], 4);
    }
}

/// To the four decimals of the text formats, so that every format has the same positions.
pub fn rounded(value: f64) -> f64 {
    (value.abs() * 1e4 + 0.5).floor().copysign(value) / 1e4 + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_the_standard_library_writes_them() {
        for value in [0.0, 0.00004, 0.99996, -1.5, 9.87654, -10.0, 9999.99999, 5_270_123.456_78, -1e9] {
            let mut line = Line::starting("x,");
            line.decimal(value);
            assert_eq!(line.bytes(), format!("x,{value:.4}").as_bytes());
        }
    }
}
