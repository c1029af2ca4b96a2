//! Suites: which inputs a converter is given, and the vectors that result.
//!
//! ```
//! use vecgen::suite::{Generator, Request, Suite};
//!
//! let spec = "{to: e4m3, bits: 16}".parse()?;
//! let whole = Generator::new(&spec, Request::new(Suite::Random).count(100).seed(7))?;
//! let half = Request::new(Suite::Random).count(100).seed(7).shard("2/2".parse()?);
//! let half = Generator::new(&spec, half)?;
//! assert_eq!(half.vectors().next().unwrap()?, whole.vectors().nth(50).unwrap()?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod directed;
mod error;
mod exhaustive;
mod generator;
mod probe;
mod random;
mod request;
mod source;
mod stimuli;
mod stream;

pub use error::Error;
pub use generator::Generator;
pub use request::{Request, Suite};
