//! What the definitions of the families share.

use sr_spec::{Flags, Word};

use super::{
    anatomy::Anatomy,
    group::{Alignment, Group, Path, Shift, Side},
    sensitivity::Sensitivity,
};
use crate::{
    plan::Hits,
    units::arithmetic::unit::{Decision, Unit},
};

/// One stimulus of finite operands, and the bins that it has been found to hit.
pub(super) struct Observer<'a> {
    pub unit: &'a Unit,
    pub decision: &'a Decision,
    pub anatomy: &'a Anatomy,
    pub sensitivity: Sensitivity,
    pub has_flags: bool,
    pub hits: &'a mut Hits<Group>,
}

impl Observer<'_> {
    /// Hits the members of `group` whose bit is set.
    pub fn hit_all(&mut self, group: Group, members: u128) {
        self.hits.all(group, Word::from(members));
    }

    /// The gap, if it is near, with the effective operation.
    pub fn alignment(&self) -> Option<Alignment> {
        let subtracts = self.anatomy.subtracts;
        self.anatomy.near_gap(self.unit).map(|gap| Alignment { gap, subtracts })
    }

    pub fn shift(&self) -> Shift {
        match *self.anatomy {
            Anatomy { shift: places @ 1.., .. } => Shift::Right(places),
            Anatomy { path: Path::Cancel, depth, .. } => Shift::Left(depth),
            Anatomy { path, .. } => Shift::Normal(path),
        }
    }

    /// Whether the inexact flag is seen to rise, for no other reason than a discarded bit.
    pub fn shows_inexact(&self) -> bool {
        let Anatomy { shift, .. } = *self.anatomy;
        let is_flushed = shift > 0 && self.unit.spec.flush().outputs();
        let flags = self.decision.outcome.flags & (Flags::INEXACT | Flags::OVERFLOW);
        self.has_flags && flags == Flags::INEXACT && !is_flushed
    }
}

/// How a stimulus rounds, if no other push that rounds that way comes nearer to the other.
pub(super) fn side(decision: &Decision) -> Option<Side> {
    decision.is_marginal.then_some(match (decision.matters, decision.away) {
        (false, _) => Side::Fixed,
        (true, false) => Side::Toward,
        (true, true) => Side::Away,
    })
}
