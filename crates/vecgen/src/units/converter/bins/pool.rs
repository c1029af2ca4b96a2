//! Gathers candidates, and chooses the binades that they are made in.

use sr_spec::Word;

use super::{
    binade::Binade,
    lane::{Lane, Stimulus},
};
use crate::{plan::Noise, units::converter::codes::Codes};

/// One binade for each way of cutting the significand. Of the normal ones that is an even and an
/// odd one, whose ties differ at precision 1, and the last, where results overflow.
pub(super) fn hosts(lane: &Lane) -> Vec<&Binade> {
    let rounded = || lane.binades.iter().filter(|binade| binade.is_rounded());
    let mut normal = rounded().filter(|binade| !binade.is_shifted);
    let normal = [normal.next(), normal.next(), normal.next_back()];
    normal.into_iter().flatten().chain(rounded().filter(|binade| binade.is_shifted)).collect()
}

/// Kept bits for the binade's first gap and its last, and for the gap above max. Under flushing,
/// saturation or `relu`, one of those may be the only gap in which rounding shows.
pub(super) fn plain_kept(lane: &Lane, binade: &Binade) -> impl Iterator<Item = u64> + use<> {
    let max = lane.max().filter(|(of_max, _)| of_max.exponent == binade.exponent);
    [0, binade.kept()].into_iter().chain(max.map(|(_, max)| max & binade.kept()))
}

/// Inputs whose window has a one at `position` and as few others as can be, with that window.
pub(super) fn lone_window_bits(lane: &Lane, position: u32) -> Vec<(u64, Word)> {
    let mut found: Vec<(u64, Word)> = Vec::new();
    for binade in hosts(lane) {
        let bit = binade.floor + position as i32;
        for kept in plain_kept(lane, binade).filter(|_| (0..=binade.width).contains(&bit)) {
            let fraction = kept | binade.middle() | binade.bit(bit);
            let (x, window) = (binade.first | fraction, binade.window(fraction));
            let decision = lane.decide(Stimulus { x, push: Word::ZERO });
            if decision.matters && decision.threshold.is_some() {
                found.push((x, window));
                if window.count_ones() == 1 {
                    return vec![(x, window)];
                }
            }
        }
    }
    found
}

pub(super) struct Pool<'a> {
    pub lane: &'a Lane,
    /// The binades that share the normal shift.
    pub normal: Vec<&'a Binade>,
    pub noise: Noise,
    pub stimuli: Vec<Stimulus>,
}

impl<'a> Pool<'a> {
    /// `fraction` with its `free` bits noisy, and then plain.
    pub fn varied(&mut self, binade: &'a Binade, fraction: u64, free: u64) {
        let noisy = self.like(binade).first | fraction | self.bits() & free;
        self.boundary(noisy);
        for kept in plain_kept(self.lane, binade) {
            self.boundary(binade.first | fraction | free & kept);
        }
    }

    pub fn varied_at_threshold(&mut self, binade: &'a Binade, fraction: u64, free: u64) {
        let noisy = self.like(binade).first | fraction | self.bits() & free;
        self.at_threshold(noisy);
        self.at_threshold(binade.first | fraction);
    }

    pub fn bits(&mut self) -> u64 {
        self.lane.spec.source().noise(&mut self.noise)
    }

    /// Any binade that is cut as this one is.
    pub fn like(&mut self, binade: &'a Binade) -> &'a Binade {
        self.noise.pick(&self.normal).filter(|_| !binade.is_shifted).map_or(binade, |other| other)
    }

    pub fn boundary(&mut self, magnitude: u64) {
        for stimulus in self.lane.boundary(magnitude) {
            self.both_signs(magnitude, stimulus.push);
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

    pub fn at_threshold(&mut self, magnitude: u64) {
        for push in self.lane.thresholds(magnitude) {
            self.both_signs(magnitude, push);
        }
    }

    /// In either order, so that neither sign wins every tie.
    pub fn both_signs(&mut self, magnitude: u64, push: Word) {
        let mut signs = self.lane.signs();
        self.noise.shuffle(&mut signs);
        self.stimuli.extend(signs.map(|sign| Stimulus { x: sign | magnitude, push }));
    }
}
