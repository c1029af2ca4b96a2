//! The parameters of the front ends.

use sr_spec::{Format, Operator, Spec, Tininess};

use super::rounder::Rounder;

/// The front end of an adder, a multiplier or an FMA.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Operation {
    pub operator: Operator,
    pub a: Operand,
    pub b: Operand,
    /// An FMA's addend.
    pub c: Option<Operand>,
    /// Whether the terms of a sum differ in format, and so come with a leading 1 on top.
    pub normalizes_terms: bool,
    /// How many of a value's leading bits the rounder looks at one by one.
    pub rounded_places: u32,
    pub window: Option<u32>,
    pub cancels_to_negative: bool,
    pub nan: NanChoice,
}

/// What of an operand's NaN reaches the result.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct NanChoice {
    pub keeps_sign: bool,
    pub payload_bits: u32,
}

/// The front end of a unit whose operands and result are all fixed-point: integer arithmetic.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Integers {
    /// `None` in a conversion.
    pub operator: Option<Operator>,
    /// Those that the unit lacks are the first again.
    pub formats: [Format; 3],
    pub operand_count: usize,
}

/// How one operand is unpacked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Operand {
    pub format: Format,
    /// As the format says. A compiled loop makes a constant of it, and keeps the format a variable.
    pub is_fixed: bool,
    pub flushes: bool,
    /// How many stages the shifter that normalizes a subnormal, or a fixed-point value, has.
    pub normalizer_stages: u32,
    /// Where a trace draws the target's last place in the significand.
    pub point: u32,
}

impl NanChoice {
    #[inline(always)]
    pub fn new(rounder: &Rounder) -> Self {
        let payload_bits = u32::from(rounder.nan_keeps_payload) * rounder.target.fraction_bits();
        Self { keeps_sign: rounder.nan_keeps_sign, payload_bits }
    }
}

impl Integers {
    pub fn new(spec: &Spec, operator: Option<Operator>) -> Self {
        let format = |index: usize| spec.operands().get(index).copied().unwrap_or(spec.source());
        Self { operator, formats: [0, 1, 2].map(format), operand_count: spec.operands().len() }
    }
}

impl Operation {
    /// `spec` is that of the first rounding.
    pub fn new(spec: &Spec, operator: Operator, cancels_to_negative: bool) -> Self {
        let (formats, rounder) = (spec.operands(), Rounder::new(spec));
        let normalizes_terms = match operator {
            Operator::Add | Operator::Sub => formats[0] != formats[1],
            Operator::Mul => false,
            Operator::Fma => true,
        };
        // A product is normalized as a whole, and its factors are not.
        let reach = if normalizes_terms && !operator.has_product() { i32::MAX } else { 0 };
        Self {
            operator,
            a: Operand::new(spec, formats[0], reach),
            b: Operand::new(spec, formats[1], reach),
            c: formats.get(2).map(|&format| Operand::new(spec, format, i32::MAX)),
            normalizes_terms,
            rounded_places: rounder.places_of_any_value(),
            window: spec.window(),
            cancels_to_negative,
            nan: NanChoice::new(&rounder),
        }
    }
}

impl Operand {
    /// The source of a conversion. A subnormal is normalized as far as the target's normal range
    /// reaches, and one binade further where tininess is judged on an unbounded exponent.
    pub fn converted(spec: &Spec) -> Self {
        if spec.source().is_fixed() {
            return Self::new(spec, spec.source(), i32::MAX);
        }
        let reach = spec.source().min_exponent() - least_normalized(spec.target());
        Self::new(spec, spec.source(), reach + i32::from(spec.tininess() == Tininess::After))
    }

    /// With every subnormal normalized.
    #[inline(always)]
    pub fn normalized(format: Format) -> Self {
        let normalizer_stages = u32::BITS - format.fraction_bits().leading_zeros();
        Self { format, is_fixed: false, flushes: false, normalizer_stages, point: 0 }
    }

    /// With a subnormal normalized by up to `reach` places.
    pub(super) fn new(spec: &Spec, format: Format, reach: i32) -> Self {
        let most_zeros =
            if format.is_fixed() { format.width() - 1 } else { format.fraction_bits() };
        let longest_shift = reach.clamp(0, most_zeros as i32) as u32;
        let is_at_one_place = !format.is_fixed() && !spec.target().is_fixed();
        Self {
            format,
            is_fixed: format.is_fixed(),
            flushes: spec.flush().inputs(),
            normalizer_stages: u32::BITS - longest_shift.leading_zeros(),
            point: format.precision().saturating_sub(spec.target().precision())
                * u32::from(is_at_one_place),
        }
    }
}

/// The exponent from which up a value must reach the rounder with its leading 1 on top. For fixed
/// point, that is where it overflows.
pub(super) fn least_normalized(target: Format) -> i32 {
    target.min_exponent() + if target.is_fixed() { target.width() as i32 } else { 0 }
}
