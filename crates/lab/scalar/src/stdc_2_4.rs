//! From the straightforward kernel: all loops become one, so a person's values stay in registers and no
//! force is stored. Moved people go to a second table, and the two swap roles after each step. Constants
//! are worked out ahead, three divisions do the work of five, and the limit form replaces libm's exp.

use jostle_exp::{Exp, Number};
use jostle_ladder::{Exact, Field, Law, Point, State, Step, Table, WHOLE, Walkway};

/// Generic over the exp and the precision, for the accuracy study.
pub struct Stdc24<N: Number, E> {
    law: Law<N, Exact, E>,
    now: Table<N::Element, WHOLE>,
    next: Table<N::Element, WHOLE>,
}

impl<N: Number, E: Exp> Stdc24<N, E> {
    pub fn new(like: N, walkway: &Walkway) -> Self {
        let (law, mut now) = (Law::new(like, walkway), Table::new(walkway, 1));
        law.aim_everyone(&mut now);
        Self { law, now, next: Table::new(walkway, 1) }
    }
}

impl<N: Number, E: Exp> Step for Stdc24<N, E> {
    #[inline(always)]
    fn step(&mut self) {
        let (law, like, now) = (self.law, self.law.like(), &self.now);
        let others = now.sources();
        for alpha in 0..now.slots() {
            let (position, heading) =
                (now.get(like, Field::Position, alpha), now.get(like, Field::Heading, alpha));
            let mut force = Point::zero(like);
            for beta in 0..others.registers::<N>() {
                force = law.add_pair(position, heading, others.register(like, beta), force);
            }
            law.move_and_aim(now, &mut self.next, alpha, force);
        }
        std::mem::swap(&mut self.now, &mut self.next);
    }

    fn states(&self) -> Vec<State> {
        self.now.states()
    }
}
