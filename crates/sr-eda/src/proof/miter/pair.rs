//! The design and the model, and one cycle of each.

use std::{collections::BTreeMap, rc::Rc};

use sr_spec::{Role, Signature};

use super::compare::Comparison;
use crate::{
    Error,
    proof::{
        circuit::Circuit,
        logic::{Bit, Graph, Lit, Solver},
    },
};

/// As in the testbenches.
const RESET_CYCLES: usize = 16;
const IDLE_CYCLES: usize = 4;

/// How the design is driven.
#[derive(Clone, Copy)]
pub(crate) struct Setup {
    /// The cycles from an input to its result, unless the design has a handshake.
    pub(crate) latency: Option<usize>,
    pub(crate) reset_low: bool,
    /// The random word is the same all through a run, as when it stands for an inner generator's.
    pub(crate) holds_word: bool,
}

pub(crate) struct Miter {
    pub(crate) design: Circuit,
    model: Circuit,
    pub(super) setup: Setup,
    pub(super) comparison: Comparison,
    pub(super) graph: Graph,
    pub(super) solver: Solver,
    /// Each vector has variables of its own. Runs share them, so one proof of a datapath serves all.
    stimuli: Vec<Vec<Bit>>,
    vectors: BTreeMap<usize, Rc<[Bit]>>,
    /// A free bit for each bit of the state.
    pub(super) free: Vec<Bit>,
}

/// What a design is given in one cycle.
#[derive(Clone)]
pub(super) struct Drive {
    pub(super) inputs: Vec<Bit>,
    pub(super) in_valid: Lit,
    pub(super) out_ready: Lit,
}

impl Miter {
    pub(crate) fn new(
        [design, model]: [Circuit; 2],
        setup: Setup,
        comparison: Comparison,
        solver: Solver,
    ) -> Self {
        let (graph, stimuli, vectors, free) = Default::default();
        Self { design, model, setup, comparison, graph, solver, stimuli, vectors, free }
    }

    /// The inputs of the vector with this number.
    pub(super) fn stimulus(&mut self, number: usize) -> Vec<Bit> {
        while self.stimuli.len() <= number {
            let fresh = (0..self.comparison.input_bits()).map(|_| Bit::known(self.graph.input()));
            let fresh = fresh.collect();
            self.stimuli.push(self.with_held_word(fresh));
        }
        self.stimuli[number].clone()
    }

    /// Inputs that are all zero.
    pub(super) fn rest(&mut self) -> Vec<Bit> {
        let zeros = vec![Bit::ZERO; self.stimulus(0).len()];
        self.with_held_word(zeros)
    }

    pub(super) fn with_held_word(&self, mut inputs: Vec<Bit>) -> Vec<Bit> {
        let word =
            self.comparison.signature.with_role(Role::Random).filter(|_| self.setup.holds_word);
        if let (Some(word), Some(first)) = (word, self.stimuli.first()) {
            let bits = self.comparison.bits(word);
            inputs[bits.clone()].copy_from_slice(&first[bits]);
        }
        inputs
    }

    /// That vector, with the model's outputs.
    pub(super) fn vector(&mut self, number: usize) -> Result<Rc<[Bit]>, Error> {
        if !self.vectors.contains_key(&number) {
            let (inputs, signature) = (self.stimulus(number), &self.comparison.signature);
            let outputs =
                evaluate(&mut self.model, signature, &inputs, &mut self.graph, &mut self.solver)?;
            self.vectors.insert(
                number,
                inputs.into_iter().chain(outputs.into_iter().map(Bit::known)).collect(),
            );
        }
        Ok(self.vectors[&number].clone())
    }

    /// One cycle of the design. Returns its next state.
    pub(super) fn step(&mut self, state: &[Bit], drive: &Drive, is_reset: bool) -> Vec<Bit> {
        self.design.drive("reset", &[Bit::of(is_reset != self.setup.reset_low)]);
        self.design.drive("in_valid", &[Bit::known(drive.in_valid)]);
        self.design.drive("out_ready", &[Bit::known(drive.out_ready)]);
        for (index, field) in self.comparison.signature.inputs().iter().enumerate() {
            self.design.drive(field.name(), &drive.inputs[self.comparison.bits(index)]);
        }
        self.design.step(&mut self.graph, state)
    }

    /// The design's outputs in the last step, as a vector whose inputs are zero.
    pub(super) fn results(&self) -> Vec<Bit> {
        let mut vector = vec![Bit::ZERO; self.comparison.input_bits()];
        for field in self.comparison.signature.outputs() {
            let mut bits = self.design.read(field.name());
            bits.resize(field.bits() as usize, Bit::ZERO);
            vector.extend(bits);
        }
        vector
    }

    /// The state in which a testbench starts: the initial values, then a reset, then idle cycles.
    /// The inputs meanwhile may be anything.
    pub(super) fn start(&mut self) -> Vec<Bit> {
        let resets = if self.design.has("reset") { RESET_CYCLES } else { 0 };
        let mut state = self.design.initial.clone();
        for cycle in 0..resets + IDLE_CYCLES {
            let fresh = self.rest().iter().map(|_| Bit::known(self.graph.input())).collect();
            let inputs = self.with_held_word(fresh);
            let drive = Drive { inputs, in_valid: Lit::FALSE, out_ready: Lit::FALSE };
            state = self.step(&state, &drive, cycle < resets);
        }
        state
    }
}

/// The model's outputs for `inputs`, once it is proved that they hold no X.
pub(crate) fn evaluate(
    model: &mut Circuit,
    signature: &Signature,
    mut inputs: &[Bit],
    graph: &mut Graph,
    solver: &mut Solver,
) -> Result<Vec<Lit>, Error> {
    for field in signature.inputs() {
        let bits;
        (bits, inputs) = inputs.split_at(field.bits() as usize);
        model.drive(field.name(), bits);
    }
    model.step(graph, &[]);
    let outputs: Vec<_> = signature.outputs().iter().flat_map(|it| model.read(it.name())).collect();
    let width: u32 = signature.outputs().iter().map(|field| field.bits()).sum();
    if outputs.len() != width as usize
        || solver.find(graph, outputs.iter().map(|it| it.unknown))?.is_some()
    {
        return Err(Error::unexpected("yosys", "the model's RTL has an undefined output"));
    }
    Ok(outputs.into_iter().map(|bit| bit.value).collect())
}
