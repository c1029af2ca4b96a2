//! The search for a cause.

use sr_check::{
    compare::{Comparer, Options},
    diagnose::Cause,
};
use sr_spec::{Flags, Outcome, Profile, Spec, Word};
use sr_vectors::{Layout, Reader, Vector};

use crate::logs::{design, judge, judge_text, run, spec, text};

const E4M3: &str = "{to: e4m3, bits: 16}";

fn causes(spec: &Spec, log: &[Vector]) -> Vec<Cause> {
    let diagnosis = judge(spec, log).diagnosis.expect("the log should be wrong");
    assert_eq!(diagnosis.unfinished, None);
    diagnosis.causes
}

fn descriptions(spec: &Spec, design: impl Fn(Word, Word) -> Outcome) -> Vec<String> {
    causes(spec, &run(spec, 2000, design)).into_iter().map(|cause| cause.description).collect()
}

#[test]
fn the_smallest_change_of_spec_is_named() {
    let changes: &[&[(&str, &str)]] = &[
        &[("to", "e4m3")],
        &[("rule", "sr-b")],
        &[("rule", "sr-c")],
        &[("rule", "sr-equal")],
        &[("rule", "rne")],
        &[("overflow", "saturate")],
        &[("overflow", "propagate")],
        &[("nan", "payload")],
        &[("nan", "0xfd")],
        &[("flush", "outputs")],
        &[("flush", "both")],
        &[("align", "source")],
        &[("tininess", "after")],
        &[("relu", "true")],
        &[("overflow", "saturate"), ("flush", "outputs")],
        &[("rule", "sr-b"), ("overflow", "propagate"), ("nan", "signed"), ("relu", "true")],
    ];
    let spec = spec("{to: e5m2, bits: 3}");
    for keys in changes {
        let hidden =
            keys.iter().fold(spec.clone(), |it, (key, value)| it.with(key, value).unwrap());
        let found = causes(&spec, &run(&spec, 2000, design(&hidden)));
        let specs: Vec<_> = found.iter().map(|cause| cause.spec.as_ref()).collect();
        assert_eq!(specs, [Some(&hidden)], "{keys:?}");
    }
}

#[test]
fn fewer_random_bits_are_named_with_a_spec_that_passes() {
    let blackwell = Profile::named("blackwell-e2m1x4").unwrap().spec().clone();
    for spec in [spec(E4M3), spec("{to: e2m1, bits: full}"), blackwell] {
        let (narrow, dropped) =
            (design(&spec.lane().with("bits", "12").unwrap()), spec.bits() - 12);
        let lane = |x, r, lane| {
            narrow(spec.lane_input(x, lane).into(), spec.lane_word(r, lane) >> dropped)
        };
        let log =
            run(&spec, 2000, |x, r| spec.pack((0..spec.lane_count()).map(|it| lane(x, r, it))));
        let cause = &causes(&spec, &log)[0];
        assert_eq!(cause.description, "the design uses only the top 12 random bits");
        assert!(judge(cause.spec.as_ref().unwrap(), &log).passed());
    }
}

#[test]
fn a_miswired_random_word_is_named() {
    type Rewire = fn(u16) -> u16;
    let cases: [(Rewire, &str); 6] = [
        (|r| r | 0x0020, "random bit 5 is stuck at 1"),
        (|r| r & 0xfdff, "random bit 9 is stuck at 0"),
        (|r| r ^ 0x0100, "random bit 8 is inverted"),
        (|r| r & 0xfcff | (r & 0x100) << 1 | (r & 0x200) >> 1, "random bits 8 and 9 are swapped"),
        (u16::reverse_bits, "the random word's bits are reversed"),
        (|r| r & 0x00ff, "the top 8 random bits are stuck at 0"),
    ];
    let (spec, right) = (spec(E4M3), design(&spec(E4M3)));
    for (rewire, cause) in cases {
        assert_eq!(
            descriptions(&spec, |x, r| right(x, rewire(r.low_u32() as u16).into())),
            [cause]
        );
    }
}

#[test]
fn causes_that_give_the_same_log_are_all_named() {
    let (spec, right) = (spec(E4M3), design(&spec(E4M3)));
    let verdict = judge(&spec, &run(&spec, 2000, |x, r| right(x, r ^ Word::ones(16))));
    let expected = "2 causes each explain the whole log; it cannot tell them apart:\n  \
                    - the design matches `rule: sr-compare`\n  - the random word is inverted\n";
    assert_eq!(verdict.diagnosis.unwrap().to_string(), expected);
}

#[test]
fn miswired_outputs_are_named() {
    let (spec, right) = (spec(E4M3), design(&spec(E4M3)));
    let stuck = |x, r| Outcome { y: right(x, r).y | 4u32.into(), ..right(x, r) };
    assert_eq!(descriptions(&spec, stuck), ["result bit 2 is stuck at 1"]);
    let silent = |x, r| Outcome { flags: right(x, r).flags - Flags::UNDERFLOW, ..right(x, r) };
    assert_eq!(descriptions(&spec, silent), ["the underflow flag is never raised"]);
}

#[test]
fn miswired_lanes_are_named() {
    let spec = Profile::named("blackwell-e4m3x4").unwrap().spec().clone();
    let right = design(&spec);
    let reversed = |x, r| Outcome { y: right(x, r).y.low_u32().swap_bytes().into(), ..right(x, r) };
    assert_eq!(descriptions(&spec, reversed), ["the lanes are in reverse order in the result"]);

    let cases = [
        ("r[15:0]; r[15:0]; r[31:16]; r[31:16]", "reversed in lane 1 and in lane 3"),
        ("r[15:0]; r[15:0]; r[15:0]; r[15:0]", "every lane uses the random word of lane 0"),
        ("r[15:0]; r[1:0] r[2:15]; r[31:16]; r[16:31]", "14 and 15 are swapped in lane 1's word"),
    ];
    for (lanes, cause) in cases {
        let found = descriptions(&spec, design(&spec.with("lanes", lanes).unwrap()));
        assert!(found.len() == 1 && found[0].ends_with(cause), "{found:?}");
    }
}

#[test]
fn a_change_of_spec_and_a_fault_are_named_together() {
    let (spec, other) = (spec(E4M3), design(&spec("{to: e4m3, bits: 16, nan: signed}")));
    let found = descriptions(&spec, |x, r| other(x, r.with_bit(7, false)));
    assert_eq!(found, ["the design matches `nan: signed`, and random bit 7 is stuck at 0"]);
}

#[test]
fn one_right_line_refutes_a_cause_from_anywhere_in_the_log() {
    let spec = spec(E4M3);
    let flushed = run(&spec, 40_000, design(&spec.with("flush", "outputs").unwrap()));
    let (x, r) = (Word::from(0x3b80_0000u32), Word::ZERO);
    let unflushed = Vector::new(x, r, design(&spec)(x, r));
    assert_eq!(causes(&spec, &flushed).len(), 1);
    for place in [0, 20_000, 40_000] {
        let mut log = flushed.clone();
        log.insert(place, unflushed);
        assert_eq!(causes(&spec, &log), []);
    }
}

#[test]
fn one_stray_bit_has_no_cause() {
    let spec = spec(E4M3);
    let right = run(&spec, 3000, design(&spec));
    for index in (0..3000).step_by(250) {
        let mut log = right.clone();
        log[index].y = log[index].y ^ Word::ONE;
        assert_eq!(causes(&spec, &log), [], "{:x?}", log[index]);
    }
}

#[test]
fn no_cause_explains_x_or_z() {
    let spec = spec(E4M3);
    let flushed = run(&spec, 500, design(&spec.with("flush", "outputs").unwrap()));
    let log = text(&spec, &flushed) + "00000000 0000 xx 00\n";
    let verdict = judge_text(&spec, Options::default(), &log).unwrap();
    assert_eq!(verdict.diagnosis.unwrap().causes, []);
}

#[test]
fn no_cause_is_named_if_the_file_has_lost_lines_since() {
    let spec = spec(E4M3);
    let log = run(&spec, 500, design(&spec.with("flush", "outputs").unwrap()));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text(&spec, &log)).unwrap();
    let mut comparer = Comparer::new(&spec, Options::default());
    comparer.reread_from(file.path());
    let reader = Reader::open(Some(file.path())).unwrap();
    comparer.read(&mut reader.records(Layout::results(&spec))).unwrap();

    std::fs::write(&file, text(&spec, &log[..499])).unwrap();
    let diagnosis = comparer.finish().unwrap().diagnosis.unwrap();
    assert!(diagnosis.causes.is_empty() && diagnosis.unfinished.is_some());
}
