//! The models of known faults, against the vectors of the bug reports.

use sr_check::diagnose::{Fault, FaultyConverter};
use sr_spec::{Flags, Word};
use sr_vectors::Vector;

use crate::logs::{design, judge, run, spec};

/// The fault, the spec, x, the random word, the right result and the wrong one.
const REPORTS: &[(Fault, &str, u32, u32, u32, u32)] = &[
    (Fault::IncrementOnSpecial, "{to: bf16}", 0x7fff_8c22, 0x8000, 0x7fc0, 0x8000),
    (Fault::NanTruncated, "{to: bf16}", 0x7f80_0001, 0, 0x7fc0, 0x7f80),
    (Fault::InfinityOverflows, "{to: fp16, rule: rtz}", 0x7f80_0000, 0, 0x7c00, 0x7bff),
    (Fault::ExactValuesMove, "{to: bf16, rule: sr-compare}", 0x3f80_0000, 0, 0x3f80, 0x3f81),
    (Fault::ComparisonInverted, "{to: bf16}", 0x3f80_0000, 1, 0x3f80, 0x3f81),
    (Fault::WordTooLow, "{to: e5m2, bits: 8}", 0x3890_0000, 0xc0, 0x05, 0x04),
    (Fault::NoRoundingBelowLeast, "{to: fp16}", 0x3300_0000, 0x1000, 0x0001, 0x0000),
    (Fault::CarryLost, "{to: e4m3, rule: rne}", 0x42fc_7a2a, 0, 0x70, 0x68),
    (Fault::StickyBitsLost, "{to: e2m1, rule: rne}", 0x3e80_0002, 0, 0x1, 0x0),
    (Fault::ShiftWraps, "{to: e4m3}", 0x1b80_0000, 0, 0x00, 0x02),
    (Fault::SaturatesToNan, "{to: e4m3, overflow: saturate}", 0x4428_0000, 0, 0x7e, 0x7f),
    (Fault::TopBinadeLost, "{to: e4m3}", 0x43e0_0000, 0, 0x7e, 0x78),
    (Fault::NegativeZeroIsNan, "{to: e4m3fnuz, rule: rne}", 0xb3d6_bf95, 0, 0x00, 0x80),
    (Fault::DoubleRounding, "{to: e4m3, rule: rne}", 0x3f88_0001, 0, 0x39, 0x38),
    (Fault::TininessFromResult, "{to: fp16, rule: rne}", 0xb87f_e000, 0, 0x8400, 0x8400),
    (Fault::ExponentWraps, "{to: fp16, rule: rne}", 0xb4d0_0000, 0, 0x8006, 0xe680),
    (Fault::OverflowIgnoresDirection, "{from: bf16, to: e4m3, rule: rtz}", 0x43f0, 0, 0x7e, 0x7f),
    (Fault::SumRoundedToNearest, "{to: fp16}", 0xb880_0000, 0x1fff, 0x8400, 0x8401),
    (Fault::SignedFloor, "{to: e4m3, bits: 16}", 0xba80_0000, 0x7fff, 0x80, 0x81),
    (Fault::CompareThenCast, "{to: bf16}", 0x8000_ffff, 0, 0x8000, 0x8001),
];

#[test]
fn each_fault_gives_the_result_in_its_report() {
    assert!(REPORTS.iter().map(|report| &report.0).eq(Fault::ALL));
    for &(fault, yaml, x, r, right, wrong) in REPORTS {
        let sound = design(&spec(yaml))(x.into(), r.into());
        let faulty = FaultyConverter::variants(&spec(yaml), fault)[0].convert(x, r);
        assert_eq!((sound.y, faulty.y), (right.into(), wrong.into()), "{fault}");
        if right == wrong {
            assert_eq!((sound.flags.bits(), faulty.flags), (0x03, Flags::INEXACT));
        }
    }
}

#[test]
fn each_fault_is_named_and_no_other_is() {
    for &(fault, yaml, ..) in REPORTS {
        let spec = spec(yaml);
        let faulty = &FaultyConverter::variants(&spec, fault)[0];
        let verdict = judge(&spec, &run(&spec, 3000, |x, r| faulty.convert(x, r)));
        let causes = verdict.diagnosis.unwrap_or_else(|| panic!("not exposed: {fault}")).causes;
        let named: Vec<_> = causes.iter().flat_map(|cause| cause.faults.clone()).collect();
        assert_eq!(named, [fault], "{causes:#?}");
    }
}

/// As a real unit has them: cvfpu's `fpnew_cast_multi`.
#[test]
fn two_faults_are_named_together() {
    let spec = spec("{to: fp16, rule: rup, tininess: after}");
    let faults = [Fault::InfinityOverflows, Fault::TininessFromResult];
    let [first, second] = faults.map(|fault| FaultyConverter::variants(&spec, fault).remove(0));
    let both = |x: Word, r: Word| match f32::from_bits(x.low_u32()).is_infinite() {
        true => first.convert(x, r),
        false => second.convert(x, r),
    };
    let mut log = run(&spec, 3000, both);
    for x in [0xff80_0000u32, 0x387f_c001].map(Word::from) {
        log.push(Vector::new(x, Word::ZERO, both(x, Word::ZERO)));
    }
    let causes = judge(&spec, &log).diagnosis.unwrap().causes;
    assert_eq!(causes.iter().map(|cause| &cause.faults[..]).collect::<Vec<_>>(), [faults]);
}

#[test]
fn every_variant_gives_a_code_for_every_kind_of_spec() {
    let specs = [
        "{to: binary8p1ue, bits: 256, flush: both}",
        "{to: binary3p2sf, from: fp16, rule: rup, overflow: saturate}",
        "{to: binary8p8uf, rule: sr-equal, bits: 1, relu: true}",
        "{to: e5m2fnuz, from: bf16, rule: sr-c, align: source, overflow: propagate, nan: 0x01}",
        "{to: bf16, from: fp16, tininess: after}",
        "{to: {exponent-bits: 9, fraction-bits: 22}, rule: rna}",
        "{to: {exponent-bits: 16, fraction-bits: 2, specials: nan-only}, overflow: saturate}",
        "{to: {exponent-bits: 2, fraction-bits: 1, bias: -100, specials: none}, rule: sr-compare}",
        "{to: e3m2, lane-bits: 8, lanes: ['r[3:0]', 'r[0:3]']}",
    ];
    for spec in specs.map(spec) {
        let vectors = run(&spec, 150, design(&spec));
        for faulty in Fault::ALL.iter().flat_map(|&fault| FaultyConverter::variants(&spec, fault)) {
            let ones =
                vectors.iter().fold(Word::ZERO, |all, it| all | faulty.convert(it.x, it.r).y);
            assert!(ones.bit_len() <= spec.y_bits(), "{faulty:?}");
        }
    }
}
