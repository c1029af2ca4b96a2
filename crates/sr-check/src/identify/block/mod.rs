//! Finds the spec of a block's quantiser: first its ports, and then its scale rule and other keys.
//!
//! The plain spec that comes nearest goes to the search that diagnoses any failing log. That solves
//! for no wiring: each element has a word of its own, or they are wired as in some profile.

mod fit;
mod lines;
mod ports;

pub use fit::identify_block;
pub use ports::{block_distance, block_ports};
