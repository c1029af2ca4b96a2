//! Faults at the end of a binade, and at the end of the target's range.

use sr_spec::{Class, Flags, Overflow, Rule, Specials};

use super::rounding::{Injection, Rounder, Rounding, each_pair, model};
use crate::diagnose::types::magnitude::power;

/// The values on which a variant acts.
type Reach = fn(&Rounding) -> bool;

fn overflows(rounding: &Rounding) -> bool {
    rounding.raises(Flags::OVERFLOW)
}

/// The carry is dropped, ORed into the exponent, or held back with the fraction at all ones. It may
/// still work from the subnormals, or into an overflow.
pub(super) fn carry_lost(rounder: &Rounder) -> Vec<Injection> {
    type Way = fn(u32, u32) -> u32;
    let (one, max) = (rounder.target().min_normal_code(), rounder.target().max_code());
    let dropped = |lo: u32, one: u32| lo + 1 - one;
    let ways: [Way; 3] = [dropped, |lo, one| (lo + 1 - one) | one, |lo, _| lo];
    let variant = |(way, (spares_subnormal, last)): (Way, (bool, u32))| {
        model(move |rounding| {
            let lo = lower_code(rounding)?;
            let carries = (lo + 1).is_multiple_of(one) && rounding.rounds_away();
            let is_spared = (spares_subnormal && lo < one) || lo > last;
            let code = (carries && !is_spared).then(|| way(lo, one));
            code.filter(|&code| code <= max).map(|code| rounding.signed(code))
        })
    };
    // Where the top binade ends in codes that are not numbers, the fault may reach those too.
    let mut lasts = vec![max - 1, max, max | (one - 1)];
    lasts.dedup();
    let spared: Vec<_> = each_pair([false, true], lasts).collect();
    each_pair(ways, spared).map(variant).collect()
}

/// The code at or below a finite value, as if the whole of the top binade held numbers.
fn lower_code(rounding: &Rounding) -> Option<u32> {
    let (target, toward) = (rounding.target(), rounding.response().toward());
    if !toward.flags.contains(Flags::OVERFLOW) {
        return Some(toward.y.low_u32() & target.magnitude_mask());
    }
    let fraction_mask = target.min_normal_code() - 1;
    let is_in_top_binade = rounding.class() == Class::Normal
        && rounding.exponent()? == target.max_exponent()
        && (target.is_signed() || !rounding.is_negative());
    is_in_top_binade.then(|| target.max_code() & !fraction_mask | rounding.kept_fraction())
}

/// For all that saturates, for finite values only, or for those that round to the next code.
pub(super) fn saturates_to_nan(rounder: &Rounder) -> Vec<Injection> {
    let target = rounder.target();
    let code = if target.specials() == Specials::Fnuz {
        target.sign_mask()
    } else {
        target.magnitude_mask()
    };
    if rounder.spec().overflow() == Overflow::Ieee || target.classify(code) != Class::Nan {
        return Vec::new();
    }
    let saturates: Reach = |rounding| {
        let is_clamped = rounding.value.is_infinite()
            && rounding.right_magnitude() == rounding.target().max_code();
        is_clamped || overflows(rounding)
    };
    let just_overflows: Reach = |rounding| {
        let (max, last_place) = rounding.target().magnitude(rounding.target().max_code());
        let steps = (rounding.value.abs() / power(last_place)).floor();
        steps + f64::from(rounding.rounds_away()) == f64::from(max + 1)
    };
    let variant = |reach: Reach| {
        model(move |rounding| {
            let mut outcome = reach(rounding).then(|| rounding.signed(0))?;
            outcome.y = outcome.y | code.into();
            Some(outcome)
        })
    };
    [saturates, overflows, just_overflows].map(variant).into()
}

/// Its values give what would be infinity in an IEEE format, the value below that, or the spec's
/// own overflow. Finite values beyond the top binade, and infinite ones, may follow them.
pub(super) fn top_binade_lost(rounder: &Rounder) -> Vec<Injection> {
    let target = rounder.target();
    let top = target.magnitude_mask() & !(target.min_normal_code() - 1);
    if top > target.max_code() {
        return Vec::new();
    }
    let variant = |(code, followers): (Option<u32>, u8)| {
        model(move |rounding| {
            let is_lost = match rounding.class() {
                Class::Nan => false,
                Class::Infinite => followers > 1,
                _ if overflows(rounding) => followers > 0,
                _ => rounding.right_magnitude() >= top,
            };
            let overflow = || rounding.round(rounding.largest());
            is_lost.then(|| code.map_or_else(overflow, |code| rounding.signed(code)))
        })
    };
    each_pair([Some(top), Some(top - 1), None], [2, 1, 0]).map(variant).collect()
}

/// The exponent is clamped one too low, after rounding or before it. What overflows may keep its
/// fraction under that exponent too.
pub(super) fn top_binade_halved() -> Vec<Injection> {
    let variant = |(with_overflow, after_rounding): (bool, bool)| {
        model(move |rounding| {
            let (target, exponent) = (rounding.target(), rounding.exponent()?);
            let one = target.min_normal_code();
            let top = target.max_code() & !(one - 1);
            let is_in_top = match after_rounding {
                true => rounding.right_magnitude() >= top,
                false => exponent >= target.max_exponent(),
            };
            if !is_in_top || top < one || (overflows(rounding) && !with_overflow) {
                return None;
            }
            Some(match after_rounding {
                true => rounding.signed(top - one + (rounding.rebiased() as u32 & (one - 1))),
                false => {
                    rounding.round(rounding.value * power(target.max_exponent() - 1 - exponent))
                }
            })
        })
    };
    each_pair([false, true], [true, false]).map(variant).collect()
}

/// Zeros, and infinities and NaNs, may have a path of their own, and one end of the range a check.
pub(super) fn exponent_wraps() -> Vec<Injection> {
    let classes: [Reach; 5] = [
        |_| true,
        |rounding| rounding.class() != Class::Zero,
        |rounding| rounding.is_finite(),
        |rounding| rounding.class() == Class::Normal,
        |rounding| rounding.exponent().is_some(),
    ];
    let ends: [Reach; 3] = [
        |_| true,
        |rounding| {
            rounding.is_finite() && rounding.rebiased() < rounding.target().min_normal_code().into()
        },
        |rounding| rounding.rebiased() > rounding.target().max_code().into(),
    ];
    let variant = |(end, class): (Reach, Reach)| {
        model(move |rounding| (class(rounding) && end(rounding)).then(|| rounding.wrapped()))
    };
    each_pair(ends, classes).map(variant).collect()
}

/// For all that overflows, or for all beyond max, even what the rule takes back to it.
pub(super) fn overflow_ignores_direction(rounder: &Rounder) -> Vec<Injection> {
    if !matches!(rounder.spec().rule(), Rule::Rtz | Rule::Rup | Rule::Rdn) {
        return Vec::new();
    }
    let exceeds_max: Reach = |rounding| {
        rounding.is_finite()
            && rounding.value.abs() > rounding.target().decode(rounding.target().max_code())
    };
    let variant = |reach: Reach| {
        model(move |rounding| {
            reach(rounding).then(|| rounding.with_right_flags(rounding.infinity()))
        })
    };
    [overflows, exceeds_max].map(variant).into()
}
