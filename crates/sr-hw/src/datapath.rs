//! The entry point: a spec, built as hardware.

use std::ops::Deref;

use sr_spec::{Batch, Column, Flags, Outcome, Role, Row, Scaling, Signature, Spec, Unit, Word};

use crate::{
    InstructionSet, ModuleNameError, Trace,
    backends::bits,
    batch::{Codes, Lane, Scales, Wiring, kernel::Job, port},
    program::Inputs,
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
            lane: Lane::new(spec),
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
        // What all elements of a block share: the given scale, the found one, or a recipe's factor.
        let mut shared = spec.scaling().and_then(Scaling::operand).map(|_| row.word(1));
        let mut scaler = Vec::new();
        if let Some(scales) = &self.scales {
            let x = (0..spec.lane_count()).map(|lane| row.lane(0, lane).low_u64());
            let operands = Vec::from_iter([scales.maximum(x).into()].into_iter().chain(shared));
            let ([scale, factor], wires) =
                bits::trace(&scales.scaler.circuit, &operands, Word::ZERO);
            (shared, scaler) = (Some(if shared.is_some() { factor } else { scale }.into()), wires);
        }
        let r = self.signature.with_role(Role::Random);
        let lane = |lane| {
            let codes = self.operands_of(lane).map(|(field, lane)| row.lane(field, lane));
            let operands = Vec::from_iter(codes.chain(shared));
            let random = r.map_or(Word::ZERO, |r| row.lane(r, self.last_word_of(lane)));
            let ([y, flags], wires) = self.lane.trace(&operands, spec.lane_word(random, lane));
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
        rtl::print(&self.spec, self.module_name())
    }

    /// As [`rtl`](Self::rtl), under another name. Inner modules take it as their prefix.
    pub fn rtl_named(&self, name: &str) -> Result<String, ModuleNameError> {
        rtl::check_name(name)?;
        Ok(rtl::print(&self.spec, name))
    }

    /// The field and the lane of each input of a lane's circuit, but for its last random word.
    fn operands_of(&self, lane: usize) -> impl Iterator<Item = (usize, usize)> {
        let r = self.signature.inputs().len() - 1;
        let earlier_words = (1..self.spec.word_count()).map(move |word| (r, word - 1));
        self.spec.operand_lanes(lane).chain(earlier_words)
    }

    /// The lane of `r` that holds that word.
    fn last_word_of(&self, lane: usize) -> usize {
        self.spec.operand_of(lane) + self.spec.word_count() - 1
    }

    /// The width of the widest bus of a lane, which chooses its machine words. A dot product has none.
    #[doc(hidden)]
    pub fn widest_bus(&self) -> Option<u32> {
        if let Lane::Plain(engine, _) = &self.lane { Some(engine.widest) } else { None }
    }

    /// Fills `batch`, and returns how many of its vectors a compiled loop did. Every path gives the
    /// same bits, so a test has no other way to tell which one ran.
    #[doc(hidden)]
    pub fn fill_and_count_compiled(&self, batch: &mut Batch, needs_flags: bool) -> usize {
        let mut compiled = 0;
        let (spec, signature, on) = (&self.spec, &self.signature, self.instruction_set);
        let column_if = |is_needed: bool| vec![0; if is_needed { batch.len() } else { 0 }];
        let mut lane_flags = column_if(needs_flags && spec.lane_count() > 1);
        let (mut factor, mut words) = (column_if(self.scales.is_some()), Vec::new());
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
        let (r, mut operands) = (signature.with_role(Role::Random), Vec::new());
        for (lane, (wiring, y)) in self.wirings.iter().zip(results).enumerate() {
            operands.clear();
            for (field, lane) in self.operands_of(lane) {
                let columns = &inputs[signature[field].lane_columns(lane)];
                operands.push(port(columns.iter().map(Column::deref), any));
            }
            operands.extend(shared.map(|column| [column; 8]));
            let r =
                r.map(|r| signature[r].lane_columns(self.last_word_of(lane))).unwrap_or_default();
            let (word, word_low) = wiring.words(&inputs[r], any, &mut words);
            let ports = Inputs { operands: &operands, word, word_low };
            let raised =
                needs_flags.then_some(Codes::U32(if lane == 0 { flags } else { &mut lane_flags }));
            compiled = self.lane.run(on, &mut Job::new(ports, Codes::U32(y), raised));
            if lane > 0 {
                flags.iter_mut().zip(&lane_flags).for_each(|(all, lane)| *all |= lane);
            }
        }
        compiled
    }
}

impl Unit for Datapath {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn fill(&self, batch: &mut Batch) {
        self.fill_and_count_compiled(batch, true);
    }

    fn fill_without_flags(&self, batch: &mut Batch) {
        self.fill_and_count_compiled(batch, false);
    }
}
