//! The axis along which regions lie: magnitudes from zero to infinity, and then NaN.

use sr_ref::Dyadic;
pub(crate) use sr_spec::power;
use sr_spec::{Class, Format, Specials};

/// The bits of a magnitude in binary64, which sort as it does. All NaNs are one magnitude.
pub(crate) type Magnitude = u64;

pub(crate) const INFINITY: Magnitude = f64::INFINITY.to_bits();
pub(crate) const NAN: Magnitude = INFINITY + 1;
/// Beyond every magnitude.
pub(crate) const END: Magnitude = NAN + 1;
pub(crate) const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

pub(crate) fn of(value: f64) -> Magnitude {
    value.abs().to_bits().min(NAN)
}

/// The value of a code. A NaN keeps its sign, and its payload at the top of the fraction.
pub(crate) fn value(format: Format, code: u64) -> f64 {
    let parts = format.split(code);
    let magnitude = match parts.class {
        Class::Nan if format.specials() == Specials::Ieee => {
            let payload = parts.significand % (1 << format.fraction_bits());
            f64::from_bits(INFINITY | payload << (FRACTION_BITS - format.fraction_bits()))
        }
        Class::Normal if format.precision() > f64::MANTISSA_DIGITS => {
            with_sticky_bit(Dyadic { units: parts.significand.into(), last: parts.exponent })
        }
        _ => parts.value(),
    };
    magnitude.copysign(if parts.negative { -1.0 } else { 1.0 })
}

/// The place of `code` among the format's values, counted from zero and with its sign.
#[inline]
pub(crate) fn signed_rank(format: Format, code: u32) -> i64 {
    let rank = format.rank_of(code.into()) as i64;
    if format.is_negative(code) { -rank } else { rank }
}

/// As near as binary64 holds `number`, and inexact wherever that is.
pub(crate) fn with_sticky_bit(number: Dyadic) -> f64 {
    number.cut_sticky(number.lead() - FRACTION_BITS as i32).to_f64()
}

/// How many fraction bits it takes to write `magnitude`.
pub(crate) fn fraction_length(magnitude: Magnitude) -> u32 {
    FRACTION_BITS.saturating_sub(magnitude.trailing_zeros())
}

/// A finite magnitude, exactly: `448`, `0.75`, `2^-9` or `1.875×2^-7`.
pub(crate) fn text(magnitude: Magnitude) -> String {
    let (value, exponent) = (f64::from_bits(magnitude), exponent(magnitude));
    let one = 1 << FRACTION_BITS;
    let significand = (magnitude % one + one) as f64 / one as f64;
    match exponent {
        -2..=16 => value.to_string(),
        // The ends of an integer's range have too many ones to read as a significand.
        17..=32 if fraction_length(magnitude) > 16 => value.to_string(),
        _ if magnitude < one => format!("{value:e}"),
        _ if significand == 1.0 => format!("2^{exponent}"),
        _ => format!("{significand}×2^{exponent}"),
    }
}

/// The exponent of a magnitude's leading one.
pub(crate) fn exponent(magnitude: Magnitude) -> i32 {
    (magnitude >> FRACTION_BITS) as i32 - (f64::MAX_EXP - 1)
}

/// A magnitude in units of the target's ulp there.
pub(crate) fn steps(target: Format, value: f64) -> f64 {
    value.abs() * power(-target.last_place(exponent(of(value))))
}
