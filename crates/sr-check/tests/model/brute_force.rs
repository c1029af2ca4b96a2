//! Every pair (x, R) for the 16-bit sources, with no lemma to lean on.

use rayon::prelude::*;
use sr_hw::Converter;
use sr_ref::Reference;
use sr_spec::{Class, Spec, Word};

use crate::specs::{spec, under_every_option};

/// Each pair of formats that narrows, and three whose targets need the normalizer or have no sign.
const PAIRS: [&str; 14] = [
    "from: fp16, to: bf16",
    "from: fp16, to: e5m2",
    "from: fp16, to: e4m3",
    "from: fp16, to: e3m2",
    "from: fp16, to: e2m3",
    "from: fp16, to: e2m1",
    "from: bf16, to: e5m2",
    "from: bf16, to: e4m3",
    "from: bf16, to: e3m2",
    "from: bf16, to: e2m3",
    "from: bf16, to: e2m1",
    "from: fp16, to: e5m2fnuz",
    "from: bf16, to: binary8p1ue",
    "from: fp16, to: binary6p3uf",
];

/// The datapath's results and flags for every input, at one word.
fn at_word(converter: &Converter, inputs: &[u32], word: u32) -> (Vec<u32>, Vec<u8>) {
    let words = vec![word; if converter.spec().bits() > 0 { inputs.len() } else { 0 }];
    let (mut y, mut flags) = (vec![0; inputs.len()], vec![0; inputs.len()]);
    converter.convert_slice(inputs, &words, &mut y, Some(&mut flags)).unwrap();
    (y, flags)
}

fn assert_every_pair_matches(spec: &Spec) {
    let (converter, reference) = (Converter::new(spec), Reference::new(spec));
    let inputs: Vec<u32> = (0..1 << 16).collect();
    let results: Vec<_> =
        (0..1 << spec.bits()).map(|word| at_word(&converter, &inputs, word)).collect();
    for x in inputs {
        let response = reference.response(x);
        for (word, (y, flags)) in (0u32..).zip(&results) {
            let expected = response.at(word.into());
            let found = (y[x as usize], flags[x as usize]);
            assert_eq!(
                found,
                (expected.y.low_u32(), expected.flags.bits()),
                "{spec} x = {x:#x} r = {word:#x}"
            );
        }
    }
}

#[test]
#[ignore = "slow: every input and word of 7,168 specs"]
fn long_run_every_pair_matches_under_every_rule_and_option() {
    let bases = PAIRS
        .iter()
        .zip([1, 2, 3, 4].iter().cycle())
        .map(|(pair, bits)| format!("{pair}, bits: {bits}"));
    let specs: Vec<_> = bases.flat_map(|base| under_every_option(&base)).collect();
    assert_eq!(specs.len(), 14 * 512);
    specs.par_iter().for_each(assert_every_pair_matches);
}

#[test]
fn every_pair_matches_under_a_sample_of_the_rules_and_options() {
    let specs = PAIRS.iter().flat_map(|pair| under_every_option(&format!("{pair}, bits: 3")));
    // The step is prime, so each pair of formats gets other options.
    let sample: Vec<_> = specs.step_by(37).collect();
    sample.par_iter().for_each(assert_every_pair_matches);
}

/// A positive input within the target's range, its neighbours found by search, and how many words
/// the datapath sends to the upper one.
struct Count {
    x: u32,
    lo: u32,
    /// Definition 5's q. Every operation that gives it is exact in binary64.
    ideal: f64,
    /// The share of words that gave the upper neighbour.
    share: f64,
}

fn counts(spec: &Spec) -> Vec<Count> {
    let (source, target, converter) = (spec.source(), spec.target(), Converter::new(spec));
    let values: Vec<f64> = (0..=target.max_code()).map(|code| target.decode(code)).collect();
    let inputs: Vec<u32> =
        (0..=source.max_code()).filter(|&x| source.decode(x) < values[values.len() - 1]).collect();
    let count = |&x: &u32| {
        let lo = values.partition_point(|&value| value <= source.decode(x)) - 1;
        Count {
            x,
            lo: lo as u32,
            ideal: (source.decode(x) - values[lo]) / (values[lo + 1] - values[lo]),
            share: 0.0,
        }
    };
    let mut counts: Vec<_> = inputs.iter().map(count).collect();
    let share_of_one = 0.5f64.powi(spec.bits() as i32);
    for word in 0..1 << spec.bits() {
        for (count, y) in counts.iter_mut().zip(at_word(&converter, &inputs, word).0) {
            assert!(
                y == count.lo || y == count.lo + 1,
                "{spec}: {:#x} went to no neighbour",
                count.x
            );
            count.share += f64::from(y - count.lo) * share_of_one;
        }
    }
    counts
}

#[test]
fn the_words_that_round_away_number_exactly_q_r() {
    PAIRS.par_iter().for_each(|pair| {
        for bits in 1..=5 {
            let words = f64::from(1 << bits);
            let rules: [(&str, &dyn Fn(f64) -> f64); 5] = [
                ("sr", &|q| (q * words).floor() / words),
                ("sr-compare", &|q| (q * words).floor() / words),
                ("sr-b", &|q| (q * words).round() / words),
                ("sr-c", &|q| (q * words).round_ties_even() / words),
                ("sr-equal", &|q| if q > 0.0 { 0.5 } else { 0.0 }),
            ];
            for (rule, q_r) in rules {
                let spec = spec(&format!("{pair}, bits: {bits}, rule: {rule}"));
                for count in counts(&spec) {
                    assert_eq!(count.share, q_r(count.ideal), "{spec} x = {:#x}", count.x);
                }
            }
        }
    });
}

#[test]
fn long_run_exact_bits_give_ideal_sr_for_every_normal_result() {
    PAIRS.par_iter().for_each(|pair| {
        let spec = spec(&format!("{pair}, bits: exact"));
        let normal: Vec<_> = counts(&spec)
            .into_iter()
            .filter(|count| spec.target().classify(count.lo) == Class::Normal)
            .collect();
        assert!(normal.len() > 100);
        for count in normal {
            assert_eq!(count.share, count.ideal, "{spec} x = {:#x}", count.x);
        }
    });
}

/// The pairs for which `full` is small enough to count every word: 3, 8, 15 and 8 bits.
#[test]
fn full_bits_give_ideal_sr_for_every_input_and_one_fewer_does_not() {
    ["bf16", "e5m2", "e4m3", "e5m2fnuz"].par_iter().for_each(|target| {
        let full = spec(&format!("from: fp16, to: {target}, bits: full"));
        assert!(counts(&full).iter().all(|count| count.share == count.ideal), "{full}");
        let fewer = full.with("bits", &(full.bits() - 1).to_string()).unwrap();
        assert!(counts(&fewer).iter().any(|count| count.share != count.ideal), "{fewer}");
    });
}

/// Where there are too many words to count, the datapath must turn exactly at (1 − q)·2^r.
#[test]
fn full_bits_turn_at_the_ideal_threshold_for_every_pair() {
    PAIRS.par_iter().for_each(|pair| {
        let full = spec(&format!("{pair}, bits: full"));
        let converter = Converter::new(&full);
        for count in counts(&full.with("bits", "1").unwrap()) {
            let away = count.ideal * 2f64.powi(full.bits() as i32);
            assert_eq!(away.fract(), 0.0, "{full} x = {:#x}", count.x);
            let zeros = (away.log2() as u32).saturating_sub(40);
            let last_toward = Word::ones(full.bits())
                - (Word::from((away / 2f64.powi(zeros as i32)) as u64) << zeros);
            assert_eq!(converter.convert(count.x, last_toward).unwrap().y, count.lo.into());
            if away > 0.0 {
                assert_eq!(
                    converter.convert(count.x, last_toward + Word::ONE).unwrap().y,
                    (count.lo + 1).into()
                );
            }
        }
    });
}
