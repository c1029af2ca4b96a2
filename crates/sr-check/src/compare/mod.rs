//! Compares a design's results with the model's, bit for bit, in bounded memory.
//!
//! ```
//! use sr_check::compare::{Comparer, Options};
//! use sr_vectors::{Layout, Reader};
//!
//! let spec = "{to: e4m3, bits: 16}".parse()?;
//! let log = "3f880000 7fff 38 01\n3f880000 8000 38 01\n";
//! let mut records = Reader::new(log.as_bytes(), "log")?.records(Layout::results(&spec));
//!
//! let mut comparer = Comparer::new(&spec, Options::default());
//! comparer.read(&mut records)?;
//! let verdict = comparer.finish()?;
//! assert_eq!((verdict.passed(), verdict.vectors, verdict.mismatches), (false, 2, 1));
//! assert_eq!(verdict.first.unwrap().expected.y, 0x39u32.into());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod advice;
mod comparer;
mod error;
mod expected;
mod mismatch;
mod oracle;
mod released;
mod report;
mod scoreboard;
mod tally;
mod verdict;

pub use advice::Advice;
pub(crate) use advice::Adviser;
pub use comparer::Comparer;
pub use error::{Error, disagreement};
pub use mismatch::Mismatch;
pub use report::html_page;
pub use scoreboard::{Score, Scoreboard};
pub use tally::Finding;
pub use verdict::{Group, Verdict};

pub use crate::scope::{Difference, Options};
