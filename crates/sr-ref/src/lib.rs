//! Stochastic rounding from its definitions, on exact numbers.
//!
//! [`definition`] states ideal SR and SR with r bits in a page, as the paper does. [`Reference`]
//! gives the same for any spec, and quickly: an operation gives an exact value x; find its two
//! neighbours among the target's values and its place ν between them; then count the random words
//! that send it away from zero. There is no adder and no shifter here, and nothing is shared with
//! the datapath in `sr-hw`, so each is a check on the other.
//!
//! ```
//! use sr_ref::{BigRational, Reference};
//!
//! let reference = Reference::new(&"{to: e4m3, bits: 4}".parse()?);
//! let ratio = |n: i32, d: i32| BigRational::new(n.into(), d.into());
//!
//! let third = reference.distribution(&ratio(1, 3));
//! assert_eq!((third.lo, third.hi), (ratio(5, 16), ratio(11, 32)));
//! assert_eq!(third.ideal_probability, ratio(2, 3));
//! assert_eq!(third.probability, ratio(10, 16));
//! assert_eq!(third.threshold, Some(6u32.into()));
//!
//! // 1.0625 lies halfway from 1 (0x38) to 1.125 (0x39).
//! let response = reference.respond(&[0x3f88_0000]);
//! assert_eq!(response.at(8u32.into()).y, 0x39u32.into());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod definition;

mod block;
mod distribution;
mod dot;
mod dyadic;
mod encode;
mod exact;
mod expression;
mod keys;
mod neighbours;
mod operation;
mod quantiser;
mod range;
mod reference;
mod released;
mod response;
mod rounding;
mod rule;
mod run;
mod thresholds;

pub use block::Scale;
pub use distribution::Distribution;
pub use exact::value;
pub use num_rational::BigRational;
pub use reference::Reference;
pub use response::Response;
pub use rule::Choice;
pub use run::Run;
// For our own crates: all share the exact arithmetic, the studies round expressions, and the sweep
// finds many thresholds at once.
#[doc(hidden)]
pub use {
    dot::InnerRounding,
    dyadic::{BigDyadic, Dyadic},
    exact::Divisible,
    expression::Expression,
    keys::Keys,
    operation::Value,
    range::ResultRange,
    thresholds::{Threshold, ThresholdFinder},
};
