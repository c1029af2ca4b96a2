//! Reads the operands and the random word as a person types them.

use anyhow::{Context, bail, ensure};
use num_bigint::{BigInt, BigUint};
use num_traits::{Num, Pow, Signed, Zero};
use sr_ref::BigRational;
use sr_spec::{Format, Row, Word};

use crate::cli::console;

const ADVICE: &str = "write a value such as 1.0625 or 1/3, or bits such as 0x3f880000";

fn integer(text: &str) -> Option<BigUint> {
    let digits = text.trim().to_ascii_lowercase().replace('_', "");
    let (digits, radix) = match digits.split_at_checked(2) {
        Some(("0x", hex)) => (hex, 16),
        Some(("0b", binary)) => (binary, 2),
        _ => (digits.as_str(), 10),
    };
    BigUint::from_str_radix(digits, radix).ok()
}

pub fn word(text: &str) -> anyhow::Result<Word> {
    integer(text).and_then(|value| Word::from_hex(&value.to_str_radix(16))).with_context(|| {
        format!("`{text}` is no word of up to 256 bits; write it as 0x8000, 0b1000 or 32768")
    })
}

/// Sets a whole operand from its bits, from one value for all lanes, or from a value for each.
pub fn set_operand(row: &mut Row, index: usize, text: &str) -> anyhow::Result<()> {
    let field = row.signature()[index].clone();
    let lanes: Vec<_> = text.split(',').map(str::trim).collect();
    if lanes.len() == 1 && is_bits(text) {
        return set_bits(row, index, text);
    }
    let (found, due) = (lanes.len(), field.lanes());
    ensure!(found == 1 || found == due, "`{text}` has {found} values, and the spec takes {due}");
    let format = field.format().with_context(|| format!("give {} as bits", field.name()))?;
    let codes = lanes.iter().map(|text| code(field.name(), format, text));
    let codes = codes.collect::<anyhow::Result<Vec<_>>>()?;
    (0..due).for_each(|lane| row.set_lane(index, lane, codes[lane % found].into()));
    Ok(())
}

/// Sets a whole field from an integer.
pub fn set_bits(row: &mut Row, index: usize, text: &str) -> anyhow::Result<()> {
    let field = &row.signature()[index];
    let value = bits(field.name(), field.bits(), text)?;
    row.set_parts(index, &value.to_u32_digits());
    Ok(())
}

/// Sets the random words of a dot product from all their bits, or from a word for each rounding.
pub fn set_words(row: &mut Row, index: usize, text: &str) -> anyhow::Result<()> {
    let (field, words) = (row.signature()[index].clone(), Vec::from_iter(text.split(',')));
    if words.len() == 1 {
        return set_bits(row, index, text);
    }
    let (found, due) = (words.len(), field.lanes());
    ensure!(found == due, "`{text}` has {found} words, and the spec takes {due}");
    for (lane, text) in words.into_iter().enumerate() {
        let value = bits(field.name(), field.lane_bits(), text)?;
        row.set_lane(index, lane, Word::from_parts(value.iter_u32_digits()));
    }
    Ok(())
}

/// Sets an operand from its bits, or from the values of its first lanes.
pub fn set_leading_lanes(row: &mut Row, index: usize, text: &str) -> anyhow::Result<()> {
    let found = text.split(',').count();
    let missing = if found == 1 && is_bits(text) {
        0
    } else {
        row.signature()[index].lanes().saturating_sub(found)
    };
    set_operand(row, index, &format!("{text}{}", ",0".repeat(missing)))
}

fn bits(name: &str, width: u32, text: &str) -> anyhow::Result<BigUint> {
    let value = integer(text).with_context(|| format!("`{text}` is no input; {ADVICE}"))?;
    ensure!(value.bits() <= width.into(), "{name} = {value:#x} is wider than its {width} bits");
    Ok(value)
}

fn is_bits(text: &str) -> bool {
    ["0x", "0X", "0b", "0B"].iter().any(|prefix| text.trim().starts_with(prefix))
}

fn code(name: &str, format: Format, text: &str) -> anyhow::Result<u64> {
    if is_bits(text) {
        return Ok(bits(name, format.width(), text)?.iter_u64_digits().next().unwrap_or(0));
    }
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text).to_ascii_lowercase();
    let negative = text.starts_with('-');
    let magnitude = match unsigned.as_str() {
        "inf" | "infinity" => format.has_infinity().then(|| format.max_magnitude() + 1),
        "nan" if format == Format::BINARY64 => Some(f64::NAN.to_bits()),
        "nan" => format.nan_code().map(u64::from),
        _ => {
            let value =
                rational(&unsigned).with_context(|| format!("`{text}` is no input; {ADVICE}"));
            Some(nearest(format, negative && format.is_signed(), &value?, text)?)
        }
    };
    let magnitude = magnitude.with_context(|| format!("{format} has no {unsigned}"))?;
    ensure!(
        format.is_signed() || !negative || magnitude == 0,
        "{format} has no sign, and so no {text}"
    );
    Ok(format.code_of(negative, magnitude))
}

/// A decimal or a fraction, exactly.
fn rational(text: &str) -> Option<BigRational> {
    if let Some((numerator, denominator)) = text.split_once('/') {
        let denominator = decimal(denominator).filter(|value| !value.is_zero())?;
        return Some(decimal(numerator)? / denominator);
    }
    decimal(text)
}

fn decimal(text: &str) -> Option<BigRational> {
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let digits = format!("{whole}{fraction}");
    let digits: BigInt =
        digits.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    // Four digits of exponent reach far past every source, and keep the power quick to compute.
    let exponent =
        exponent.parse::<i32>().ok().filter(|exponent| exponent.unsigned_abs() < 10_000)?;
    Some(
        BigRational::from(digits)
            * BigRational::from(BigInt::from(10)).pow(exponent - fraction.len() as i32),
    )
}

/// The rank of the source's magnitude nearest to `magnitude`, ties to even. Says so if it differs.
fn nearest(
    source: Format,
    negative: bool,
    magnitude: &BigRational,
    text: &str,
) -> anyhow::Result<u64> {
    let value = |rank| {
        let parts = source.split(source.code_of(negative, rank));
        BigRational::from(BigInt::from(parts.significand))
            * BigRational::from(BigInt::from(2)).pow(parts.exponent)
    };
    let last = source.max_rank(negative);
    let (max, below_max) = (value(last), value(last - 1));
    if *magnitude >= &max + (&max - below_max) / BigInt::from(2) {
        let hint = if source.has_infinity() { "; for an infinity, write inf" } else { "" };
        bail!("{text} is beyond the range of {source}{hint}");
    }
    // Values rise with their ranks, so the greatest one not above `magnitude` is found bit by bit.
    let lo = (0..source.width()).rev().fold(0, |rank, bit| {
        let higher = rank | (1 << bit);
        if higher <= last && value(higher) <= *magnitude { higher } else { rank }
    });
    let neighbours = [lo, last.min(lo.saturating_add(1))];
    let code = neighbours
        .into_iter()
        .min_by_key(|&code| ((value(code) - magnitude).abs(), code % 2))
        .unwrap_or(lo);
    if value(code) != *magnitude {
        console::note(format_args!(
            "note: {source} does not hold {text}; the nearest value is used"
        ));
    }
    Ok(code)
}
