//! Where a converter cuts the significand, for each binade of the source.
//!
//! ```text
//!    1 . k k k | m m | w w w w w | e e e
//!        kept   middle   window   remainder
//!              ^ shift
//!                    ^ anchor
//! ```
//!
//! The window is the r trailing bits that meet the random word. The middle is empty except under
//! `align: source`. A cut may fall outside the significand, on either side.

use std::fmt;

use sr_spec::{Align, FlushAt, Format, Spec, Word};

/// What becomes of a binade's values. Each zone has its own path through a converter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Zone {
    /// The value is flushed unrounded, or is so small that only a sticky bit is left of it.
    Vanishing,
    /// Below the target's least subnormal, but within the random word's reach.
    Tiny,
    Subnormal,
    Normal,
    Overflow,
}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Vanishing => "vanishing range",
            Self::Tiny => "range below the least subnormal",
            Self::Subnormal => "subnormal range",
            Self::Normal => "normal range",
            Self::Overflow => "overflow range",
        })
    }
}

/// The source values from 2^`exponent` up to the next power of two. Each position of a subnormal's
/// leading one is a binade too. A value in it is named by its fraction: the bits under that one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Binade {
    pub exponent: i32,
    pub zone: Zone,
    /// The source code of 2^`exponent`.
    pub first: u64,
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
    /// Whether the input or the result is subnormal, so that the shift is this binade's own.
    pub is_shifted: bool,
    /// What the exponent adds to the kept bits to make a target code.
    base: u64,
}

impl Binade {
    /// Every binade of the source, least first.
    pub fn all(spec: &Spec) -> Vec<Self> {
        let source = spec.source();
        (source.least_exponent()..=source.max_exponent()).map(|e| Self::new(spec, e)).collect()
    }

    fn new(spec: &Spec, exponent: i32) -> Self {
        let (source, target) = (spec.source(), spec.target());
        let (first, width) = power_of_two(source, exponent);
        let normal_shift = width - target.fraction_bits() as i32;
        let shift_for = |min_exponent: i32| normal_shift + (min_exponent - exponent).max(0);
        let shift = shift_for(target.min_exponent());
        let anchor = match spec.align() {
            // A subnormal input is normalized only as far as the target's normal range reaches.
            Align::Source => shift_for(target.min_exponent().min(source.min_exponent())),
            _ => shift,
        };
        let floor = anchor - spec.bits() as i32;
        let is_subnormal = exponent < source.min_exponent();
        // The bit under the window counts as within reach, since some rules round with it.
        let reach = if anchor == shift { floor } else { shift } - 1;
        let is_flushed = (is_subnormal && spec.flush().inputs())
            || (spec.flush_at() == FlushAt::Before && exponent < target.min_exponent());
        let zone = if is_flushed || reach > width {
            Zone::Vanishing
        } else if exponent < target.least_exponent() {
            Zone::Tiny
        } else if exponent < target.min_exponent() {
            Zone::Subnormal
        } else if exponent <= target.max_exponent() {
            Zone::Normal
        } else {
            Zone::Overflow
        };
        let via_shift = spec.via().map_or(0, |via| {
            (width - via.fraction_bits() as i32 + (via.min_exponent() - exponent).max(0)).max(0)
        });
        let is_shifted = is_subnormal || exponent < target.min_exponent();
        let base = ((exponent - target.min_exponent()).max(0) as u64) << target.fraction_bits();
        Self { exponent, zone, first, width, shift, anchor, floor, via_shift, is_shifted, base }
    }

    /// Whether the bits of the fraction can reach the result.
    pub fn is_rounded(&self) -> bool {
        !matches!(self.zone, Zone::Vanishing | Zone::Overflow)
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

    /// The significand's bits below `position`, the leading one included.
    pub fn below(&self, fraction: u64, position: i32) -> u64 {
        self.significand(fraction) & ((1 << position.clamp(0, self.width + 1)) - 1)
    }

    pub fn is_exact(&self, fraction: u64) -> bool {
        self.below(fraction, self.shift) == 0
    }

    /// The code of the target value at or below this one, as if the exponent had no upper bound.
    pub fn lower_code(&self, fraction: u64) -> u64 {
        self.base + shifted(self.significand(fraction).into(), -self.shift).low_u64()
    }

    /// The window as an r-bit number.
    pub fn window(&self, fraction: u64) -> Word {
        shifted(self.below(fraction, self.anchor).into(), -self.floor)
    }

    /// `fraction` with as much of `window` as it has room for.
    pub fn with_window(&self, fraction: u64, window: Word) -> u64 {
        let mask = self.span(self.floor, self.anchor);
        fraction & !mask | shifted(window, self.floor).low_u64() & mask
    }

    fn significand(&self, fraction: u64) -> u64 {
        1 << self.width | fraction
    }
}

/// The code of 2^`exponent`, and how many bits lie under its leading one.
fn power_of_two(format: Format, exponent: i32) -> (u64, i32) {
    let width = (exponent - format.least_exponent()).min(format.fraction_bits() as i32);
    let steps = (exponent - format.min_exponent()).max(0) as u64;
    ((1 + steps) << width, width)
}

/// `word`·2^`places`, truncated.
fn shifted(word: Word, places: i32) -> Word {
    if places < 0 { word >> places.unsigned_abs() } else { word << places.unsigned_abs() }
}
