//! What the definitions of the families share.

use sr_spec::{Flags, Outcome, Word};

use super::{
    binade::Binade,
    group::{Family, Group, Place},
    lane::{Decision, Lane, Stimulus},
};
use crate::plan::Hits;

/// What the outputs show of a lane's flags.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sight {
    /// All but these, which other lanes raise.
    Masked(Flags),
    /// Nothing: the design has no flags.
    NoFlags,
}

impl Sight {
    pub const CLEAR: Self = Self::Masked(Flags::empty());

    pub fn flags(self) -> Flags {
        match self {
            Self::Masked(masked) => !masked,
            Self::NoFlags => Flags::empty(),
        }
    }

    pub fn tells_apart(self, a: Outcome, b: Outcome) -> bool {
        a.y != b.y || (a.flags ^ b.flags).intersects(self.flags())
    }
}

/// One stimulus, and the bins that it has been found to hit.
pub(super) struct Observer<'a> {
    pub lane: &'a Lane,
    pub decision: &'a Decision,
    pub sight: Sight,
    pub negative: bool,
    pub hits: &'a mut Hits<Group>,
}

impl Observer<'_> {
    pub fn by_zone(&mut self, binade: &Binade, family: Family, detail: u8, members: Word) {
        let group = Group::new(family, Place::Zone(binade.zone), detail);
        self.hits.all(group.signed(self.negative), members);
    }

    pub fn by_zone_and_shift(
        &mut self,
        binade: &Binade,
        family: Family,
        detail: u8,
        members: Word,
    ) {
        self.by_zone(binade, family, detail, members);
        if binade.is_shifted {
            self.hits.all(Group::new(family, Place::Binade(binade.exponent), detail), members);
        }
    }

    pub fn flipped(&self, bit: u64) -> Outcome {
        let Stimulus { x, push } = self.decision.stimulus;
        self.lane.outcome(Stimulus { x: x ^ bit, push })
    }
}
