//! Every operation rounds its exact result once.

use num_traits::Signed;
use rand_chacha::rand_core::{RngCore, impls};
use sr_analysis::{Arithmetic, Operation, Operation::*, Rounding};
use sr_ref::{BigRational, Reference};
use sr_spec::{Flags, Format, Rule, Word};

use crate::{
    oracle::{Cases, exact},
    rng, spec, sr,
};

/// Every rule, every option, and values of r at the edges of the 32-bit digits.
const SPECS: &[&str] = &[
    "bits: 5",
    "rule: rne, tininess: after",
    "bits: 256, overflow: saturate",
    "bits: 33, rule: sr-compare, overflow: propagate",
    "bits: 3, rule: sr-b, flush: outputs",
    "bits: 32, rule: sr-b",
    "bits: 2, rule: sr-c, tininess: after",
    "bits: 31, rule: sr-c, relu: true",
    "bits: 64, rule: sr-c",
    "bits: 4, align: source",
    "bits: 2, rule: sr-equal, nan: 0x1",
    "rule: rna",
    "rule: rtz",
    "rule: rup",
    "rule: rdn",
    "rule: rto",
];

fn operations(a: u32, b: u32, c: u32) -> [Operation; 6] {
    [Add(a, b), Sub(a, b), Mul(a, b), Div(a, b), Fma(a, b, c), Sqrt(a)]
}

fn every_pair(name: &str) -> Cases {
    let format: Format = name.parse().unwrap();
    let codes = 0..1 << format.width();
    let pairs = codes.clone().flat_map(|a| codes.clone().map(move |b| (a, b)));
    let binary = pairs.flat_map(|(a, b)| [Add(a, b), Sub(a, b), Mul(a, b), Div(a, b)]);
    Cases::new(format, binary.chain(codes.clone().map(Sqrt)))
}

/// Random codes, with many that are special, at an end of the range, or near one another.
fn sample(format: Format, count: usize) -> impl Iterator<Item = Operation> {
    let (mut rng, mask) = (rng(1), format.sign_mask() | format.magnitude_mask());
    let mut code = move |near: u32| {
        let (kind, bits) = (rng.next_u32() % 8, rng.next_u32());
        let centre = [0, format.max_code(), format.min_normal_code(), near, near];
        let nearby = |centre: &u32| {
            centre.wrapping_add(bits % 5).wrapping_sub(2) ^ (bits & format.sign_mask())
        };
        centre.get(kind as usize).map_or(bits, nearby) & mask
    };
    let nearest = Arithmetic::new(format, Rounding::NEAREST);
    (0..count).flat_map(move |_| {
        let a = code(0);
        let b = code(a);
        operations(a, b, code(nearest.apply_with_word(Mul(a, b), 0u32).unwrap().code))
    })
}

#[test]
fn every_pair_of_e4m3_agrees_with_the_rationals() {
    every_pair("e4m3").check(SPECS[0]);
}

#[test]
#[ignore = "slow: a minute of rational arithmetic"]
fn long_run_every_pair_of_the_8_bit_formats_agrees_with_the_rationals() {
    for name in ["e4m3", "e5m2"] {
        let cases = every_pair(name);
        SPECS.iter().for_each(|keys| cases.check(keys));
    }
    for name in ["e4m3fnuz", "e5m2fnuz", "binary8p1se", "binary8p4sf", "binary8p5ue", "binary8p7se"]
    {
        let cases = every_pair(name);
        SPECS[..2].iter().for_each(|keys| cases.check(keys));
    }
}

#[test]
fn every_triple_of_the_4_bit_formats_agrees_with_the_rationals() {
    for name in ["e2m1", "binary4p1se", "binary4p2sf", "binary4p3ue", "binary4p2uf"] {
        let triples = (0..1 << 12).flat_map(|i| operations(i >> 8, i >> 4 & 15, i & 15));
        let cases = Cases::new(name.parse().unwrap(), triples);
        SPECS.iter().for_each(|keys| cases.check(keys));
    }
}

#[test]
fn samples_of_every_format_agree_with_the_rationals() {
    let others = ["binary12p3se", "{exponent-bits: 8, fraction-bits: 22}"];
    let named = Format::named().filter(|&format| format != Format::BINARY32);
    for format in named.chain(others.map(|name| name.parse().unwrap())) {
        let cases = Cases::new(format, sample(format, 50));
        SPECS.iter().for_each(|keys| cases.check(keys));
    }
}

#[test]
fn a_binary64_step_is_added_exactly() {
    let mut rng = rng(2);
    let updates = (0..300).map(|_| {
        let step =
            f64::from_bits(rng.next_u64() & !(0x7ff << 52) | (800 + rng.next_u64() % 250) << 52);
        Update(rng.next_u32() % 0x7c00, step)
    });
    let cases = Cases::new(Format::FP16, updates);
    SPECS.iter().for_each(|keys| cases.check(keys));
}

#[test]
fn conversion_agrees_with_the_reference_on_nans_too() {
    let nans = ["bits: 7, nan: payload", "bits: 7, nan: signed, relu: true"];
    for name in ["fp16", "e5m2", "e4m3", "e2m1", "e4m3fnuz", "binary8p3ue"] {
        for keys in SPECS.iter().chain(&nans) {
            let spec = spec(&format!("to: {name}, {keys}"));
            let (arithmetic, reference) = (Arithmetic::from(&spec), Reference::new(&spec));
            let mut rng = rng(3);
            for top in 0..1u32 << 10 {
                // Quiet NaNs only: widening to binary64 would quieten the others.
                let x = top << 22 | if top & 0x1ff == 0x1fe { 0 } else { rng.next_u32() >> 10 };
                let word = Word::from(rng.next_u64()) & Word::ones(spec.bits());
                let found =
                    arithmetic.apply_with_word(Convert(f32::from_bits(x).into()), word).unwrap();
                let wanted = reference.convert(x, word).unwrap();
                assert_eq!(
                    (found.code.into(), found.flags),
                    (wanted.y, wanted.flags),
                    "{x:x} {spec}"
                );
            }
        }
    }
}

#[test]
fn binary32_to_nearest_agrees_with_the_processor() {
    let (arithmetic, f) = (Arithmetic::new(Format::BINARY32, Rounding::NEAREST), f32::from_bits);
    for operation in sample(Format::BINARY32, 100_000) {
        let wanted = match operation {
            Add(a, b) => f(a) + f(b),
            Sub(a, b) => f(a) - f(b),
            Mul(a, b) => f(a) * f(b),
            Div(a, b) => f(a) / f(b),
            Fma(a, b, c) => f(a).mul_add(f(b), f(c)),
            Sqrt(a) => f(a).sqrt(),
            _ => unreachable!(),
        };
        let wanted = if wanted.is_nan() { 0x7fc0_0000 } else { wanted.to_bits() };
        assert_eq!(
            arithmetic.apply_with_word(operation, 0u32).unwrap().code,
            wanted,
            "{operation:x?}"
        );
    }
}

/// No spec has binary32 for a target, so this states the rule itself: ν + R/2^r ≥ 1.
#[test]
fn binary32_rounds_away_from_the_exact_threshold_on() {
    let (format, mut checked) = (Format::BINARY32, 0);
    for (operation, bits) in sample(format, 300).zip([1, 24, 32, 40, 65, 128, 256].iter().cycle()) {
        let arithmetic = Arithmetic::new(format, sr(*bits));
        let magnitude = |word| arithmetic.apply_with_word(operation, word).unwrap().code << 1 >> 1;
        let lo = magnitude(Word::ZERO);
        let ends = [lo, lo + 1].map(|code| sr_ref::value(format, code));
        let (Some(x), [Some(below), Some(above)]) = (exact(format, operation), ends) else {
            continue;
        };
        let place = (x.abs() - &below) / (above - below);
        let away = (place * BigRational::from_integer(2.into()).pow(*bits as i32)).floor();
        let away = Word::from_hex(&away.to_integer().to_str_radix(16)).unwrap();
        assert!(away.bit_len() <= *bits, "{operation:x?} is not below the next value");
        assert_eq!(magnitude(Word::ones(*bits) - away), lo, "{operation:x?}");
        if away != Word::ZERO {
            assert_eq!(magnitude(Word::ones(*bits) - away + Word::ONE), lo + 1, "{operation:x?}");
            checked += 1;
        }
    }
    assert!(checked > 500, "only {checked} thresholds");
}

/// A generator that gives these digits, and fails if it is asked for more.
struct Script(std::vec::IntoIter<u32>);

impl RngCore for Script {
    fn next_u32(&mut self) -> u32 {
        self.0.next().expect("a digit that could not matter was drawn")
    }

    fn next_u64(&mut self) -> u64 {
        impls::next_u64_via_u32(self)
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        impls::fill_bytes_via_next(self, bytes);
    }
}

#[test]
fn ideal_sr_reads_as_many_bits_as_the_result_needs() {
    let ideal = Arithmetic::new(Format::BF16, Rounding::IDEAL);
    let round =
        |operation, digits: Vec<u32>| ideal.apply(operation, &mut Script(digits.into_iter())).code;
    // For 1/3, ν is 0.1010… for ever, so the word 0.0101… keeps the sum undecided: here for 640 bits.
    let after_ties = |last| [vec![0x5555_5555; 20], vec![last]].concat();
    assert_eq!(round(Div(0x3f80, 0x4040), after_ties(0x5555_5554)), 0x3eaa);
    assert_eq!(round(Div(0x3f80, 0x4040), after_ties(0x5555_5556)), 0x3eab);
    // For 1 + 2^−133, ν is 2^−126.
    assert_eq!(round(Add(0x3f80, 0x0001), vec![!0, !0, !0, !0 - 3]), 0x3f81);
    assert_eq!(round(Add(0x3f80, 0x0001), vec![!0, !0, !0, !0 - 4]), 0x3f80);
}

#[test]
fn the_first_nan_gives_the_payload_and_any_that_signals_is_invalid() {
    let fp16 = Arithmetic::from(&spec("to: fp16, rule: rne, nan: payload"));
    let apply = |operation| fp16.apply_with_word(operation, 0u32).map(|it| (it.code, it.flags));
    assert_eq!(apply(Sub(0x3c00, 0xfe05)), Ok((0xfe05, Flags::empty())));
    assert_eq!(apply(Mul(0x7e01, 0x7c02)), Ok((0x7e01, Flags::INVALID)));
    assert_eq!(apply(Fma(0x3c00, 0x3c00, 0xfc02)), Ok((0xfe02, Flags::INVALID)));
    assert_eq!(apply(Sqrt(0xbc00)), Ok((0x7e00, Flags::INVALID)));
}

#[test]
fn flushed_operands_are_zeros() {
    let fp16 = Arithmetic::from(&spec("to: fp16, rule: rne, flush: inputs"));
    let apply = |operation| fp16.apply_with_word(operation, 0u32).map(|it| (it.code, it.flags));
    assert_eq!(apply(Add(0x0400, 0x03ff)), Ok((0x0400, Flags::empty())));
    assert_eq!(apply(Div(0x3c00, 0x8001)), Ok((0xfc00, Arithmetic::DIVIDE_BY_ZERO)));
}

#[test]
fn the_specs_here_cover_every_rule() {
    for rule in Rule::ALL {
        assert!(
            SPECS.iter().any(|keys| spec(&format!("to: e4m3, {keys}")).rule() == *rule),
            "{rule}"
        );
    }
}

#[test]
fn values_are_those_of_the_format() {
    for name in ["fp16", "bf16", "e4m3fnuz", "binary16p1se", "binary16p4ue"] {
        let format: Format = name.parse().unwrap();
        let arithmetic = Arithmetic::new(format, Rounding::NEAREST);
        for code in 0..1 << format.width() {
            assert_eq!(
                arithmetic.value(code).to_bits(),
                format.decode(code).to_bits(),
                "{name} {code:x}"
            );
        }
    }
}

#[test]
fn a_word_that_does_not_fit_is_refused() {
    let apply = |rounding| Arithmetic::new(Format::FP16, rounding).apply_with_word(Sqrt(1), 16u32);
    assert!(apply(sr(5)).is_ok());
    assert!(apply(sr(4)).unwrap_err().to_string().contains("wider than its 4 bits"));
    assert!(apply(Rounding::IDEAL).is_err());
    assert!(Rounding::sr(0).is_err() && Rounding::sr(257).is_err());
}
