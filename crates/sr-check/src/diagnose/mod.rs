//! Says why a design is wrong.
//!
//! Each guess at a cause is a converter: the spec with some keys changed, a known [`Fault`], or a
//! miswired port. A guess is named only if it gives every vector of the log, the right ones too.
//! A [`Comparer`](crate::compare::Comparer) runs the search, and puts the result in its verdict.
//!
//! ```
//! use sr_check::compare::{Comparer, Options};
//! use sr_vectors::{Layout, Reader};
//!
//! let spec = "{to: e4m3, rule: rne}".parse()?;
//! let log = "3f800000 38 00\n3b000000 00 03\n3c600000 00 03\n3c800000 08 00\n";
//! let mut comparer = Comparer::new(&spec, Options::default());
//! comparer.read(&mut Reader::new(log.as_bytes(), "log")?.records(Layout::results(&spec)))?;
//!
//! let diagnosis = comparer.finish()?.diagnosis.unwrap();
//! assert_eq!(diagnosis.causes[0].description, "the design matches `flush: outputs`");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod archive;
mod cause;
mod changes;
mod class;
mod faults;
mod guess;
mod inquiry;
mod search;
mod spool;
mod wiring;

pub use cause::{Cause, Diagnosis};
pub use class::Class;
pub use faults::{Fault, FaultyConverter};
pub(crate) use inquiry::Inquiry;
