//! The parameters of the rounder.

use sr_spec::{
    Align, Class, FlushAt, Format, Nan, Operator, Overflow, RoundOn, Rule, Spec, Specials,
    Tininess, UnitKind, Zeros,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rounder {
    pub target: Format,
    pub rule: Rule,
    /// r.
    pub bits: u32,
    /// How a fixed-point target is rounded. Of the fields below, such a one has only `relu`,
    /// `max_code` and `nan_code`.
    pub fixed: Option<FixedPoint>,
    /// When subnormal results are flushed, if they are.
    pub flush_at: Option<FlushAt>,
    pub relu: bool,
    pub clears_zero_sign: bool,
    pub tiny_after_rounding: bool,
    /// Whether a subnormal result is shifted into place after the addition instead of before.
    pub shifts_late: bool,
    /// Whether the exponent is bounded before it joins the fraction, so that binary32's magnitude
    /// fits 32 wires.
    pub bounds_exponent: bool,
    pub is_signed: bool,
    pub has_negative_zero: bool,
    pub max_code: u32,
    /// For a positive and for a negative value; the sign bit is added later.
    pub overflow_codes: [u32; 2],
    pub infinity_codes: [u32; 2],
    /// Under `rto`, whether a positive and a negative value that overflow stop at the range's end.
    pub odd_stops_at_max: [bool; 2],
    /// The same under `rtz`.
    pub truncation_stops_at_max: bool,
    /// Whether the infinities come out as infinities.
    pub keeps_infinity: [bool; 2],
    pub nan_code: u32,
    pub nan_keeps_sign: bool,
    pub nan_keeps_payload: bool,
    /// Whether a NaN comes out as a NaN.
    pub keeps_nan: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct FixedPoint {
    /// Whether the adder is given two's complement, and not a magnitude.
    pub on_value: bool,
    pub overflow: Overflow,
    pub narrow_range: bool,
    /// How many places, from the target's last up, the unit's greatest exact value has.
    pub integer_places: u32,
}

impl FixedPoint {
    fn new(spec: &Spec) -> Self {
        let [top, _] = spec.exact_range();
        Self {
            // A rule with no word gives the same either way, so it takes what the front end has.
            on_value: match spec.rule().is_stochastic() {
                true => spec.round_on() == RoundOn::Value,
                false => spec.has_only_fixed_operands(),
            },
            overflow: spec.overflow(),
            narrow_range: spec.narrow_range(),
            integer_places: (top - spec.target().least_exponent() + 1).max(0) as u32,
        }
    }
}

/// A sum of multiples of the target's least value is one too. So a tiny one needs no rounding, and
/// is as tiny after it as before.
fn tiny_results_are_exact(spec: &Spec) -> bool {
    let is_on_the_grid =
        |operand: &Format| operand.least_exponent() >= spec.target().least_exponent();
    matches!(spec.kind(), UnitKind::Operation(Operator::Add | Operator::Sub))
        && spec.operands().iter().all(is_on_the_grid)
}

impl Rounder {
    /// For a spec without `via`.
    pub fn new(spec: &Spec) -> Self {
        let target = spec.target();
        let has_normals_below = match spec.kind() {
            UnitKind::Converter if spec.source().is_fixed() => true,
            UnitKind::Converter => spec.source().min_exponent() < target.min_exponent(),
            UnitKind::Operation(_) | UnitKind::Dot | UnitKind::Block(_) => true,
        };
        let (overflow_codes, infinity_codes) = range_codes(target, spec.overflow());
        let nan_code = match spec.nan() {
            Nan::Code(code) => code,
            _ => target.nan_code().unwrap_or(target.max_code()),
        };
        Self {
            target,
            rule: spec.rule(),
            bits: spec.bits(),
            fixed: target.is_fixed().then(|| FixedPoint::new(spec)),
            flush_at: spec.flush().outputs().then(|| spec.flush_at()),
            relu: spec.relu(),
            clears_zero_sign: spec.zeros() == Zeros::Positive,
            tiny_after_rounding: spec.tininess() == Tininess::After
                && !tiny_results_are_exact(spec),
            shifts_late: spec.align() == Align::Source && has_normals_below,
            bounds_exponent: target == Format::BINARY32,
            is_signed: target.is_signed(),
            has_negative_zero: target.has_negative_zero(),
            max_code: target.max_code(),
            overflow_codes,
            infinity_codes,
            odd_stops_at_max: odd_stops_at_max(target, spec.overflow()),
            truncation_stops_at_max: spec.overflow() != Overflow::Infinity,
            keeps_infinity: infinity_codes.map(|code| target.classify(code) == Class::Infinite),
            nan_code,
            nan_keeps_sign: matches!(spec.nan(), Nan::Signed | Nan::Payload) && target.is_signed(),
            nan_keeps_payload: spec.nan() == Nan::Payload && target.specials() == Specials::Ieee,
            keeps_nan: target.classify(nan_code) == Class::Nan,
        }
    }

    /// To nearest-even, with every other key at its default, into a signed format with two zeros
    /// and a NaN.
    #[inline(always)]
    pub fn nearest(target: Format) -> Self {
        let beyond = [target.max_code() + 1; 2];
        Self {
            target,
            rule: Rule::Rne,
            bits: 0,
            fixed: None,
            flush_at: None,
            relu: false,
            clears_zero_sign: false,
            tiny_after_rounding: false,
            shifts_late: false,
            bounds_exponent: target == Format::BINARY32,
            is_signed: true,
            has_negative_zero: true,
            max_code: target.max_code(),
            overflow_codes: beyond,
            infinity_codes: beyond,
            odd_stops_at_max: [true; 2],
            truncation_stops_at_max: true,
            keeps_infinity: [target.has_infinity(); 2],
            nan_code: target.nan_code().unwrap_or(0),
            nan_keeps_sign: false,
            nan_keeps_payload: false,
            keeps_nan: true,
        }
    }

    /// How many of the discarded bits enter the adder.
    #[inline(always)]
    pub fn trailing_bits(&self) -> u32 {
        if self.rule == Rule::SrEqual { 0 } else { self.bits }
    }

    /// Whether the rule looks at the bit after the trailing bits.
    #[inline(always)]
    pub fn has_guard(&self) -> bool {
        matches!(self.rule, Rule::SrB | Rule::SrC | Rule::Rne | Rule::Rna | Rule::Rnu | Rule::Rnz)
    }

    /// The kept bits, the trailing bits and the guard. Of the rest, only their OR counts.
    #[inline(always)]
    pub fn places(&self) -> u32 {
        self.target.precision() + self.trailing_bits() + u32::from(self.has_guard())
    }

    /// How many of a value's leading bits can count one by one. A fixed-point rounder looks at
    /// those that fit its target, or at all down to its own if it wraps.
    pub fn places_of_any_value(&self) -> u32 {
        let kept = match self.fixed {
            None => return self.places(),
            Some(fixed) if fixed.overflow == Overflow::Wrap => fixed.integer_places,
            Some(_) => self.target.width() + 1,
        };
        kept + self.trailing_bits() + u32::from(self.has_guard())
    }
}

/// The codes for a value that overflows and for an infinity, each by sign.
fn range_codes(target: Format, overflow: Overflow) -> ([u32; 2], [u32; 2]) {
    let max = target.max_code();
    let nan = target.nan_code().unwrap_or(max);
    let unbounded = match target.specials() {
        Specials::Ieee | Specials::P3109Extended => max + 1,
        Specials::NanOnly | Specials::Fnuz => nan,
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
        Overflow::Ieee | Overflow::Infinity => (ieee, ieee),
        Overflow::Propagate => (saturated, propagated),
        Overflow::Nan => ([nan; 2], [nan; 2]),
        _ => (saturated, saturated),
    }
}

/// As in SoftFloat, `rto` never leaves the range. But under P3109's SatNone it does, except upward
/// in an unsigned extended format (interim report 4.0, 4.7.5).
fn odd_stops_at_max(target: Format, overflow: Overflow) -> [bool; 2] {
    match (target.specials(), overflow) {
        (Specials::P3109Extended, Overflow::Ieee) => [!target.is_signed(), false],
        (Specials::P3109Finite, Overflow::Ieee) | (_, Overflow::Infinity) => [false; 2],
        _ => [true; 2],
    }
}
