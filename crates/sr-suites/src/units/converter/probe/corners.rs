//! Probes of all that does not depend on how the random word is wired: deterministic rules,
//! alignment, flushing, tininess, overflow, relu and the NaN result.

use sr_spec::{Format, Spec, Word};

use super::intervals::{Intervals, Probe};
use crate::{
    plan::rounding::Rounder,
    units::converter::{bins::binade::Binade, codes::Codes, fields::packed},
};

/// Each corner with the least and the greatest word, which are the same under any wiring.
pub(super) fn probes(spec: &Spec, intervals: &Intervals) -> Vec<Probe> {
    let source = spec.source();
    let specials = specials(source).into_iter().filter_map(|(x, purpose)| Some((x?, purpose)));
    let inputs: Vec<_> = (specials.chain(interval_points(intervals)))
        .filter(|&(x, _)| x <= source.sign_bit() | source.magnitudes())
        .flat_map(|(x, purpose)| [(x, purpose), (x | source.sign_bit(), purpose)])
        .collect();
    let mut probes = Vec::new();
    for (index, &(x, purpose)) in inputs.iter().enumerate() {
        let mixed = packed(spec, |lane| inputs[(index + 3 * lane) % inputs.len()].0);
        for r in [Word::ZERO, Word::ones(spec.r_bits())] {
            probes.push((packed(spec, |_| x), r, purpose.to_owned()));
            probes.push((mixed, r, "the order of the lanes".to_owned()));
        }
    }
    probes
}

/// The source's own corners, if it has them.
pub(super) fn specials(source: Format) -> [(Option<u64>, &'static str); 9] {
    let fraction = source.least_normal() - 1;
    [
        (Some(0), "zero"),
        (Some(1), "the least subnormal input"),
        (Some(fraction), "the largest subnormal input"),
        (Some(source.least_normal()), "the least normal input"),
        (Some(source.max_magnitude()), "the largest input"),
        (source.infinity(), "infinity"),
        (source.nan_with(1), "a signalling NaN"),
        (source.nan_with(fraction), "a quiet NaN with a full payload"),
        (source.nan(), "a quiet NaN with no payload"),
    ]
}

/// Two inputs in each binade of the source, so that no stretch of the range can misbehave unseen:
/// a positive one a third of the way up, and the negative one at the top. Far out of any target's
/// range, where only binary64 reaches, one vector has to do.
pub(super) fn binades(spec: &Spec) -> impl Iterator<Item = Probe> {
    Binade::all(&Rounder::new(&spec.lane())).into_iter().flat_map(move |binade| {
        let (source, words) = (spec.source(), [Word::ones(spec.r_bits()), Word::ZERO]);
        let third = binade.first | (binade.fraction() / 3);
        let top = (binade.first | binade.fraction()).min(source.max_magnitude());
        let vectors = [third, source.sign_bit() | top].map(|x| words.map(|r| (x, r)));
        let is_far = binade.exponent.abs() > 160 && !binade.is_rounded();
        let first = if is_far { 2 * (binade.exponent & 1) as usize } else { 0 };
        let purpose = format!("the binade of 2^{}", binade.exponent);
        let chosen = vectors.into_iter().flatten().skip(first).take(if is_far { 1 } else { 4 });
        chosen.map(move |(x, r)| (packed(spec, |_| x), r, purpose.clone()))
    })
}

/// The ends, middle and quarters of each interval, and the inputs on either side of those.
fn interval_points(intervals: &Intervals) -> impl Iterator<Item = (u64, &'static str)> {
    let named = [
        (intervals.normal, "a normal result, from an even code"),
        (intervals.normal.next(), "a normal result, from an odd code"),
        (intervals.below_normal, "just below the least normal"),
        (intervals.above_zero, "below the least subnormal"),
        (intervals.above_zero.next(), "just above the least subnormal"),
        (intervals.above_max, "just above the largest value"),
    ];
    named.into_iter().flat_map(|(interval, purpose)| {
        let quarters = (0..=4).filter_map(move |quarter| interval.at(f64::from(quarter) / 4.0));
        quarters.flat_map(move |x| [x - 1, x, x + 1].map(|x| (x, purpose)))
    })
}
