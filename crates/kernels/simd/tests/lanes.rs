//! The operations that are more than one intrinsic, against scalar arithmetic.

use jostle_simd::{Isa, Lanes, Mask, Portable, Real, Words};

fn check<L: Lanes>(isa: L::Isa) {
    let of = L::Real::of;
    let records: Vec<_> = (0..40).map(|r| [0, 1, 2, 3].map(|field| of((10 * r + field) as f64))).collect();
    let indices: Vec<u32> = (0..16).map(|lane| (7 * lane + 3) % 40).collect();
    let fields = L::gather(isa, |lane| &records[indices[lane] as usize]);
    let mut stored = vec![[of(0.0); 4]; L::WIDTH];
    L::store_records(fields, &mut stored);
    for (lane, &index) in indices[..L::WIDTH].iter().enumerate() {
        assert_eq!(fields.map(|field| field.to_array()[lane]), records[index as usize]);
        assert_eq!(stored[lane], records[index as usize]);
    }

    let ramp = L::load_records(isa, &records)[1];
    let low = ramp.lt(ramp.constant(21.0));
    assert_eq!([low.bits(), ramp.le(ramp.constant(21.0)).bits()], [0b11, 0b111]);
    assert_eq!((!low).bits(), (1 << L::WIDTH) - 4);

    assert_eq!((ramp - ramp.constant(15.0)).is_negative().bits(), 0b11);
    assert_eq!(ramp.total(), (L::WIDTH * (5 * L::WIDTH - 4)) as f64);
    assert_eq!(ramp.largest(), 10.0 * L::WIDTH as f64 - 9.0);

    for bits in [11, 21, L::Real::BITS - 3] {
        let roots = ramp.rsqrt(bits).to_array();
        for (root, value) in roots.iter().zip(ramp.to_array()).take(L::WIDTH) {
            assert!((root.wide() * value.wide().sqrt() - 1.0).abs() < 0.5f64.powi(bits as i32));
        }
    }

    // Across a wrap of the 32-bit form.
    let coordinate = |units| L::splat(isa, L::Real::coordinate(units));
    let moved = coordinate(2f64.powi(40) - 5.0).displaced(L::of(isa, 2.0), L::of(isa, 22.0));
    assert_eq!(moved.coordinate_offset(coordinate(2f64.powi(40) - 9.0)).to_array()[0], of(24.0));
}

fn check_both<I: Isa>(name: &str, isa: Option<I>) {
    let Some(isa) = isa else { return eprintln!("skipped: this CPU has no {name}") };
    check::<I::F32>(isa);
    check::<I::F64>(isa);

    let word = |word| I::F32::word(isa, word);
    let first = |lanes: I::F32| lanes.to_array()[0].word();
    assert_eq!(first(word(0b101).push_sign(I::F32::of(isa, -2.0)).without(word(0b110))), 0b1001);
    assert!((0..32).all(|bit| first(word(u32::MAX << bit).lowest_bit().bit_position()) == bit));
    assert_eq!(first(word(0b101 | 1 << 31).shifted_left(3)), 0b101_000);
    assert_eq!(first(word(0x1234_5678).high_halves(word(0x9abc_def0))), 0x9abc_1234);
    // These are 3 apart across the wrap in one half, and 4 in the other.
    let is_within =
        |limit| first(word(0b10).push_nearness(word(0x0009_7fff), word(0x0005_8002), word(limit)));
    assert_eq!([is_within(25), is_within(26)], [0b100, 0b101]);
    assert!(word(0).is_zero().any() && !word(1 << 31).is_zero().any());
}

#[test]
fn lanes_agree_with_scalars() {
    check_both("portable", Some(Portable));
    #[cfg(target_arch = "x86_64")]
    {
        check_both("avx2", jostle_simd::Avx2::detect());
        check_both("avx512", jostle_simd::Avx512::detect());
    }
}
