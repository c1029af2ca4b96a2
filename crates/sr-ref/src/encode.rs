//! From a rounded value, an infinity or a NaN to the target's code and the flags.

use sr_spec::{Class, Flags, FlushAt, Format, Nan, Outcome, Overflow, Rule, Specials, Zeros};

use crate::{exact::Exact, keys::Keys, rule::Choice};

/// One lane's [`Outcome`], in a fifth of the space.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct LaneOutcome {
    pub code: u32,
    pub flags: Flags,
}

impl From<LaneOutcome> for Outcome {
    #[inline]
    fn from(LaneOutcome { code, flags }: LaneOutcome) -> Self {
        Self { y: code.into(), flags }
    }
}

/// A magnitude after rounding, with the exponent unbounded above.
pub(crate) struct Rounded {
    pub negative: bool,
    /// How many of the target's values lie above zero and not above it.
    pub rank: i64,
    pub inexact: bool,
    pub tiny: bool,
}

#[inline(always)]
pub(crate) fn finite(keys: &Keys, rounded: Rounded) -> LaneOutcome {
    let Rounded { negative, rank, inexact, tiny } = rounded;
    let target = keys.target;

    let is_subnormal = (1..i64::from(target.min_normal_code())).contains(&rank);
    if is_subnormal && keys.flushes_outputs {
        return flushed(keys, negative);
    }
    // IEEE 754-2019, 7.4.
    if rank > keys.max_rank(negative) as i64 {
        return overflowed(keys, negative, rank);
    }
    let flags = match (inexact, tiny) {
        (false, _) => Flags::empty(),
        (true, false) => Flags::INEXACT,
        (true, true) => Flags::INEXACT | Flags::UNDERFLOW,
    };
    outcome(keys, with_sign(target, negative, rank as u32), flags)
}

fn overflowed(keys: &Keys, negative: bool, rank: i64) -> LaneOutcome {
    let code = match keys.overflow {
        Overflow::Wrap => keys.target.code_of(negative, rank as u64) as u32,
        // IEEE 754-2019, 5.8.
        Overflow::Ieee if keys.target.is_fixed() => {
            return outcome(keys, limit(keys, negative), Flags::INVALID);
        }
        _ if saturates(keys, negative) => limit(keys, negative),
        _ => beyond_limit(keys, negative),
    };
    outcome(keys, code, Flags::OVERFLOW | Flags::INEXACT)
}

/// Whether a finite value that overflows stops at the end of the range.
fn saturates(keys: &Keys, negative: bool) -> bool {
    let target = keys.target;
    match (keys.overflow, keys.rule) {
        (Overflow::Saturate | Overflow::Propagate, _) => true,
        (Overflow::Infinity, Rule::Rtz | Rule::Rto) => false,
        // P3109's SatNone (interim report 4.0, 4.7.5) stops `rto` only above an unsigned format,
        // where max's code is the odd one. A finite format has nothing but max there anyway.
        (Overflow::Ieee, Rule::Rto) if target.is_p3109() => !negative && !target.is_signed(),
        (_, rule) => Choice::new(rule, 0, negative, false).stops_at_max(),
    }
}

/// Whether a value is flushed without being rounded.
#[inline(always)]
pub(crate) fn is_flushed_early<N: Exact>(keys: &Keys, magnitude: &N) -> bool {
    keys.flush_at == FlushAt::Before
        && *magnitude > N::integer(0)
        && magnitude.exponent() < keys.target.min_exponent()
        && !keys.target.is_fixed()
}

pub(crate) fn flushed(keys: &Keys, negative: bool) -> LaneOutcome {
    outcome(keys, with_sign(keys.target, negative, 0), Flags::UNDERFLOW | Flags::INEXACT)
}

pub(crate) fn infinity(keys: &Keys, negative: bool) -> LaneOutcome {
    let target = keys.target;
    let saturates = match keys.overflow {
        _ if target.is_fixed() => true,
        Overflow::Ieee | Overflow::Nan | Overflow::Infinity => false,
        // P3109's SatPropagate takes −∞ to zero in an unsigned format.
        Overflow::Propagate => negative && !target.is_signed(),
        _ => true,
    };
    let code = if saturates { limit(keys, negative) } else { beyond_limit(keys, negative) };
    outcome(keys, code, invalid_if(target.classify(code) != Class::Infinite))
}

/// The top bit of `payload` is that of the NaN's fraction field.
pub(crate) fn nan(keys: &Keys, negative: bool, payload: u64, raises_invalid: bool) -> LaneOutcome {
    let target = keys.target;
    let canonical = target.nan_code().unwrap_or(target.max_code());
    let code = match keys.nan {
        Nan::Canonical => canonical,
        Nan::Code(code) => code,
        // The canonical NaN has the quiet bit set already (IEEE 754-2019, 6.2.1).
        Nan::Payload if target.specials() == Specials::Ieee => {
            let payload = (payload >> (u64::BITS - target.fraction_bits())) as u32;
            with_sign(target, negative, canonical | payload)
        }
        _ => with_sign(target, negative, canonical),
    };
    outcome(keys, code, invalid_if(raises_invalid || target.classify(code) != Class::Nan))
}

/// The end of the range on this side of zero.
fn limit(keys: &Keys, negative: bool) -> u32 {
    keys.target.code_of(negative, keys.max_rank(negative)) as u32
}

/// What stands for a value past the limit where it does not saturate.
fn beyond_limit(keys: &Keys, negative: bool) -> u32 {
    let target = keys.target;
    let magnitude = match (target.infinity_code(), target.nan_code()) {
        (_, Some(nan)) if keys.overflow == Overflow::Nan => nan,
        // P3109's SatNone takes a negative value to NaN in an unsigned format.
        (_, Some(nan)) if negative && !target.is_signed() => nan,
        (Some(infinity), _) => infinity,
        (None, Some(nan)) if target.specials() != Specials::P3109Finite => nan,
        (None, _) => target.max_code(),
    };
    with_sign(target, negative, magnitude)
}

#[inline]
fn with_sign(target: Format, negative: bool, code: u32) -> u32 {
    target.code_of(negative, code.into()) as u32
}

fn invalid_if(condition: bool) -> Flags {
    if condition { Flags::INVALID } else { Flags::empty() }
}

/// The last step of every path: `relu` and `zeros`. A NaN is not negative, whatever its sign bit.
#[inline]
fn outcome(keys: &Keys, code: u32, flags: Flags) -> LaneOutcome {
    let is_negative = || keys.target.is_negative(code) && keys.target.classify(code) != Class::Nan;
    let is_zero = || keys.target.classify(code) == Class::Zero;
    let is_cleared = (keys.relu && is_negative()) || (keys.zeros == Zeros::Positive && is_zero());
    LaneOutcome { code: if is_cleared { 0 } else { code }, flags }
}
