//! Stimuli built to hit every bin of a lane that can be hit.
//!
//! A bin is reachable if one of these hits it. The tests check that by brute force. Most come
//! twice: with noise in their free bits, which makes the better vector, and with plain zeros or
//! ones, which still works where saturation or flushing hides the noisy one.

use rustc_hash::FxHashSet;
use sr_lists::distinct;
use sr_spec::{Rule, Word};

use super::{
    binade::Binade,
    lane::{Lane, Stimulus},
};
use crate::{
    plan::{
        Noise,
        rounding::{Fill, NARROW_WORD, Pattern, Zone},
    },
    units::converter::codes::Codes,
};

pub(crate) fn candidates(lane: &Lane) -> Vec<Stimulus> {
    let normal =
        lane.binades.iter().filter(|binade| binade.zone == Zone::Normal && !binade.is_shifted);
    let mut pool =
        Pool { lane, normal: normal.collect(), noise: Noise::new(1), stimuli: Vec::new() };
    for binade in &lane.binades {
        pool.exponent(binade);
    }
    pool.codes();
    for binade in representative_binades(lane) {
        pool.patterns(binade, binade.single_bits());
        pool.high_random_bits(binade);
        pool.patterns(binade, binade.remainders());
        pool.patterns(binade, binade.carries());
        pool.patterns(binade, binade.first_roundings());
    }
    pool.binade_tops();
    pool.edge_of_overflow();
    pool.broken_carries();
    pool.special_values();

    distinct(pool.stimuli, |&stimulus| stimulus).collect()
}

/// The candidates so far.
struct Pool<'a> {
    lane: &'a Lane,
    /// The binades that share the normal shift.
    normal: Vec<&'a Binade>,
    noise: Noise,
    stimuli: Vec<Stimulus>,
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
            self.both_signs(binade.first | fraction, self.lane.words.max);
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

    /// Above the leading one, a random bit decides only by being the one that kills the carry.
    fn high_random_bits(&mut self, binade: &Binade) {
        let bits = self.lane.spec.bits();
        if bits <= NARROW_WORD || binade.floor + binade.width < NARROW_WORD as i32 {
            for position in (binade.width - binade.floor).max(0) as u32..bits {
                // The last bit breaks the tie, should the leading one lie just under the window.
                let magnitude = binade.first | binade.bit(0);
                self.both_signs(magnitude, self.lane.words.max.with_bit(position, false));
            }
        }
    }

    /// A carry out of a binade, through each number of exponent bits.
    fn binade_tops(&mut self) {
        let mut lengths = FxHashSet::default();
        for binade in self.normal.clone() {
            if lengths
                .insert(self.lane.rounder.lower_code(binade.value(binade.kept())).trailing_ones())
            {
                for start in binade.carry_starts() {
                    let above = self.bits() & binade.span(start + 1, binade.anchor);
                    self.at_threshold(binade.first | binade.kept() | above | binade.bit(start));
                }
            }
        }
    }

    fn edge_of_overflow(&mut self) {
        let Some((binade, max)) = self.lane.max() else { return };
        for start in binade.carry_starts() {
            let above = self.bits() & binade.span(start + 1, binade.anchor);
            self.boundary(max | above | binade.bit(start));
        }
    }

    /// Two ones at one position of the sum and two zeros at another, with carries free to pass
    /// everywhere else.
    fn broken_carries(&mut self) {
        let (lane, bits) = (self.lane, self.lane.spec.bits());
        for ones in (0..bits).filter(|_| lane.spec.rule() != Rule::SrEqual) {
            for x in lone_window_bits(lane, ones) {
                let Some((binade, fraction)) = lane.locate(x) else { continue };
                for zeros in (0..bits).filter(|&zeros| zeros != ones) {
                    if !lane.words.is_chain_binned(ones.abs_diff(zeros)) {
                        continue;
                    }
                    let noise = self.bits() & !binade.bit(binade.floor + zeros as i32);
                    let similar = self.like(binade);
                    for (binade, fraction) in [(similar, fraction | noise), (binade, fraction)] {
                        let fraction = fraction & binade.fraction();
                        let window = lane.rounder.window(binade.value(fraction));
                        let word = lane.words.breaking_carry(window, ones, zeros);
                        let sign = lane.signs()[usize::from(self.noise.one_in(2))];
                        let sign = if binade.first | fraction == x { 0 } else { sign };
                        self.stimuli.push(Stimulus { x: sign | binade.first | fraction, word });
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
            self.both_signs(magnitude, self.lane.words.max);
            self.boundary(magnitude);
        }
    }

    /// Each pattern with its free bits noisy, and then plain.
    fn patterns(&mut self, binade: &'a Binade, patterns: Vec<Pattern>) {
        for Pattern { bits, free, fill } in patterns {
            let plain = binade.first | bits;
            if fill == Fill::Exact {
                self.boundary(plain);
                continue;
            }
            let noisy = self.like(binade).first | bits | self.bits() & free;
            if fill == Fill::NoiseAtThreshold {
                self.at_threshold(noisy);
                self.at_threshold(plain);
            } else {
                self.boundary(noisy);
                binade.plain_kept().for_each(|kept| self.boundary(plain | free & kept));
            }
        }
    }

    fn bits(&mut self) -> u64 {
        self.lane.spec.source().noise(&mut self.noise)
    }

    /// Any binade that is cut as this one is.
    fn like(&mut self, binade: &'a Binade) -> &'a Binade {
        self.noise.pick(&self.normal).filter(|_| !binade.is_shifted).map_or(binade, |other| other)
    }

    fn boundary(&mut self, magnitude: u64) {
        for stimulus in self.lane.boundary(magnitude) {
            self.both_signs(magnitude, stimulus.word);
        }
        // `via` would round a fraction's low bits away, so it also comes with them moved up to where
        // they stay.
        if let Some((binade, fraction)) = self.lane.locate(magnitude)
            && let lost @ 1.. = fraction & binade.span(0, binade.via_shift)
        {
            self.boundary(magnitude ^ lost);
            self.boundary(magnitude ^ lost | binade.bit(binade.via_shift));
        }
    }

    fn at_threshold(&mut self, magnitude: u64) {
        for word in self.lane.thresholds(magnitude) {
            self.both_signs(magnitude, word);
        }
    }

    /// In either order, so that neither sign wins every tie.
    fn both_signs(&mut self, magnitude: u64, word: Word) {
        let mut signs = self.lane.signs();
        self.noise.shuffle(&mut signs);
        self.stimuli.extend(signs.map(|sign| Stimulus { x: sign | magnitude, word }));
    }
}

/// One binade for each way of cutting the significand. Of the normal ones that is an even and an
/// odd one, whose ties differ at precision 1, and the last, where results overflow.
fn representative_binades(lane: &Lane) -> Vec<&Binade> {
    let rounded = || lane.binades.iter().filter(|binade| binade.is_rounded());
    let mut normal = rounded().filter(|binade| !binade.is_shifted);
    let normal = [normal.next(), normal.next(), normal.next_back()];
    normal.into_iter().flatten().chain(rounded().filter(|binade| binade.is_shifted)).collect()
}

/// Inputs whose window has a one at `position` and as few others as can be.
pub(super) fn lone_window_bits(lane: &Lane, position: u32) -> Vec<u64> {
    let mut found = Vec::new();
    for binade in representative_binades(lane) {
        let bit = binade.floor + position as i32;
        for kept in binade.plain_kept().filter(|_| (0..=binade.width).contains(&bit)) {
            let fraction = kept | binade.middle() | binade.bit(bit);
            let x = binade.first | fraction;
            let decision = lane.decide(Stimulus { x, word: Word::ZERO });
            if decision.matters && decision.threshold.is_some() {
                found.push(x);
                if lane.rounder.window(binade.value(fraction)).count_ones() == 1 {
                    return vec![x];
                }
            }
        }
    }
    found
}
