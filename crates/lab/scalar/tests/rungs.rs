#[test]
fn every_kernel_follows_the_reference_at_any_size() {
    jostle_scalar::rungs().iter().for_each(|rung| assert_eq!(rung.verify_any_size(), Ok(())));
}

#[test]
fn every_flop_formula_matches_a_count() {
    jostle_scalar::rungs().iter().for_each(|rung| assert_eq!(rung.verify_flops(), Ok(())));
}
