//! The values that hit the bins of rounding, as patterns of bits.
//!
//! A unit turns a pattern into operands: a converter by encoding it, a block by scaling it, and an
//! adder or a multiplier with its solver.

use std::ops::{Range, RangeInclusive};

use sr_ref::Dyadic;
use sr_spec::{Format, Rule, Word};

use super::{
    bins::extreme_remainders,
    rounder::{Rounder, Zone},
};
use crate::plan::noise::Noise;

/// A fraction that is wanted: the bits under a value's leading one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pattern {
    pub bits: u64,
    /// The bits that do not matter to the bin.
    pub free: u64,
    pub fill: Fill,
}

/// What a pattern is to be tried with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fill {
    /// Just these bits, on both sides of the threshold.
    Exact,
    /// Noise in the free bits, on both sides of the threshold.
    Noise,
    /// The same, where only a word that rounds away is of use.
    NoiseAtThreshold,
}

impl Pattern {
    fn exact(bits: u64) -> Self {
        Self { bits, free: 0, fill: Fill::Exact }
    }

    fn noisy(bits: u64, free: u64) -> Self {
        Self { bits, free, fill: Fill::Noise }
    }
}

/// Where the [`Rounder`] cuts the fractions of one binade. Bits count up from the fraction's lowest,
/// and a cut may fall outside the fraction, on either side.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout {
    /// The position of the leading one.
    pub exponent: i32,
    pub zone: Zone,
    /// How many bits the fraction has.
    pub width: i32,
    /// How many bits lie below the target's last place.
    pub shift: i32,
    /// The bit just above the window.
    pub anchor: i32,
    /// The window's lowest bit.
    pub floor: i32,
    /// How many bits lie below the last place of `via`; 0 if there is no such step.
    pub via_shift: i32,
    /// The fraction of the target's max, if that is one of this binade's.
    pub max_fraction: Option<u64>,
    is_just_below_normal: bool,
    rule: Rule,
    /// Whether a fraction of noise takes 64 bits of it, and not 32.
    is_wide: bool,
}

impl Layout {
    /// For fractions of `width` bits, which must be 62 at most.
    pub fn new(rounder: &Rounder, exponent: i32, width: i32) -> Self {
        let (target, last) = (rounder.spec.target(), exponent - width);
        let max = magnitude_of(target, target.max_code());
        let holds_max = max.lead() == exponent && max.below(last).is_zero();
        Self {
            exponent,
            zone: rounder.zone(exponent),
            width,
            shift: rounder.last_place(exponent) - last,
            anchor: rounder.anchor(exponent) - last,
            floor: rounder.floor(exponent) - last,
            via_shift: rounder.via_place(exponent).map_or(0, |place| (place - last).max(0)),
            max_fraction: holds_max.then(|| max.below(exponent).bits_from(last) as u64),
            is_just_below_normal: exponent == target.min_exponent() - 1,
            rule: rounder.spec.rule(),
            is_wide: rounder.spec.source().width() > u32::BITS || width > 32,
        }
    }

    /// The magnitude that has this fraction.
    pub fn value(&self, fraction: u64) -> Dyadic {
        Dyadic { units: (1 << self.width | fraction).into(), last: self.exponent - self.width }
    }

    /// Whether the bits of the fraction can reach the result.
    pub fn is_rounded(&self) -> bool {
        self.zone.is_rounded()
    }

    /// The fraction's bits from `low` up to, but not including, `high`.
    pub fn span(&self, low: i32, high: i32) -> u64 {
        let below = |bit: i32| (1u64 << bit.clamp(0, self.width)) - 1;
        below(high) & !below(low)
    }

    /// One bit of the fraction; 0 if the fraction has no such bit.
    pub fn bit(&self, position: i32) -> u64 {
        self.span(position, position + 1)
    }

    pub fn fraction(&self) -> u64 {
        self.span(0, self.width)
    }

    pub fn kept(&self) -> u64 {
        self.span(self.shift, self.width)
    }

    pub fn middle(&self) -> u64 {
        self.span(self.anchor, self.shift)
    }

    pub fn trailing(&self) -> u64 {
        self.span(0, self.shift)
    }

    /// `fraction` with as much of `window` as it has room for.
    pub fn with_window(&self, fraction: u64, window: Word) -> u64 {
        let (mask, places) = (self.span(self.floor, self.anchor), self.floor.unsigned_abs());
        let placed = if self.floor < 0 { window >> places } else { window << places };
        fraction & !mask | placed.low_u64() & mask
    }

    /// The bits of the significand, its leading one included, that lie in the window.
    pub fn carry_starts(&self) -> Range<i32> {
        self.floor.max(0)..self.anchor.min(self.width + 1)
    }

    /// The kept bits of the binade's first value, of its last, and of max. Under flushing,
    /// saturation or `relu`, rounding may show only above one of those.
    pub fn plain_kept(&self) -> impl Iterator<Item = u64> + use<> {
        [0, self.kept()].into_iter().chain(self.max_fraction.map(|max| max & self.kept()))
    }

    /// Each bit alone, beside a tie, as the only zero, and at the foot of a run of ones.
    pub fn single_bits(&self) -> Vec<Pattern> {
        let (kept, middle, mut patterns) = (self.kept(), self.middle(), Vec::new());
        for position in 0..self.width {
            let bit = self.bit(position);
            patterns.extend([Pattern::noisy(bit | middle, kept & !bit), Pattern::exact(bit)]);
            if position >= self.anchor {
                patterns.push(Pattern::exact(self.fraction() & !bit));
            }
            if matches!(self.rule, Rule::SrC | Rule::Rne) && position < self.floor - 1 {
                patterns.push(Pattern::noisy(bit | middle | self.bit(self.floor - 1), kept));
            }
            if self.is_just_below_normal {
                patterns.push(Pattern::exact(self.span(position, self.width)));
            }
        }
        patterns
    }

    /// Each extreme remainder, under an even bit and an odd one.
    pub fn remainders(&self) -> Vec<Pattern> {
        let (odd, window) = (self.bit(self.floor), self.span(self.floor + 1, self.anchor));
        let mut patterns = Vec::new();
        for remainder in self.remainders_under(self.floor) {
            for parity in [0, odd] {
                let low = self.middle() | parity | remainder;
                patterns.push(Pattern::noisy(low, (self.kept() | window) & !odd));
                let with_kept = |kept| Pattern::exact(low | (kept | window) & !odd);
                patterns.extend(self.plain_kept().map(with_kept));
            }
        }
        patterns
    }

    /// A carry from each bit of the window, through each number of kept bits.
    pub fn carries(&self) -> Vec<Pattern> {
        let (low, mut patterns) = (self.shift.max(0), Vec::new());
        for end in low..=self.width {
            let (ones, free) = (self.span(low, end), self.span(end + 1, self.width));
            patterns.extend(self.carry_starts().map(|start| Pattern {
                bits: ones | self.middle() | self.bit(start),
                free: free | self.span(start + 1, self.anchor),
                fill: Fill::NoiseAtThreshold,
            }));
            patterns.push(Pattern::noisy(ones | self.trailing(), free));
        }
        patterns
    }

    /// Each remainder under the last place of `via`, where the step that it rounds to or from is one
    /// at which some rule changes its result.
    pub fn first_roundings(&self) -> Vec<Pattern> {
        let (cut, mut patterns) = (self.via_shift, Vec::new());
        // A zero in a run of ones decides whether the first rounding carries up into the window.
        for position in (cut - 1..self.floor).filter(|_| cut > 0) {
            let bits = self.span(0, self.floor) & !self.bit(position) | self.middle();
            patterns.push(Pattern::noisy(bits, self.kept()));
        }
        let (under_half, half) = (self.span(cut, self.floor - 1), self.bit(self.floor - 1));
        let free = self.span(self.floor.max(cut + 1), self.width);
        for remainder in self.remainders_under(cut) {
            for steps in [0, self.bit(cut), under_half, half, half | under_half] {
                let above = (steps | self.middle()) & !self.span(0, cut);
                patterns.push(Pattern::noisy(above | remainder, free));
            }
        }
        patterns
    }

    /// Any fraction. Even noise seldom has long runs or lone bits, which carries and ties need.
    pub fn random_fraction(&self, noise: &mut Noise) -> u64 {
        let [a, b, c] = [(); 3].map(|()| noise.code(self.is_wide));
        let cut = noise.below(self.shift.clamp(0, self.width) as u32) as i32;
        let (kept, lone, half) = (a & self.kept(), self.bit(cut), self.bit(self.floor - 1));
        let fraction = match noise.below(16) {
            0 => a & b & c,
            1 => a | b | c,
            2 => kept,
            3 => kept | lone,
            4..=6 if self.rule == Rule::Rne => kept | half | lone,
            6 => a & self.span(self.floor, self.width) | half | lone & b,
            7 => a | self.span(0, cut),
            8 => a & !self.span(0, cut),
            9 => a | self.span(cut, self.shift),
            10 => a | self.kept(),
            _ => a,
        };
        let middle = if noise.one_in(4) { 0 } else { self.middle() };
        (fraction | middle) & self.fraction()
    }

    fn remainders_under(&self, cut: i32) -> impl Iterator<Item = u64> {
        let remainders = extreme_remainders(cut).into_iter().filter(move |_| cut > 0);
        remainders.map(move |bits| bits as u64 & self.span(0, cut))
    }
}

/// Each place above each edge of the range, in sixteenths of an ulp, and whether other bits may follow.
pub(crate) fn edge_values(target: Format) -> Vec<(Dyadic, bool)> {
    let (normal, max) = (target.min_normal_code(), target.max_code());
    let codes = [0, 1, normal - 1, normal, max.saturating_sub(1), max];
    let edges = codes.map(|code| magnitude_of(target, code));
    let past_max = Dyadic { units: edges[5].units + 1, ..edges[5] };
    let mut values = Vec::new();
    for edge in edges.into_iter().chain([past_max]) {
        for place in [0, 8, 12, 4, 1, 5, 9, 13, 15] {
            let value = Dyadic { units: 16 * edge.units + place, last: edge.last - 4 };
            values.extend((!value.is_zero()).then_some((value, place % 4 != 0)));
        }
    }
    values
}

fn magnitude_of(format: Format, code: u32) -> Dyadic {
    let (units, last) = format.magnitude(code);
    Dyadic { units: units.into(), last }
}

/// Up to this many exponents, each gets its vectors. That takes in every exponent of binary64.
const MAX_EXPONENTS: i32 = 2200;
/// A shifter, and the random word that it feeds, seldom reach further than this.
const NEAR_CORNER: u32 = 64;

/// The exponents in `range` that get vectors of their own.
///
/// A format such as binary16p1se has more exponents than a suite has vectors. A clamp is wrong next
/// to the corner that it guards, and a count that is too narrow wraps at a power of two. So only
/// the exponents near a corner of `formats`, or a power of two away from one, are then taken.
pub(crate) fn sample_exponents(range: RangeInclusive<i32>, formats: &[Format]) -> Vec<i32> {
    let mut corners = vec![*range.start(), 0, *range.end()];
    corners
        .extend(formats.iter().flat_map(|format| [format.min_exponent(), format.max_exponent()]));
    let has_room = range.end() - range.start() <= MAX_EXPONENTS;
    let is_prone = |distance: u32| {
        distance <= NEAR_CORNER || (distance - 1..=distance + 1).any(u32::is_power_of_two)
    };
    let is_taken =
        |exponent: &i32| corners.iter().any(|corner| is_prone(corner.abs_diff(*exponent)));
    range.filter(|exponent| has_room || is_taken(exponent)).collect()
}
