//! What a verdict rests on.
//!
//! "The design equals the model" is only ever true of some inputs, compared in some way, in one
//! configuration. A [`Scope`] holds all of that. Every command that judges fills one in and prints
//! it, so nothing that limits a pass can be left unsaid. A part at its default takes no line.
//!
//! ```
//! use sr_check::scope::{Assumptions, Domain, Scope};
//!
//! let mut scope = Scope::default();
//! assert_eq!(scope.to_string(), "");
//!
//! let assumptions = Assumptions::new(&"{op: add, to: fp16, bits: 13}".parse()?, ["no-nan", "a:finite"])?;
//! scope.domain = Domain::new(&assumptions, 12);
//! assert_eq!(scope.to_string(), "assumed: no-nan, a:finite (12 vectors left out)\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assumptions;
mod clause;
mod comparison;
mod configuration;
mod domain;
mod log;
mod options;
mod protocol;
mod random_word;
mod whole;

pub use assumptions::Assumptions;
pub use clause::AssumptionError;
pub use comparison::*;
pub use configuration::*;
pub use domain::*;
pub use log::*;
pub use options::{Difference, Options};
pub use protocol::*;
pub use random_word::*;
#[doc(inline)]
pub use sr_vectors::{Handshake, Waits};
pub use whole::Scope;
