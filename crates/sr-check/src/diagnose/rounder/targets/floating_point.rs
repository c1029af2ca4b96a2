//! A floating-point target.

use sr_spec::{Class, Flags, Format, Rule, Word};

use super::model::TargetModel;
use crate::diagnose::{
    rounder::{
        behaviours::{self, Entry, entry},
        choice, range,
        rounding::{Injection, Rounder, Rounding},
        software, special, sticky, subnormal,
    },
    types::{
        behaviour::{
            Behaviour, Condition,
            cost::{KEY, PLAIN, UNUSUAL},
        },
        cases::Case,
        fault::Fault,
        magnitude::{self, power},
    },
};

/// The faults that `Fault::ALL` lacks, since it keeps its released values.
pub(super) const LATER_FAULTS: [Fault; 3] =
    [Fault::TopBinadeHalved, Fault::StickyBeforeWord, Fault::NoiseMisscaled];

pub(super) struct FloatingPoint(pub Format);

impl TargetModel for FloatingPoint {
    fn landmarks(&self) -> Vec<(f64, &'static str)> {
        let target = self.0;
        let max = target.decode(target.max_code());
        let last_place = power(target.last_place(target.max_exponent()));
        vec![
            (power(target.min_exponent()), "the least normal"),
            (power(target.least_exponent()), "the least subnormal"),
            (power(target.least_exponent() - 1), "half the least subnormal"),
            (power(target.min_exponent() - 1), "half the least normal"),
            (max, "max"),
            (max + last_place / 2.0, ""),
            (max + last_place, ""),
            (power(target.max_exponent()), ""),
            (power(target.max_exponent() + 1), ""),
        ]
    }

    fn out_of_range(&self) -> [Condition; 2] {
        let texts = ["that overflows", "that does not overflow"];
        Condition::pair(texts, PLAIN, |case| case.right().flags.contains(Flags::OVERFLOW))
    }

    fn conditions(&self) -> Vec<Condition> {
        let target = self.0;
        let (one, mut all) = (target.min_normal_code(), Vec::new());
        let last_ulp = ["in the last ulp of its binade", "outside the last ulp of its binade"];
        all.extend(Condition::pair(last_ulp, PLAIN + 1, move |case| {
            magnitude::steps(target, case.value()) % f64::from(one) >= f64::from(one - 1)
        }));
        all.extend(Condition::rounds_to(target, Class::Subnormal, "a subnormal"));
        all.extend(Condition::rounds_to(target, Class::Normal, "a normal"));
        all.push(Condition::new("that rounds to the least normal", PLAIN + 1, move |case| {
            case.right_code() & target.magnitude_mask() == one
        }));
        for (fraction, name) in [(0, "zero"), (one - 1, "all ones")] {
            let text = format!("whose right result has a fraction of {name}");
            all.push(Condition::new(text, UNUSUAL - 1, move |case| {
                case.right_code() % one == fraction
            }));
        }
        all
    }

    fn nearby_results(&self) -> Vec<Behaviour> {
        let target = self.0;
        let (sign, mask) = (target.sign_mask(), target.magnitude_mask());
        let right = |case: Case| case.right_code();
        let mut all = vec![
            Behaviour::of_result("loses its sign", PLAIN + 2, move |case| right(case) & !sign),
            Behaviour::of_result("comes out negative", PLAIN + 3, move |case| right(case) | sign),
            Behaviour::of_result("gets the wrong sign", PLAIN + 3, move |case| right(case) ^ sign),
        ];
        for (step, name) in [(1, "one code"), (target.min_normal_code(), "one binade")] {
            for (step, way) in [(step, "high"), (step.wrapping_neg(), "low")] {
                let model =
                    move |case: Case| right(case) & sign | right(case).wrapping_add(step) & mask;
                all.push(Behaviour::of_result(
                    format!("comes out {name} too {way}"),
                    UNUSUAL,
                    model,
                ));
            }
        }
        all
    }

    fn separate_sign(&self) -> Option<u32> {
        Some(self.0.sign_mask())
    }

    fn value_text(&self, code: u32) -> String {
        let minus = if self.0.is_negative(code) { "-" } else { "" };
        if self.0.is_at_an_end(code.into()) {
            return format!("{minus}max");
        }
        format!("{minus}{}", magnitude::text(magnitude::of(self.0.decode(code))))
    }

    fn variants(&self, rounder: &Rounder, fault: Fault) -> Vec<Injection> {
        match fault {
            Fault::IncrementOnSpecial => special::increment_on_special(rounder),
            Fault::NanTruncated => special::nan_truncated(rounder),
            Fault::InfinityOverflows => special::infinity_overflows(),
            Fault::NegativeZeroIsNan => special::negative_zero_is_nan(rounder),
            Fault::ExactValuesMove => choice::exact_values_move(rounder),
            Fault::ComparisonInverted => choice::comparison_inverted(rounder),
            Fault::WordTooLow => choice::word_too_low(rounder),
            Fault::DoubleRounding => software::double_rounding(rounder),
            Fault::NoRoundingBelowLeast => subnormal::no_rounding_below_least(rounder),
            Fault::StickyBitsLost => sticky::bits_lost(rounder),
            Fault::StickyBeforeWord => sticky::before_word(rounder),
            Fault::ShiftWraps => subnormal::shift_wraps(rounder),
            Fault::TininessFromResult => subnormal::tininess_from_result(),
            Fault::CarryLost => range::carry_lost(rounder),
            Fault::SaturatesToNan => range::saturates_to_nan(rounder),
            Fault::TopBinadeLost => range::top_binade_lost(rounder),
            Fault::TopBinadeHalved => range::top_binade_halved(),
            Fault::ExponentWraps => range::exponent_wraps(),
            Fault::OverflowIgnoresDirection => range::overflow_ignores_direction(rounder),
            Fault::SumRoundedToNearest => software::sum_rounded_to_nearest(rounder),
            Fault::NoiseMisscaled => software::noise_misscaled(rounder),
            Fault::SignedFloor => software::signed_floor(rounder),
            Fault::CompareThenCast => software::compare_then_cast(rounder),
            // The others lie before the rounder: in an operation's arithmetic, or in a scale.
            _ => Vec::new(),
        }
    }

    fn behaviours(&self, rounder: &Rounder) -> Vec<Entry> {
        let mut all = behaviours::neighbours();
        all.extend(behaviours::nans(rounder));
        all.extend(behaviours::other_precisions(rounder));
        if rounder.spec().rule().is_stochastic() {
            all.extend(behaviours::noises(rounder));
            all.extend(behaviours::sums_of_codes(rounder));
        }
        all.extend(behaviours::exponents(rounder));
        // A path for values out of the ordinary often has a simpler rounding of its own.
        for rule in [Rule::Rtz, Rule::Rne, Rule::Rna]
            .into_iter()
            .filter(|&rule| rule != rounder.spec().rule())
        {
            let Some(other) = rounder.with(&[("rule", rule.name())]) else { continue };
            for (cost, Injection { text, model }) in behaviours::exponents(&other) {
                let (text, other) =
                    (format!("{}, under `rule: {rule}`", text.unwrap_or_default()), other.clone());
                all.push(entry(text, cost + KEY, move |rounding| {
                    model(&Rounding { rounder: &other, word: Word::ZERO, ..*rounding })
                }));
            }
        }
        all
    }
}
