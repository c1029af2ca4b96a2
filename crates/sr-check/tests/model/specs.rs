//! Specs, inputs and words for the tests: random ones, and every combination of options.

use proptest::{prelude::*, sample::select, test_runner::RngSeed};
use sr_ref::Response;
use sr_spec::{Align, Flush, Format, Overflow, Rule, Spec, Specials, Tininess, Word};

pub const TARGETS: [&str; 7] = ["fp16", "bf16", "e5m2", "e4m3", "e3m2", "e2m3", "e2m1"];

pub fn spec(keys: &str) -> Spec {
    format!("{{{keys}}}").parse().unwrap_or_else(|error| panic!("{keys}: {error}"))
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

fn any_target() -> impl Strategy<Value = String> {
    let p3109 = (3..=16u32, 1..=11u32, select(&["se", "sf", "ue", "uf"][..]))
        .prop_map(|(width, precision, kind)| format!("binary{width}p{precision}{kind}"));
    let bias = prop_oneof![-3..20, 120..160, -130..300];
    let fraction_bits = prop_oneof![0..4, 0..23];
    let custom = (1..=9, fraction_bits, bias, select(Specials::ALL), prop::bool::weighted(0.8)).prop_map(
        |(exponent, fraction, bias, specials, signed)| {
            format!(
                "{{exponent-bits: {exponent}, fraction-bits: {fraction}, bias: {bias}, specials: {specials}, signed: {signed}}}"
            )
        },
    );
    prop_oneof![
        select(Format::named().map(|format| format.to_string()).collect::<Vec<_>>()),
        p3109,
        custom
    ]
}

/// Any valid spec of one lane.
pub fn any_spec() -> impl Strategy<Value = Spec> {
    let bits = prop_oneof![
        select(&["exact", "full", "16", "256"][..]).prop_map(String::from),
        (1..=33u32).prop_map(|bits| bits.to_string()),
        (1..=256u32).prop_map(|bits| bits.to_string()),
    ];
    let options = (
        select(Overflow::ALL),
        select(&["canonical", "signed", "payload", "0x1", "0xf", "0x80", "0xff"][..]),
        select(Flush::ALL),
        select(Align::ALL),
        select(Tininess::ALL),
        prop::bool::weighted(0.2),
    )
        .prop_map(|(overflow, nan, flush, align, tininess, relu)| {
            format!("overflow: {overflow}, nan: {nan}, flush: {flush}, align: {align}, tininess: {tininess}, relu: {relu}")
        });
    // The default options have a loop of their own in the batch kernel.
    let conversion = prop_oneof![
        4 => (select(Rule::EVERY), options).prop_map(|(rule, options)| format!("rule: {rule}, {options}")),
        1 => select(Overflow::ALL).prop_map(|overflow| format!("overflow: {overflow}")),
    ];
    (select(&["binary32", "binary32", "fp16", "bf16"][..]), any_target(), bits, conversion)
        .prop_filter_map("an impossible spec", |(from, to, bits, rest)| {
            format!("{{from: {from}, to: {to}, bits: {bits}, {rest}}}").parse().ok()
        })
}

/// A code of the source from 64 random bits: often near an edge of either format's range, and
/// often with long runs of ones or zeros.
pub fn input(spec: &Spec, dice: u64) -> u32 {
    let (source, target) = (spec.source(), spec.target());
    let [edge, offset, shape, length, ..] = dice.to_le_bytes().map(i32::from);
    let top = (1 << source.exponent_bits()) - 1;
    let exponent = match edge % 8 {
        0 => 0,
        1 => top - offset % 2,
        2 | 3 => source.bias() + target.min_exponent() - offset % 3,
        4 => source.bias() + target.least_exponent() + 2 - offset % 5,
        5 => source.bias() + target.max_exponent() + 1 - offset % 3,
        6 => source.bias() + target.least_exponent() - spec.bits() as i32 + 1 - offset % 4,
        _ => offset % top,
    };
    let (noise, run) = ((dice >> 32) as u32, length as u32 % source.precision());
    let fraction = match shape % 6 {
        0 => noise << run,
        1 => !(noise % (1 << run)),
        2 => noise % (1 << run),
        3 => (noise << run) | ((1 << run) - 1),
        4 => u32::MAX << run,
        _ => noise,
    };
    let sign = if edge >= 128 { source.sign_mask() } else { 0 };
    sign | ((exponent.clamp(0, top) as u32) << source.fraction_bits())
        | (fraction % source.min_normal_code())
}

/// The least and the greatest word, and those on either side of each threshold.
pub fn telling_words(spec: &Spec, response: &Response) -> Vec<Word> {
    let around = response.thresholds().flat_map(|threshold| [threshold - Word::ONE, threshold]);
    [Word::ZERO, Word::ones(spec.bits())].into_iter().chain(around).collect()
}

/// `base` under every combination of the options that the random word can interact with, each with
/// the next choice of `nan` and `relu`, which it cannot.
pub fn under_every_option(base: &str) -> Vec<Spec> {
    let mut specs = Vec::new();
    for rule in Rule::ALL {
        let aligns = if rule.is_stochastic() { Align::ALL } else { &Align::ALL[..1] };
        for (align, tininess) in
            aligns.iter().flat_map(|align| Tininess::ALL.iter().map(move |it| (align, it)))
        {
            for (overflow, flush) in
                Overflow::ALL.iter().flat_map(|it| Flush::ALL.iter().map(move |flush| (it, flush)))
            {
                let nan = ["canonical", "signed", "payload", "0x3", "0xf"][specs.len() % 5];
                let relu = specs.len() % 7 == 0;
                specs.push(spec(&format!(
                    "{base}, rule: {rule}, align: {align}, tininess: {tininess}, overflow: {overflow}, \
                     flush: {flush}, nan: {nan}, relu: {relu}"
                )));
            }
        }
    }
    specs
}
