//! The entry point: a spec, built as hardware.

use sr_spec::{Batch, Role, Row, Signature, Spec, Unit, Word};

use crate::{Converter, ModuleNameError, Trace};

/// The datapath for one spec. It holds no state, so threads may share it.
#[derive(Debug, Clone)]
pub struct Datapath {
    signature: Signature,
    converter: Converter,
}

impl Datapath {
    /// Builds the datapath for `spec`.
    pub fn new(spec: &Spec) -> Self {
        Self { signature: spec.signature(), converter: Converter::new(spec) }
    }

    /// The spec.
    pub fn spec(&self) -> &Spec {
        self.converter.spec()
    }

    /// The value of every wire, for the inputs of `row`.
    pub fn trace(&self, row: &Row) -> Trace {
        let r = self.signature.with_role(Role::Random).map_or(Word::ZERO, |r| row.word(r));
        self.converter.trace(row.word(0), r).expect("a row fits its fields")
    }

    /// The name of the module that [`rtl`](Self::rtl) gives.
    pub fn module_name(&self) -> &'static str {
        "sr_convert"
    }

    /// Synthesizable SystemVerilog, with a port for each field of the signature.
    pub fn rtl(&self) -> String {
        self.converter.rtl()
    }

    /// As [`rtl`](Self::rtl), under another name. Inner modules take it as their prefix.
    pub fn rtl_named(&self, name: &str) -> Result<String, ModuleNameError> {
        self.converter.rtl_named(name)
    }
}

impl Unit for Datapath {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn fill(&self, batch: &mut Batch) {
        let (r, y) = (self.signature.with_role(Role::Random), self.signature.inputs().len());
        if self.converter.takes_slices() {
            let mut flags = vec![0; batch.len()];
            let (inputs, outputs) = batch.split();
            let r = inputs.get(1).map_or(&[][..], |column| column);
            (self.converter.convert_slice(&inputs[0], r, &mut outputs[0], Some(&mut flags)))
                .expect("a batch fits its fields");
            outputs[1].iter_mut().zip(flags).for_each(|(cell, flags)| *cell = flags.into());
            return;
        }
        for index in 0..batch.len() {
            let row = batch.row(index);
            let r = r.map_or(Word::ZERO, |r| row.word(r));
            let outcome = self.converter.convert_checked(row.word(0), r);
            for (lane, column) in batch.field_mut(y).iter_mut().enumerate() {
                column[index] = self.spec().lane_result(outcome.y, lane);
            }
            batch.field_mut(y + 1)[0][index] = outcome.flags.bits().into();
        }
    }
}
