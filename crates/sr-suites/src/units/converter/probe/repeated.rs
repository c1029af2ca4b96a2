//! Inputs to convert again and again, for a converter whose random word is hidden.

use sr_lists::distinct;
use sr_spec::{Spec, Word};

use super::{
    corners,
    intervals::{Intervals, Probe, half_to},
};
use crate::{plan::DEEPEST_HIDDEN_BIT, units::converter::fields::packed};

/// The inputs of the probe suite when each is repeated.
///
/// Under `sr`, the place 2^−k rounds away only if r ≥ k, and the input just below it only if r > k.
/// Whether something ever happens takes far fewer draws to see than a small change in how often.
pub(crate) fn repeated(spec: &Spec) -> Vec<Probe> {
    let (source, intervals) = (spec.source(), Intervals::new(spec));
    let negative = |x: u64| x | source.sign_bit();
    let mut inputs = Vec::new();
    for k in 1..=DEEPEST_HIDDEN_BIT {
        let below = intervals.at(half_to(k - 1)).map(|x| x - 1);
        for x in [intervals.at(half_to(k)), below].into_iter().flatten() {
            inputs.push((x, format!("whether r reaches {k}")));
        }
    }
    let [zero, _, subnormal, _, largest, infinity, _, nan, _] = corners::specials(source);
    let corners = [
        (intervals.normal.at(0.0), "an exact input"),
        (intervals.normal.at(0.5).map(negative), "a negative input"),
        (intervals.below_normal.at(0.5), "just below the least normal"),
        (intervals.above_zero.at(0.5), "below the least subnormal"),
        (intervals.above_zero.at(1.0), "the least subnormal"),
        (intervals.above_max.at(0.5), "just above the largest value"),
        (zero.0.map(negative), zero.1),
        (nan.0.map(negative), nan.1),
    ];
    let corners = corners.into_iter().chain([subnormal, largest, infinity, nan]);
    inputs.extend(corners.filter_map(|(x, purpose)| Some((x?, purpose.to_owned()))));

    let inputs = distinct(inputs, |&(x, _)| x);
    inputs.map(|(x, purpose)| (packed(spec, |_| x), Word::ZERO, purpose)).collect()
}
