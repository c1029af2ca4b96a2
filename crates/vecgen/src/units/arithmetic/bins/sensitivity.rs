//! Which errors in the exact result would change the code that a stimulus gives.
//!
//! A lost carry, a dropped partial product and a stuck bit all move the exact result by a power of
//! two. Rounding is monotonic, so one position for each direction tells which of them show.

use super::anatomy::Anatomy;
use crate::units::arithmetic::{
    dyadic::{Dyadic, ones},
    unit::{Decision, Unit},
};

/// The lowest position at which adding a one shows, and the same for taking one away.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sensitivity([i32; 2]);

impl Sensitivity {
    pub fn new(unit: &Unit, anatomy: &Anatomy, decision: &Decision) -> Self {
        let Anatomy { sum, terms, larger, .. } = *anatomy;
        let last_place = unit.operation.last_place(sum.lead());
        let lowest = |downward: bool| {
            let shows = |position: i32| {
                let moved = sum + Dyadic::power(position).negated_if(downward);
                unit.rounded(moved, decision.stimulus.push) != decision.outcome.y
            };
            let (mut low, mut high) = (sum.last, terms[larger].lead().max(sum.lead()) + 2);
            // The answer is nearly always beside one of these two, so they are tried first.
            let floor = unit.floor(sum.lead());
            let is_near = decision.away == (downward != sum.is_negative());
            let likely = if is_near { floor } else { last_place };
            let mut guesses = [likely - 1, likely, likely - 2, likely - 4].into_iter();
            while low < high {
                let guess = guesses.find(|guess| (low..high).contains(guess));
                let middle = guess.unwrap_or(low + (high - low) / 2);
                if shows(middle) { high = middle } else { low = middle + 1 }
            }
            if low > terms[larger].lead().max(sum.lead()) + 1 { i32::MAX / 2 } else { low }
        };
        Self([false, true].map(lowest))
    }

    /// Whether it would show if 2^`position` were added to the sum, or taken from it.
    pub fn shows(self, position: i32, downward: bool) -> bool {
        position >= self.0[usize::from(downward)]
    }

    /// The bits of `value`, a part of the sum, of which each would show if it were flipped alone:
    /// the zeros, then the ones. Bit 0 is the one at `last`, and there are `width`.
    pub fn deciding(self, value: Dyadic, last: i32, width: i32) -> [u128; 2] {
        let bits = value.bits_from(last);
        [(!bits, value.is_negative()), (bits, !value.is_negative())].map(|(bits, downward)| {
            bits & ones(width) & !ones(self.0[usize::from(downward)] - last)
        })
    }
}
