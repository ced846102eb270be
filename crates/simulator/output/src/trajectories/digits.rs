//! Numbers as text, several times faster than `format!`, which would take longer than the simulation.

use crate::frame::Row;
use crate::table::FloorCells;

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

/// `0.` to `9999.`, each with its length in the last byte.
static WHOLE_PARTS: [[u8; 8]; 10_000] = {
    let mut table = [[b'.'; 8]; 10_000];
    let mut value = 0;
    while value < 10_000 {
        let len = if value == 0 { 1 } else { usize::ilog10(value) as usize + 1 };
        table[value].split_at_mut(len).0.copy_from_slice(DIGITS[value].split_at(4 - len).1);
        table[value][7] = len as u8 + 1;
        value += 1;
    }
    table
};

/// The room that a line gets. A `u8` cannot point past it, so no write needs a bounds check.
const ROOM: usize = 256 + 8;

/// Adding this rounds a number below 2⁵¹ to an integer, and leaves it in the low bits.
const ROUNDING: f64 = (3u64 << 51) as f64;

/// Appends a line to `table` for each row. It ends with their height and floor, if there are floors.
#[inline(always)]
pub fn add_lines(
    table: &mut Vec<u8>,
    rows: &[Row],
    separator: u8,
    floors: &FloorCells,
    fill: impl Fn(&mut Line, &Row),
) {
    let mut end = table.len();
    for row in rows {
        let floor = floors.get(row.floor);
        let needed = end + ROOM + floor.map_or(0, str::len);
        if table.len() < needed {
            table.resize(needed + 3 * ROOM, 0);
        }
        let Some(text) = table[end..].first_chunk_mut() else { unreachable!("there is room") };
        let mut line = Line { text, len: 0 };
        fill(&mut line, row);
        if floor.is_some() {
            line.decimal(separator, row.z);
            line.byte(separator);
        }
        end += usize::from(line.len);
        if let Some(floor) = floor {
            table[end..][..floor.len()].copy_from_slice(floor.as_bytes());
            end += floor.len();
        }
        table[end] = b'\n';
        end += 1;
    }
    table.truncate(end);
}

/// One line of at most 256 bytes, which is enough for ten numbers.
pub struct Line<'a> {
    text: &'a mut [u8; ROOM],
    len: u8,
}

/// What each line of a frame starts with.
pub struct Prefix([u8; 48], u8);

impl Prefix {
    /// Only the first 48 bytes count.
    pub fn new(text: &str) -> Self {
        let mut prefix = Self([0; _], text.len().min(48) as u8);
        prefix.0.iter_mut().zip(text.bytes()).for_each(|(own, byte)| *own = byte);
        prefix
    }
}

impl Line<'_> {
    #[inline(always)]
    pub fn start(&mut self, Prefix(bytes, len): &Prefix) {
        self.text[..bytes.len()].copy_from_slice(bytes);
        self.len = *len;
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

    #[inline(always)]
    pub fn whole(&mut self, value: u64) {
        if value < 10_000 { self.short(value) } else { self.long(value) }
    }

    #[inline(always)]
    fn short(&mut self, value: u64) {
        self.whole_part(value as usize);
        self.len = self.len.wrapping_sub(1);
    }

    #[inline(always)]
    fn whole_part(&mut self, value: usize) {
        self.text[self.len.into()..][..8].copy_from_slice(&WHOLE_PARTS[value]);
        self.len = self.len.wrapping_add(WHOLE_PARTS[value][7]);
    }

    /// It is no recursion, so that the length can stay in a register.
    #[inline(always)]
    fn long(&mut self, mut value: u64) {
        let (mut groups, mut count) = ([0; 4], 0);
        while value >= 10_000 {
            (groups[count], value, count) = (value % 10_000, value / 10_000, count + 1);
        }
        self.short(value);
        groups[..count].iter().rev().for_each(|&group| self.put(DIGITS[group as usize], 4));
    }

    /// A separator, and a number with four decimals, so that a position is off by far less than its margin from a wall.
    #[inline(always)]
    pub fn decimal(&mut self, separator: u8, value: f64) {
        let signed = (value * 1e4 + ROUNDING).to_bits().wrapping_sub(ROUNDING.to_bits()) as i64;
        let scaled = signed.unsigned_abs();
        self.put([separator, b'-', 0, 0], 1 + u8::from(signed < 0));
        let decimals = if scaled < 100_000_000 {
            self.whole_part((scaled as u32 / 10_000) as usize);
            scaled as u32 % 10_000
        } else {
            self.long(scaled / 10_000);
            self.byte(b'.');
            (scaled % 10_000) as u32
        };
        self.put(DIGITS[decimals as usize], 4);
    }
}

/// To the four decimals of the text formats, so that every format has the same positions.
pub fn rounded(value: f64) -> f64 {
    (value * 1e4 + ROUNDING - ROUNDING) / 1e4
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_the_standard_library_writes_them() {
        for value in [0.0, 0.00004, 0.99996, -1.5, 9.87654, -10.0, 9999.99999, 5_270_123.456_78, -1e9] {
            let mut table = b"head\n".to_vec();
            add_lines(&mut table, &[Row::default(); 2], b',', &FloorCells(vec!["roof".into()]), |line, _| {
                line.start(&Prefix::new("x"));
                line.decimal(b',', value);
            });
            assert_eq!(
                table,
                format!("head\n{}", format!("x,{value:.4},0.0000,roof\n").repeat(2)).as_bytes()
            );
        }
    }
}
