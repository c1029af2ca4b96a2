//! The diagnosis of a log that is too long to keep.

use sr_check::{
    compare::{Comparer, Options},
    diagnose::Diagnosis,
};
use sr_spec::{Batch, Spec};
use sr_vectors::Logged;

/// Lines of a design that saturates. The first is right under `overflow: ieee` too.
const IN_RANGE: (u32, u8) = (0x3f80_0000, 0x38);
const TOO_LARGE: (u32, u8) = (0x4480_0000, 0x7e);
const INFINITE: (u32, u8) = (0xff80_0000, 0xfe);

/// Diagnoses a log whose copy is full after so many lines.
fn diagnose(log: &[(u32, u8)], lines_kept: u64) -> Diagnosis {
    let spec: Spec = "{to: e4m3, rule: rne}".parse().unwrap();
    let mut comparer = Comparer::new(&spec, Options::default());
    comparer.keep_at_most(6 * (lines_kept - 1));
    for &(x, y) in log {
        let mut batch = Batch::new(&spec.signature(), 1);
        (batch.columns_mut()[0][0], batch.columns_mut()[1][0]) = (x, y.into());
        comparer.take(&Logged::new(batch, 1).without(&[2])).unwrap();
    }
    comparer.finish().unwrap().diagnosis.unwrap()
}

#[test]
fn lines_past_a_full_copy_still_refute_guesses() {
    let names = |log: &[(u32, u8)], value: &str| {
        diagnose(log, 2).causes.iter().any(|cause| cause.description.contains(value))
    };
    assert!(names(&[IN_RANGE, TOO_LARGE, IN_RANGE], "propagate"));
    assert!(!names(&[IN_RANGE, TOO_LARGE, INFINITE], "propagate"));
    assert!(names(&[IN_RANGE, TOO_LARGE, INFINITE], "saturate"));
}

#[test]
fn lines_past_a_full_copy_are_counted_and_still_refute_deviations() {
    let mut log: Vec<_> = (0..20).map(|step| (0x4480_0000 + (step << 22), 0x55)).collect();
    log.extend([IN_RANGE, (0x4480_0001, 0x55)]);
    let counts = |log: &[(u32, u8)]| {
        let summary = diagnose(log, 21).account.unwrap();
        (
            summary.exceptions.iter().map(|deviation| deviation.count).collect::<Vec<_>>(),
            summary.unexplained,
        )
    };
    assert_eq!(counts(&log), (vec![21], 0));
    log.push((0x4480_0002, 0x54));
    assert_eq!(counts(&log), (vec![], 22));
}

#[test]
fn no_cause_is_named_once_right_lines_are_gone() {
    let diagnosis = diagnose(&[IN_RANGE, IN_RANGE, TOO_LARGE], 2);
    assert!(diagnosis.causes.is_empty());
    assert_eq!(diagnosis.account.unwrap().unexplained, 1);
    assert!(diagnosis.unfinished.unwrap().contains("save the log to a file"));
}
