//! Probes: operands, fixed in advance, whose results tell what an unknown unit does.
//!
//! They depend only on the operation, the formats and the width of `r`. Most are a large term that
//! the target holds exactly, and a small one at a known place ν of its last ulp:
//!
//! | to find | the small term | because |
//! |---|---|---|
//! | r, the rule | +2^−k, +1.5·2^−k | the greatest word rounds it away only if r reaches k |
//! | the wiring | +2^−k, with one bit of `r` changed | as for a converter |
//! | `window` | −2^−k | it borrows under the least word, until the window cuts it off |
//! | `via` | ±2^−j·(1 ± 2^−i) | a first rounding moves it onto 2^−j, where a window would not |

mod cases;

use std::mem;

use sr_lists::distinct;
use sr_ref::Dyadic;
use sr_spec::Word;

use super::operation::{Operands, Operation};
use crate::plan::{DEEPEST_HIDDEN_BIT, MAX_PROBES};
use cases::{Base, Placer};

/// Operands, the field `r`, and what they are for.
type Probe = (Operands, Word, String);

/// No format has a last place further under the target's than this.
const DEEPEST_VIA: i32 = 54;

/// The probes for a unit whose field `r` has `r_bits`, the most informative first.
pub(super) fn probe(operation: &Operation, r_bits: u32) -> Vec<Probe> {
    let (mut placer, ones) = (Placer::new(operation), Word::ones(r_bits));
    let depth = r_bits as i32 + 1;
    placer.corners();
    placer.places(depth.max(DEEPEST_VIA), &[Base::Even, Base::Odd, Base::Mirrored, Base::Carried]);
    placer.binades();
    let inputs = mem::take(&mut placer.found);
    placer.pairs(depth.min(DEEPEST_VIA));
    let pairs = mem::take(&mut placer.found).into_iter();
    let extremes = |(operands, purpose): (Operands, String)| {
        [Word::ZERO, ones].map(|r| (operands, r, purpose.clone()))
    };
    // The last two tell `sr-c` behind a narrow window or `via` from its look-alikes.
    let places = [(1, 0), (3, 1), (11, 3)]
        .into_iter()
        .flat_map(|(units, below)| (1..depth).map(move |k| Dyadic { units, last: -k - below }));
    let places = places.filter_map(|place| placer.at(place, Base::Even));
    let wiring = places.flat_map(|operands| {
        let words =
            (0..r_bits).flat_map(|bit| [Word::ZERO, ones].map(|r| (bit, r ^ Word::ONE << bit)));
        words.map(move |(bit, r)| (operands, r, format!("the weight of r[{bit}]")))
    });
    let all = inputs.into_iter().flat_map(extremes).chain(wiring.take(MAX_PROBES / 2));
    let all = all.chain(pairs.flat_map(extremes));
    distinct(all, |&(operands, r, _)| (operands, r)).take(MAX_PROBES).collect()
}

/// Operands to give again and again, to a unit whose random word is hidden.
pub(super) fn repeated(operation: &Operation) -> Vec<Probe> {
    let mut placer = Placer::new(operation);
    placer.places(DEEPEST_HIDDEN_BIT, &[Base::Even]);
    placer.add_at(Dyadic::default(), Base::Even, "an exact result".to_owned());
    placer.edges(&[2]);
    let inputs = distinct(placer.found, |&(operands, _)| operands);
    inputs.map(|(operands, purpose)| (operands, Word::ZERO, purpose)).collect()
}
