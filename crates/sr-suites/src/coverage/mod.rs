//! Grades vectors against a coverage model that is derived from the spec.
//!
//! A vector hits a bin only if a fault there would change its result or its flags. Each hole comes
//! with a vector that fills it.
//!
//! ```
//! use sr_suites::coverage::Coverage;
//!
//! let mut coverage = Coverage::new(&"{to: e4m3, bits: 8}".parse()?);
//! let before = coverage.report();
//! assert!(!before.is_closed());
//!
//! coverage.record_row(&before.holes[0].row);
//! assert!(coverage.report().covered > before.covered);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod html;
mod print;
mod recorder;
mod report;

pub use recorder::Coverage;
pub use report::{FamilyCount, Hole, Report};
