//! From `vectorize_3`: the phases merge into one loop as in `stdc_2_4`, and the pair force is reordered
//! for a shorter critical path. The view is tested on the force's direction, by squares, while the exp is
//! still being computed, so the fourth root goes and only two operations wait for the exp.

use jostle_exp::{Exp, Limit, Number};
use jostle_ladder::{
    Estimated, Field, Law, Placement, Point, Separation, Source, State, Step, Table, WHOLE, Walkway, lane_sum,
};
use jostle_model::limits::DEGENERATE;
use jostle_simd::MAX_WIDTH;

pub struct Vectorize4<N: Number> {
    law: Law<N, Estimated, Limit>,
    now: Table<N::Element, WHOLE>,
    next: Table<N::Element, WHOLE>,
}

impl<N: Number> Vectorize4<N> {
    pub fn new(like: N, walkway: &Walkway, placement: Placement) -> Self {
        let law = Law::new(like, walkway);
        let [mut now, next] = [(); 2].map(|()| Table::placed(walkway, N::LANES, placement));
        law.aim_everyone(&mut now);
        Self { law, now, next }
    }
}

/// The constants of the reordered pair force.
struct Reordered<N> {
    decay: N,
    /// The view's edge, squared but with its sign.
    edge_squared: N,
    peak_in_view: N,
    peak_behind: N,
}

impl<N: Number> Reordered<N> {
    #[inline(always)]
    fn new(law: &Law<N, Estimated, Limit>) -> Self {
        Self {
            decay: law.decay,
            edge_squared: law.view_edge * law.view_edge.magnitude(),
            peak_in_view: law.peak,
            peak_behind: law.peak * law.behind_weight,
        }
    }

    #[inline(always)]
    fn add_pair(&self, position: Point<N>, heading: Point<N>, other: Source<N>, sum: Point<N>) -> Point<N> {
        let way = Separation::new::<Estimated>(position - other.position);
        let ahead = Separation::new::<Estimated>(way.r - other.stride);
        let u = ahead.r.times_plus(ahead.inverse, way.r * way.inverse);
        let (u_squared, along) = (u.dot(u), u.dot(heading));
        let minor_axis_squared = u_squared * (way.length * ahead.length);
        let per_minor_axis = minor_axis_squared.inverse_root_estimate();

        let edge = u_squared * self.edge_squared;
        let peak = (along * along.magnitude()).if_at_most(edge, self.peak_in_view, self.peak_behind);
        let scale = peak * (way.length + ahead.length) * per_minor_axis;
        let scale = minor_axis_squared.if_above(edge.literal(DEGENERATE), scale);
        u.times_plus(Limit::exp(minor_axis_squared * self.decay * per_minor_axis) * scale, sum)
    }
}

impl<N: Number> Step for Vectorize4<N> {
    #[inline(always)]
    fn step(&mut self) {
        let (law, like, now) = (self.law, self.law.like(), &self.now);
        let (reordered, others) = (Reordered::new(&law), now.sources());
        for first in (0..now.slots()).step_by(N::LANES) {
            let [mut force_x, mut force_y] = [[N::Element::default(); MAX_WIDTH]; 2];
            for lane in 0..N::LANES {
                let position = now.broadcast(like, Field::Position, first + lane);
                let heading = now.broadcast(like, Field::Heading, first + lane);
                let mut sum = Point::zero(like);
                for beta in 0..others.registers::<N>() {
                    sum = reordered.add_pair(position, heading, others.register(like, beta), sum);
                }
                [force_x[lane], force_y[lane]] = lane_sum(sum);
            }
            law.move_and_aim(now, &mut self.next, first, Point(like.read(&force_x), like.read(&force_y)));
        }
        std::mem::swap(&mut self.now, &mut self.next);
    }

    fn states(&self) -> Vec<State> {
        self.now.states()
    }
}
