//! What the definition says of one lane's operands: the result's neighbours, threshold and probability.

use num_traits::{ToPrimitive, Zero};
use sr_ref::{BigRational, Distribution, Reference, Response, Scale};
use sr_spec::{Class, Format, Op, Outcome, Row, Spec, Word};

/// The lines of a table: a name, and its text.
pub type Rows = Vec<(String, String)>;

/// The codes of the operands of one `lane`.
pub fn operands(spec: &Spec, row: &Row, lane: usize) -> Vec<u64> {
    spec.operand_lanes(lane).map(|(field, lane)| row.lane(field, lane).low_u64()).collect()
}

pub fn of(reference: &Reference, operands: &[u64], word: Word) -> String {
    let (spec, response) = (reference.spec(), reference.respond(operands));
    let names = if spec.op() == Op::Convert { &["input"] } else { spec.op().operands() };
    let codes =
        spec.operands().iter().zip(operands).map(|(&format, &operand)| code(format, operand));
    let mut rows: Rows = names.iter().map(|&name| name.to_owned()).zip(codes).collect();
    let value = reference.exact(operands);
    if let Some(exact) = value.as_ref().filter(|_| spec.op() != Op::Convert) {
        let cut = if spec.window().is_some() { ", with the smaller term cut" } else { "" };
        rows.push(("exact".to_owned(), format!("{}{cut}", dyadic(exact))));
    }
    if spec.op() == Op::Convert && is_flushed(spec, operands[0]) {
        rows.push((String::new(), "the input is flushed".to_owned()));
    }
    of_result(reference, rows, value, &response, word)
}

fn is_flushed(spec: &Spec, x: u64) -> bool {
    spec.source().split(x).class == Class::Subnormal && spec.flush().inputs()
}

/// `rows`, and then how the exact result `value` is rounded, if it is finite.
pub fn of_result(
    reference: &Reference,
    mut rows: Rows,
    mut value: Option<BigRational>,
    response: &Response,
    word: Word,
) -> String {
    let spec = reference.spec();
    if let (Some([first, _]), Some(exact)) = (spec.steps(), &value) {
        let Outcome { y, flags } = Reference::new(&first).round(exact, 0u32).unwrap_or_default();
        let via = first.target();
        rows.push(("via".to_owned(), format!("{via} {}, flags {flags}", code(via, y.low_u64()))));
        value = sr_ref::value(via, y.low_u32());
    }
    if let Some(value) = value {
        let lines = rounding(spec, &reference.distribution(&value), response);
        rows.extend(lines.into_iter().map(|(name, text)| (name.to_owned(), text)));
    }
    if spec.rule().is_stochastic() {
        rows.push(("random word".to_owned(), hex(word, spec.bits())));
    }
    rows.push(("result".to_owned(), outcome(spec, response.at(word))));
    rows.iter().map(|(name, text)| format!("{name:<13}{text}\n")).collect()
}

/// The same for the element `x` of a block.
pub fn of_element(reference: &Reference, x: u64, scale: &Scale, word: Word) -> String {
    let (spec, response) = (reference.spec(), reference.respond_in_block(x, scale));
    let mut rows = vec![("input".to_owned(), code(spec.source(), x))];
    if is_flushed(spec, x) {
        rows.push((String::new(), "the input is flushed".to_owned()));
    }
    let value = reference.scaled(x, scale);
    rows.extend(value.as_ref().map(|value| ("scaled".to_owned(), dyadic(value))));
    of_result(reference, rows, value, &response, word)
}

fn rounding(
    spec: &Spec,
    distribution: &Distribution,
    response: &Response,
) -> Vec<(&'static str, String)> {
    let Distribution { lo, hi, ideal_probability, probability, .. } = distribution;
    let neighbour = |value: &BigRational, outcome: Outcome| {
        let (value, y) = (value.to_f64().unwrap_or(f64::NAN), outcome.y.low_u64());
        // Overflow, flushing and relu can make the result another value than the neighbour.
        match spec.target().split(y).value() == value {
            true => code(spec.target(), y),
            false => format!("{}, which becomes {}", decimal(value), code(spec.target(), y)),
        }
    };
    let mut rows = if ideal_probability.is_zero() {
        vec![(
            "neighbours",
            format!("only {}: no bit is discarded", neighbour(lo, response.toward())),
        )]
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
    format!("{}, flags {:02x} ({flags})", code(spec.target(), y.low_u64()), flags.bits())
}

/// Such as `0x39 = 1.125`.
pub fn code(format: Format, code: u64) -> String {
    let parts = format.split(code);
    // Where a format counts in whole numbers, it may have more digits than binary64.
    let is_whole = format.least_exponent() == 0 && parts.exponent == 0 && parts.value().is_finite();
    let value = match is_whole {
        true => format!("{}{}", if parts.negative { "-" } else { "" }, parts.significand),
        false => decimal(parts.value()),
    };
    format!("{} = {value}", hex(code.into(), format.width()))
}

fn hex(value: Word, bits: u32) -> String {
    format!("0x{value:0digits$x}", digits = bits.div_ceil(4) as usize)
}

/// A decimal, marked where binary64 cannot hold the value.
pub fn dyadic(value: &BigRational) -> String {
    let near = value.to_f64().unwrap_or(f64::NAN);
    let is_exact = BigRational::from_float(near).as_ref() == Some(value);
    format!("{}{}", if is_exact { "" } else { "about " }, decimal(near))
}

pub fn decimal(value: f64) -> String {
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
