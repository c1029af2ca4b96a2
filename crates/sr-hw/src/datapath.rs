//! The entry point: a spec, built as hardware.

use sr_spec::{Batch, Role, Row, Signature, Spec, Unit, Word};

use crate::{
    InstructionSet, ModuleNameError, Trace,
    batch::{Lane, Wiring},
    readings::bits,
    rtl,
};

/// The datapath for one spec. It holds no state, so threads may share it.
#[derive(Debug, Clone)]
pub struct Datapath {
    pub(crate) spec: Spec,
    signature: Signature,
    pub(crate) lane: Lane,
    pub(crate) wirings: Vec<Wiring>,
}

impl Datapath {
    /// Builds the datapath for `spec`.
    pub fn new(spec: &Spec) -> Self {
        Self {
            spec: spec.clone(),
            signature: spec.signature(),
            lane: Lane::new(spec),
            wirings: (0..spec.lane_count()).map(|lane| Wiring::new(spec.wiring(lane))).collect(),
        }
    }

    /// This datapath, filling batches on `instruction_set` instead of the best one.
    #[must_use]
    pub fn with_instruction_set(mut self, instruction_set: InstructionSet) -> Self {
        self.lane.instruction_set = instruction_set;
        self
    }

    /// The spec.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// The value of every wire, for the inputs of `row`.
    pub fn trace(&self, row: &Row) -> Trace {
        let spec = &self.spec;
        let r = self.signature.with_role(Role::Random).map_or(Word::ZERO, |r| row.word(r));
        let lane = |lane| {
            let code = |field| (field < spec.operands().len()).then(|| row.lane(field, lane));
            let operands = [0, 1, 2].map(|field| code(field).unwrap_or_default());
            bits::trace(&self.lane.plan, operands, spec.lane_word(r, lane))
        };
        let (outcomes, lanes): (Vec<_>, _) = (0..spec.lane_count()).map(lane).unzip();
        Trace { module: self.module_name(), lanes, outcome: spec.pack(outcomes) }
    }

    /// The name of the module that [`rtl`](Self::rtl) gives, such as `sr_convert` or `sr_add`.
    pub fn module_name(&self) -> &'static str {
        rtl::module_name(&self.spec)
    }

    /// Synthesizable SystemVerilog, with a port for each field of the signature.
    pub fn rtl(&self) -> String {
        rtl::print(&self.spec, &self.lane.plan, self.module_name())
    }

    /// As [`rtl`](Self::rtl), under another name. Inner modules take it as their prefix.
    pub fn rtl_named(&self, name: &str) -> Result<String, ModuleNameError> {
        rtl::check_name(name)?;
        Ok(rtl::print(&self.spec, &self.lane.plan, name))
    }
}

impl Unit for Datapath {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn fill(&self, batch: &mut Batch) {
        let fields = &self.signature.fields()[..self.spec.operands().len()];
        let mut lane_flags = vec![0; if self.wirings.len() > 1 { batch.len() } else { 0 }];
        let (inputs, outputs) = batch.split();
        let random = &inputs[fields[fields.len() - 1].columns().end..];
        let (flags, results) = outputs.split_last_mut().expect("every spec has flags");
        for (lane, (wiring, y)) in self.wirings.iter().zip(results).enumerate() {
            let operands: Vec<_> = fields.iter().map(|it| &inputs[it.lane_columns(lane)]).collect();
            if lane == 0 {
                self.lane.fill(&operands, (wiring, random), y, flags);
            } else {
                self.lane.fill(&operands, (wiring, random), y, &mut lane_flags);
                flags.iter_mut().zip(&lane_flags).for_each(|(all, lane)| *all |= lane);
            }
        }
    }
}
