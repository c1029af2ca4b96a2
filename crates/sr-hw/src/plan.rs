//! The datapath's parameters: what a `localparam` would hold, worked out once from the spec.

use sr_spec::{Align, Class, Flush, Format, Nan, Overflow, Rule, Spec, Specials, Tininess};

/// Everything that shapes one lane. An `if` on these is a `generate if`, never a mux.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Plan {
    pub source: Format,
    pub target: Format,
    pub rule: Rule,
    /// r.
    pub bits: u32,
    pub flush: Flush,
    pub relu: bool,
    pub tiny_after_rounding: bool,
    /// Whether a subnormal result is shifted into place after the addition instead of before.
    pub shifts_late: bool,
    /// How many stages the shifter that normalizes a subnormal input has.
    pub normalizer_stages: u32,
    /// What the wire `exponent` holds at the target's least normal. It can be below zero.
    pub normal_exponent: i32,
    pub is_signed: bool,
    pub has_negative_zero: bool,
    pub max_code: u32,
    /// For a positive and for a negative value; the sign bit is added later.
    pub overflow_codes: [u32; 2],
    pub infinity_codes: [u32; 2],
    /// Whether those infinities come out as infinities.
    pub keeps_infinity: [bool; 2],
    pub nan_code: u32,
    pub nan_keeps_sign: bool,
    pub nan_keeps_payload: bool,
    /// Whether a NaN comes out as a NaN.
    pub keeps_nan: bool,
}

impl Plan {
    pub fn new(spec: &Spec) -> Self {
        let (source, target) = (spec.source(), spec.target());
        let tiny_after_rounding = spec.tininess() == Tininess::After;

        // A subnormal input is normalized as far as the target's normal range reaches, and one
        // binade further where tininess is judged on an unbounded exponent.
        let reach = source.min_exponent() - target.min_exponent() + i32::from(tiny_after_rounding);
        let longest_shift = reach.clamp(0, source.fraction_bits() as i32) as u32;
        let normalizer_stages = u32::BITS - longest_shift.leading_zeros();
        let exponent_offset = (1 << normalizer_stages) - 1;

        let (overflow_codes, infinity_codes) = range_codes(target, spec.overflow());
        let nan_code = match spec.nan() {
            Nan::Code(code) => code,
            _ => target.nan_code().unwrap_or(target.max_code()),
        };
        Self {
            source,
            target,
            rule: spec.rule(),
            bits: spec.bits(),
            flush: spec.flush(),
            relu: spec.relu(),
            tiny_after_rounding,
            shifts_late: spec.align() == Align::Source
                && target.min_exponent() > source.min_exponent(),
            normalizer_stages,
            normal_exponent: target.min_exponent() + source.bias() + exponent_offset,
            is_signed: target.is_signed(),
            has_negative_zero: target.has_negative_zero(),
            max_code: target.max_code(),
            overflow_codes,
            infinity_codes,
            keeps_infinity: infinity_codes.map(|code| target.classify(code) == Class::Infinite),
            nan_code,
            nan_keeps_sign: matches!(spec.nan(), Nan::Signed | Nan::Payload) && target.is_signed(),
            nan_keeps_payload: spec.nan() == Nan::Payload && target.specials() == Specials::Ieee,
            keeps_nan: target.classify(nan_code) == Class::Nan,
        }
    }
}

/// The codes for a value that overflows and for an infinity, each by sign.
fn range_codes(target: Format, overflow: Overflow) -> ([u32; 2], [u32; 2]) {
    let max = target.max_code();
    let unbounded = match target.specials() {
        Specials::Ieee | Specials::P3109Extended => max + 1,
        Specials::NanOnly | Specials::Fnuz => target.nan_code().unwrap_or(max),
        _ => max,
    };
    // An unsigned format's range ends at zero, and what lies below has only NaN to stand for it
    // (P3109 interim report 4.0, the operation Saturate).
    let (saturated, ieee, propagated) = if target.is_signed() {
        ([max; 2], [unbounded; 2], [unbounded; 2])
    } else {
        ([max, 0], [unbounded, target.magnitude_mask()], [unbounded, 0])
    };
    match overflow {
        Overflow::Ieee => (ieee, ieee),
        Overflow::Propagate => (saturated, propagated),
        _ => (saturated, saturated),
    }
}
