//! Golden vectors and verdicts for stochastic rounding hardware.
//!
//! [`suite`] makes vectors, and [`coverage`] grades them. The `vecgen` command is built on these.
//!
//! ```
//! use vecgen::{
//!     coverage::Coverage,
//!     suite::{Generator, Request, Suite},
//! };
//!
//! let spec = "{to: e4m3, bits: 16, overflow: saturate}".parse()?;
//! let mut coverage = Coverage::new(&spec);
//! for batch in Generator::new(&spec, Request::new(Suite::Directed))?.batches() {
//!     coverage.record_batch(&batch?);
//! }
//! assert!(coverage.report().is_closed());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(inline)]
pub use sr_suites::{coverage, suite};
#[doc(inline)]
pub use vecgen_commands::cli;
