//! The narrow band of a march. Waits grow as it goes, for all the routes of a chain at once, so each chain has
//! a heap of its own. Positive floats order as their bits do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::queues::{Chain, EFFORT, Queues};

#[derive(Default)]
struct ChainFront {
    /// From the top bits down: a cost, how many were pushed before, and the slot of the item.
    heap: BinaryHeap<Reverse<u128>>,
    /// The key under which the chain is listed, if it is. It is never above the true one.
    listed: Option<u64>,
}

pub struct Front<T> {
    /// Slots are used again, so that memory follows the front and not all that it has swept.
    items: Vec<T>,
    free_slots: Vec<u32>,
    pushed: u32,
    by_chain: Vec<ChainFront>,
    chains: BinaryHeap<Reverse<(u64, Chain)>>,
}

/// What a route seems to cost, with its wait.
pub fn weighed(cost: f64, wait: f64) -> f64 {
    cost + wait / (1.0 + EFFORT)
}

impl<T: Copy> Front<T> {
    pub fn new() -> Self {
        Self {
            items: Vec::new(),
            free_slots: Vec::new(),
            pushed: 0,
            by_chain: Vec::new(),
            chains: BinaryHeap::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, chain: Chain, cost: f64, item: T) {
        if self.by_chain.len() <= chain.0 as usize {
            self.by_chain.resize_with(chain.0 as usize + 1, ChainFront::default);
        }
        let slot = self.free_slots.pop().unwrap_or(self.items.len() as u32);
        match self.items.get_mut(slot as usize) {
            Some(free) => *free = item,
            None => self.items.push(item),
        }
        let (front, key) = (&mut self.by_chain[chain.0 as usize], cost.to_bits());
        front.heap.push(Reverse(u128::from(key) << 64 | u128::from(self.pushed) << 32 | u128::from(slot)));
        self.pushed = self.pushed.wrapping_add(1);
        if front.listed.is_none_or(|listed| key < listed) {
            front.listed = Some(key);
            self.chains.push(Reverse((key, chain)));
        }
    }

    /// The item that seems cheapest now.
    #[inline]
    pub fn pop(&mut self, queues: &Queues) -> Option<T> {
        let chain = if self.by_chain.len() == 1 { Chain::default() } else { self.cheapest(queues)? };
        let slot = self.by_chain[chain.0 as usize].heap.pop()?.0 as u32;
        self.free_slots.push(slot);
        Some(self.items[slot as usize])
    }

    fn cheapest(&mut self, queues: &Queues) -> Option<Chain> {
        loop {
            let mut first = self.chains.peek_mut()?;
            let Reverse((key, chain)) = *first;
            let front = &mut self.by_chain[chain.0 as usize];
            let Some(&Reverse(entry)) = front.heap.peek().filter(|_| front.listed == Some(key)) else {
                front.listed.take_if(|listed| *listed == key);
                PeekMut::pop(first);
                continue;
            };
            let cost = f64::from_bits((entry >> 64) as u64);
            let now = weighed(cost, queues.wait(chain, cost)).to_bits();
            if now <= key {
                return Some(chain);
            }
            (*first, front.listed) = (Reverse((now, chain)), Some(now));
        }
    }
}
