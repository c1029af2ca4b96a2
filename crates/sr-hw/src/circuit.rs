//! A circuit: what a back end evaluates.

use crate::hardware::{Bus, Hardware};

/// An input: a port, or one lane of one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Input {
    pub name: &'static str,
    pub width: u32,
    /// Its number, if the port has several lanes.
    pub lane: Option<usize>,
    pub lanes: usize,
}

impl Input {
    #[inline(always)]
    pub fn port(name: &'static str, width: u32) -> Self {
        Self { name, width, lane: None, lanes: 1 }
    }

    pub fn lane(name: &'static str, width: u32, lane: usize, lanes: usize) -> Self {
        Self { name, width, lane: (lanes > 1).then_some(lane), lanes }
    }
}

/// Combinational logic: one module of the RTL. Its inputs are any number of operands and then the
/// random word `r`, and it has two outputs.
pub(crate) trait Circuit {
    /// No bus is wider, whatever the parameters.
    const MAX_BITS: u32 = u64::BITS;

    /// Operand number `index`, or `None` past the last.
    fn operand(&self, index: usize) -> Option<Input>;

    /// The width of `r`; 0 if the circuit has none.
    #[inline(always)]
    fn random_bits(&self) -> u32 {
        0
    }

    /// That input. A circuit with several words counts all but the last among its operands.
    fn random_word(&self) -> Input {
        Input::port("r", self.random_bits())
    }

    /// The outputs, each a named wire. One that the circuit lacks has no width.
    fn build<H: Hardware>(&self, operand: impl Fn(usize) -> Bus<H>, r: Bus<H>) -> [Bus<H>; 2];

    /// The width of operand number `index`; 0 past the last.
    #[inline(always)]
    fn operand_bits(&self, index: usize) -> u32 {
        self.operand(index).map_or(0, |input| input.width)
    }

    /// As `build`, on the bus that `port` makes for each input, given its number. `r` is the last.
    fn build_on<H: Hardware>(&self, port: impl Fn(usize, Input) -> Bus<H>) -> [Bus<H>; 2] {
        let operands = (0..).map_while(|index| Some(port(index, self.operand(index)?)));
        let operands: Vec<_> = operands.collect();
        let r = port(operands.len(), self.random_word());
        self.build(|index| operands[index], r)
    }
}
