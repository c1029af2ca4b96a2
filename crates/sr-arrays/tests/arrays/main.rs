//! Arrays through units.

mod fields;
