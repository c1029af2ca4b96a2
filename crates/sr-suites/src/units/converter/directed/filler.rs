//! Vectors beyond the bins, for faults that need two or three conditions at once.
//!
//! The words just below and at a threshold pin down every bit that met the random word. So each
//! exponent, with each sign, gets such pairs in turn, on fractions of several kinds.

use std::collections::HashSet;

use sr_spec::Word;

use super::item::{Item, other_sides};
use crate::{
    plan::{Noise, rounding::Zone},
    units::converter::{
        bins::{
            binade::Binade,
            lane::{Lane, Stimulus},
        },
        codes::Codes,
    },
};

/// 2^32 over the golden ratio: its multiples make a different fraction for each exponent.
const SCRAMBLE: u32 = 0x9e37_79b9;

/// About `count` items that are not in `seen`, or fewer if the source runs out of them.
pub(super) fn filler(lane: &Lane, count: usize, seen: &mut HashSet<Stimulus>) -> Vec<Item> {
    let mut filler = Filler { lane, seen, noise: Noise::new(3), items: Vec::new() };
    filler.nans();
    filler.broken_carries_at_max();
    let rounded = lane.binades.iter().filter(|binade| binade.is_rounded()).count();
    let mut binades: Vec<&Binade> = lane.binades.iter().collect();
    // Each round draws twice from each rounded binade, so this many would fill the count twice over.
    for round in 0..=count / rounded.max(1) {
        if filler.items.len() >= count {
            break;
        }
        filler.noise.shuffle(&mut binades);
        for binade in &binades {
            // The hundreds of binades out of range share about a sixth of the vectors.
            if binade.is_rounded() || filler.noise.below(binades.len() as u32 * 2) < rounded as u32
            {
                filler.binade(binade, round);
            }
            if binade.zone == Zone::Normal && !binade.is_shifted && round < binade.shift as usize {
                filler.lone_trailing_bit(binade, round);
            }
        }
        for _ in 0..=rounded / 16 {
            filler.edges();
        }
    }
    filler.items
}

struct Filler<'a> {
    lane: &'a Lane,
    seen: &'a mut HashSet<Stimulus>,
    noise: Noise,
    items: Vec<Item>,
}

impl Filler<'_> {
    /// Each payload bit, even where losing it would not show: treating it as a number still would.
    fn nans(&mut self) {
        let source = self.lane.spec.source();
        let quiet = source.least_normal() >> 1;
        for (bit, sign) in
            (0..source.fraction_bits()).flat_map(|b| self.lane.signs().map(|s| (b, s)))
        {
            let Some(x) = source.nan_with(1 << bit).map(|nan| sign | nan) else { return };
            for (x, word) in
                [(x, Word::ZERO), (x, self.lane.words.max), (x | quiet, self.lane.words.max)]
            {
                self.add(x, word, format!("spare: NaN payload bit {bit} with an extreme word"));
            }
        }
    }

    /// Synthesis gives the overflow flag a carry chain of its own, which the bins only sample.
    fn broken_carries_at_max(&mut self) {
        let (lane, Some((binade, max))) = (self.lane, self.lane.max()) else { return };
        let starts = (-binade.floor).max(0) as u32..lane.spec.bits();
        for (ones, zeros) in starts.clone().flat_map(|a| starts.clone().map(move |b| (a, b))) {
            // With both at one place, max itself meets a word that stops the carry only there.
            let x = if ones == zeros { max } else { binade.with_window(max, Word::ONE << ones) };
            let word = lane.words.max.with_bit(zeros, false);
            let sign = lane.signs()[(ones + zeros) as usize % 2];
            self.add(sign | x, word, format!("spare: carry broken at random bit {zeros} (max)"));
        }
    }

    /// The first rounds use a fraction and its complement, so that each bit is sure to be tried both
    /// ways even where there is room for no more.
    fn binade(&mut self, binade: &Binade, round: usize) {
        for (sign, index) in self.lane.signs().into_iter().zip(round..) {
            let own = u64::from((binade.exponent as u32).wrapping_mul(SCRAMBLE) >> 8);
            let fraction = match round {
                0 | 1 => (own << 48 | own << 24 | own) ^ [0, !0][index % 2],
                _ => binade.random_fraction(&mut self.noise),
            };
            let x = sign | binade.first | fraction & binade.fraction();
            self.around(x, &format!("exponent {}", binade.exponent));
        }
    }

    /// The bins ask for each sticky bit at each shift. This tries it at each normal exponent too.
    fn lone_trailing_bit(&mut self, binade: &Binade, round: usize) {
        let (exponent, count) = (binade.exponent, binade.shift);
        for (sign, offset) in self.lane.signs().into_iter().zip([0, count / 2]) {
            let bit = (round as i32 + exponent + offset).rem_euclid(count);
            let x = sign | binade.first | self.bits() & binade.kept() | binade.bit(bit);
            let word = self.noise.word() & self.lane.words.max;
            self.add(x, word, format!("spare: sticky bit {bit} alone (exponent {exponent})"));
        }
    }

    /// The values beside a landmark, the landmark itself under any word, and any NaN.
    fn edges(&mut self) {
        let (lane, source) = (self.lane, self.lane.spec.source());
        let edges: Vec<_> = lane.landmarks.iter().filter(|landmark| landmark.is_edge).collect();
        for sign in lane.signs() {
            let Some(edge) = self.noise.pick(&edges) else { return };
            let word = self.noise.word() & lane.words.max;
            self.add(sign | edge.magnitude, word, format!("spare: any word ({})", edge.name));
            let x = match lane.locate(edge.magnitude) {
                Some((binade, _)) => {
                    edge.magnitude & !binade.trailing()
                        | binade.random_fraction(&mut self.noise) & binade.trailing()
                }
                None => edge.magnitude ^ self.bits() & (source.least_normal() - 1),
            };
            self.around(sign | x, &format!("near {}", edge.name));
        }
    }

    /// Both sides of each threshold, and at times one word further off.
    fn around(&mut self, x: u64, place: &str) {
        let boundary = self.lane.boundary(x);
        for (index, stimulus) in boundary.iter().enumerate() {
            let side = match (index + 1 == boundary.len(), index % 2) {
                (true, 0) => "no threshold",
                (_, 0) => "just short of its threshold",
                _ => "just past its threshold",
            };
            self.add_alone(*stimulus, || format!("spare: {side} ({place})"));
        }
        if self.noise.one_in(4) {
            let near = self.noise.pick(&boundary).map_or(Word::ZERO, |stimulus| stimulus.word);
            let word = match self.noise.below(6) {
                0 => Word::ZERO,
                1 => self.lane.words.max,
                2 | 3 => self.noise.word(),
                _ => near ^ (Word::ONE << self.noise.below(self.lane.spec.bits())),
            };
            self.add(x, word & self.lane.words.max, format!("spare: any word ({place})"));
        }
    }

    /// A word that happens to lie beside a threshold brings the one on the other side.
    fn add(&mut self, x: u64, word: Word, purpose: String) {
        let stimulus = Stimulus { x, word };
        self.add_alone(stimulus, || purpose.clone());
        self.items.extend(other_sides(self.lane, stimulus, &purpose, self.seen));
    }

    fn bits(&mut self) -> u64 {
        self.lane.spec.source().noise(&mut self.noise)
    }

    fn add_alone(&mut self, stimulus: Stimulus, purpose: impl FnOnce() -> String) {
        if self.seen.insert(stimulus) {
            self.items.push(Item::new(self.lane, stimulus, purpose()));
        }
    }
}

/// An input for which `word` is at the threshold or just below it, as nearly as can be.
pub(super) fn input_for(lane: &Lane, word: Word, noise: &mut Noise) -> u64 {
    let Some((binade, x)) = any_value(lane, noise, |zone| zone >= Zone::Subnormal) else {
        return 0;
    };
    let window = (word ^ lane.words.max) + Word::from(noise.bits() & 1);
    binade.with_window(x | binade.middle(), window)
}

/// An input that raises no flag under any word.
pub(super) fn quiet_input(lane: &Lane, noise: &mut Noise) -> u64 {
    let exact = any_value(lane, noise, |zone| zone == Zone::Normal).map(|(b, x)| x & !b.trailing());
    exact
        .filter(|&x| lane.outcome(Stimulus { x, word: lane.words.max }).flags.is_empty())
        .unwrap_or(0)
}

/// A value of either sign from a rounded binade whose zone is `wanted`.
fn any_value<'a>(
    lane: &'a Lane,
    noise: &mut Noise,
    wanted: impl Fn(Zone) -> bool,
) -> Option<(&'a Binade, u64)> {
    // The zones come in order, so the wanted binades are all together.
    let first = lane.binades.partition_point(|b| b.zone < Zone::Overflow && !wanted(b.zone));
    let end = lane.binades.partition_point(|binade| binade.zone < Zone::Overflow);
    let binade = noise.pick(&lane.binades[first.min(end)..end])?;
    Some((
        binade,
        binade.first | lane.spec.source().noise(noise) & (binade.fraction() | lane.signs()[1]),
    ))
}
