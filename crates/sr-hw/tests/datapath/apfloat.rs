//! The deterministic rules against LLVM's APFloat.

use rustc_apfloat::{Float, FloatConvert, Round, Status, ieee};
use sr_spec::{Class, Flags};

use crate::converter;

/// Every sign and exponent, with each run of ones in the fraction and its two neighbours.
fn inputs() -> impl Iterator<Item = u32> {
    let runs = (0..=23u32).flat_map(|high| (0..=high).map(move |low| (1u32 << high) - (1 << low)));
    let fractions: Vec<u32> =
        runs.flat_map(|run| [run, run + 1, !run]).map(|fraction| fraction % (1 << 23)).collect();
    (0..512).flat_map(move |top: u32| {
        fractions.clone().into_iter().map(move |fraction| (top << 23) | fraction)
    })
}

fn assert_matches_apfloat<Target: Float>(name: &str)
where
    ieee::Single: FloatConvert<Target>,
{
    let rules = [
        ("rne", Round::NearestTiesToEven),
        ("rna", Round::NearestTiesToAway),
        ("rtz", Round::TowardZero),
        ("rup", Round::TowardPositive),
        ("rdn", Round::TowardNegative),
    ];
    for (rule, mode) in rules {
        let converter = converter(&format!("to: {name}, rule: {rule}"));
        for x in inputs() {
            let value = ieee::Single::from_bits(x.into());
            // From −448 to −512, rustc_apfloat 0.2.3 takes rup for rdn and rdn for rup in e4m3. It
            // is right about the same magnitudes when they are positive.
            let theirs = match x {
                0xc3e0_0000..0xc400_0000 => {
                    (-value).convert_r(-mode, &mut false).map(|y: Target| -y)
                }
                _ => value.convert_r(mode, &mut false),
            };
            let ours = converter.convert(x, 0u32).unwrap();
            if theirs.value.is_nan() {
                assert_eq!(
                    converter.spec().target().classify(ours.y.low_u32()),
                    Class::Nan,
                    "{name}, {rule}: {x:#x}"
                );
            } else {
                // APFloat's other flags follow rules of its own: it raises no overflow where a
                // directed rule stops at max, and no underflow for a result that is normal.
                let expected =
                    (theirs.value.to_bits().into(), theirs.status.contains(Status::INEXACT));
                assert_eq!(
                    (ours.y, ours.flags.contains(Flags::INEXACT)),
                    expected,
                    "{name}, {rule}: {x:#x}"
                );
            }
        }
    }
}

#[test]
fn results_and_inexactness_are_apfloats() {
    assert_matches_apfloat::<ieee::Half>("fp16");
    assert_matches_apfloat::<ieee::BFloat>("bf16");
    assert_matches_apfloat::<ieee::Float8E5M2>("e5m2");
    assert_matches_apfloat::<ieee::Float8E4M3FN>("e4m3");
}
