//! The entry point: a spec, built as hardware.

use std::ops::Deref;

use sr_spec::{Batch, Column, Flags, Outcome, Role, Row, Scaling, Signature, Spec, Unit, Word};

use crate::{
    InstructionSet, ModuleNameError, Trace,
    batch::{Codes, Lane, Scales, Wiring, kernel::Job, port},
    plan::Plan,
    readings::bits,
    rtl,
};

/// The datapath for one spec. It holds no state, so threads may share it.
#[derive(Debug, Clone)]
pub struct Datapath {
    pub(crate) spec: Spec,
    signature: Signature,
    pub(crate) lane: Lane,
    scales: Option<Scales>,
    pub(crate) wirings: Vec<Wiring>,
    pub(crate) instruction_set: InstructionSet,
}

impl Datapath {
    /// Builds the datapath for `spec`.
    pub fn new(spec: &Spec) -> Self {
        Self {
            spec: spec.clone(),
            signature: spec.signature(),
            lane: Lane::new(Plan::new(spec)),
            instruction_set: InstructionSet::best(),
            scales: Scales::new(spec),
            wirings: (0..spec.lane_count()).map(|lane| Wiring::new(spec.wiring(lane))).collect(),
        }
    }

    /// This datapath, filling batches on `instruction_set` instead of the best one.
    #[must_use]
    pub fn with_instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self { instruction_set, ..self }
    }

    /// The spec.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// The value of every wire, for the inputs of `row`.
    pub fn trace(&self, row: &Row) -> Trace {
        let spec = &self.spec;
        let (shared, scaler) = match &self.scales {
            Some(scales) => {
                let x = (0..spec.lane_count()).map(|lane| row.lane(0, lane).low_u64());
                let inputs = [scales.maximum(x).into(), row.lane(1, 0), Word::ZERO, Word::ZERO];
                let (outputs, wires) = bits::trace(&scales.scaler.circuit, inputs);
                (
                    Some(outputs[usize::from(scales.scaler.circuit.scaling.is_recipe())].into()),
                    wires,
                )
            }
            None => (spec.scaling().map(|_| row.word(1)), Vec::new()),
        };
        let r = self.signature.with_role(Role::Random);
        let lane = |lane| {
            let code = |field| (field < spec.operands().len()).then(|| row.lane(field, lane));
            let [a, b, c] = [code(0), shared.or(code(1)), code(2)].map(Option::unwrap_or_default);
            let operand = r.map_or(Word::ZERO, |r| row.lane(r, spec.operand_of(lane)));
            let inputs = [a, b, c, spec.lane_word(operand, lane)];
            let ([y, flags], wires) = bits::trace(self.lane.plan(), inputs);
            (Outcome { y: y.into(), flags: Flags::from_bits_retain(flags as u8) }, wires)
        };
        let (outcomes, lanes): (Vec<_>, _) = (0..spec.lane_count()).map(lane).unzip();
        Trace { module: self.module_name(), scaler, lanes, outcome: spec.pack(outcomes) }
    }

    /// The name of the module that [`rtl`](Self::rtl) gives, such as `sr_convert` or `sr_add`.
    pub fn module_name(&self) -> &'static str {
        rtl::module_name(&self.spec)
    }

    /// Synthesizable SystemVerilog, with a port for each field of the signature.
    pub fn rtl(&self) -> String {
        rtl::print(&self.spec, self.lane.plan(), self.module_name())
    }

    /// As [`rtl`](Self::rtl), under another name. Inner modules take it as their prefix.
    pub fn rtl_named(&self, name: &str) -> Result<String, ModuleNameError> {
        rtl::check_name(name)?;
        Ok(rtl::print(&self.spec, self.lane.plan(), name))
    }

    fn run(&self, batch: &mut Batch, needs_flags: bool) {
        let (spec, signature, on) = (&self.spec, &self.signature, self.instruction_set);
        let room = |is_needed: bool| vec![0; if is_needed { batch.len() } else { 0 }];
        let mut lane_flags = room(needs_flags && spec.lane_count() > 1);
        let (mut factor, mut words) = (room(self.scales.is_some()), Vec::new());
        let (inputs, outputs) = batch.split();
        let (results, rest) = outputs.split_at_mut(spec.lane_count());
        let (flags, scale) = rest.split_last_mut().expect("every spec has flags");

        // What all elements of a block share: the given scale, the found one, or a recipe's factor.
        let (x, any) = (&inputs[signature[0].columns()], &*inputs[0]);
        let operand = spec.scaling().and_then(Scaling::operand).map(|_| &*inputs[x.len()]);
        let shared = match (&self.scales, scale) {
            (Some(scales), [scale]) => {
                scales.fill(on, x, operand.unwrap_or(any), [scale, &mut factor]);
                Some(if operand.is_some() { &factor[..] } else { &**scale })
            }
            _ => operand,
        };
        let (operands, r) =
            (&signature.fields()[..spec.operands().len()], signature.with_role(Role::Random));
        for (lane, (wiring, y)) in self.wirings.iter().zip(results).enumerate() {
            let r = r.map(|r| signature[r].lane_columns(spec.operand_of(lane))).unwrap_or_default();
            let (word, word_low) = wiring.words(&inputs[r], any, &mut words);
            let mut ports = [[shared.unwrap_or(any); 8]; 4];
            for (to, field) in ports.iter_mut().zip(operands) {
                *to = port(inputs[field.lane_columns(lane)].iter().map(Column::deref), any);
            }
            ports[3] = word;
            let raised =
                needs_flags.then_some(Codes::U32(if lane == 0 { flags } else { &mut lane_flags }));
            self.lane.run(on, &mut Job { word_low, ..Job::new(ports, Codes::U32(y), raised) });
            if lane > 0 {
                flags.iter_mut().zip(&lane_flags).for_each(|(all, lane)| *all |= lane);
            }
        }
    }
}

impl Unit for Datapath {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn fill(&self, batch: &mut Batch) {
        self.run(batch, true);
    }

    fn fill_without_flags(&self, batch: &mut Batch) {
        self.run(batch, false);
    }
}
