//! Coverage of rounding, for every unit.
//!
//! Every unit ends in the same step: an exact value and a random word become a code and flags. The
//! ways in which that step can be wrong are stated here once, in terms of those two alone.
//!
//! | file | says |
//! |---|---|
//! | `word` | where a random word stands against a value's threshold |
//! | `rounder` | where the rounder cuts a value, and what it gives |
//! | `bins` | the bins, by name and in words |
//! | `observe` | which bins a value and a word hit |
//! | `patterns` | the values that hit them |
//!
//! A unit supplies the rest. It finds the exact value of its operands, and operands for a wanted
//! value. And it chooses what to cross each bin with: a sign, a lane, or a path through its front end.

mod bins;
mod observe;
mod patterns;
mod rounder;
mod word;

pub(crate) use bins::{
    CLASS_REMAINDERS, Case, EXTREME_REMAINDERS, REMAINDERS, RoundingBin, Side, sign_name,
    with_crosses,
};
pub(crate) use observe::{Rounding, VisibleFlags};
pub(crate) use patterns::{Fill, Layout, Pattern, edge_values, sample_exponents};
pub(crate) use rounder::{Rounder, Zone};
pub(crate) use word::{Decision, EffectiveWords, NARROW_WORD, Stimulus};
