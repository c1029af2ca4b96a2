//! From a log that goes by once, and may be of any length, to its diagnosis.
//!
//! ```text
//!  log ─► archive ─► sample ─► search ─► audit of the whole log ─► diagnosis
//!                       ▲                   │
//!                       └─── surprises ─────┘
//! ```

mod archive;
mod audit;
mod diagnoser;
mod sample;
mod spool;

pub(crate) use diagnoser::Diagnoser;
