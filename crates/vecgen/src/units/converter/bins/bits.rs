//! The families of single bits, remainders and carries.

use sr_spec::{Flags, Rule, Word};

use super::{
    binade::Binade,
    group::{self, Family, Group, NARROW_WORD, Place},
    lane::Stimulus,
    observer::Observer,
};

impl Observer<'_> {
    /// The bits of which each, if flipped alone, would change the result.
    pub fn significand_bits(&mut self, binade: &Binade, fraction: u64) {
        for (value, mut bits) in [(0, binade.fraction() & !fraction), (1, fraction)] {
            // Rounding is monotonic, so if a bit shows, every higher bit of the same value does.
            let (mut low, mut high) = (0, binade.width);
            while bits & binade.span(low, high) != 0 {
                let untried = bits & binade.span(low, high);
                let lower_half = untried & binade.span(low, (low + high) / 2);
                let position = match lower_half {
                    0 => untried.trailing_zeros(),
                    _ => lower_half.ilog2(),
                } as i32;
                if self.flipped(1 << position).y == self.decision.outcome.y {
                    low = position + 1;
                    bits &= !binade.span(0, low);
                } else {
                    high = position;
                }
            }
            self.by_zone_and_shift(binade, Family::SignificandBit, value, bits.into());
        }
    }

    pub fn random_bits(&mut self, binade: &Binade) {
        let deciding = self.lane.pushes.deciding_bits(self.decision);
        let word = self.lane.pushes.turned(self.decision.stimulus.push);
        for (value, bits) in [(0, deciding & !word), (1, deciding & word)] {
            match self.lane.spec.bits() {
                ..=NARROW_WORD => self.by_zone_and_shift(binade, Family::RandomBit, value, bits),
                _ => self.by_zone(binade, Family::RandomBit, value, bits),
            }
        }
    }

    /// The one trailing bit that makes the result inexact.
    pub fn sticky(&mut self, binade: &Binade, fraction: u64) {
        let bit = fraction & binade.trailing();
        if bit.is_power_of_two()
            && (self.decision.outcome.flags ^ self.flipped(bit).flags)
                .intersects(self.sight.flags() & Flags::INEXACT)
        {
            self.by_zone_and_shift(binade, Family::Sticky, 0, bit.into());
        }
    }

    /// Overflow, and tininess after rounding, are often found by an adder of their own, so as not to
    /// wait for the result. Its carry may show only in the flag.
    pub fn flag_carries(&mut self, binade: &Binade) {
        let (target, push) = (self.lane.spec.target(), self.decision.stimulus.push);
        let at = |push| self.decision.response.at(self.lane.pushes.turned(push));
        let edges = [
            (Family::OverflowCarry, Flags::OVERFLOW, target.max_exponent()),
            (Family::TininessCarry, Flags::UNDERFLOW, target.min_exponent() - 1),
        ];
        for (family, flag, _) in edges.into_iter().filter(|edge| edge.2 == binade.exponent) {
            for (side, threshold) in [(0, (push + Word::ONE) & self.lane.pushes.most), (1, push)] {
                let (below, above) =
                    (at((threshold - Word::ONE) & self.lane.pushes.most), at(threshold));
                let shows = match family {
                    Family::OverflowCarry => self.sight.tells_apart(below, above),
                    _ => self.sight.flags().contains(flag),
                };
                if threshold != Word::ZERO && (below.flags ^ above.flags).contains(flag) && shows {
                    let start = threshold & (Word::ZERO - threshold);
                    self.hits.all(
                        Group::new(family, Place::Anywhere, side).signed(self.negative),
                        start,
                    );
                }
            }
        }
    }

    /// What lies under the last place of `via`, where rounding to it the other way would show.
    pub fn first_rounding(&mut self, binade: &Binade, fraction: u64) {
        let (Stimulus { x, push }, cut) = (self.decision.stimulus, binade.via_shift);
        let remainder = binade.below(fraction, cut);
        let kind = group::remainders(cut).iter().position(|&kind| kind == remainder);
        let Some(kind) = kind.filter(|_| cut < binade.width) else { return };
        let [lower, upper] = [0, 1 << cut].map(|step| Stimulus { x: x - remainder + step, push });
        if self.lane.outcome(lower).y != self.lane.outcome(upper).y {
            self.by_zone(
                binade,
                Family::Via,
                (fraction >> cut & 1) as u8,
                Word::ONE << kind as u32,
            );
        }
    }

    pub fn remainder(&mut self, binade: &Binade, fraction: u64) {
        let remainder = binade.below(fraction, binade.floor);
        let kind = group::remainders(binade.floor).iter().position(|&kind| kind == remainder);
        // A zero in the middle stops the carry, whatever the remainder is.
        let shows = self.decision.is_marginal && fraction & binade.middle() == binade.middle();
        let Some(kind) = kind.filter(|_| remainder != 0 && shows) else { return };
        let is_odd = match self.lane.spec.bits() {
            0 => binade.lower_code(fraction) & 1 == 1,
            _ => binade.window(fraction).bit(0),
        };
        let detail = 2 * u8::from(is_odd) + u8::from(self.decision.away);
        let kind = Word::ONE << kind as u32;
        match self.lane.spec.rule() {
            Rule::Sr | Rule::SrCompare => self.by_zone(binade, Family::Remainder, detail, kind),
            _ => self.by_zone_and_shift(binade, Family::Remainder, detail, kind),
        }
    }

    /// In the sum of window and push, a position stops carries where the two bits are equal: two
    /// ones start a carry and two zeros end one. The top stop decides, against the next if they
    /// differ.
    pub fn carries(&mut self, binade: &Binade, fraction: u64) {
        let (away, bits) = (self.decision.away, self.lane.spec.bits());
        let length = binade.lower_code(fraction).trailing_ones();
        if away {
            self.by_zone_and_shift(binade, Family::Increment, 0, Word::ONE << length);
        }
        if self.decision.threshold.is_none() || self.lane.spec.rule() == Rule::SrEqual {
            return;
        }
        let window = binade.window(fraction);
        let stops = window ^ self.decision.stimulus.push ^ self.lane.pushes.most;
        let Some(top) = stops.bit_len().checked_sub(1) else { return };
        if away {
            self.hits.one(Group::new(Family::Carry, Place::Anywhere, length), top);
        }
        if let Some(next) = stops.with_bit(top, false).bit_len().checked_sub(1)
            && window.bit(next) != away
            && group::is_chain_binned(bits, top - next)
        {
            let (ones, zeros) = if away { (top, next) } else { (next, top) };
            self.hits.one(Group::new(Family::BrokenCarry, Place::Anywhere, ones), zeros);
        }
    }
}
