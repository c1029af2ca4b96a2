//! Faults of a rounder whose result is fixed-point.
//!
//! Such a rounder is an adder, a shift and a clamp. Here a result is the integer that its code
//! holds, and the models work on the exact value, since a wrap shows bits far below the leading one.

use sr_ref::Dyadic;
use sr_spec::{Flags, Outcome, Overflow, RoundOn, Rule, Spec, UnitKind, Word};

use super::{
    choice,
    rounding::{Injection, Rounder, Rounding, each_pair, model},
    software,
    sticky::LostBits,
};
use crate::diagnose::types::fault::Fault;

/// No result of two operands has its sign further above the last place.
const MAX_SIGN_POSITION: i32 = 72;
/// Designs that lose their sticky bit keep only a few guard bits.
const MAX_GUARD_BITS: i32 = 8;

/// The ways in which the rounder can have `fault`, the usual one first.
pub(super) fn variants(rounder: &Rounder, fault: Fault) -> Vec<Injection> {
    let (spec, is_stochastic) = (rounder.spec(), rounder.spec().rule().is_stochastic());
    let clamps = spec.overflow() != Overflow::Wrap;
    match fault {
        // A converter's input is read as unsigned then, and that is another spec.
        Fault::SignExtensionLost if spec.kind() != UnitKind::Converter => sign_extension_lost(),
        Fault::RoundingOverflows if clamps => rounding_overflows(rounder),
        Fault::ClampOffByOne if clamps => {
            [wrong_limits(spec), late_checks(rounder)].into_iter().flatten().collect()
        }
        Fault::WordSignExtended if is_stochastic => vec![word_sign_extended()],
        Fault::ExactValuesMove if is_stochastic => vec![exact_values_move()],
        Fault::SumRoundedToNearest if is_stochastic => sum_rounded_to_nearest(rounder),
        Fault::StickyBitsLost if !is_stochastic => sticky_bits_lost(),
        Fault::ComparisonInverted => choice::comparison_inverted(rounder),
        Fault::WordTooLow => choice::word_too_low(rounder),
        Fault::NoiseMisscaled => software::noise_misscaled(rounder),
        _ => Vec::new(),
    }
}

/// The least integer of the range if `negative`, and else the greatest.
fn limit(spec: &Spec, negative: bool) -> i64 {
    let rank = spec.max_rank(negative) as i64;
    if negative { -rank } else { rank }
}

/// The low bits of `integer`, with the right flags.
fn giving(rounding: &Rounding, integer: i64) -> Outcome {
    let code = rounding.target().code_of(integer < 0, integer.unsigned_abs());
    Outcome { y: code.into(), flags: rounding.right.flags }
}

fn rounded(rounding: &Rounding, value: Dyadic) -> Outcome {
    rounding.rounder.round_exact(value, rounding.word)
}

/// The magnitude in ulps, as near as binary64 holds it.
fn ulps(rounding: &Rounding) -> f64 {
    rounding.value.abs() / rounding.ulp()
}

fn is_clamped(rounding: &Rounding) -> bool {
    !rounding.value.is_nan() && rounding.right.flags.intersects(Flags::OVERFLOW | Flags::INVALID)
}

fn wrapping(rounder: &Rounder) -> Option<Rounder> {
    rounder.with(&[("overflow", "wrap"), ("narrow-range", "false")])
}

/// `noise` in the direction in which a greater word moves the result.
fn with_noise(rounding: &Rounding, noise: Dyadic) -> Option<Dyadic> {
    let is_on_magnitude = rounding.rounder.spec().round_on() == RoundOn::Magnitude;
    Some(rounding.exact()? + noise.negated_if(is_on_magnitude && rounding.is_negative()))
}

/// A negative sum or product has zeros above its sign bit, wherever that is.
fn sign_extension_lost() -> Vec<Injection> {
    let variant = |position: i32| {
        let injection = model(move |rounding| {
            let value = rounding.exact().filter(Dyadic::is_negative)?;
            Some(rounded(rounding, value + Dyadic::power(rounding.last_place() + position)))
        });
        injection
            .saying(format!("{}: a negative result is read as unsigned", Fault::SignExtensionLost))
    };
    (1..=MAX_SIGN_POSITION).map(variant).collect()
}

/// The check sees the integer part: that of two's complement, or of the magnitude. Or the clamp
/// comes first, and the increment is added to whatever it gives.
fn rounding_overflows(rounder: &Rounder) -> Vec<Injection> {
    let Some(wrapping) = wrapping(rounder) else { return Vec::new() };
    let mut all = Vec::new();
    for at_both_ends in [false, true] {
        let wrapping = wrapping.clone();
        all.push(model(move |rounding| {
            let negative = rounding.is_negative();
            let end = limit(rounding.rounder.spec(), negative).abs() as f64;
            let is_missed = ulps(rounding) < end + 1.0 && (at_both_ends || !negative);
            (is_missed && is_clamped(rounding))
                .then(|| rounding.response_of(&wrapping).at(rounding.word))
        }));
        all.push(model(move |rounding| {
            let (value, negative) = (rounding.exact()?, rounding.is_negative());
            let end = limit(rounding.rounder.spec(), negative);
            let is_inexact = value.cut(rounding.last_place()) != value;
            let rounds_up = is_inexact && rounding.rounds_away() != negative;
            (rounds_up && ulps(rounding) > end.abs() as f64 && (at_both_ends || !negative))
                .then(|| giving(rounding, end + 1))
        }));
    }
    all.extend(no_spare_bit(rounder.spec()));
    all
}

/// The increment is added at the source's own width, so the greatest inputs wrap before the clamp.
fn no_spare_bit(spec: &Spec) -> Option<Injection> {
    let source = Some(spec.source())
        .filter(|source| source.is_fixed() && spec.kind() == UnitKind::Converter)?;
    let position = |bits: u32| Dyadic::power(source.least_exponent() + bits as i32);
    let (end, modulus) = (position(source.magnitude_bits()), position(source.width()));
    let injection = model(move |rounding| {
        let value = rounding.exact()?;
        let above = value.cut(rounding.last_place()) + Dyadic::power(rounding.last_place());
        (above >= end && rounding.rounds_away()).then(|| rounded(rounding, above - modulus))
    });
    Some(injection.saying(format!("{}: the sum has no spare bit", Fault::RoundingOverflows)))
}

/// One end of the range, or each, is one code further in or out. An end that is further in may catch
/// the true end too, or only what overflows.
fn wrong_limits(spec: &Spec) -> Vec<Injection> {
    let ends: [&[bool]; 3] = [&[false], &[true], &[true, false]];
    let mut all = Vec::new();
    for (ends, (outward, catches_end)) in each_pair(ends, [(-1, true), (-1, false), (1, false)]) {
        // That is the other value of `narrow-range`.
        let is_a_key = if spec.narrow_range() { outward == 1 } else { catches_end };
        if ends == [true] && spec.target().is_signed() && is_a_key {
            continue;
        }
        let moved = move |spec: &Spec, negative: bool| {
            limit(spec, negative) + if negative { -outward } else { outward }
        };
        let stops: Vec<_> = (ends.iter())
            .map(|&negative| format!("{} for {}", moved(spec, negative), limit(spec, negative)))
            .collect();
        let injection = model(move |rounding| {
            let spec = rounding.rounder.spec();
            let is_at = |&negative: &bool| {
                rounding.right.y == giving(rounding, limit(spec, negative)).y
                    && !rounding.value.is_nan()
                    && (catches_end || is_clamped(rounding))
            };
            let negative = ends.iter().copied().find(is_at)?;
            Some(giving(rounding, moved(spec, negative)))
        });
        let text =
            format!("{}: it gives the integer {}", Fault::ClampOffByOne, stops.join(", and "));
        all.push(injection.saying(text));
    }
    all
}

/// The comparison is `>` for `>=`, so the first integer beyond an end gets through, and wraps.
fn late_checks(rounder: &Rounder) -> Vec<Injection> {
    let variant = |negative: bool| {
        let beyond = limit(rounder.spec(), negative) + if negative { -1 } else { 1 };
        let wrapping =
            wrapping(rounder).filter(|_| !(negative && rounder.spec().narrow_range()))?;
        let injection = model(move |rounding| {
            let is_near = ulps(rounding) < beyond.abs() as f64 + 1.0;
            let wrapped = (is_near && rounding.is_negative() == negative)
                .then(|| rounding.response_of(&wrapping).at(rounding.word))?;
            (is_clamped(rounding) && wrapped.y == giving(rounding, beyond).y).then_some(wrapped)
        });
        let fault = Fault::ClampOffByOne;
        Some(injection.saying(format!("{fault}: the integer {beyond} gets through, and wraps")))
    };
    [false, true].into_iter().filter_map(variant).collect()
}

/// A word whose top bit is set is worth one ulp less.
fn word_sign_extended() -> Injection {
    model(|rounding| {
        let value = with_noise(rounding, -Dyadic::power(rounding.last_place()))?;
        rounding.word.bit(rounding.rounder.spec().bits() - 1).then(|| rounded(rounding, value))
    })
}

/// The sum is too great by the last bit of the word, as with a carry in or with `>=` for `>`.
fn exact_values_move() -> Injection {
    model(|rounding| {
        let last_bit = rounding.last_place() - rounding.rounder.spec().bits() as i32;
        Some(rounded(rounding, with_noise(rounding, Dyadic::power(last_bit))?))
    })
}

fn sum_rounded_to_nearest(rounder: &Rounder) -> Vec<Injection> {
    let variant = |rule: Rule| {
        let cast = rounder.with(&[("rule", rule.name())])?;
        Some(model(move |rounding| {
            let noise = (rounding.noise() * rounding.ulp()).to_bits();
            let noise = Dyadic::of_code(sr_spec::Format::BINARY64, noise)?;
            Some(cast.round_exact(with_noise(rounding, noise)?, Word::ZERO))
        }))
    };
    [Rule::Rnu, Rule::Rne, Rule::Rna].into_iter().filter_map(variant).collect()
}

/// Only some guard bits are seen: of two's complement, which cuts toward −∞, or of the magnitude.
fn sticky_bits_lost() -> Vec<Injection> {
    let variant = |(guard_bits, is_complement): (i32, bool)| {
        let injection = model(move |rounding| {
            let (value, position) = (rounding.exact()?, rounding.last_place() - guard_bits);
            let cut = Some(value.cut(position)).filter(|&cut| cut != value)?;
            let borrows = is_complement && value.is_negative();
            Some(rounded(rounding, if borrows { cut - Dyadic::power(position) } else { cut }))
        });
        injection.saying(LostBits::after(guard_bits as u32).text("the last place"))
    };
    each_pair(1..=MAX_GUARD_BITS, [true, false]).map(variant).collect()
}
