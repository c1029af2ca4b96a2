//! A block: the greatest magnitude sets the scale, under which each element meets the one rounder.
//!
//! ```text
//!  x[0] ─┬─ larger ─┬─ larger ─ maximum ─ mx, or recipe ─┬──────────────────────────── scale
//!  x[1] ─┘          │                          │         │
//!  x[2] ─┬─ larger ─┘                    amax ─┘         │ the scale, or a recipe's factor
//!  x[3] ─┘                                               │
//!  x[i] ───────────────────────────────────────────── element ─ value ─ rounder ─ void ─ y[i]
//! ```
//!
//! A given scale goes straight to the elements.

mod element;
mod larger;
mod mx;
mod recipe;
mod single;

use sr_spec::Format;

pub(super) use self::element::{element, void};
use crate::{
    circuit::{Circuit, NO_INPUT},
    hardware::{Bus, Hardware},
    plan::{Larger, Scaler},
};

impl Circuit for Larger {
    #[inline(always)]
    fn inputs(&self) -> [(&'static str, u32); 4] {
        [("a", self.source.width()), ("b", self.source.width()), NO_INPUT, NO_INPUT]
    }

    #[inline(always)]
    fn build<H: Hardware>(&self, [a, b, none, _]: [Bus<H>; 4]) -> [Bus<H>; 2] {
        [larger::larger(a.hardware, self.source, a, b), none]
    }
}

/// Its outputs are the scale's code and, under a recipe, the elements' factor.
impl Circuit for Scaler {
    #[inline(always)]
    fn inputs(&self) -> [(&'static str, u32); 4] {
        let amax_bits = if self.scaling.is_recipe() { Format::BINARY32.width() } else { 0 };
        [("maximum", self.maximum.format.width()), ("amax", amax_bits), NO_INPUT, NO_INPUT]
    }

    #[inline(always)]
    fn build<H: Hardware>(&self, [maximum, amax, none, _]: [Bus<H>; 4]) -> [Bus<H>; 2] {
        let h = maximum.hardware;
        if self.scaling.is_recipe() {
            recipe::scale(h, self, maximum, amax)
        } else {
            [mx::scale(h, self, maximum), none]
        }
    }
}
