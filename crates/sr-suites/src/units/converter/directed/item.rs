//! What the steps of the directed suite pass on.

use std::collections::HashSet;

use sr_spec::{Flags, Word};

use crate::units::converter::bins::lane::{Lane, Stimulus};

/// A whole instruction's `x` and `r`, and its purpose.
pub(super) type Vector = (Word, Word, String);

/// One lane's vector.
pub(super) struct Item {
    pub stimulus: Stimulus,
    pub purpose: String,
    flags: Flags,
    /// Whether every lane must run it to close the bins.
    pub is_per_lane: bool,
    /// Whether the other lanes must raise no flag.
    pub needs_quiet: bool,
}

impl Item {
    pub fn new(lane: &Lane, stimulus: Stimulus, purpose: String) -> Self {
        let flags = lane.outcome(stimulus).flags;
        // Nearly any other vector would hide a false inexact flag.
        Self { stimulus, purpose, flags, is_per_lane: false, needs_quiet: flags.is_empty() }
    }

    /// Whether the two may stand in one instruction.
    pub fn can_share_vector_with(&self, other: &Self) -> bool {
        let hides = |a: &Self, b: &Self| b.needs_quiet && !a.flags.is_empty();
        self.stimulus.x != other.stimulus.x && !hides(self, other) && !hides(other, self)
    }
}

/// If `stimulus` lies beside a threshold, the words on the other side that are not yet in `seen`.
pub(super) fn other_sides(
    lane: &Lane,
    stimulus: Stimulus,
    purpose: &str,
    seen: &mut HashSet<Stimulus>,
) -> Vec<Item> {
    let boundary = lane.boundary(stimulus.x);
    if !boundary.contains(&stimulus) {
        return Vec::new();
    }
    let unseen = boundary.into_iter().filter(|&other| seen.insert(other));
    unseen.map(|other| Item::new(lane, other, format!("the other side of: {purpose}"))).collect()
}
