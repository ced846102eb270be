//! The narrow band of a march. Waits grow as it goes, for all the routes of a chain at once, so each chain has
//! a heap of its own. Positive floats order as their bits do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::queues::{Chain, EFFORT, Queues};

#[derive(Default)]
struct ChainFront {
    /// Costs, and the numbers of their items.
    heap: BinaryHeap<Reverse<(u64, u32)>>,
    /// The key under which the chain is listed, if it is. It is never above the true one.
    listed: Option<u64>,
}

pub struct Front<T> {
    items: Vec<T>,
    by_chain: Vec<ChainFront>,
    chains: BinaryHeap<Reverse<(u64, Chain)>>,
}

/// What a route seems to cost, with its wait.
pub fn weighed(cost: f64, wait: f64) -> f64 {
    cost + wait / (1.0 + EFFORT)
}

impl<T: Copy> Front<T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), by_chain: Vec::new(), chains: BinaryHeap::new() }
    }

    pub fn push(&mut self, chain: Chain, cost: f64, item: T) {
        self.by_chain.resize_with(self.by_chain.len().max(chain.0 as usize + 1), ChainFront::default);
        let (front, key) = (&mut self.by_chain[chain.0 as usize], cost.to_bits());
        front.heap.push(Reverse((key, self.items.len() as u32)));
        self.items.push(item);
        if front.listed.is_none_or(|listed| key < listed) {
            front.listed = Some(key);
            self.chains.push(Reverse((key, chain)));
        }
    }

    /// The item that seems cheapest now.
    pub fn pop(&mut self, queues: &Queues) -> Option<T> {
        loop {
            let mut first = self.chains.peek_mut()?;
            let Reverse((key, chain)) = *first;
            let front = &mut self.by_chain[chain.0 as usize];
            let Some(&Reverse((cost, item))) = front.heap.peek().filter(|_| front.listed == Some(key)) else {
                front.listed.take_if(|listed| *listed == key);
                PeekMut::pop(first);
                continue;
            };
            let cost = f64::from_bits(cost);
            let now = weighed(cost, queues.wait(chain, cost)).to_bits();
            if now <= key {
                front.heap.pop();
                return Some(self.items[item as usize]);
            }
            (*first, front.listed) = (Reverse((now, chain)), Some(now));
        }
    }
}
