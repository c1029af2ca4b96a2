//! The inputs at which a converter's constants and comparisons change their answer.

use sr_lists::Order;
use sr_ref::Dyadic;
use sr_spec::Spec;

use crate::units::converter::codes::Codes;

/// A magnitude that must be tried exactly.
#[derive(Debug, Clone)]
pub(crate) struct Landmark {
    pub magnitude: u64,
    pub name: String,
    /// Whether it is a special value, or an edge of overflow or underflow itself.
    pub is_edge: bool,
}

/// Places above a target value: quarters of its ulp, then steps of the source.
const PLACES: [(i128, i32, &str); 9] = [
    (0, 0, ""),
    (0, 1, "just above "),
    (2, -1, "just under half an ulp above "),
    (2, 0, "half an ulp above "),
    (2, 1, "just over half an ulp above "),
    (4, -1, "just under an ulp above "),
    (3, -1, "just under three quarters of an ulp above "),
    (3, 0, "three quarters of an ulp above "),
    (3, 1, "just over three quarters of an ulp above "),
];

/// Every landmark that the source can hold, by rising magnitude.
pub(super) fn all(spec: &Spec) -> Vec<Landmark> {
    let mut all = of_source(spec);
    let is_finite = |landmark: &Landmark| landmark.magnitude <= spec.source().max_magnitude();
    // In an IEEE source, a step past its max is infinity, which is there already.
    all.extend(of_target(spec).into_iter().filter(is_finite));
    // Where both have a magnitude, such as zero or max, the name that the source gives it stays.
    all.order_by_key(|landmark| (landmark.magnitude, !landmark.is_edge));
    all.dedup_by_key(|landmark| landmark.magnitude);
    all
}

fn of_source(spec: &Spec) -> Vec<Landmark> {
    let source = spec.source();
    let quiet = source.least_normal() >> 1;
    let is_zero_also_nan = source.is_signed() && !source.has_negative_zero();
    let landmarks = [
        (Some(0), if is_zero_also_nan { "zero or NaN" } else { "zero" }),
        (Some(1), "the source's least subnormal"),
        (Some(source.least_normal() - 1), "the source's greatest subnormal"),
        (Some(source.least_normal()), "the source's least normal"),
        (Some(source.max_magnitude()), "the source's max"),
        (source.infinity(), "infinity"),
        (source.nan_with(1).filter(|_| quiet > 1), "the least signalling NaN"),
        (source.nan_with(quiet - 1), "the greatest signalling NaN"),
        (source.nan_with(quiet), "the least quiet NaN"),
        (source.nan_with(2 * quiet - 1), "the greatest quiet NaN"),
        (source.nan().filter(|_| !is_zero_also_nan), "NaN"),
    ];
    let present = landmarks.into_iter().filter_map(|(code, name)| Some((code?, name.into())));
    present.map(|(magnitude, name)| Landmark { magnitude, name, is_edge: true }).collect()
}

fn of_target(spec: &Spec) -> Vec<Landmark> {
    let target = spec.target();
    let (normal, max) = (target.min_normal_code(), target.max_code());
    let (top, top_place) = target.magnitude(max);
    // Each value, how many of PLACES it needs, and which of those are edges. Three quarters of an
    // ulp above the greatest subnormal, tininess after rounding to nearest ends.
    let values: [(_, _, _, &[usize]); 7] = [
        (target.magnitude(max), "max", 6, &[0, 1, 3, 5]),
        ((top + 1, top_place), "the first value past max", 6, &[0]),
        (target.magnitude(normal), "the least normal", 6, &[0, 1]),
        (target.magnitude(normal - 1), "the greatest subnormal", 9, &[0, 3, 5]),
        (target.magnitude(1), "the least subnormal", 6, &[0]),
        (target.magnitude(0), "zero", 6, &[3, 5]),
        (target.magnitude(max - 1), "the value under max", 6, &[]),
    ];
    let mut landmarks = Vec::new();
    for ((units, last_place), name, count, edges) in values {
        for (index, &(quarters, step, place)) in PLACES[..count].iter().enumerate() {
            let value = Dyadic { units: 4 * i128::from(units) + quarters, last: last_place - 2 };
            landmarks.extend(value.to_code(spec.source()).map(|code| Landmark {
                magnitude: code.wrapping_add_signed(step.into()),
                name: format!("{place}{name}"),
                is_edge: edges.contains(&index),
            }));
        }
    }
    landmarks
}
