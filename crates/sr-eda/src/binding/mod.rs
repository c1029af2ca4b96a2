//! Decides what each port of a design is connected to.
//!
//! A simulator pads, cuts or floats a port that does not fit, and warns at most. So the ports are
//! read from the design first, and each misfit is refused here by name.

mod assumed;
mod connection;
mod fit;
mod leaf;
mod places;
mod wiring;

pub(crate) use fit::Binding;
