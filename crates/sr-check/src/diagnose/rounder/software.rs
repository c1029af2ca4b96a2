//! Rounding as kernels often write it: some arithmetic on the value, and then a cast.

use sr_spec::{Format, Outcome, Rule, Word};

use super::rounding::{Injection, Rounder, Rounding, each_pair, model};
use crate::diagnose::types::{
    fault::Fault,
    magnitude::{self, power},
};

/// The top of the random word, moved to just below the last place of a normal result.
fn aligned_word(rounding: &Rounding) -> u64 {
    (rounding.noise() * power(rounding.rounder.dropped_bits() as i32)) as u64
}

/// The cast under `rule` that follows the arithmetic; `None` unless the spec has a random word.
fn cast(rounder: &Rounder, rule: Rule) -> Option<Rounder> {
    rounder.with(&[("rule", rule.name())]).filter(|_| rounder.spec().rule().is_stochastic())
}

/// The first rounding is to nearest, toward zero or by the spec's rule, if that is deterministic.
/// Or all of a stochastic rounding is computed in the first format.
pub(super) fn double_rounding(rounder: &Rounder) -> Vec<Injection> {
    let (own_rule, mut all) = (rounder.spec().rule(), Vec::new());
    for middle in [Format::FP16, Format::BF16] {
        if middle.precision() <= rounder.target().precision() {
            continue;
        }
        for rule in
            [Rule::Rne, Rule::Rtz, own_rule].into_iter().filter(|rule| !rule.is_stochastic())
        {
            let Some(first) = rounder.to(middle, rule.name()) else { continue };
            all.push(model(move |rounding| {
                rounding
                    .is_finite()
                    .then(|| rounding.round(first.rounded_value(rounding.value, Word::ZERO)))
            }));
        }
        if let Some((first, last)) = rounder.to(middle, "rne").zip(cast(rounder, Rule::Rne)) {
            for (rounds_logarithm, keeps_sign) in each_pair([false, true], [true, false]) {
                all.push(computed_in(first.clone(), last.clone(), rounds_logarithm, keeps_sign));
            }
        }
    }
    all
}

/// The value, the noise and their sum are each rounded by `first`. The exponent may come from a
/// logarithm that is rounded too, and a value that `first` takes to zero may lose its sign.
fn computed_in(
    first: Rounder,
    last: Rounder,
    rounds_logarithm: bool,
    keeps_sign: bool,
) -> Injection {
    model(move |rounding| {
        let narrow = |value: f64| first.rounded_value(value, Word::ZERO);
        let (target, value) =
            (rounding.target(), rounding.is_finite().then(|| narrow(rounding.value))?);
        if value == 0.0 || value.is_infinite() {
            return Some(last.round(if keeps_sign { value } else { value + 0.0 }, Word::ZERO));
        }
        let exponent = match rounds_logarithm {
            true => narrow(value.abs().log2()).floor() as i32,
            false => magnitude::exponent(magnitude::of(value)),
        };
        let hidden_bit = if exponent < target.min_exponent() { 0.0 } else { power(exponent) };
        let ulp = power(exponent.max(target.min_exponent()) - target.fraction_bits() as i32);
        let steps = narrow((value.abs() - hidden_bit) / ulp + narrow(rounding.noise())).floor();
        Some(last.round((hidden_bit + steps * ulp).copysign(value), Word::ZERO))
    })
}

/// The word is added to the value's code, with or without a guard for infinity and NaN, or it is
/// scaled to the result's ulp and added to the magnitude.
pub(super) fn sum_rounded_to_nearest(rounder: &Rounder) -> Vec<Injection> {
    let mut all = Vec::new();
    for cast in [Rule::Rne, Rule::Rna].into_iter().filter_map(|rule| cast(rounder, rule)) {
        for is_guarded in [true, false] {
            let cast = cast.clone();
            all.push(model(move |rounding| {
                let sum = rounding.code().wrapping_add(aligned_word(rounding));
                (rounding.is_finite() || !is_guarded)
                    .then(|| cast.round(cast.read(sum), Word::ZERO))
            }));
        }
        for in_binary32 in [true, false] {
            let cast = cast.clone();
            all.push(model(move |rounding| {
                let sum =
                    rounding.value + (rounding.noise() * rounding.ulp()).copysign(rounding.value);
                let sum = if in_binary32 { f64::from(sum as f32) } else { sum };
                rounding.is_finite().then(|| cast.round(sum, Word::ZERO))
            }));
        }
    }
    all
}

/// Noise that is centred on zero is added to the signed value or to the magnitude, and a cast to
/// nearest follows. That is right only if the noise spans one ulp. An exponent field of 0 may be
/// taken at its face value, which halves the noise among the subnormals.
pub(super) fn noise_misscaled(rounder: &Rounder) -> Vec<Injection> {
    let Some(cast) = cast(rounder, Rule::Rne) else { return Vec::new() };
    let variant = |(ulps, (is_signed, is_halved)): (f64, (bool, bool))| {
        let cast = cast.clone();
        let injection = model(move |rounding| {
            let is_small = rounding.value.abs() < power(rounding.target().min_exponent());
            let span = ulps * rounding.ulp() * if is_halved && is_small { 0.5 } else { 1.0 };
            let noise = (rounding.noise() - 0.5) * span;
            let noise = if is_signed && rounding.is_negative() { -noise } else { noise };
            let sum = (rounding.value.abs() + noise).copysign(rounding.value);
            rounding.is_finite().then(|| rounding.with_right_flags(cast.round(sum, Word::ZERO)))
        });
        injection.saying(format!("{}: it spans {ulps}", Fault::NoiseMisscaled))
    };
    let ways: Vec<_> = each_pair([true, false], [false, true]).collect();
    each_pair([0.25, 0.5, 0.75, 1.25, 1.5, 2.0, 4.0], ways).map(variant).collect()
}

/// The sum is exact or rounded to binary32. A negative value that comes to zero keeps its sign,
/// or loses it.
pub(super) fn signed_floor(rounder: &Rounder) -> Vec<Injection> {
    let Some(cast) = cast(rounder, Rule::Rne) else { return Vec::new() };
    let variant = |(in_binary32, keeps_sign): (bool, bool)| {
        let cast = cast.clone();
        model(move |rounding| {
            let (steps, u) =
                (rounding.is_finite().then(|| rounding.value / rounding.ulp())?, rounding.noise());
            let floor = match (in_binary32, rounding.is_negative()) {
                (true, _) => f64::from(steps as f32 + u as f32).floor(),
                (false, true) => steps.trunc() - f64::from(u < -steps.fract()),
                (false, false) => steps.trunc() + f64::from(steps.fract() >= 1.0 - u),
            };
            let steps = if keeps_sign { floor.copysign(steps) } else { floor + 0.0 };
            Some(rounding.with_right_flags(cast.round(steps * rounding.ulp(), Word::ZERO)))
        })
    };
    each_pair([false, true], [true, false]).map(variant).collect()
}

/// The trailing bits become all ones if they exceed the word, and else all zeros. The cast gives
/// a NaN as the spec does, or with all its bits set.
pub(super) fn compare_then_cast(rounder: &Rounder) -> Vec<Injection> {
    let Some(cast) = cast(rounder, Rule::Rne) else { return Vec::new() };
    let variant = |nan: Option<u32>| {
        let cast = cast.clone();
        model(move |rounding| {
            let (code, trailing) = (rounding.code(), (1 << cast.dropped_bits()) - 1);
            let is_above = code & trailing > aligned_word(rounding);
            let value = cast.read(if is_above { code | trailing } else { code & !trailing });
            let nan = nan.filter(|_| value.is_nan()).map(Word::from);
            Some(Outcome {
                y: nan.unwrap_or_else(|| cast.round(value, Word::ZERO).y),
                ..rounding.right
            })
        })
    };
    [None, Some(rounder.target().magnitude_mask())].map(variant).into()
}
