//! Groups of flags that several commands share, each with the code that resolves it.

mod assume;
mod design;
mod destination;
mod expect;
mod header_spec;
mod judging;
mod log;
mod suite;
mod vectors;

pub use assume::Assume;
pub use design::{DesignArgs, SourceArgs, assumptions_by_mode};
pub use destination::Destination;
pub use expect::Expect;
pub use header_spec::choose_spec;
pub use judging::Judging;
pub use log::LogArgs;
pub use suite::SuiteArgs;
pub use vectors::{VectorArgs, Vectors};
