//! Finds the spec that an unknown unit follows, from a log of what it did.
//!
//! ```
//! use sr_check::{compare::Options, identify::identify, capture::Capture};
//! use sr_vectors::Reader;
//!
//! // 1.0625 is half way between two values of e4m3, and 1.03125 a quarter of the way.
//! let text = "3f880000 1 38\n3f880000 2 39\n3f840000 2 38\n3f840000 3 39\n";
//! let target = "e4m3".parse()?;
//! let mut batches = Capture::batches(Reader::new(text.as_bytes(), "log")?, None);
//! let log = Capture::read_batches(&mut batches, target, Options::default(), true)?;
//!
//! let fit = identify(&log, target, None)?.fit().expect("a spec fits");
//! assert_eq!(fit.spec, "{to: e4m3, bits: 2}".parse()?);
//! assert!(fit.undecided.iter().any(|open| open.key == "overflow"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block;
mod block_ports;
mod closest;
mod diagnosed;
mod dot;
mod estimate;
mod fit;
mod hidden;
mod keys;
mod line;
mod misfit;
mod profiles;
mod report;
mod sample;
mod survey;
mod undecided;
mod wiring;
mod wiring_search;

pub use block::identify_block;
pub use block_ports::{block_distance, block_ports};
pub use estimate::Estimate;
pub use fit::{identify, identify_unit, identify_unit as identify_operation};
pub use hidden::{estimate, estimate_unit, estimate_unit as estimate_operation};
pub use keys::assuming;
pub use misfit::{Closest, Misfit};
pub use profiles::ProfileMatch;
pub use report::{Answer, Fit};
pub use undecided::Undecided;
