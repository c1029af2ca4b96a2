//! From a kind of fault to its models.

use sr_spec::Spec;

use super::{range, rounding, software, special, subnormal};
use crate::diagnose::{fault::Fault, units::converter::lane::Model};

/// The ways in which one lane of `spec` can have `fault`, the usual one first.
pub(crate) fn variants(spec: &Spec, fault: Fault) -> Vec<Model> {
    match fault {
        Fault::IncrementOnSpecial => special::increment_on_special(spec),
        Fault::NanTruncated => special::nan_truncated(spec),
        Fault::InfinityOverflows => special::infinity_overflows(),
        Fault::NegativeZeroIsNan => special::negative_zero_is_nan(spec),
        Fault::ExactValuesMove => rounding::exact_values_move(spec),
        Fault::ComparisonInverted => rounding::comparison_inverted(spec),
        Fault::WordTooLow => rounding::word_too_low(spec),
        Fault::DoubleRounding => rounding::double_rounding(spec),
        Fault::NoRoundingBelowLeast => subnormal::no_rounding_below_least(spec),
        Fault::StickyBitsLost => subnormal::sticky_bits_lost(spec),
        Fault::ShiftWraps => subnormal::shift_wraps(spec),
        Fault::TininessFromResult => subnormal::tininess_from_result(),
        Fault::CarryLost => range::carry_lost(spec),
        Fault::SaturatesToNan => range::saturates_to_nan(spec),
        Fault::TopBinadeLost => range::top_binade_lost(spec),
        Fault::ExponentWraps => range::exponent_wraps(),
        Fault::OverflowIgnoresDirection => range::overflow_ignores_direction(spec),
        Fault::SumRoundedToNearest => software::sum_rounded_to_nearest(spec),
        Fault::SignedFloor => software::signed_floor(spec),
        Fault::CompareThenCast => software::compare_then_cast(spec),
        // The others are faults of arithmetic and of blocks.
        _ => Vec::new(),
    }
}
