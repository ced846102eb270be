#[path = "../../../kernels/tuned/benches/rungs/mod.rs"]
mod tuned;

use jostle_ladder::check::{Errors, Expected};
use jostle_ladder::{LENGTH, Rung, crowd};

/// The largest error of one crowd is that of one unlucky pair, so several crowds are compared.
#[test]
fn the_fast_precision_is_no_less_accurate_than_vectorize_4() {
    let Some(rival) = jostle_avx2::rungs().into_iter().find(|rung| rung.name == "vectorize_4") else {
        return eprintln!("skipped: this CPU lacks AVX2");
    };
    let walkways = Vec::from_iter((0..12).map(|seed| crowd(1944, LENGTH, seed)));
    let expected = Vec::from_iter(walkways.iter().map(Expected::new));
    let totals = |rung: &Rung| {
        let errors = walkways
            .iter()
            .zip(&expected)
            .map(|(walkway, expected)| rung.verify(&mut *(rung.build)(walkway), expected).unwrap());
        errors.fold([0.0; 2], |[medians, maxima], Errors { median, max }| [medians + median, maxima + max])
    };
    let bar = totals(&rival);
    for rung in tuned::tuned_rungs().iter().filter(|rung| rung.name == "tuned_fast") {
        let found = totals(rung);
        assert!(found[0] < bar[0] && found[1] < bar[1], "{}: {found:?} against {bar:?}", rung.backend);
    }
}

/// Among so many, someone stands within a millimetre of another's next step, where a floor on the root would show.
#[test]
fn f32_stays_close_for_the_unluckiest_pair() {
    let walkway = crowd(1944, LENGTH, 0);
    let expected = Expected::new(&walkway);
    for rung in tuned::tuned_rungs().iter().filter(|rung| rung.name == "tuned_f32") {
        let Errors { max, .. } = rung.verify(&mut *(rung.build)(&walkway), &expected).unwrap();
        assert!(max < 1e-4, "{}: {max}", rung.backend);
    }
}
