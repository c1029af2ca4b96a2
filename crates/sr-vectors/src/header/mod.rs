//! What a `memh` or `bin` file says of itself.
//!
//! ```text
//! // sr-vectors format 1
//! // generator: vecgen 0.1.0
//! // spec: {to: e4m3, from: binary32, rule: sr, bits: 16, …}
//! // suite: random
//! // seed: 0
//! // count: 1000
//! // fields: x[63:32] r[31:16] y[15:8] flags[4:0]
//! ```
//!
//! That is a converter's. A file with other fields has format 2, and also the key `signature`.

mod declaration;
mod parse;
mod run;

pub(crate) use declaration::{BIN_MAGIC, Declaration};
pub(crate) use parse::HeaderParser;
pub use run::Header;
