//! Probes: inputs, fixed in advance, whose results tell what an unknown converter does.
//!
//! They depend only on the formats, the count of lanes and the operand's width, never on the keys
//! that they are meant to find.

mod corners;
mod gaps;
mod repeated;
mod word;

use std::collections::HashSet;

use sr_spec::{Spec, Word};

pub(crate) use repeated::repeated;

const MOST_PROBES: usize = 20_000;

/// An input, an operand, and what the pair is for.
type Probe = (Word, Word, String);

/// The probes for a converter with this spec's fields. The most telling come first, so that a wide
/// operand loses only those of the word's lowest bits.
pub(crate) fn probe(spec: &Spec) -> Vec<Probe> {
    let gaps = gaps::Gaps::new(spec);
    let all = corners::probes(spec, &gaps).into_iter().chain(word::probes(spec, &gaps));
    let mut seen = HashSet::new();
    all.filter(|&(x, r, _)| seen.insert((x, r))).take(MOST_PROBES).collect()
}

/// The field `x`, given each lane's input.
fn packed(spec: &Spec, input: impl Fn(usize) -> u32) -> Word {
    (0..spec.lane_count()).fold(Word::ZERO, |x, lane| spec.with_lane_input(x, lane, input(lane)))
}
