//! Inputs that no source holds, against each rule's inequality as it is written.

use sr_ref::{BigRational, Choice};
use sr_spec::{Rule, Word};

use crate::reference;

fn ratio(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

#[test]
fn each_rule_rounds_away_exactly_when_its_inequality_holds() {
    // ν = n/96, so that it takes ties, thirds and neither; r = 3.
    let nearest_even = |n: i64| (n as f64 / 12.0).round_ties_even() as i64;
    type IsAway<'a> = &'a dyn Fn(i64, i64) -> bool;
    let rules: [(&str, IsAway); 5] = [
        ("sr", &|n, word| n / 12 + word >= 8),
        ("sr-b", &|n, word| n / 6 + 2 * word + 1 >= 16),
        ("sr-c", &|n, word| nearest_even(n) + word >= 8),
        ("sr-compare", &|n, word| word < n / 12),
        ("sr-equal", &|n, word| n > 0 && word >= 4),
    ];
    for (rule, is_away) in rules {
        let reference = reference(&format!("to: e4m3, bits: 3, rule: {rule}"));
        for n in 0..96 {
            let x = ratio(8 * 96 + n, 96);
            for word in 0..8 {
                let y = reference.round(&x, word as u32).unwrap().y;
                assert_eq!(
                    y,
                    (0x50 + u32::from(is_away(n, word))).into(),
                    "{rule}: ν = {n}/96, R = {word}"
                );
            }
            let away = (0..8).filter(|&word| is_away(n, word)).count() as i64;
            assert_eq!(reference.distribution(&x).probability, ratio(away, 8));
        }
    }
}

#[test]
fn the_deterministic_rules_are_ieee_754s() {
    // In e4m3, the integer k from 8 to 15 has the code 0x48 + k.
    let inputs = [(25, 3), (17, 2), (26, 3), (19, 2), (-25, 3), (-17, 2), (9, 1)];
    let table = [
        ("rne", [8, 8, 9, 10, -8, -8, 9]),
        ("rna", [8, 9, 9, 10, -8, -9, 9]),
        ("rtz", [8, 8, 8, 9, -8, -8, 9]),
        ("rup", [9, 9, 9, 10, -8, -8, 9]),
        ("rdn", [8, 8, 8, 9, -9, -9, 9]),
    ];
    for (rule, expected) in table {
        let reference = reference(&format!("to: e4m3, rule: {rule}"));
        let results = inputs.map(|(n, d)| reference.round(&ratio(n, d), 0u32).unwrap().y.low_u32());
        assert_eq!(
            results.map(|y| sr_ref::value(reference.spec().target(), y).unwrap()),
            expected.map(|k| ratio(k, 1)),
            "{rule}"
        );
    }
}

#[test]
fn the_statistics_of_minus_one_third_are_exact() {
    let it = reference("to: e4m3, bits: 4").distribution(&ratio(-1, 3));
    assert_eq!([it.lo, it.hi], [ratio(-5, 16), ratio(-11, 32)]);
    assert_eq!([it.ideal_probability, it.probability], [ratio(2, 3), ratio(5, 8)]);
    assert_eq!([it.mean, it.bias], [ratio(-85, 256), ratio(1, 768)]);
    assert_eq!([it.ideal_variance, it.variance], [ratio(2, 9 * 1024), ratio(15, 64 * 1024)]);
}

#[test]
fn no_width_is_enough_for_one_third() {
    let it = reference("to: e4m3, bits: 256").distribution(&ratio(1, 3));
    assert_eq!(it.threshold, Some(Word::from_hex(&"5".repeat(64)).unwrap() + Word::ONE));
    assert!(it.probability < it.ideal_probability);
}

#[test]
fn zero_has_the_least_subnormal_above_it_and_specials_have_no_value() {
    let reference = reference("to: e4m3");
    let it = reference.distribution(&ratio(0, 1));
    assert_eq!([it.lo, it.hi, it.probability], [ratio(0, 1), ratio(1, 512), ratio(0, 1)]);
    assert_eq!(
        [0x7f80_0000, 0x7fc0_0000].map(|x| sr_ref::value(reference.spec().source(), x)),
        [None, None]
    );
}

#[test]
fn a_choice_needs_no_format() {
    let choice = Choice::new(Rule::Sr, 4, false, false);
    assert_eq!(choice.probability(0.7), 11.0 / 16.0);
    let away = [5u32, 6].map(|word| choice.rounds_away(&ratio(2, 3), word.into()));
    assert_eq!(away, [false, true]);
}
