//! Arrays through units.

mod fields;
mod matmul;
