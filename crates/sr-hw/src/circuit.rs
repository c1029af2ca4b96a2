//! What a reading is given to read.

use crate::hardware::{Bus, Hardware};

/// Combinational logic with up to four inputs and two outputs: one module of the RTL.
pub(crate) trait Circuit {
    /// No bus is wider, whatever the parameters.
    const MOST_BITS: u32 = u64::BITS;

    /// The name and width of each input. One that the circuit lacks has no width.
    fn inputs(&self) -> [(&'static str, u32); 4];

    /// The outputs, each a named wire. One that the circuit lacks has no width.
    fn build<H: Hardware>(&self, inputs: [Bus<H>; 4]) -> [Bus<H>; 2];
}

pub(crate) const NO_INPUT: (&str, u32) = ("", 0);
