//! Reads the input and the random word as a person types them.

use anyhow::{Context, bail, ensure};
use num_bigint::{BigInt, BigUint};
use num_traits::{Num, Pow, Signed, Zero};
use sr_ref::BigRational;
use sr_spec::{Format, Spec, WidthError, Word};

use crate::cli::console;

pub fn word(text: &str) -> anyhow::Result<Word> {
    let digits = text.trim().to_ascii_lowercase().replace('_', "");
    let (digits, radix) = match digits.split_at_checked(2) {
        Some(("0x", hex)) => (hex, 16),
        Some(("0b", binary)) => (binary, 2),
        _ => (digits.as_str(), 10),
    };
    let value = BigUint::from_str_radix(digits, radix).ok();
    value.and_then(|value| Word::from_hex(&value.to_str_radix(16))).with_context(|| {
        format!("`{text}` is no word of up to 256 bits; write it as 0x8000, 0b1000 or 32768")
    })
}

/// The whole of `x`: its bits, one value for all lanes, or a value for each.
pub fn input(spec: &Spec, text: &str) -> anyhow::Result<Word> {
    let lanes: Vec<_> = text.split(',').map(str::trim).collect();
    if lanes.len() == 1 && is_bits(text) {
        return word(text);
    }
    ensure!(
        lanes.len() == 1 || lanes.len() == spec.lane_count(),
        "`{text}` has {} values, and the spec takes {}",
        lanes.len(),
        spec.lane_count()
    );
    let codes =
        lanes.iter().map(|text| code(spec.source(), text)).collect::<anyhow::Result<Vec<_>>>()?;
    Ok((0..spec.lane_count())
        .fold(Word::ZERO, |x, lane| spec.with_lane_input(x, lane, codes[lane % codes.len()])))
}

fn is_bits(text: &str) -> bool {
    ["0x", "0X", "0b", "0B"].iter().any(|prefix| text.trim().starts_with(prefix))
}

fn code(source: Format, text: &str) -> anyhow::Result<u32> {
    if is_bits(text) {
        let bits = word(text)?;
        WidthError::check("x", bits, source.width())?;
        return Ok(bits.low_u32());
    }
    let sign = if text.starts_with('-') { source.sign_mask() } else { 0 };
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text).to_ascii_lowercase();
    let magnitude = match unsigned.as_str() {
        "inf" | "infinity" => source.infinity_code(),
        "nan" => source.nan_code(),
        _ => rational(&unsigned).map(|value| nearest(source, &value, text)).transpose()?,
    };
    let advice = "write a value such as 1.0625 or 1/3, or bits such as 0x3f880000";
    Ok(sign | magnitude.with_context(|| format!("`{text}` is no input; {advice}"))?)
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

/// The code of the source's value nearest to `magnitude`, ties to even. Says so if it differs.
fn nearest(source: Format, magnitude: &BigRational, text: &str) -> anyhow::Result<u32> {
    let value = |code| sr_ref::value(source, code).unwrap_or_default();
    let (max, below_max) = (value(source.max_code()), value(source.max_code() - 1));
    if *magnitude >= &max + (&max - below_max) / BigInt::from(2) {
        bail!("{text} is beyond the range of {source}; for an infinity, write inf");
    }
    // Values rise with their codes, so the greatest one not above `magnitude` is found bit by bit.
    let lo = (0..source.magnitude_bits()).rev().fold(0, |code, bit| {
        let higher = code | (1 << bit);
        if higher <= source.max_code() && value(higher) <= *magnitude { higher } else { code }
    });
    let neighbours = [lo, source.max_code().min(lo + 1)];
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
