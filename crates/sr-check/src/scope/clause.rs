//! One assumption, as the user writes it: `no-nan`, `a:finite`, `0.25..1e3`.

use std::{fmt, ops::RangeInclusive, str::FromStr};

use sr_spec::{Class, Format};

/// Assumptions that cannot be read, do not fit the unit, or leave no input.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct AssumptionError(pub(super) String);

/// One assumption.
#[derive(Debug, Clone)]
pub(super) struct Clause {
    /// The operand that it is limited to.
    pub operand: Option<String>,
    pub condition: Condition,
    /// The condition as it was written, so that a range prints with the user's numbers.
    text: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Condition {
    NoNan,
    NoInfinity,
    Finite,
    NoSubnormal,
    NoZero,
    NoNegative,
    /// The least and the greatest magnitude, both included.
    Magnitudes(f64, f64),
    NoOverflow,
    NoUnderflow,
}

const NAMED: [(&str, Condition); 8] = [
    ("no-nan", Condition::NoNan),
    ("no-infinity", Condition::NoInfinity),
    ("finite", Condition::Finite),
    ("no-subnormal", Condition::NoSubnormal),
    ("no-zero", Condition::NoZero),
    ("no-negative", Condition::NoNegative),
    ("no-overflow", Condition::NoOverflow),
    ("no-underflow", Condition::NoUnderflow),
];

impl FromStr for Clause {
    type Err = AssumptionError;

    fn from_str(written: &str) -> Result<Self, AssumptionError> {
        let refuse = |cause: &str| {
            AssumptionError(format!("cannot assume `{}`: {cause}", written.trim().escape_debug()))
        };
        let lowercase = written.to_lowercase();
        let (operand, text) = match lowercase.split_once(':') {
            Some((operand, text)) => (Some(operand.trim().to_owned()), text.trim()),
            None => (None, lowercase.trim()),
        };
        let text = text.replace('_', "-");
        let condition = if let Some((low, high)) = text.split_once("..") {
            magnitudes(low.trim(), high.trim()).map_err(refuse)?
        } else if let Some((_, condition)) = NAMED.iter().find(|(name, _)| *name == text) {
            *condition
        } else {
            let names = NAMED.map(|(name, _)| name).join(", ");
            return Err(refuse(&format!(
                "choose from {names}, or a range of magnitudes such as 0.25..1e3; for one operand, \
                 write a:finite"
            )));
        };
        if operand.is_some() && condition.is_of_result() {
            return Err(refuse(&format!("{text} speaks of the exact result, so name no operand")));
        }
        Ok(Self { operand, condition, text: text.replace(' ', "") })
    }
}

impl fmt::Display for Clause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.operand {
            Some(operand) => write!(f, "{operand}:{}", self.text),
            None => f.write_str(&self.text),
        }
    }
}

/// An end that is left out sets no limit.
fn magnitudes(low: &str, high: &str) -> Result<Condition, &'static str> {
    // In `1...5`, the third point could belong to either end.
    if high.starts_with('.') || (low.is_empty() && high.is_empty()) {
        return Err("write a range as in 0.25..1e3, with a digit before each decimal point");
    }
    let low = if low.is_empty() { 0.0 } else { magnitude(low)? };
    let high = if high.is_empty() { f64::INFINITY } else { magnitude(high)? };
    if low > high {
        return Err("the range is empty; write the lesser magnitude first");
    }
    Ok(Condition::Magnitudes(low, high))
}

fn magnitude(text: &str) -> Result<f64, &'static str> {
    let number = match text.strip_prefix("2^") {
        Some(exponent) => exponent.parse::<i32>().ok().map(|exponent| f64::from(exponent).exp2()),
        None => text.parse::<f64>().ok(),
    };
    match number {
        Some(number) if number >= 0.0 => Ok(number),
        Some(number) if number < 0.0 => Err(
            "a range limits the magnitude, so its ends are not negative; for -4 to 4, write 0..4",
        ),
        _ => Err("write each end of a range as a number, as in 0.25..1e3 or 2^-6..448"),
    }
}

impl Condition {
    /// Whether it speaks of the exact result, and not of an operand.
    pub fn is_of_result(self) -> bool {
        matches!(self, Self::NoOverflow | Self::NoUnderflow)
    }

    /// Those of `codes` that meet it. They must all have one sign and one class.
    pub fn narrow(self, format: Format, codes: RangeInclusive<u64>) -> Option<RangeInclusive<u64>> {
        let parts = format.split(*codes.start());
        let holds = match self {
            Self::NoNan => parts.class != Class::Nan,
            Self::NoInfinity => parts.class != Class::Infinite,
            Self::Finite => !matches!(parts.class, Class::Nan | Class::Infinite),
            Self::NoSubnormal => parts.class != Class::Subnormal,
            Self::NoZero => parts.class != Class::Zero,
            // Where the one NaN has the code of −0, its top bit is no sign.
            Self::NoNegative => {
                !parts.negative || (parts.class == Class::Nan && !format.has_negative_zero())
            }
            Self::Magnitudes(low, high) if parts.class != Class::Nan => {
                let is_below = |code| magnitude_of(format, code) < low;
                let is_above = |code| magnitude_of(format, code) > high;
                // In two's complement, the magnitude of a negative number falls as its code rises.
                let falls =
                    magnitude_of(format, *codes.start()) > magnitude_of(format, *codes.end());
                let first =
                    first_code(
                        &codes,
                        |code| if falls { !is_above(code) } else { !is_below(code) },
                    )?;
                let beyond =
                    first_code(&codes, |code| if falls { is_below(code) } else { is_above(code) });
                let last = beyond.map_or(Some(*codes.end()), |beyond| beyond.checked_sub(1))?;
                return (first <= last).then_some(first..=last);
            }
            Self::Magnitudes(..) => false,
            Self::NoOverflow | Self::NoUnderflow => true,
        };
        holds.then_some(codes)
    }
}

/// A custom format may reach beyond binary64, and its numbers must not pass for 0 or infinity.
fn magnitude_of(format: Format, code: u64) -> f64 {
    let parts = format.split(code);
    match parts.class {
        Class::Subnormal | Class::Normal => parts.value().abs().clamp(f64::from_bits(1), f64::MAX),
        Class::Zero | Class::Infinite | Class::Nan => parts.value().abs(),
    }
}

/// The least of `codes` that `is_reached` holds for, by bisection. It must hold for all above that.
fn first_code(codes: &RangeInclusive<u64>, is_reached: impl Fn(u64) -> bool) -> Option<u64> {
    let first = sr_lists::least(*codes.start(), *codes.end(), &is_reached);
    is_reached(first).then_some(first)
}
