//! Probes: inputs, fixed in advance, whose results tell what an unknown converter does.
//!
//! They depend only on the formats, the count of lanes and the operand's width, never on the keys
//! that they are meant to find.

mod corners;
mod intervals;
mod repeated;
mod word;

use sr_lists::distinct;
use sr_spec::Spec;

use crate::plan::MAX_PROBES;
pub(super) use repeated::repeated;

/// The probes for a converter with this spec's fields. The most informative come first, so that a wide
/// operand loses only those of the word's lowest bits.
pub(super) fn probe(spec: &Spec) -> Vec<intervals::Probe> {
    let intervals = intervals::Intervals::new(spec);
    let all = corners::probes(spec, &intervals).into_iter().chain(corners::binades(spec));
    let all = all.chain(word::probes(spec, &intervals));
    distinct(all, |&(x, r, _)| (x, r)).take(MAX_PROBES).collect()
}
