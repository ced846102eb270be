//! A minute on the walkway beside the reference: the error of one step from the reference's state, and
//! the distance that builds up when a kernel runs on its own.

use std::marker::PhantomData;

use jostle_exp::{Exp, Number, Scalar, Visitor, visit_all};
use jostle_ladder::check::Errors;
use jostle_ladder::{Kernel, State, Walkway, compiled, crowd, reference};
use jostle_scalar::Stdc24;
use jostle_simd::Portable;

use super::Lab;
use jostle_figures::sheet::{Row, Sheet, rounded, row};

/// Long enough that the two groups are still passing each other near the end.
const LENGTH: f64 = 150.0;
const SECONDS: usize = 60;

struct Comparison {
    walkway: Walkway,
    steps_per_second: usize,
    /// The reference's states before the first step and after each.
    truth: Vec<Vec<State>>,
    rows: Vec<Row>,
}

fn stepped(kernel: &mut dyn Kernel) -> Vec<State> {
    kernel.step();
    kernel.states()
}

impl Comparison {
    fn new(n: usize) -> Self {
        let walkway = crowd(n, LENGTH, 0);
        let (mut kernel, steps_per_second) = (reference(&walkway), walkway.dt.recip().round() as usize);
        let mut truth = vec![kernel.states()];
        truth.extend((0..SECONDS * steps_per_second).map(|_| stepped(&mut *kernel)));
        Self { walkway, steps_per_second, truth, rows: Vec::new() }
    }

    /// Adds a row for each second.
    fn add(&mut self, name: &str, group: &str, build: &dyn Fn(&Walkway) -> Box<dyn Kernel>) {
        let mut free = build(&self.walkway);
        for second in 1..=SECONDS {
            let (mut errors, last) = (Vec::new(), second * self.steps_per_second);
            for step in last - self.steps_per_second..last {
                let found = stepped(&mut *build(&self.walkway.with_states(&self.truth[step])));
                errors.extend(
                    found.iter().zip(&self.truth[step + 1]).map(|(a, b)| a.velocity.distance(b.velocity)),
                );
                free.step();
            }
            let (errors, states) = (Errors::of(errors), free.states());
            let apart = states.iter().zip(&self.truth[last]).map(|(a, b)| a.position.distance(b.position));
            self.rows.push(row!(
                name = name,
                group = group,
                seconds = second,
                median_step_error = rounded(errors.median),
                max_step_error = rounded(errors.max),
                mean_distance = rounded(apart.sum::<f64>() / states.len() as f64),
            ));
        }
    }
}

/// Puts each exp into a kernel whose other arithmetic is exact to its precision.
struct EachExp<'a, N>(&'a mut Comparison, PhantomData<N>);

impl<N: Number + Default> Visitor for EachExp<'_, N> {
    fn visit<E: Exp>(&mut self) {
        let build = |walkway: &Walkway| compiled(Portable, Stdc24::<N, E>::new(N::default(), walkway));
        self.0.add(E::NAME, std::any::type_name::<N::Element>(), &build);
    }
}

pub fn measure(lab: &Lab) -> Sheet {
    let mut comparison = Comparison::new(if lab.quick { 24 } else { 144 });
    visit_all::<f64>(&mut EachExp::<Scalar<f64, false>>(&mut comparison, PhantomData));
    visit_all::<f32>(&mut EachExp::<Scalar<f32, false>>(&mut comparison, PhantomData));
    for name in ["vectorize_4", "aosoa_registers", "aosoa_fast_exp", "tuned_fast", "tuned_f32", "tuned_f64"] {
        // The last of a name has the widest instruction set.
        if let Some(rung) = lab.rungs.iter().rfind(|rung| rung.name == name) {
            comparison.add(name, "kernel", &rung.build);
        }
    }
    Sheet(comparison.rows)
}
