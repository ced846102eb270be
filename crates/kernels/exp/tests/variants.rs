use jostle_exp::exp2::{bias, exp2_of_biased};
use jostle_exp::{
    Accurate, Errors, Exp, Number, Polynomial, Scalar, Visitor, apply, arguments, errors, lowest, visit_all,
};
use jostle_simd::{Isa, Lanes, Portable, Real};

fn measure<E: Exp, N: Number>(like: N, count: usize) -> Errors {
    let arguments = arguments::<N::Element>(count);
    let mut results = arguments.clone();
    apply::<E, N>(like, &arguments, &mut results);
    errors(&arguments, &results)
}

struct KeepsItsPromises<N>(N);

impl<N: Number> Visitor for KeepsItsPromises<N> {
    fn visit<E: Exp>(&mut self) {
        let (found, promised) = (measure::<E, N>(self.0, 1 << 14).absolute, E::error::<N::Element>());
        assert!(found <= promised, "{}: {found:e} is above {promised:e}", E::NAME);

        // The limit form would grow again below −8192, and the bit tricks would wrap around.
        let far = [-1e3, -8200.0, -1e9, f64::NEG_INFINITY].repeat(4).into_iter().map(Real::of);
        let far: Vec<N::Element> = far.collect();
        let mut results = far.clone();
        apply::<E, N>(self.0, &far, &mut results);
        let floor = lowest::<N::Element>().exp();
        assert!(results.iter().all(|y| y.wide() > 0.0 && y.wide() < 1.1 * floor), "{}", E::NAME);
    }
}

fn check<N: Number>(like: N) {
    visit_all::<N::Element>(&mut KeepsItsPromises(like));
}

fn check_lanes<I: Isa>(isa: I) {
    check(I::F32::of(isa, 0.0));
    check(I::F64::of(isa, 0.0));
}

#[test]
fn scalars_stay_within_their_error() {
    check(Scalar::<f32, false>(0.0));
    check(Scalar::<f64, true>(0.0));
}

#[test]
fn vectors_stay_within_their_error() {
    check_lanes(Portable);
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = jostle_simd::Avx2::detect() {
        check_lanes(avx2);
    }
}

#[test]
fn the_longest_polynomials_are_within_one_ulp() {
    let single = measure::<Polynomial<7>, _>(Scalar::<f32, true>(0.0), 1 << 20).ulps;
    let double = measure::<Accurate, _>(Scalar::<f64, true>(0.0), 1 << 20).ulps;
    assert!(single <= 1.0 && double <= 1.0, "{single} and {double} ulp");
}

#[test]
fn the_biased_power_of_two_keeps_its_promise() {
    let power = |x: f64| {
        f64::from(
            exp2_of_biased(<Portable as Isa>::F32::of(Portable, x + bias::<<Portable as Isa>::F32>()))
                .to_array()[0],
        )
    };
    for x in (-60_000..100_000).map(|step| f64::from(step) / 1001.0) {
        assert!((power(x) / x.exp2() - 1.0).abs() < 2e-4, "{x}");
    }
    assert!([-70.0, -2000.0, -1e20].map(power).iter().all(|&y| y > 0.0 && y < 1e-18));
}
