//! A design's ports and their types, and how to read them from what each simulator writes.

pub(crate) mod ghdl;
mod hierarchy;
pub(crate) mod icarus;
mod port;
mod shape;
pub(crate) mod verilator;

pub(crate) use hierarchy::Scope;
pub(crate) use port::{Direction, Port};
pub(crate) use shape::{Packing, Shape, Span};
