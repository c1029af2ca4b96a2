//! Where r bits fall short of ideal SR from binary32, shown on the datapath. The words that round
//! away are found by bisection, so nothing here asks `sr-ref` for a threshold.

use sr_hw::Converter;
use sr_ref::{BigRational, Reference};
use sr_spec::{Spec, Word};

use crate::specs::{TARGETS, spec};

fn power_of_two(exponent: i32) -> BigRational {
    BigRational::from_float(2f64.powi(exponent)).unwrap()
}

/// Definition 5's q less the share of words that the datapath rounds away: the bias, in ulps.
fn shortfall(spec: &Spec, x: u32) -> BigRational {
    let converter = Converter::new(spec);
    let y = |word: Word| converter.convert(x, word).unwrap().y;
    let (mut last_toward, mut share) =
        (Word::ZERO, power_of_two(0) - power_of_two(-(spec.bits() as i32)));
    for bit in (0..spec.bits()).rev() {
        if y(last_toward.with_bit(bit, true)) == y(Word::ZERO) {
            last_toward = last_toward.with_bit(bit, true);
            share -= power_of_two(bit as i32 - spec.bits() as i32);
        }
    }
    Reference::new(spec).distribution(&sr_ref::value(spec.source(), x).unwrap()).ideal_probability
        - share
}

/// The inputs below 2 whose significands are all ones, and so lose the most to truncation.
fn worst_inputs() -> impl Iterator<Item = u32> {
    (0..=127)
        .map(|exponent| (exponent << 23) | 0x7f_ffff)
        .chain((1..23).map(|ones| (1 << ones) - 1))
}

fn worst(spec: &Spec, inputs: impl Iterator<Item = u32>) -> BigRational {
    inputs.map(|x| shortfall(spec, x)).max().unwrap()
}

#[test]
fn exact_and_full_are_the_documented_widths() {
    let widths = TARGETS
        .map(|target| spec(&format!("to: {target}")))
        .map(|spec| (spec.bits(), spec.full_bits()));
    assert_eq!(
        widths,
        [(13, 125), (16, 16), (21, 133), (20, 140), (21, 145), (20, 146), (22, 148)]
    );
}

#[test]
fn sixteen_bits_are_not_ideal_for_normal_fp8_fp6_and_fp4_results() {
    for target in TARGETS {
        let spec = spec(&format!("to: {target}, bits: 16"));
        let expected = power_of_two(-16) - power_of_two(-(spec.exact_bits().max(16) as i32));
        assert_eq!(shortfall(&spec, 0x3fff_ffff), expected, "{target}");
        assert_eq!(expected > BigRational::default(), target.starts_with('e'));
    }
}

#[test]
fn exact_bits_are_not_ideal_for_subnormal_results_but_in_bf16() {
    for target in TARGETS {
        let spec = spec(&format!("to: {target}, bits: exact"));
        assert_eq!(shortfall(&spec, 0x3fff_ffff), BigRational::default());
        let r = spec.bits() as i32;
        let expected = if target == "bf16" {
            BigRational::default()
        } else {
            power_of_two(-r) - power_of_two(-r - 24)
        };
        assert_eq!(worst(&spec, worst_inputs()), expected, "{target}");
    }
}

#[test]
fn full_bits_are_ideal_and_one_fewer_is_not() {
    for target in TARGETS {
        let full = spec(&format!("to: {target}, bits: full"));
        assert_eq!(worst(&full, worst_inputs()), BigRational::default(), "{target}");
        let fewer = full.with("bits", &(full.bits() - 1).to_string()).unwrap();
        assert_eq!(worst(&fewer, worst_inputs()), power_of_two(-(full.bits() as i32)), "{target}");
    }
}
