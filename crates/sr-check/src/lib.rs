//! Judges the results of a stochastic rounding converter.
//!
//! | to | use |
//! |---|---|
//! | compare a log with a spec, and find the cause of its mismatches | [`compare`], [`diagnose`] |
//! | say what a verdict rests on | [`scope`] |
//! | find the spec that a [`capture`] follows | [`identify`] |
//! | judge a converter whose random word is hidden | [`statistics`] |
//! | judge the words of its generator | [`generator`] |
//! | compare the datapath with the definition on every input | [`sweep`] |
//!
//! ```
//! use sr_check::compare::{Comparer, Options};
//! use sr_vectors::{Layout, Reader};
//!
//! let spec = "{to: e4m3, bits: 16}".parse()?;
//! let log = Reader::new(&b"3f880000 7fff 38\n3f880000 8000 38\n"[..], "sim.log")?;
//! let mut comparer = Comparer::new(&spec, Options::default());
//! comparer.read(&mut log.records(Layout::results(&spec)))?;
//! let verdict = comparer.finish()?;
//! assert_eq!((verdict.vectors, verdict.mismatches), (2, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod byte_planes;
pub mod capture;
pub mod compare;
pub mod diagnose;
pub mod generator;
mod hash;
pub mod identify;
mod released;
pub mod scope;
pub mod statistics;
pub mod sweep;

pub use released::log;
