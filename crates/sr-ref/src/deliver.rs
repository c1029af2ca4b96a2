//! From a rounded value, an infinity or a NaN to the target's code and the flags.

use sr_spec::{Class, Flags, FlushAt, Format, Nan, Outcome, Overflow, Spec, Specials};

/// One lane's [`Outcome`], in a fifth of the space.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Delivery {
    pub code: u32,
    pub flags: Flags,
}

impl From<Delivery> for Outcome {
    #[inline]
    fn from(Delivery { code, flags }: Delivery) -> Self {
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
    /// Whether the rule keeps an overflow of this sign finite.
    pub stops_at_max: bool,
}

pub(crate) fn finite(spec: &Spec, rounded: Rounded) -> Delivery {
    let Rounded { negative, rank, inexact, tiny, stops_at_max } = rounded;
    let target = spec.target();

    let is_subnormal = (1..i64::from(target.min_normal_code())).contains(&rank);
    if is_subnormal && spec.flush().outputs() {
        return flushed(spec, negative);
    }
    // IEEE 754-2019, 7.4.
    if rank > i64::from(largest(target, negative)) {
        let saturates =
            stops_at_max || matches!(spec.overflow(), Overflow::Saturate | Overflow::Propagate);
        let code = if saturates { limit(target, negative) } else { beyond_limit(spec, negative) };
        return outcome(spec, code, Flags::OVERFLOW | Flags::INEXACT);
    }
    let flags = match (inexact, tiny) {
        (false, _) => Flags::empty(),
        (true, false) => Flags::INEXACT,
        (true, true) => Flags::INEXACT | Flags::UNDERFLOW,
    };
    outcome(spec, with_sign(target, negative, rank as u32), flags)
}

/// Whether a value whose leading bit is 2^`exponent` is flushed without being rounded.
#[inline(always)]
pub(crate) fn is_flushed_early(spec: &Spec, exponent: i32) -> bool {
    spec.flush_at() == FlushAt::Before && exponent < spec.target().min_exponent()
}

pub(crate) fn flushed(spec: &Spec, negative: bool) -> Delivery {
    outcome(spec, with_sign(spec.target(), negative, 0), Flags::UNDERFLOW | Flags::INEXACT)
}

pub(crate) fn infinity(spec: &Spec, negative: bool) -> Delivery {
    let target = spec.target();
    let saturates = match spec.overflow() {
        Overflow::Ieee | Overflow::Nan => false,
        // P3109's SatPropagate takes −∞ to zero in an unsigned format.
        Overflow::Propagate => negative && !target.is_signed(),
        _ => true,
    };
    let code = if saturates { limit(target, negative) } else { beyond_limit(spec, negative) };
    outcome(spec, code, invalid_if(target.classify(code) != Class::Infinite))
}

/// The top bit of `payload` is that of the NaN's fraction field.
pub(crate) fn nan(spec: &Spec, negative: bool, payload: u64, raises_invalid: bool) -> Delivery {
    let target = spec.target();
    let canonical = target.nan_code().unwrap_or(target.max_code());
    let code = match spec.nan() {
        Nan::Canonical => canonical,
        Nan::Code(code) => code,
        // The canonical NaN has the quiet bit set already (IEEE 754-2019, 6.2.1).
        Nan::Payload if target.specials() == Specials::Ieee => {
            let payload = (payload >> (u64::BITS - target.fraction_bits())) as u32;
            with_sign(target, negative, canonical | payload)
        }
        _ => with_sign(target, negative, canonical),
    };
    outcome(spec, code, invalid_if(raises_invalid || target.classify(code) != Class::Nan))
}

/// The largest finite magnitude of this sign. An unsigned format ends at zero.
fn largest(target: Format, negative: bool) -> u32 {
    if negative && !target.is_signed() { 0 } else { target.max_code() }
}

fn limit(target: Format, negative: bool) -> u32 {
    with_sign(target, negative, largest(target, negative))
}

/// What stands for a value past the limit where it does not saturate.
fn beyond_limit(spec: &Spec, negative: bool) -> u32 {
    let target = spec.target();
    let magnitude = match (target.infinity_code(), target.nan_code()) {
        (_, Some(nan)) if spec.overflow() == Overflow::Nan => nan,
        // P3109's SatNone takes a negative value to NaN in an unsigned format.
        (_, Some(nan)) if negative && !target.is_signed() => nan,
        (Some(infinity), _) => infinity,
        (None, Some(nan)) if target.specials() != Specials::P3109Finite => nan,
        (None, _) => target.max_code(),
    };
    with_sign(target, negative, magnitude)
}

fn with_sign(target: Format, negative: bool, code: u32) -> u32 {
    if negative && (code != 0 || target.has_negative_zero()) {
        code | target.sign_mask()
    } else {
        code
    }
}

fn invalid_if(condition: bool) -> Flags {
    if condition { Flags::INVALID } else { Flags::empty() }
}

/// The last step of every path: `relu`. A NaN is not negative, whatever its sign bit.
fn outcome(spec: &Spec, code: u32, flags: Flags) -> Delivery {
    let is_negative = spec.target().is_negative(code) && spec.target().classify(code) != Class::Nan;
    Delivery { code: if spec.relu() && is_negative { 0 } else { code }, flags }
}
