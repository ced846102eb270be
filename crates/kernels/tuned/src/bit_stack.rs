//! Turns words of bits, one word for each lane, into rows of the slots that the bits stand for.

use jostle_simd::{MAX_WIDTH, Mask, Real, Words};

use crate::append::append;

/// As words.
pub const LANE_NUMBERS: [f32; MAX_WIDTH] = {
    let (mut numbers, mut lane) = ([0.0; MAX_WIDTH], 0);
    while lane < MAX_WIDTH {
        (numbers[lane], lane) = (f32::from_bits(lane as u32), lane + 1);
    }
    numbers
};

/// A stack for each lane. Their tops are kept in registers.
pub struct BitStack<'a, S> {
    top: S,
    last: S,
    below: &'a mut Vec<Level>,
}

/// The `top` and `last` of one level of a [`BitStack`]. A store across two cache lines would stall the next load.
#[repr(align(64))]
pub struct Level([f32; MAX_WIDTH], [f32; MAX_WIDTH]);

impl<'a, S: Words> BitStack<'a, S> {
    #[inline(always)]
    pub fn new(isa: S::Isa, below: &'a mut Vec<Level>) -> Self {
        below.clear();
        Self { top: S::word(isa, 0), last: S::word(isa, 0), below }
    }

    #[inline(always)]
    pub fn isa(&self) -> S::Isa {
        self.top.isa()
    }

    /// Bit `k` of `word` stands for the slot `last − k`.
    #[inline(always)]
    pub fn push(&mut self, word: S, last: u32) {
        let (isa, stays) = (word.isa(), word.is_zero());
        let mut carried = (self.top, self.last);
        (self.top, self.last) =
            (S::select(stays, self.top, word), S::select(stays, self.last, S::word(isa, last)));
        for Level(top, last) in self.below.iter_mut() {
            carried = (carried.0.swap_where(!stays, top), carried.1.swap_where(!stays, last));
        }
        let spilled = carried.0.keep(!stays);
        if (!spilled.is_zero()).any() {
            self.below.push(Level(spilled.to_array(), carried.1.to_array()));
        }
    }

    /// Appends rows of slots until every lane is empty. A lane that is empty early gives its `own`.
    #[inline(always)]
    pub fn drain(mut self, own: S, slots: &mut Vec<u32>) {
        let isa = own.isa();
        while (!self.top.is_zero()).any() {
            let bit = self.top.lowest_bit();
            let row = S::select(self.top.is_zero(), own, self.last.minus(bit.bit_position())).to_array();
            append(slots, &row.map(Real::word)[..S::WIDTH]);
            self.top = self.top.minus(bit);

            let spent = self.top.is_zero();
            let mut carried = (S::word(isa, 0), S::word(isa, 0));
            for Level(top, last) in self.below.iter_mut().rev() {
                carried = (carried.0.swap_where(spent, top), carried.1.swap_where(spent, last));
            }
            (self.top, self.last) =
                (S::select(spent, carried.0, self.top), S::select(spent, carried.1, self.last));
        }
    }
}
