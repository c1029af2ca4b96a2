//! Finds the spec that an unknown converter or operation follows, from a log of what it did.
//!
//! ```
//! use sr_check::{compare::Options, identify::identify, capture::Capture};
//! use sr_vectors::Reader;
//!
//! // 1.0625 is half way between two values of e4m3, and 1.03125 a quarter of the way.
//! let text = "3f880000 1 38\n3f880000 2 39\n3f840000 2 38\n3f840000 3 39\n";
//! let target = "e4m3".parse()?;
//! let mut records = Reader::new(text.as_bytes(), "log")?.records(Capture::layout());
//! let log = Capture::read(&mut records, target, Options::default())?;
//!
//! let fit = identify(&log, target, None)?.fit().expect("a spec fits");
//! assert_eq!(fit.spec, "{to: e4m3, bits: 2}".parse()?);
//! assert!(fit.undecided.iter().any(|open| open.key == "overflow"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block;
mod closest;
mod fit;
mod hidden;
mod inputs;
mod misfit;
mod operation;
mod profiles;
mod report;
mod search;
mod survey;
mod undecided;
mod wiring;

pub use block::{block_distance, block_ports, identify_block};
pub use fit::identify;
pub use hidden::{Estimate, estimate, estimate_operation};
pub use misfit::{Closest, Misfit};
pub use operation::identify_operation;
pub use profiles::ProfileMatch;
pub use report::{Answer, Fit};
pub use undecided::Undecided;
