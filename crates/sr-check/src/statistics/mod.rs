//! Checks a unit whose random word is hidden, by how often it gives each result.
//!
//! | test | looks for | share of the false-alarm rate |
//! |---|---|---|
//! | results, flags | what no random word gives | none: it is certain |
//! | inputs | one input that rounds away too often or too seldom | 1/6 |
//! | lanes | the same, in a pool of all that a lane is given | 1/3 |
//! | regions | the same, in pools by sign, binade and class | 1/6 |
//! | correlation | a draw that depends on one up to 64 lines before | 1/6 |
//! | repetition | noise that comes again, however much later | 1/6 |
//!
//! Each share is divided equally among its tests. So a right unit with a good generator fails with
//! at most the chosen rate, over all tests together: the union bound needs no independence.
//!
//! ```
//! use sr_check::{compare::Options, capture::Capture, statistics};
//! use sr_vectors::Reader;
//!
//! // 1.0625 lies half way between 0x38 and 0x39, but this converter always rounds down.
//! let spec: sr_spec::Spec = "{to: e4m3, bits: 16}".parse()?;
//! let text = std::io::Cursor::new("3f880000 38\n".repeat(100));
//! let mut batches = Capture::batches(Reader::new(text, "log")?, Some(&spec));
//! let log = Capture::read_batches(&mut batches, spec.target(), Options::default(), false)?;
//!
//! assert!(!statistics::check(&log, &spec, statistics::FALSE_ALARM)?.passed);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod binomial;
mod chain;
mod check;
mod closest;
mod correlation;
mod explain;
mod finding;
mod fourier;
mod frequency;
mod joint;
mod known_fault;
mod list;
mod odds;
mod repetition;
mod sequence;
mod tally;
mod tested;
mod verdict;

pub(crate) use chain::is_tractable;
pub use check::{FALSE_ALARM, check};
pub(crate) use check::{check_rate, verdict_on};
pub(crate) use closest::closest;
pub use finding::Finding;
pub(crate) use odds::{Model, with_own_words};
pub(crate) use tally::{Tallied, Tally, affordable_inputs};
pub(crate) use tested::{Tested, check_length, frequencies, rounded_up, screened};
pub use verdict::{Deviation, Verdict};
