//! The statistical check and the estimate of r, with fixed seeds.

use std::{iter, ops::Range};

use sr_check::{
    identify::{Estimate, estimate},
    log::{Error, Log},
    statistics::{self, FALSE_ALARM, Finding, Verdict},
};
use sr_hw::Converter;
use sr_spec::{Profile, Spec, Word};
use sr_vectors::Vector;
use vecgen::suite::{Request, Suite};

use crate::{
    Dice, RESULTS,
    hidden_faults::{results_of, run_of},
    log, spec, vectors,
};

const E4M3: &str = "{to: e4m3, bits: 16}";
/// At ν = ½, ¼, 0.3, 0.7 and 1/1024, then an exact input.
const INPUTS: [u32; 6] =
    [0x3f88_0000, 0x3f84_0000, 0x3f84_cccd, 0xbf8b_3333, 0x3f80_0400, 0x3f80_0000];

/// Each of `inputs` in all lanes, `repeats` times in a row, with operands from `generator`.
fn run(spec: &Spec, inputs: &[u32], repeats: usize, mut generator: impl FnMut() -> Word) -> Log {
    let converter = Converter::new(spec);
    let lanes =
        |x| (0..spec.lane_count()).fold(Word::ZERO, |all, i| spec.with_lane_input(all, i, x));
    let inputs = inputs.iter().flat_map(|&x| iter::repeat_n(lanes(x), repeats));
    let convert = |x| Vector::new(x, 0u32, converter.convert(x, generator()).unwrap());
    log(inputs.map(convert), RESULTS)
}

fn fair_run(spec: &Spec, inputs: &[u32], repeats: usize, seed: u64) -> Log {
    let mut dice = Dice::new(seed);
    run(spec, inputs, repeats, || dice.word(spec.r_bits()))
}

fn check(log: &Log, spec: &Spec) -> Verdict {
    statistics::check(log, spec, FALSE_ALARM).unwrap()
}

fn profile(name: &str) -> &'static Spec {
    Profile::named(name).unwrap().spec()
}

/// The bits of a maximal 32-bit LFSR, newest lowest, as a 64-bit window.
struct Lfsr(u64);

impl Lfsr {
    fn step(&mut self, steps: u32) -> u64 {
        for _ in 0..steps {
            self.0 = (self.0 << 1) | u64::from((self.0 & 0x8020_0003).count_ones() & 1);
        }
        self.0
    }
}

fn assert_always_passes(spec: &Spec, seeds: Range<u64>) {
    for seed in seeds {
        let verdict = check(&fair_run(spec, &INPUTS, 1000, seed), spec);
        assert!(verdict.passed, "seed {seed}: {verdict}");
    }
}

#[test]
fn long_run_a_right_converter_passes_a_thousand_runs() {
    assert_always_passes(&spec(E4M3), 0..1000);
}

#[test]
#[ignore = "needs a few seconds"]
fn long_run_lanes_that_share_bits_by_design_pass_two_hundred_runs() {
    assert_always_passes(profile("blackwell-e4m3x4"), 0..200);
}

#[test]
fn lanes_are_held_to_the_wiring_of_the_spec() {
    let same = spec("{to: e4m3, lanes: ['r[15:0]', 'r[15:0]']}");
    let apart = spec("{to: e4m3, lanes: ['r[15:0]', 'r[31:16]']}");
    for spec in [&same, &apart, profile("blackwell-e5m2x4")] {
        assert!(check(&fair_run(spec, &INPUTS, 3000, 1), spec).passed, "{spec}");
    }
    for (actual, claimed, is_too_often) in [(&same, &apart, true), (&apart, &same, false)] {
        let findings = check(&fair_run(actual, &INPUTS, 1000, 1), claimed).findings;
        let [Finding::Correlation { lanes: Some([0, 1]), lag: 0, agree, .. }] = findings[..] else {
            panic!("{findings:?}");
        };
        assert_eq!(agree, is_too_often);
    }
}

/// A rate of 10^−6 cannot be measured, but the same sums serve every rate.
#[test]
fn false_alarms_come_no_more_often_than_the_rate() {
    let spec = spec(E4M3);
    let fails = |&seed: &u64| {
        !statistics::check(&fair_run(&spec, &INPUTS, 400, seed), &spec, 0.2).unwrap().passed
    };
    let alarms = (0..300).filter(fails).count();
    assert!((1..=60).contains(&alarms), "{alarms} of 300");
}

#[test]
fn nearest_rounding_and_too_few_bits_fail() {
    for actual in ["{to: e4m3, rule: rne}", "{to: e4m3, bits: 3}", "{to: e4m3, rule: sr-equal}"] {
        for seed in 0..20 {
            let verdict = check(&fair_run(&spec(actual), &INPUTS, 5000, seed), &spec(E4M3));
            assert!(matches!(verdict.findings[..], [Finding::Frequency { .. }, ..]), "{actual}");
        }
    }
}

#[test]
fn a_bias_shows_in_inputs_that_never_repeat() {
    let mut dice = Dice::new(5);
    let inputs: Vec<u32> = (0..5000).map(|_| 0x3f80_0000 + dice.below(1 << 23)).collect();
    for (actual, passes) in
        [(E4M3, true), ("{to: e4m3, bits: 3}", false), ("{to: e4m3, rule: rne}", false)]
    {
        assert_eq!(check(&fair_run(&spec(actual), &inputs, 1, 6), &spec(E4M3)).passed, passes);
    }
}

#[test]
fn lanes_that_share_a_shifted_lfsr_stream_fail() {
    let spec = profile("blackwell-bf16x2");
    let inputs = [0x3f80_8000, 0x3f80_4000, 0x3f80_5555];
    // The steps that the LFSR takes a line, how far behind lane 1 taps it, and the lag that shows.
    for (steps, behind, shown) in [(16, 16, 1), (16, 48, 3), (32, 1, 0), (1, 16, 16)] {
        let mut lfsr = Lfsr(0x1234_5678_9abc_def1);
        let log = run(spec, &inputs, 4000, || {
            let window = lfsr.step(steps);
            Word::from((window & 0xffff) | ((window >> behind & 0xffff) << 16))
        });
        let verdict = check(&log, spec);
        let is_shown = |it: &Finding| matches!(it, Finding::Correlation { lanes: Some([0, 1]), lag, .. } if *lag == shown);
        assert!(verdict.findings.iter().any(is_shown), "{steps}, {behind}: {verdict}");
    }
}

#[test]
fn an_lfsr_fails_only_if_its_words_overlap() {
    let spec = spec(E4M3);
    let verdict = |steps| {
        let mut lfsr = Lfsr(0x1234_5678_9abc_def1);
        check(&run(&spec, &INPUTS, 4000, || Word::from(lfsr.step(steps) & 0xffff)), &spec)
    };
    assert!(verdict(16).passed);
    assert!(matches!(verdict(1).findings[0], Finding::Correlation { lanes: None, lag: 1, .. }));
}

#[test]
fn one_impossible_line_fails_however_short_the_log() {
    // No neighbour, and an exact input that moved.
    for (x, y) in [(0x3f88_0000u32, 0x3au32), (0x3f80_0000, 0x39)] {
        let line = Vector { x: x.into(), y: y.into(), ..Vector::default() };
        let verdict = check(&log([line], RESULTS), &spec(E4M3));
        assert!(matches!(verdict.findings[..], [Finding::Result { line: 1, .. }]), "{verdict}");
    }
}

#[test]
fn a_short_log_is_no_pass_and_the_length_advised_is_enough() {
    let spec = spec(E4M3);
    let attempt = |inputs: &[u32], repeats| {
        statistics::check(&fair_run(&spec, inputs, repeats, 2), &spec, FALSE_ALARM)
    };
    let Err(Error::TooShort { lines: 60, needed: Some(needed) }) = attempt(&INPUTS, 10) else {
        panic!("60 lines were judged");
    };
    assert!(attempt(&INPUTS, needed.div_ceil(6) as usize).unwrap().passed);
    assert!(attempt(&INPUTS, needed as usize / 8).is_err());
    assert!(matches!(attempt(&[0x3f80_0000], 50_000), Err(Error::TooShort { needed: None, .. })));
}

#[test]
fn a_pass_says_how_few_bits_would_have_passed() {
    let verdict = check(&fair_run(&spec(E4M3), &INPUTS[..2], 5000, 0), &spec(E4M3));
    assert_eq!((verdict.passed, verdict.least_bits), (true, Some(2)));
}

fn estimated(hidden: &Spec, repeats: u64) -> Estimate {
    // Millions of lines take too long one record at a time.
    let log = if repeats > 2000 {
        results_of(&run_of(hidden, repeats, 7))
    } else {
        log(vectors(hidden, Request::new(Suite::Probe).repeat(repeats).seed(7)), RESULTS)
    };
    let answer = estimate(&log, hidden.target(), None, FALSE_ALARM).unwrap();
    answer.clone().fit().unwrap_or_else(|| panic!("{hidden}\n{answer}"))
}

fn assert_r_is_recovered(widths: impl Iterator<Item = u32>) {
    for (bits, target) in widths.zip(["e4m3", "bf16", "fp16", "e2m1"].into_iter().cycle()) {
        let hidden = spec(&format!("{{to: {target}, bits: {bits}}}"));
        let found = estimated(&hidden, (60 << bits).max(2000));
        assert_eq!((found.least_bits, found.most_bits), (bits, Some(bits)), "{found}");
        assert_eq!((&found.spec, found.repeats_to_narrow), (&hidden, None));
        assert_eq!(found.findings, []);
    }
}

#[test]
fn long_run_r_is_recovered_up_to_seven() {
    assert_r_is_recovered(1..=7);
}

#[test]
#[ignore = "needs 20 million lines"]
fn long_run_r_is_recovered_up_to_twelve() {
    assert_r_is_recovered(8..=12);
}

#[test]
fn the_other_keys_are_recovered_too() {
    for keys in [
        "to: e5m2, bits: 4, rule: sr-b, overflow: propagate, nan: 0x7f, align: source",
        "to: e4m3, bits: 3, rule: sr-c, overflow: saturate, flush: outputs, relu: true",
        "to: e5m2, from: fp16, bits: 5, flush: inputs, nan: signed",
        "to: bf16, lanes: ['r[2:0]', 'r[5:3]']",
        "to: fp16, rule: rna",
    ] {
        let hidden = spec(&format!("{{{keys}}}"));
        assert_eq!(estimated(&hidden, 2000).spec, hidden);
    }
}

#[test]
#[ignore = "needs a few seconds"]
fn long_run_an_open_range_holds_r_and_the_samples_advised_narrow_it() {
    let hidden = spec(E4M3);
    let first = estimated(&hidden, 1500);
    assert!(first.least_bits <= 16 && first.most_bits.is_none(), "{first}");
    let second = estimated(&hidden, first.repeats_to_narrow.unwrap());
    assert!((first.least_bits + 1..=16).contains(&second.least_bits), "{first}{second}");
}

#[test]
fn a_biased_generator_fits_no_spec() {
    let (spec, mut dice) = (spec(E4M3), Dice::new(0));
    let log = run(&spec, &INPUTS, 5000, || dice.word(16).max(dice.word(16)));
    assert!(estimate(&log, spec.target(), None, FALSE_ALARM).unwrap().fit().is_none());
}

/// Over these lengths, `sr` with one bit more goes from fitting as well as `sr-b` to being ruled out.
#[test]
fn a_near_rival_raises_no_false_alarm() {
    let hidden = spec("{to: e4m3, bits: 4, rule: sr-b}");
    // At ν = ½, and just below 1/16.
    let inputs = [&[0x3f88_0000; 8][..], &[0x3f80_ffff]].concat();
    for repeats in (600..2400).step_by(60) {
        let log = fair_run(&hidden, &inputs, repeats, repeats as u64);
        let answer = estimate(&log, hidden.target(), None, FALSE_ALARM).unwrap();
        let found = answer.clone().fit().unwrap_or_else(|| panic!("{answer}"));
        assert!(found.least_bits <= 4 && found.most_bits.is_none_or(|most| most >= 4), "{found}");
    }
}

#[test]
fn the_estimate_reports_correlated_draws() {
    let (spec, mut lfsr) = (spec(E4M3), Lfsr(0x1234_5678_9abc_def1));
    let log = run(&spec, &INPUTS, 4000, || Word::from(lfsr.step(1) & 0xffff));
    let found = estimate(&log, spec.target(), None, FALSE_ALARM).unwrap().fit().unwrap();
    assert!(matches!(found.findings[0], Finding::Correlation { lag: 1, .. }), "{found}");
}

/// A word and its reverse are far from independent when both must be nearly all ones.
#[test]
#[ignore = "needs 4 million lines"]
fn long_run_the_estimate_credits_lanes_that_share_bits_by_design() {
    let spec = profile("blackwell-e4m3x4");
    let (converter, mut dice) = (Converter::new(spec), Dice::new(0));
    let x = |input| (0..4).fold(Word::ZERO, |x, lane| spec.with_lane_input(x, lane, input));
    // Enough at ν = 1/32 to judge by, then many at ν = 1/1024.
    let inputs =
        iter::repeat_n(x(0x3f80_8000), 2000).chain(iter::repeat_n(x(0x3f80_0400), 4_000_000));
    let convert = |x| Vector::new(x, 0u32, converter.convert(x, dice.word(32)).unwrap());
    let log = log(inputs.map(convert), RESULTS);
    let found = estimate(&log, spec.target(), None, FALSE_ALARM).unwrap().fit().unwrap();
    assert_eq!((&found.spec, &found.findings[..]), (spec, &[][..]));
}
