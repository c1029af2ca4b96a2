//! Counts, classes, options and errors of the comparer.

use sr_check::{
    compare::{Comparer, Error, Mismatch, Options},
    diagnose::Class,
};
use sr_spec::{Flags, Profile, Word};
use sr_vectors::Record;

use crate::logs::{design, judge, judge_text, run, spec, text};

const E4M3: &str = "{to: e4m3, bits: 16}";

#[test]
fn one_wrong_bit_is_found_wherever_it_stands() {
    let spec = spec(E4M3);
    let right = run(&spec, 9000, design(&spec));
    assert!(judge(&spec, &right).passed());
    for (index, bit) in [0, 1, 4095, 4096, 4097, 8999].into_iter().zip(0..) {
        let (mut wrong_y, mut wrong_flags) = (right.clone(), right.clone());
        wrong_y[index].y = wrong_y[index].y ^ (Word::ONE << (7 - bit));
        wrong_flags[index].flags ^= Flags::from_bits_retain(1 << (bit % 5));
        for log in [wrong_y, wrong_flags] {
            let verdict = judge(&spec, &log);
            assert_eq!((verdict.passed(), verdict.vectors, verdict.mismatches), (false, 9000, 1));
            assert_eq!(verdict.first.unwrap().record.line, index as u64 + 1);
        }
    }
}

#[test]
fn blocks_and_single_records_give_one_verdict() {
    let spec = spec(E4M3);
    let log = run(&spec, 9000, design(&spec.with("flush", "both").unwrap()));
    let mut comparer = Comparer::new(&spec, Options::default());
    for (&vector, line) in log.iter().zip(1..) {
        comparer.push(&Record::new(line, vector)).unwrap();
    }
    let verdict = comparer.finish().unwrap();
    assert!(verdict.mismatches > 1000);
    assert_eq!(verdict.to_string(), judge(&spec, &log).to_string());
}

#[test]
fn each_wrong_vector_has_its_class() {
    let cases = [
        ("3f800000 0000 xx 00", Class::Unknown),
        ("3f800000 0000 38 zz", Class::Unknown),
        // X reads as 0, which is the right result here.
        ("00000000 0000 xx 00", Class::Unknown),
        ("7fc00000 0000 55 00", Class::Nan),
        ("ff800000 0000 55 00", Class::Infinity),
        ("80000000 0000 55 00", Class::Zero),
        ("43e00001 0000 55 00", Class::Overflow),
        ("43e00000 0000 55 00", Class::Exact),
        ("3affffff 0000 55 00", Class::Underflow),
        ("00000001 0000 55 00", Class::Underflow),
        ("3b000000 0000 55 00", Class::Subnormal),
        ("3c7fffff 0000 55 00", Class::Subnormal),
        ("3c800000 0000 55 00", Class::Exact),
        ("3ff00001 0000 55 00", Class::Carry),
        ("3fefffff 0000 55 00", Class::Normal),
        ("3f800000 0000 38 01", Class::FlagsOnly),
    ];
    for (line, class) in cases {
        let verdict = judge_text(&spec(E4M3), Options::default(), line).unwrap();
        assert_eq!(verdict.classes[0].class, class, "{line}");
    }
}

#[test]
fn the_simplest_has_the_fewest_fraction_bits_and_no_sign() {
    let log =
        "3f812345 0000 55 01\nbf880000 0000 55 01\n3f880000 0000 55 01\n40080000 0000 55 01\n";
    let verdict = judge_text(&spec(E4M3), Options::default(), log).unwrap();
    assert_eq!((verdict.classes[0].count, verdict.classes[0].simplest.record.line), (4, 3));
}

#[test]
fn any_nan_overlooks_only_a_nan_for_a_nan_in_the_same_lane() {
    let spec = Profile::named("blackwell-fp16x2").unwrap().spec().clone();
    let passes = |options, y: &str| {
        judge_text(&spec, options, &format!("7fc000003f800000 00000000 {y}\n")).unwrap().passed()
    };
    let any_nan = Options::default().any_nan(true);
    assert!(passes(any_nan, "fd013c00"));
    assert!(!passes(Options::default(), "fd013c00"));
    assert!(!passes(any_nan, "fd013c01"));
    assert!(!passes(any_nan, "7c003c00"));
    assert!(!passes(any_nan, "7e007e00"));
}

#[test]
fn any_nan_overlooks_neither_padding_nor_flags() {
    let spec = spec("{to: e5m2, rule: rne, lane-bits: 12}");
    let passes = |line| judge_text(&spec, Options::default().any_nan(true), line).unwrap().passed();
    assert!(passes("7fc00000 0fd 00\n"));
    assert!(!passes("7fc00000 1fd 00\n"));
    assert!(!passes("7fc00000 0fd 10\n"));
}

#[test]
fn no_flags_overlooks_flags_and_says_so() {
    let (spec, options) = (spec(E4M3), Options::default().no_flags(true));
    let mut log = run(&spec, 500, design(&spec));
    log.iter_mut().for_each(|vector| vector.flags = Flags::OVERFLOW);
    let verdict =
        judge_text(&spec, options, &(text(&spec, &log) + "00000000 0000 00 xx\n")).unwrap();
    assert!(verdict.passed() && !verdict.flags_checked());
    assert!(verdict.to_string().contains("flags were not checked"));
}

#[test]
fn a_mismatch_shows_the_lowest_wrong_lane() {
    let spec = Profile::named("blackwell-e4m3x4").unwrap().spec().clone();
    let mut vector = run(&spec, 1, design(&spec))[0];
    vector.y = vector.y ^ 0x0101_0000u32.into();
    let mismatch = Mismatch::new(&spec, &Record::new(0, vector)).unwrap();
    assert_eq!(mismatch.lane, Some(2));
    assert_eq!(mismatch.to_string().matches("unpack").count(), 1);
}

#[test]
fn fewer_vectors_than_promised_fail() {
    let spec = spec(E4M3);
    let passes = |promised| {
        let mut comparer = Comparer::new(&spec, Options::default());
        comparer.promise(promised);
        comparer.push(&Record::new(1, Default::default())).unwrap();
        comparer.finish().unwrap().passed()
    };
    assert_eq!([passes(1), passes(2)], [true, false]);
}

#[test]
fn records_that_do_not_fit_are_errors() {
    let new = || Comparer::new(&spec(E4M3), Options::default());
    let good = Record::new(1, Default::default());
    assert!(matches!(new().finish(), Err(Error::Empty)));
    assert!(matches!(new().push(&Record { r: None, ..good }), Err(Error::NoRandomWord { .. })));
    assert!(matches!(new().push(&Record { y: 0x100u32.into(), ..good }), Err(Error::Width { .. })));

    let mut comparer = new();
    comparer.push(&good).unwrap();
    let error = comparer.push(&Record { line: 2, flags: None, ..good });
    assert!(matches!(error, Err(Error::SomeFlags { with: 1, without: 2 })));
}
