//! Reads a text log. One rule holds: **a vector is its fields by name, or a run of numbers in
//! order, wherever it stands; and what looks like a result is read, or stops the run.**
//!
//! ```text
//! source ─► token ─► table or scan ─► assemble ─► decode ─► a batch
//!  lines     words,   which number is   whole       values
//!            numbers  which field       vectors
//! ```
//!
//! | file | answers |
//! |---|---|
//! | `by_label`, `by_place`, `by_word` | the three ways in which a scan finds a field |
//! | `names`, `run`, `base` | what a label means; where in a run the vector begins; hex or not |
//! | `lookalike`, `second`, `ending` | is this a vector that cannot be read; a second result; cut? |
//! | `failure` | does this line report an error? |
//! | `joiner`, `parser` | which lines belong together; what each gives |

mod assemble;
mod base;
mod by_label;
mod by_place;
mod by_word;
mod cells;
mod claim;
mod decode;
mod ending;
mod expectations;
mod failure;
mod joiner;
mod lookalike;
mod names;
mod number;
mod parser;
mod run;
mod scan;
mod second;
mod skipped;
mod source;
mod table;
mod token;

pub(super) use source::{Text, peek_header};
