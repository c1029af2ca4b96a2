//! Solves for operands that make a chosen thing happen inside the datapath.
//!
//! Operands are first drawn to a [`Shape`], which settles their signs and exponents. Their
//! significands are then moulded: an operand's by setting its bits, and a product's by modular
//! inverse or by division.

mod draw;
mod factor;
mod goals;
mod mould;
mod route;

pub(super) use draw::{Shape, Solver};
pub(super) use goals::Goals;
pub(super) use route::Route;
