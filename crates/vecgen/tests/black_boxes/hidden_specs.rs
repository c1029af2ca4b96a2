//! The probes and `identify` recover any spec.

use std::ops::Range;

use sr_check::identify::identify;
use sr_ref::Reference;
use sr_spec::{Align, Draft, Flush, Overflow, Profile, Rule, Spec, Tininess, Word};
use vecgen::suite::{Request, Suite};

use crate::{ALL, Dice, Shows, log, spec, vectors};

const TARGETS: &[&str] = &[
    "fp16",
    "bf16",
    "e5m2",
    "e4m3",
    "e3m2",
    "e2m3",
    "e2m1",
    "e4m3fnuz",
    "e5m2fnuz",
    "binary8p1se",
    "binary8p3sf",
    "binary8p4ue",
    "binary8p7se",
    "binary4p2uf",
    "{exponent-bits: 8, fraction-bits: 10}",
    "{exponent-bits: 4, fraction-bits: 3, bias: 13, specials: none}",
    "{exponent-bits: 3, fraction-bits: 2, bias: -4}",
];

/// Low bits, top bits, a run anywhere, two runs or any order, each perhaps reversed.
fn random_lane(dice: &mut Dice, bits: u32, width: u32) -> String {
    let mut all: Vec<u32> = (0..width).collect();
    let (bits, spare) = (bits as usize, width - bits);
    match dice.below(5) {
        0 => {}
        1 => all.rotate_left(spare as usize),
        2 => all.rotate_left(dice.below(spare + 1) as usize),
        3 => all[dice.below(bits as u32) as usize..].rotate_left(dice.below(spare + 1) as usize),
        _ => (1..width).for_each(|top| all.swap(top as usize, dice.below(top + 1) as usize)),
    }
    all.truncate(bits);
    if dice.below(4) > 0 {
        all.reverse();
    }
    all.iter().map(|bit| format!("r[{bit}] ")).collect()
}

pub fn random_spec(dice: &mut Dice) -> Spec {
    let mut draft = Draft::default();
    draft.set("to", dice.pick(TARGETS)).unwrap();
    draft.set("from", dice.pick(&["binary32", "binary32", "fp16", "bf16"])).unwrap();
    // Not every pair of formats narrows.
    let Some(formats) = draft.finish().ok().filter(Spec::narrows_a_float) else {
        return random_spec(dice);
    };
    let (target, exact, full) = (formats.target(), formats.exact_bits(), formats.full_bits());

    let flush = dice.pick(Flush::ALL);
    // Behind flushed inputs, the lowest bits of a short source take a probe for each pair of bits.
    let widest = if flush.inputs() && formats.source().width() == 16 { 32 } else { 64 };
    let any = 1 + dice.below(32);
    let bits = dice.pick(&[any, any, any, exact - 1, exact, exact + 1, full - 1]).clamp(1, widest);
    let width = dice.pick(&[bits, bits + 3, 32, 32, widest]).clamp(bits, widest);
    let lanes = (0..dice.pick(&[1, 1, 1, 1, 1, 2, 4])).map(|_| random_lane(dice, bits, width));
    let lanes = lanes.collect::<Vec<_>>().join(";");
    let code = format!("{:#x}", dice.word(target.width()));
    let rules = if dice.below(2) == 0 { &Rule::ALL[..4] } else { Rule::ALL };
    let keys = [
        ("rule", dice.pick(rules).name()),
        ("overflow", dice.pick(Overflow::ALL).name()),
        ("nan", dice.pick(&["canonical", "signed", "payload", &code])),
        ("flush", flush.name()),
        ("align", dice.pick(Align::ALL).name()),
        ("tininess", dice.pick(Tininess::ALL).name()),
        ("relu", dice.pick(&["false", "false", "true"])),
        ("operand-bits", &width.to_string()),
        ("lanes", &lanes),
    ];
    keys.into_iter().for_each(|(key, value)| draft.set(key, value).unwrap());
    draft.finish().unwrap()
}

/// Inputs that owe nothing to the probes. Each binade that the word can reach has its ends and
/// fractions with random tails of zeros or ones, so that ties and carries occur at every depth.
fn dense_inputs(spec: &Spec, dice: &mut Dice) -> Vec<u32> {
    let (source, target) = (spec.source(), spec.target());
    let reach = target.least_exponent() - spec.r_bits() as i32 - 2..=target.max_exponent() + 1;
    let (top, bits) = ((1 << source.exponent_bits()) - 1, source.fraction_bits());
    let is_wanted = |&field: &u32| {
        field <= 1 || field >= top - 1 || reach.contains(&(field as i32 - source.bias()))
    };
    let fields: Vec<u32> = (0..=top).filter(is_wanted).collect();
    let mut inputs = Vec::new();
    for index in 0..fields.len() * 3 + 1500 {
        let tail = Word::ones(dice.below(bits + 1));
        let fraction = match (index / fields.len(), dice.below(3)) {
            (0, _) => Word::ZERO,
            (1, _) => Word::ones(bits),
            (_, 0) => dice.word(bits) & !tail,
            (_, 1) => dice.word(bits) | tail,
            _ => dice.word(bits) | (Word::ones(bits) ^ tail),
        };
        let x = (fields[index % fields.len()] << bits) | fraction.low_u32();
        inputs.extend([x, x | source.sign_mask()]);
    }
    inputs
}

/// An input and operand on which the specs differ, sought on both sides of every threshold of each.
fn difference(specs: [&Spec; 2], flags: bool, dice: &mut Dice) -> Option<(Word, Word)> {
    let references = specs.map(Reference::new);
    for input in dense_inputs(specs[0], dice) {
        let lane = dice.below(specs[0].lane_count() as u32) as usize;
        let x = specs[0].with_lane_input(Word::ZERO, lane, input);
        for (spec, reference) in specs.into_iter().zip(&references) {
            let thresholds = reference.response(input).thresholds();
            let words = thresholds.flat_map(|word| [word - Word::ONE, word]);
            for word in words.chain([Word::ZERO]) {
                let r = spec.with_lane_word(dice.word(spec.r_bits()), lane, word);
                let [a, b] = references.each_ref().map(|it| it.convert(x, r).unwrap());
                if a.y != b.y || (flags && a.flags != b.flags) {
                    return Some((x, r));
                }
            }
        }
    }
    None
}

fn assert_recovered(hidden: &Spec, flags: bool, dice: &mut Dice) {
    let probes = vectors(hidden, Request::new(Suite::Probe));
    assert!(probes.len() <= 20_000, "{hidden}");
    let log = log(probes, Shows { r: hidden.rule().is_stochastic(), flags });
    // A wide x does not tell two lanes of 16 bits from one of 32.
    let source = (hidden.lane_count() > 1).then(|| hidden.source());
    let answer = identify(&log, hidden.target(), source).unwrap();
    let text = answer.to_string();
    let found: Spec = text.parse().unwrap_or_else(|_| panic!("{hidden}\n{text}"));
    let fields = |spec: &Spec| (spec.source(), spec.x_bits(), spec.r_bits(), spec.y_bits());
    assert_eq!(fields(&found), fields(hidden), "{hidden}\n{text}");
    assert_eq!(difference([hidden, &found], flags, dice), None, "{hidden}\n{text}");
}

fn recover_random_specs(seeds: Range<u64>) {
    for seed in seeds {
        let mut dice = Dice::new(seed);
        assert_recovered(&random_spec(&mut dice), seed % 2 == 0, &mut dice);
    }
}

#[test]
fn thirty_random_specs_are_recovered() {
    recover_random_specs(0..30);
}

#[test]
#[ignore = "needs half a minute"]
fn long_run_five_hundred_more_random_specs_are_recovered() {
    recover_random_specs(30..530);
}

#[test]
#[ignore = "needs a few seconds"]
fn long_run_wide_operands_are_recovered() {
    let mut dice = Dice::new(0);
    let shuffled: String = (0..96).map(|index| format!("r[{}] ", index * 37 % 96)).collect();
    for keys in [
        "to: e2m1, bits: full",
        "to: fp16, bits: full, rule: sr-compare",
        "to: e4m3, bits: 256",
        "to: e5m2, operand-bits: 256, lanes: ['r[100:107] r[255:244]'], rule: sr-c",
        &format!("to: e4m3, lanes: ['{shuffled}'], rule: sr-b"),
    ] {
        assert_recovered(&spec(&format!("{{{keys}}}")), true, &mut dice);
    }
}

#[test]
fn each_profile_is_named_from_its_probes() {
    for profile in Profile::all() {
        let log = log(vectors(profile.spec(), Request::new(Suite::Probe)), ALL);
        let fit = identify(&log, profile.spec().target(), None).unwrap().fit().unwrap();
        // In FP6 and FP4, every overflow mode does the same.
        let overflow = profile.spec().overflow().name();
        assert_eq!(&fit.spec.with("overflow", overflow).unwrap(), profile.spec());
        assert!(fit.profiles.iter().any(|it| it.name == profile.name() && it.with.is_empty()));
        assert_eq!(fit.pinned_bits, fit.spec.bits(), "{}", profile.name());
    }
}

/// The test of equivalence must itself be able to fail.
#[test]
fn the_dense_inputs_tell_near_specs_apart() {
    let base = spec("{to: e4m3, operand-bits: 32, lanes: ['r[29:0]']}");
    for (key, value) in [
        ("lanes", "r[29:2] r[0:1]"),
        ("lanes", "r[29:1] r[31]"),
        ("rule", "sr-b"),
        ("rule", "sr-c"),
        ("align", "source"),
        ("flush", "outputs"),
        ("flush", "inputs"),
        ("tininess", "after"),
        ("overflow", "propagate"),
        ("nan", "signed"),
    ] {
        let other = base.with(key, value).unwrap();
        assert!(difference([&base, &other], true, &mut Dice::new(1)).is_some(), "{key}: {value}");
    }
}
