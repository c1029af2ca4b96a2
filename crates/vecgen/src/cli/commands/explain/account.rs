//! What the definition says of one lane's input: its neighbours, threshold and probability.

use num_traits::{ToPrimitive, Zero};
use sr_ref::{BigRational, Distribution, Reference, Response};
use sr_spec::{Class, Format, Outcome, Spec, Word};

pub fn of(reference: &Reference, x: u32, word: Word) -> String {
    let (spec, response) = (reference.spec(), reference.response(x));
    let mut rows = vec![("input", code(spec.source(), x))];
    if let Some(value) = sr_ref::value(spec.source(), x) {
        rows.extend(rounding(spec, &reference.distribution(&value), &response));
    }
    if spec.rule().is_stochastic() {
        rows.push(("random word", hex(word, spec.bits())));
    }
    rows.push(("result", outcome(spec, response.at(word))));
    rows.iter().map(|(name, text)| format!("{name:<13}{text}\n")).collect()
}

fn rounding(
    spec: &Spec,
    distribution: &Distribution,
    response: &Response,
) -> Vec<(&'static str, String)> {
    let Distribution { lo, hi, ideal_probability, probability, bias, .. } = distribution;
    let neighbour = |value: &BigRational, outcome: Outcome| {
        let (value, y) = (value.to_f64().unwrap_or(f64::NAN), outcome.y.low_u32());
        // Overflow, flushing and relu can make the result another value than the neighbour.
        match spec.target().decode(y) == value {
            true => code(spec.target(), y),
            false => format!("{}, which becomes {}", decimal(value), code(spec.target(), y)),
        }
    };
    let mut rows = if ideal_probability.is_zero() {
        let why = if bias.is_zero() { "no bit is discarded" } else { "the input is flushed" };
        vec![("neighbours", format!("only {}: {why}", neighbour(lo, response.toward())))]
    } else {
        let (toward, away) = (neighbour(lo, response.toward()), neighbour(hi, response.away()));
        vec![("neighbours", format!("toward zero  {toward}")), ("", format!("away         {away}"))]
    };
    if spec.rule().is_stochastic() {
        rows.push(("threshold", threshold(spec, response)));
        rows.extend(
            (response.thresholds().filter(|&word| Some(word) != response.threshold())).map(
                |word| ("", format!("{}: here the underflow flag changes", hex(word, spec.bits()))),
            ),
        );
    }
    rows.push((
        "probability",
        format!("{} of rounding away; ideal SR: {}", share(probability), share(ideal_probability)),
    ));
    rows
}

fn threshold(spec: &Spec, response: &Response) -> String {
    match (
        response.threshold().map(|word| hex(word, spec.bits())),
        response.rounds_away(Word::ZERO),
    ) {
        (Some(word), false) => format!("{word}: words from here up round away"),
        (Some(word), true) => format!("{word}: words below this round away"),
        (None, false) => "none: no word rounds away".to_owned(),
        (None, true) => "none: every word rounds away".to_owned(),
    }
}

fn outcome(spec: &Spec, Outcome { y, flags }: Outcome) -> String {
    format!("{}, flags {:02x} ({flags})", code(spec.target(), y.low_u32()), flags.bits())
}

/// Such as `0x39 = 1.125`.
fn code(format: Format, code: u32) -> String {
    let value = if format.classify(code) == Class::Nan {
        "NaN".to_owned()
    } else {
        decimal(format.decode(code))
    };
    format!("{} = {value}", hex(code.into(), format.width()))
}

pub fn hex(value: Word, bits: u32) -> String {
    format!("0x{value:0digits$x}", digits = bits.div_ceil(4) as usize)
}

fn decimal(value: f64) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// Such as `3/8 = 0.375`. The denominator is a power of two.
fn share(share: &BigRational) -> String {
    let value = decimal(share.to_f64().unwrap_or(f64::NAN));
    match share.denom().bits() - 1 {
        0 => value,
        1..=10 => format!("{share} = {value}"),
        power => format!("{}/2^{power} = {value}", share.numer()),
    }
}
