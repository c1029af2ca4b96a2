//! Stimuli built to hit every bin of a lane that can be hit.
//!
//! A bin is reachable if one of these hits it. The tests check that by brute force. Most come
//! twice: with noise in their free bits, which makes the better vector, and with plain zeros or
//! ones, which still works where saturation or flushing hides the noisy one.

use std::collections::HashSet;

use sr_spec::{Rule, Word};

use super::{
    binade::{Binade, Zone},
    group::{self, NARROW_WORD},
    lane::{Lane, Stimulus},
    pool::{Pool, hosts, lone_window_bits, plain_kept},
};
use crate::plan::Noise;
use crate::units::converter::codes::Codes;

pub(crate) fn candidates(lane: &Lane) -> Vec<Stimulus> {
    let normal = lane.binades.iter().filter(|b| b.zone == Zone::Normal && !b.is_shifted).collect();
    let mut pool = Pool { lane, normal, noise: Noise::new(1), stimuli: Vec::new() };
    for binade in &lane.binades {
        pool.exponent(binade);
    }
    pool.codes();
    for binade in hosts(lane) {
        pool.single_bits(binade);
        pool.remainders(binade);
        pool.carries(binade);
        pool.first_roundings(binade);
    }
    pool.binade_tops();
    pool.edge_of_overflow();
    pool.broken_carries();
    pool.special_values();

    let mut seen = HashSet::with_capacity(pool.stimuli.len());
    pool.stimuli.retain(|&stimulus| seen.insert(stimulus));
    pool.stimuli
}

impl<'a> Pool<'a> {
    fn exponent(&mut self, binade: &Binade) {
        let (kept, trailing, middle) = (binade.kept(), binade.trailing(), binade.middle());
        let noise = self.bits() & binade.fraction();
        let mut fractions = vec![noise | middle, 0];
        if binade.zone != Zone::Overflow {
            fractions.extend([noise & kept, noise | kept | middle, trailing, 1 & trailing]);
        }
        if binade.is_rounded() {
            fractions.push(kept | 1 & trailing);
        }
        if self.lane.spec.rule() == Rule::Rto {
            let odd = binade.bit(binade.shift);
            fractions.extend([odd, kept & !odd].map(|kept| kept | 1 & trailing));
        }
        fractions.extend([kept | trailing, binade.bit(binade.width - 1)]);
        for fraction in fractions {
            self.boundary(binade.first | fraction);
        }
        for fraction in [noise, 0, 1 & binade.fraction()] {
            self.both_signs(binade.first | fraction, self.lane.pushes.most);
        }
    }

    fn codes(&mut self) {
        let is_narrow = self.lane.spec.target().width() <= 8;
        for binade in self.lane.binades.iter().filter(|binade| is_narrow && binade.is_rounded()) {
            let (step, trailing) = (1 << binade.shift.clamp(0, binade.width), binade.trailing());
            for kept in (0..=binade.kept()).step_by(step) {
                for low in [self.bits() | binade.middle(), 0, 1, trailing] {
                    self.boundary(binade.first | kept | low & trailing);
                }
            }
        }
    }

    /// Each bit alone, beside a tie, as the only zero, and at the foot of a run of ones.
    fn single_bits(&mut self, binade: &'a Binade) {
        let (all, kept, middle) = (binade.fraction(), binade.kept(), binade.middle());
        let breaks_ties = matches!(self.lane.spec.rule(), Rule::SrC | Rule::Rne);
        for position in 0..binade.width {
            let bit = binade.bit(position);
            self.varied(binade, bit | middle, kept & !bit);
            self.boundary(binade.first | bit);
            if position >= binade.anchor {
                self.boundary(binade.first | all & !bit);
            }
            if breaks_ties && position < binade.floor - 1 {
                self.varied(binade, bit | middle | binade.bit(binade.floor - 1), kept);
            }
            if binade.exponent == self.lane.spec.target().min_exponent() - 1 {
                self.boundary(binade.first | binade.span(position, binade.width));
            }
        }
        // Above the leading one, a random bit decides only by being the one that ends the carry.
        let bits = self.lane.spec.bits();
        if bits <= NARROW_WORD || binade.floor + binade.width < NARROW_WORD as i32 {
            for position in (binade.width - binade.floor).max(0) as u32..bits {
                // The last bit breaks the tie, should the leading one lie just under the window.
                let magnitude = binade.first | binade.bit(0);
                self.both_signs(magnitude, self.lane.pushes.most.with_bit(position, false));
            }
        }
    }

    fn remainders(&mut self, binade: &'a Binade) {
        let (odd, mask) = (binade.bit(binade.floor), binade.span(0, binade.floor));
        let window = binade.span(binade.floor + 1, binade.anchor);
        for remainder in group::remainders(binade.floor).into_iter().filter(|_| binade.floor > 0) {
            for low in [0, odd].map(|odd| odd | remainder & mask | binade.middle()) {
                self.varied(binade, low, (binade.kept() | window) & !odd);
                for kept in plain_kept(self.lane, binade) {
                    self.boundary(binade.first | low | (kept | window) & !odd);
                }
            }
        }
    }

    /// Each remainder under the last place of `via`, where the step that it rounds to or from is one
    /// at which some rule changes its mind.
    fn first_roundings(&mut self, binade: &'a Binade) {
        let cut = binade.via_shift;
        // A zero in a run of ones decides whether the first rounding carries up into the window.
        for position in (cut - 1..binade.floor).filter(|_| cut > 0) {
            let fraction = binade.span(0, binade.floor) & !binade.bit(position) | binade.middle();
            self.varied(binade, fraction, binade.kept());
        }
        for remainder in group::remainders(cut).into_iter().filter(|_| cut > 0) {
            let (under_half, half) =
                (binade.span(cut, binade.floor - 1), binade.bit(binade.floor - 1));
            for steps in [0, binade.bit(cut), under_half, half, half | under_half] {
                let fraction = (steps | binade.middle()) & !binade.span(0, cut);
                let free = binade.span(binade.floor.max(cut + 1), binade.width);
                self.varied(binade, fraction | remainder & binade.span(0, cut), free);
            }
        }
    }

    /// A carry from each bit of the window, through each number of kept bits.
    fn carries(&mut self, binade: &'a Binade) {
        let low = binade.shift.max(0);
        for end in low..=binade.width {
            let ones = binade.span(low, end);
            let free = binade.span(end + 1, binade.width);
            for start in carry_starts(binade) {
                let above = binade.span(start + 1, binade.anchor);
                let fraction = ones | binade.middle() | binade.bit(start);
                self.varied_at_threshold(binade, fraction, free | above);
            }
            self.varied(binade, ones | binade.trailing(), free);
        }
    }

    /// The same out of a binade, through each number of exponent bits.
    fn binade_tops(&mut self) {
        let mut lengths = HashSet::new();
        for binade in self.normal.clone() {
            if lengths.insert(binade.lower_code(binade.kept()).trailing_ones()) {
                for start in carry_starts(binade) {
                    let above = self.bits() & binade.span(start + 1, binade.anchor);
                    self.at_threshold(binade.first | binade.kept() | above | binade.bit(start));
                }
            }
        }
    }

    fn edge_of_overflow(&mut self) {
        let Some((binade, max)) = self.lane.max() else { return };
        for start in carry_starts(binade) {
            let above = self.bits() & binade.span(start + 1, binade.anchor);
            self.boundary(max | above | binade.bit(start));
        }
    }

    /// Two ones at one position of the sum and two zeros at another, with carries free to pass
    /// everywhere else.
    fn broken_carries(&mut self) {
        let (lane, bits) = (self.lane, self.lane.spec.bits());
        for ones in (0..bits).filter(|_| lane.spec.rule() != Rule::SrEqual) {
            for (x, _) in lone_window_bits(lane, ones) {
                let Some((binade, fraction)) = lane.locate(x) else { continue };
                for zeros in (0..bits).filter(|&zeros| zeros != ones) {
                    if !group::is_chain_binned(bits, ones.abs_diff(zeros)) {
                        continue;
                    }
                    let noise = self.bits() & !binade.bit(binade.floor + zeros as i32);
                    let host = self.like(binade);
                    for (binade, fraction) in [(host, fraction | noise), (binade, fraction)] {
                        let fraction = fraction & binade.fraction();
                        let push = binade.window(fraction) ^ lane.pushes.most;
                        let push = push.with_bit(ones, true).with_bit(zeros, false);
                        let sign = lane.signs()[usize::from(self.noise.one_in(2))];
                        let sign = if binade.first | fraction == x { 0 } else { sign };
                        self.stimuli.push(Stimulus { x: sign | binade.first | fraction, push });
                    }
                }
            }
        }
    }

    fn special_values(&mut self) {
        let source = self.lane.spec.source();
        let quiet = source.least_normal() >> 1;
        let payloads = (0..source.fraction_bits()).flat_map(|bit| [1 << bit, 1 << bit | quiet]);
        let landmarks = self.lane.landmarks.iter().map(|landmark| landmark.magnitude);
        for magnitude in landmarks.chain(payloads.filter_map(|payload| source.nan_with(payload))) {
            self.both_signs(magnitude, Word::ZERO);
            self.both_signs(magnitude, self.lane.pushes.most);
            self.boundary(magnitude);
        }
    }
}

/// The positions of the significand, its leading one included, that lie in the window.
fn carry_starts(binade: &Binade) -> std::ops::Range<i32> {
    binade.floor.max(0)..binade.anchor.min(binade.width + 1)
}
