//! Models of the faults that real converters have shipped.
//!
//! One fault can be built in many ways, so each has several variants, and each variant is exact
//! about its results.

mod range;
mod rounding;
mod software;
mod special;
mod subnormal;
mod variants;

pub(super) use variants::variants;
