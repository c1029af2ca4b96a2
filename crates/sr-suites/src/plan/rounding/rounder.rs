//! Where a rounder cuts an exact value, and what it makes of it.
//!
//! ```text
//!    1 . k k k | m m | w w w w w | e e e
//!        kept   middle   window   remainder
//!    ^ lead  ^     ^           ^ floor
//!            |     anchor
//!            last place
//! ```
//!
//! A position is the exponent of a bit's weight. The window is the r bits that meet the random word.
//! The middle is empty except under `align: source`.

use std::fmt;

use sr_ref::{Dyadic, Reference};
use sr_spec::{Align, FlushAt, Outcome, Spec, UnitKind, Word};

use super::word::EffectiveWords;

/// The range that an exact value lies in. Each has its own path through a rounder.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Zone {
    /// There is nothing to round: the value is zero, infinite or NaN.
    Special,
    /// The value is flushed unrounded, or is so small that only a sticky bit is left of it.
    Vanishing,
    /// Below the target's least subnormal, but within the random word's reach.
    Tiny,
    Subnormal,
    Normal,
    Overflow,
}

impl Zone {
    /// Whether the bits of a value here can reach its code.
    pub fn is_rounded(self) -> bool {
        matches!(self, Self::Tiny | Self::Subnormal | Self::Normal)
    }

    pub fn name(self) -> &'static str {
        ["special", "vanishing", "tiny", "subnormal", "normal", "overflow"][self as usize]
    }
}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Special => f.write_str("zero or infinity or NaN"),
            Self::Tiny => f.write_str("range below the least subnormal"),
            _ => write!(f, "{} range", self.name()),
        }
    }
}

/// The last step of one spec's unit. Every result comes from `sr-ref`.
pub(crate) struct Rounder {
    pub spec: Spec,
    pub words: EffectiveWords,
    pub reference: Reference,
}

impl Rounder {
    pub fn new(spec: &Spec) -> Self {
        Self::of_sign(spec, false)
    }

    /// For values of one sign. That matters only under `round-on: value`.
    pub fn of_sign(spec: &Spec, negative: bool) -> Self {
        Self {
            spec: spec.clone(),
            words: EffectiveWords::of_sign(spec, negative),
            reference: Reference::new(spec),
        }
    }

    /// What `word` gives if the exact result is `value`.
    pub fn outcome(&self, value: Dyadic, word: Word) -> Outcome {
        self.reference.respond_to_value(value).at(self.words.raw(word))
    }

    /// The position of the target's last place, for a value whose leading one is at `lead`.
    pub fn last_place(&self, lead: i32) -> i32 {
        self.spec.target().last_place(lead)
    }

    /// The position just above the window.
    pub fn anchor(&self, lead: i32) -> i32 {
        if self.spec.align() != Align::Source {
            return self.last_place(lead);
        }
        let target = self.spec.target();
        // A subnormal input is normalised only as far as the target's normal range reaches.
        let least_lead = match self.spec.kind() {
            UnitKind::Converter => target.min_exponent().min(self.spec.source().min_exponent()),
            UnitKind::Operation(_) | UnitKind::Dot | UnitKind::Block(_) => i32::MIN,
        };
        target.normalized_last_place(lead.max(least_lead))
    }

    /// The position of the window's lowest bit; with no random word, that of the last place.
    pub fn floor(&self, lead: i32) -> i32 {
        self.anchor(lead) - self.spec.bits() as i32
    }

    /// The position of the last place of `via`.
    pub fn via_place(&self, lead: i32) -> Option<i32> {
        self.spec.via().map(|via| via.last_place(lead))
    }

    pub fn zone(&self, lead: i32) -> Zone {
        let (target, last_place) = (self.spec.target(), self.last_place(lead));
        let has_middle = self.anchor(lead) != last_place;
        // The bit under the window counts as within reach, since some rules round with it.
        let reach = if has_middle { last_place } else { self.floor(lead) } - 1;
        let is_flushed = self.spec.flush_at() == FlushAt::Before && lead < target.min_exponent();
        if is_flushed || lead < reach {
            Zone::Vanishing
        } else if lead < target.least_exponent() {
            Zone::Tiny
        } else if lead < target.min_exponent() {
            Zone::Subnormal
        } else if lead <= target.max_exponent() {
            Zone::Normal
        } else {
            Zone::Overflow
        }
    }

    /// The code of the target's magnitude at or below `value`, as if the exponent had no upper bound.
    pub fn lower_code(&self, value: Dyadic) -> u64 {
        let last_place = self.last_place(value.lead());
        // Far beyond a fixed-point range, all values are alike.
        let steps = if value.lead() - last_place < 40 {
            value.bits_from(last_place) as u64
        } else {
            1 << 40
        };
        self.spec.target().rank(steps, last_place) as u64
    }

    /// The window of `value`, as an r-bit number.
    pub fn window(&self, value: Dyadic) -> Word {
        let bits = Word::from(value.below(self.anchor(value.lead())).units.unsigned_abs());
        let places = value.last - self.floor(value.lead());
        if places < 0 { bits >> places.unsigned_abs() } else { bits << places.unsigned_abs() }
    }
}
