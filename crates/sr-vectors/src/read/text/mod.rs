//! Reads a text log. One rule holds: **a vector is its fields by name, or a run of numbers in
//! order, wherever it stands; and what looks like a result is read, or stops the run.**
//!
//! ```text
//! source ─► token ─► table or scan ─► assemble ─► decode ─► a batch
//!  lines     words,   which number is   whole       values
//!            numbers  which field       vectors
//! ```
//!
//! `names` knows what labels mean, `run` finds the vector in a run of numbers, `lookalike` refuses
//! what neither could read, and `failure` knows a simulator's error lines. `parser` joins them.

mod assemble;
mod base;
mod claim;
mod decode;
mod ending;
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
