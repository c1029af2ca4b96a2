//! The cells that hold state. A proof steps every register once a cycle, whatever clocks it, so only
//! those on the clock's rising edge are taken.

use super::{
    builder::{Builder, index, refusal},
    machine::{CONSTANTS, Register},
    netlist::{Cell, Net},
    operation::Operation,
};
use crate::Error;

impl Builder<'_> {
    pub(super) fn stateful_cell(&mut self, cell: &Cell, results: &[usize]) -> Result<(), Error> {
        let state = |what: &str, advice: &str| {
            Err(refusal(format_args!("state: {what}{}; {advice}", cell.place())))
        };
        let clock = self.circuit.ports.get("clk").map(|nets| nets[0]);
        match &*cell.kind {
            "$dlatch" | "$adlatch" | "$dlatchsr" | "$sr" => {
                state("a latch", "assign each variable on every path")
            }
            "$dff" | "$adff" | "$aldff" if clock.is_none() => {
                state("a register", "declare a pipeline with --clock NAME --latency N")
            }
            "$dff" | "$adff" | "$aldff"
                if !cell.is_set("CLK_POLARITY")
                    || clock != Some(self.source(index(&cell.pin("CLK")[0]))) =>
            {
                state(
                    "a register that the rising edge of the clock does not drive",
                    "`vecgen sim` can test such a design",
                )
            }
            "$dff" | "$adff" | "$aldff" => {
                self.register(cell, results);
                Ok(())
            }
            kind => Err(refusal(format_args!("a cell that has no model: {kind}{}", cell.place()))),
        }
    }

    /// What an asynchronous reset puts in one bit of a register, unless it leaves that bit alone.
    pub(super) fn reset_value(&self, cell: &Cell, bit: usize) -> Option<usize> {
        let constant = cell.parameter("ARST_VALUE").chars().nth_back(bit).map(Net::Constant);
        let value = index(&constant.unwrap_or_else(|| cell.pin("AD")[bit]));
        (self.source(value) != index(&cell.pin("Q")[bit])).then_some(value)
    }

    /// An asynchronous reset acts on what a register shows, and also on what it takes.
    fn register(&mut self, cell: &Cell, results: &[usize]) {
        let reset = cell.pin("ARST").iter().chain(cell.pin("ALOAD")).map(index).next();
        let is_high = cell.is_set("ARST_POLARITY") || cell.is_set("ALOAD_POLARITY");
        let first = self.circuit.state.len();
        for (bit, &shown) in results.iter().enumerate() {
            let taken = index(&cell.pin("D")[bit]);
            self.wanted.push(taken);
            self.circuit.initial.push(CONSTANTS[self.initial[index(&cell.pin("Q")[bit])]]);
            let Some(reset) = reset else {
                self.circuit.state.push((shown, taken));
                continue;
            };
            let (held, next) = (self.spare_net(), self.spare_net());
            let value = self.reset_value(cell, bit).unwrap_or(held);
            let pins = |net| if is_high { [net, value, reset] } else { [value, net, reset] };
            self.gate(Operation::Mux, &pins(held), shown);
            self.late.push((pins(taken), next));
            self.circuit.state.push((held, next));
        }
        let name = self.names[index(&cell.pin("Q")[0])];
        let description = format!("`{name}`{}", cell.place());
        self.circuit
            .registers
            .push(Register { description, bits: first..self.circuit.state.len() });
    }
}
