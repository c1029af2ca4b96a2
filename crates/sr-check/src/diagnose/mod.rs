//! Says what a wrong design does, and why. A [`Comparer`](crate::compare::Comparer) runs the
//! search, and puts the result in its verdict.
//!
//! # What is looked for
//!
//! A [`Cause`] is one guess that gives every vector of a log, the right ones too: the spec with some
//! keys changed, a known [`Fault`], or a miswired port. Where there is none, the result is a failure
//! summary ([`Account`]): the closest spec and a few deviations from it ([`Exception`]). A deviation
//! is a *region* of inputs, and the *behaviour* of the design there.
//!
//! # How
//!
//! ```text
//!  log ─► archive ─► sample ─► search ─► audit of the whole log ─► diagnosis
//!                       ▲                   │
//!                       └─── surprises ─────┘
//! ```
//!
//! 1. The log may be of any length, so the search runs on a sample of its distinct vectors. Each
//!    lane of a vector is a *case*, and has the exact value that it rounds.
//! 2. Causes are tried in rounds, the simplest first. Each is a model that predicts every output,
//!    so one vector refutes it. Most fail on the first wrong vector.
//! 3. Failing those, a descent over the keys finds the closest spec. Deviations are then added one
//!    at a time: each behaviour is run on the cases, sorted by magnitude, and gets the best region
//!    in which no case contradicts it.
//! 4. The audit compares the findings with every vector of the log, and counts. Vectors that they
//!    did not predict join the sample, and the search runs again.
//!
//! # Why so
//!
//! With thousands of behaviours and regions, something always fits a few vectors. So each part of a
//! summary has a cost, roughly the bits that it takes to state, and each wrong case that it explains
//! has a worth. A deviation must be worth more than it costs, and the cheapest summary wins. This is
//! the principle of minimum description length.
//!
//! | folder | holds | imports |
//! |---|---|---|
//! | `types` | cases, behaviours, faults and summaries | |
//! | `rounder` | faults and behaviours of the step that rounds | `types` |
//! | `units` | what is particular to converters, operations, sums of terms and blocks | those above |
//! | `common` | keys, conditions, constants and miswirings, from the signature alone | those above |
//! | `search` | steps 2 and 3 | those above |
//! | `stream` | the archive and the sample | `types`, `units` |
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

mod audit;
mod common;
mod diagnoser;
mod diagnosis;
mod map;
mod rounder;
mod search;
mod stream;
mod types;
mod units;

pub(crate) use diagnoser::Diagnoser;
pub use diagnosis::Diagnosis;
pub(crate) use map::Map;
pub(crate) use rounder::distribution::FaultyRounder;
pub use rounder::released::FaultyConverter;
pub use types::{
    class::Class,
    fault::Fault,
    summary::{Account, Cause, Exception},
};
pub(crate) use types::{
    example::{brief, telling_element},
    magnitude,
    unit::UnitModel,
};
pub(crate) use units::model::{filled, unit_model};
