//! Compares the datapath with the definition on every input.
//!
//! Each input is tried at the least and the greatest random word, and on both sides of each word at
//! which the definition's outcome changes. That pins both ends of every stretch on which the
//! definition is constant. The lemma that `sr-eda` proves, that the datapath is constant between
//! two words with equal outputs, extends the result to every word.
//!
//! ```
//! use sr_check::sweep::Sweep;
//!
//! let report = Sweep::new(&"{from: fp16, to: e4m3, bits: 16}".parse()?).run(|_| ());
//! assert_eq!((report.inputs, report.difference), (1 << 16, None));
//! # Ok::<(), sr_spec::Error>(())
//! ```

mod all_inputs;
mod bench;
mod operands;
mod report;
mod runs;
#[cfg(test)]
mod tests;

pub use all_inputs::Sweep;
pub use report::{Difference, Report, TooManyInputs};
