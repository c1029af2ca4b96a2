//! The inputs at which a converter's constants and comparisons change their answer.

use sr_spec::Spec;

use super::binade::Binade;

/// A magnitude that must be tried exactly.
#[derive(Debug, Clone)]
pub(crate) struct Landmark {
    pub magnitude: u32,
    pub name: String,
    /// Whether it is a special value, or an edge of overflow or underflow itself.
    pub is_edge: bool,
}

/// Places in the gap above a target value: quarters of the gap, then steps of the source.
const PLACES: [(u64, i32, &str); 9] = [
    (0, 0, ""),
    (0, 1, "just above "),
    (2, -1, "just under half a gap above "),
    (2, 0, "half a gap above "),
    (2, 1, "just over half a gap above "),
    (4, -1, "just under a gap above "),
    (3, -1, "just under three quarters of a gap above "),
    (3, 0, "three quarters of a gap above "),
    (3, 1, "just over three quarters of a gap above "),
];

/// Every landmark that the source can hold, by rising magnitude.
pub(super) fn all(spec: &Spec, binades: &[Binade]) -> Vec<Landmark> {
    let mut all = of_source(spec);
    all.extend(of_target(spec, binades));
    all.sort_by_key(|landmark| (landmark.magnitude, !landmark.is_edge));
    all.dedup_by_key(|landmark| landmark.magnitude);
    all
}

fn of_source(spec: &Spec) -> Vec<Landmark> {
    let source = spec.source();
    let (infinity, quiet) = (source.max_code() + 1, source.min_normal_code() >> 1);
    let landmarks = [
        (0, "zero"),
        (1, "the source's least subnormal"),
        (source.min_normal_code() - 1, "the source's greatest subnormal"),
        (source.min_normal_code(), "the source's least normal"),
        (source.max_code(), "the source's max"),
        (infinity, "infinity"),
        (infinity + 1, "the least signalling NaN"),
        (infinity + quiet - 1, "the greatest signalling NaN"),
        (infinity + quiet, "the least quiet NaN"),
        (source.magnitude_mask(), "the greatest quiet NaN"),
    ];
    landmarks
        .map(|(magnitude, name)| Landmark { magnitude, name: name.into(), is_edge: true })
        .into()
}

fn of_target(spec: &Spec, binades: &[Binade]) -> Vec<Landmark> {
    let target = spec.target();
    let (normal, max) = (target.min_normal_code(), target.max_code());
    let (top, top_place) = target.magnitude(max);
    // Each value, how many of PLACES it needs, and which of those are edges. Three quarters of the
    // last subnormal gap is where tininess after rounding to nearest ends.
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
            let code = encode(binades, 4 * u64::from(units) + quarters, last_place - 2);
            landmarks.extend(code.map(|code| Landmark {
                magnitude: code.wrapping_add_signed(step),
                name: format!("{place}{name}"),
                is_edge: edges.contains(&index),
            }));
        }
    }
    landmarks
}

/// The source code of `units`·2^`last_place`, if that is a source value other than zero.
pub(super) fn encode(binades: &[Binade], units: u64, last_place: i32) -> Option<u32> {
    let top = units.checked_ilog2()?;
    let binade = binades.iter().find(|binade| binade.exponent == last_place + top as i32)?;
    let fraction = (units - (1 << top)) << binade.width;
    (fraction.trailing_zeros() >= top).then(|| binade.first + (fraction >> top) as u32)
}
