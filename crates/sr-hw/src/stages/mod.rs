//! The datapath of one lane, a file for each stage. A front end for each operation feeds the one
//! rounder.
//!
//! ```text
//!  operands ─ front end ─ value ─ rounder ─ y, flags
//!                                    │
//!  r ────────────────────────────────┘
//! ```
//!
//! Every `if` and `match` here tests the [`Plan`](crate::plan::Plan), so it chooses what is built. No branch depends
//! on data: where data chooses, there is a `select`, which is a mux. See `hardware.rs` for the
//! operations beside their SystemVerilog.

mod block;
mod dot;
mod ending;
mod front;
mod lane;
mod parts;
mod rounder;
mod value;

#[cfg(test)]
pub(crate) use front::normalize;
pub(crate) use lane::lane;
pub(crate) use parts::Parts;
