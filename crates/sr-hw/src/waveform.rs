//! Writes a trace as a value change dump (IEEE 1364-2005, clause 18).

use std::io;

use vcd::{SimulationCommand, TimescaleUnit, Value, Writer};

use crate::Trace;

impl Trace {
    /// Writes the wires as a VCD file, in a scope named as the module; packed lanes are `lane_0` and so
    /// on within it, as in the RTL.
    pub fn write_vcd(&self, output: impl io::Write) -> io::Result<()> {
        let mut vcd = Writer::new(output);
        vcd.timescale(1, TimescaleUnit::NS)?;
        vcd.add_module(self.module)?;
        let mut values = Vec::new();
        let is_packed = self.lanes.len() > 1 || !self.scaler.is_empty();
        let scaler = (!self.scaler.is_empty()).then(|| ("scaler".to_owned(), self.scaler()));
        let lanes = self.lanes().enumerate().map(|(lane, wires)| (format!("lane_{lane}"), wires));
        for (instance, wires) in scaler.into_iter().chain(lanes) {
            if is_packed {
                vcd.add_module(&instance)?;
            }
            for wire in wires {
                values.push((vcd.add_wire(wire.bits.len() as u32, &wire.name)?, &wire.bits));
            }
            if is_packed {
                vcd.upscope()?;
            }
        }
        vcd.upscope()?;
        vcd.enddefinitions()?;

        vcd.timestamp(0)?;
        vcd.begin(SimulationCommand::Dumpvars)?;
        for (id, bits) in values {
            match bits.len() {
                1 => vcd.change_scalar(id, bits[0])?,
                _ => vcd.change_vector(id, bits.iter().copied().rev().map(Value::from))?,
            }
        }
        vcd.end()?;
        // A viewer draws nothing for a dump that lasts no time.
        vcd.timestamp(10)?;
        vcd.flush()
    }
}
