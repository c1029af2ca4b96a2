//! Suites: which inputs a unit is given, and the vectors that result.
//!
//! ```
//! use sr_suites::suite::{Generator, Request, Suite};
//!
//! let spec = "{to: e4m3, bits: 16}".parse()?;
//! let whole = Generator::new(&spec, Request::new(Suite::Random).count(100).seed(7))?;
//! let half = Request::new(Suite::Random).count(100).seed(7).shard("2/2".parse()?);
//! let half = Generator::new(&spec, half)?;
//! assert_eq!(half.rows().next().unwrap()?, whole.rows().nth(50).unwrap()?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assumed;
mod generator;
mod repair;
mod repeated;
mod request;
mod stream;

pub use generator::Generator;
pub(crate) use generator::by_role;
pub use request::{Request, Suite};

pub use sr_check::scope::Assumptions;

pub use crate::plan::Error;
