//! A kernel with its name, so that tests, benchmarks and the runner can go through them all.

use jostle_reference::straightforward::{Float, Straightforward};
use jostle_simd::Isa;

use crate::check::{Errors, Expected};
use crate::flops::CountedFloat;
use crate::{Flops, Kernel, LENGTH, State, Walkway, crowd};

/// A [`Kernel`] that is yet to be compiled for an instruction set.
pub trait Step: 'static {
    /// Mark this `#[inline(always)]`.
    fn step(&mut self);
    fn states(&self) -> Vec<State>;
}

struct Compiled<I, S>(I, S);

impl<I: Isa, S: Step> Kernel for Compiled<I, S> {
    fn step(&mut self) {
        self.0.vectorize(
            #[inline(always)]
            || self.1.step(),
        );
    }

    fn states(&mut self) -> Vec<State> {
        self.1.states()
    }
}

pub fn compiled(isa: impl Isa, step: impl Step) -> Box<dyn Kernel> {
    Box::new(Compiled(isa, step))
}

type Build = Box<dyn Fn(&Walkway) -> Box<dyn Kernel>>;

pub struct Rung {
    pub name: String,
    /// The instructions that it runs on.
    pub backend: &'static str,
    /// The relative error that a pair force may have.
    pub tolerance: f64,
    pub build: Build,
    /// The same kernel on numbers that count flops.
    pub counting: Option<Build>,
}

/// The [`Rung`] of the [`Step`] that `$new(like, walkway)` makes, where `like` is any number of its type.
#[macro_export]
macro_rules! rung {
    ($name:expr, $backend:expr, $tolerance:expr, $isa:expr, $like:expr, $new:expr) => {{
        let (isa, like) = ($isa, $like);
        let counter = $crate::Observed::<_, $crate::Counter>::new(like);
        $crate::Rung::new($name, $backend, $tolerance, move |walkway| {
            $crate::compiled(isa, $new(like, walkway))
        })
        .counted_by(move |walkway| $crate::compiled(isa, $new(counter, walkway)))
    }};
}

impl Rung {
    pub fn new(
        name: &str,
        backend: &'static str,
        tolerance: f64,
        build: impl Fn(&Walkway) -> Box<dyn Kernel> + 'static,
    ) -> Self {
        Self { name: name.to_owned(), backend, tolerance, build: Box::new(build), counting: None }
    }

    pub fn counted_by(self, build: impl Fn(&Walkway) -> Box<dyn Kernel> + 'static) -> Self {
        Self { counting: Some(Box::new(build)), ..self }
    }

    pub fn label(&self) -> String {
        format!("{}/{}", self.name, self.backend)
    }

    pub fn flops(&self) -> Option<Flops> {
        self.counting.as_deref().map(Flops::fit)
    }

    /// Steps a kernel of this rung once, and compares the result with `expected`.
    pub fn verify(&self, kernel: &mut dyn Kernel, expected: &Expected) -> Result<Errors, String> {
        kernel.step();
        let errors = expected.compare(&kernel.states(), self.tolerance);
        errors.map_err(|reason| format!("{} is wrong: {reason}", self.label()))
    }

    /// Verifies three steps in a row, at sizes around each register and block and with two people on one
    /// spot. The model's constants are not the defaults, so that none can be built in.
    pub fn verify_any_size(&self) -> Result<(), String> {
        for n in [0, 1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 50, 131] {
            let mut walkway = crowd(n, 2.0 + n as f64 / 4.0, n as u64);
            let model = &mut walkway.model;
            (model.step_time, model.range, model.view_angle, model.behind_weight) = (0.3, 0.35, 170.0, 0.4);
            walkway.dt = 0.1;
            if let [first, _, _, .., last] = &mut walkway.people[..] {
                last.state.position = first.state.position;
            }
            let mut kernel = (self.build)(&walkway);
            for _ in 0..3 {
                let expected = Expected::new(&walkway.with_states(&kernel.states()));
                self.verify(&mut *kernel, &expected)?;
            }
        }
        Ok(())
    }

    /// Checks the flop formula against a count at a size that it was not fitted to.
    pub fn verify_flops(&self) -> Result<(), String> {
        const N: usize = 208;
        let counting = self.counting.as_ref().ok_or_else(|| format!("{} counts no flops", self.label()))?;
        let counted = Flops::count(&mut *counting(&crowd(N, LENGTH, 1)));
        let predicted = Flops::fit(counting).per_step(N);
        if counted > 0.0 && (predicted / counted - 1.0).abs() < 1e-3 {
            return Ok(());
        }
        Err(format!("{} took {counted} flops, not {predicted}", self.label()))
    }
}

/// The kernels of `jostle-reference`.
pub fn straightforward_rungs() -> Vec<Rung> {
    fn rung<T: Float + 'static, const CUTOFF: bool>(name: &str, tolerance: f64) -> Rung {
        Rung::new(name, "scalar", tolerance, |walkway| Box::new(Straightforward::<T, CUTOFF>::new(walkway)))
            .counted_by(|walkway| Box::new(Straightforward::<CountedFloat, CUTOFF>::new(walkway)))
    }
    vec![
        rung::<f64, false>("straightforward_f64", 1e-13),
        rung::<f32, false>("straightforward_f32", 1e-5),
        rung::<f64, true>("straightforward_cutoff", 1e-4),
    ]
}
