//! The operand solver: it finds operands that make a chosen thing happen inside the datapath.
//!
//! Most bins of an operation cannot be hit by chance. A sum that lies one low bit above a tie, or a
//! carry that travels twenty places, needs twenty bits to be right at once. So the operands are
//! built for the bin, in three steps:
//!
//! 1. **Draw.** A [`Shape`] fixes the signs and the exponents, and so where each term's bits lie
//!    against the other's and against the rounder's cuts. The significands are random.
//! 2. **Force.** The bits that the goal cares about are overwritten. For a plain operand that is a
//!    mask. For a product it is a search for two factors, by division or by a modular inverse.
//! 3. **Check.** Forcing one term can move the sum into another binade, and not every pattern is a
//!    product. So the exact result is computed again, and a miss starts over with a new draw.
//!
//! After a few misses the goal is given up, since it may well be impossible in these formats. That
//! is safe: a vector earns its bins from what it is seen to do, never from what it was built for.
//! A SAT solver would miss nothing, but could not answer 100,000 goals in a fraction of a second.
//!
//! [`Solver`] draws and forces. [`Goals`] states what is wanted, and checks.

mod goals;
mod significands;

pub(super) use goals::{Goals, Route};
pub(super) use significands::{Shape, Solver};
