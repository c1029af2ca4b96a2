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
    circuit::{Circuit, Input},
    hardware::{Bus, Hardware},
    plan::{Larger, Scaler},
};

impl Circuit for Larger {
    #[inline(always)]
    fn operand(&self, index: usize) -> Option<Input> {
        ["a", "b"].get(index).map(|&name| Input::port(name, self.source.width()))
    }

    #[inline(always)]
    fn build<H: Hardware>(&self, operand: impl Fn(usize) -> Bus<H>, none: Bus<H>) -> [Bus<H>; 2] {
        [larger::larger(none.hardware, self.source, operand(0), operand(1)), none]
    }
}

/// Its outputs are the scale's code and, under a recipe, the elements' factor.
impl Circuit for Scaler {
    #[inline(always)]
    fn operand(&self, index: usize) -> Option<Input> {
        match index {
            0 => Some(Input::port("maximum", self.maximum.format.width())),
            1 if self.scaling.is_recipe() => Some(Input::port("amax", Format::BINARY32.width())),
            _ => None,
        }
    }

    #[inline(always)]
    fn build<H: Hardware>(&self, operand: impl Fn(usize) -> Bus<H>, none: Bus<H>) -> [Bus<H>; 2] {
        if self.scaling.is_recipe() {
            recipe::scale(none.hardware, self, operand(0), operand(1))
        } else {
            [mx::scale(none.hardware, self, operand(0)), none]
        }
    }
}
