//! Probes of all that does not depend on how the random word is wired: deterministic rules,
//! alignment, flushing, tininess, overflow, relu and the NaN result.

use sr_spec::{Format, Spec, Word};

use super::gaps::{Gaps, Probe};
use crate::units::converter::fields::packed;

/// Each corner with the least and the greatest word, which are the same under any wiring.
pub(super) fn probes(spec: &Spec, gaps: &Gaps) -> Vec<Probe> {
    let source = spec.source();
    let inputs: Vec<_> = (specials(source).into_iter().chain(gap_points(gaps)))
        .flat_map(|(x, purpose)| [(x, purpose), (x | source.sign_mask(), purpose)])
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

/// The source's own corners, all positive.
pub(super) fn specials(source: Format) -> [(u32, &'static str); 9] {
    let infinity = source.max_code() + 1;
    let fraction = source.min_normal_code() - 1;
    [
        (0, "zero"),
        (1, "the least subnormal input"),
        (fraction, "the largest subnormal input"),
        (source.min_normal_code(), "the least normal input"),
        (source.max_code(), "the largest input"),
        (infinity, "infinity"),
        (infinity | 1, "a signalling NaN"),
        (infinity | fraction, "a quiet NaN with a full payload"),
        (infinity | source.min_normal_code() >> 1, "a quiet NaN with no payload"),
    ]
}

/// The ends, middle and quarters of each gap, and the inputs on either side of those.
fn gap_points(gaps: &Gaps) -> impl Iterator<Item = (u32, &'static str)> {
    let named = [
        (gaps.normal, "a normal result, from an even code"),
        (gaps.normal.next(), "a normal result, from an odd code"),
        (gaps.below_normal, "just below the least normal"),
        (gaps.above_zero, "below the least subnormal"),
        (gaps.above_zero.next(), "just above the least subnormal"),
        (gaps.above_max, "just above the largest value"),
    ];
    named.into_iter().flat_map(|(gap, purpose)| {
        let quarters = (0..=4).filter_map(move |quarter| gap.at(f64::from(quarter) / 4.0));
        quarters.flat_map(move |x| [x - 1, x, x + 1].map(|x| (x, purpose)))
    })
}
