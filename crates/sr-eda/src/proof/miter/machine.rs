//! The design beside the models, and one cycle of it.

use rustc_hash::FxHashMap;

use super::models::{Expected, Models};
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
    /// An inner random word may change in every cycle. Otherwise it is the same all through a run.
    pub(crate) is_word_changing: bool,
}

pub(crate) struct Miter {
    pub(crate) design: Circuit,
    pub(super) models: Models,
    pub(super) setup: Setup,
    pub(super) graph: Graph,
    pub(in crate::proof) solver: Solver,
    /// A transaction of constants that the assumptions admit.
    pub(super) example: Vec<Bit>,
    /// Each transaction has variables of its own. Runs share them, so one proof of a datapath
    /// serves all.
    transactions: Vec<Vec<Bit>>,
    /// The same for the cycles before a run.
    preamble: Vec<Vec<Bit>>,
    /// Two values of an inner word. A word that is held has the first.
    words: [Vec<Bit>; 2],
    expected: FxHashMap<Vec<Bit>, Expected>,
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
        design: Circuit,
        mut models: Models,
        setup: Setup,
        mut solver: Solver,
    ) -> Result<Self, Error> {
        let mut graph = Graph::default();
        let example = models.example(&mut graph, &mut solver)?;
        let word_bits = models.inner_word.clone().unwrap_or_default();
        let words =
            [(); 2].map(|()| word_bits.clone().map(|_| Bit::known(graph.input())).collect());
        let (transactions, preamble, expected, free) = Default::default();
        Ok(Self {
            design,
            models,
            setup,
            graph,
            solver,
            example,
            transactions,
            preamble,
            words,
            expected,
            free,
        })
    }

    /// New variables, which the solver will set only as the assumptions admit.
    fn new_transaction(&mut self) -> Result<Vec<Bit>, Error> {
        let variables: Vec<_> = self.example.iter().map(|_| self.graph.input()).collect();
        let bits: Vec<_> = variables.iter().copied().map(Bit::known).collect();
        if self.models.has_assumptions() {
            let admitted = self.models.admit(&bits, &mut self.graph, &mut self.solver)?;
            let example = self.example.iter().map(|&bit| bit == Bit::ONE);
            self.solver.constrain(variables.into_iter().zip(example), self.graph.any(admitted));
        }
        Ok(bits)
    }

    /// The transaction with this number.
    pub(super) fn transaction(&mut self, number: usize) -> Result<Vec<Bit>, Error> {
        while self.transactions.len() <= number {
            let transaction = self.new_transaction()?;
            self.transactions.push(transaction);
        }
        Ok(self.with_held_word(self.transactions[number].clone()))
    }

    fn with_held_word(&self, inputs: Vec<Bit>) -> Vec<Bit> {
        if self.setup.is_word_changing { inputs } else { self.with_word(inputs, &self.words[0]) }
    }

    /// `inputs`, with the inner word replaced if there is one.
    pub(super) fn with_word(&self, mut inputs: Vec<Bit>, word: &[Bit]) -> Vec<Bit> {
        if let Some(bits) = self.models.inner_word.clone() {
            inputs[bits].copy_from_slice(word);
        }
        inputs
    }

    /// For each value that an inner word takes in a run of a handshake, whether it is the second.
    pub(super) fn word_choices(&self) -> &'static [Lit] {
        if self.setup.is_word_changing { &[Lit::FALSE, Lit::TRUE] } else { &[Lit::FALSE] }
    }

    /// `inputs`, with the first or the second value of an inner word.
    pub(super) fn with_chosen_word(&mut self, inputs: Vec<Bit>, is_second: Lit) -> Vec<Bit> {
        let is_second =
            Bit::known(if self.setup.is_word_changing { is_second } else { Lit::FALSE });
        let pairs = self.words[0].iter().zip(&self.words[1]);
        let word = pairs.map(|(&first, &second)| is_second.choose(second, first, &mut self.graph));
        let word: Vec<_> = word.collect();
        self.with_word(inputs, &word)
    }

    /// What the models make of `inputs`.
    pub(super) fn expect(&mut self, inputs: Vec<Bit>) -> Result<Expected, Error> {
        if let Some(known) = self.expected.get(&inputs) {
            return Ok(known.clone());
        }
        let expected = self.models.expect(&inputs, &mut self.graph, &mut self.solver)?;
        self.expected.insert(inputs, expected.clone());
        Ok(expected)
    }

    /// One cycle of the design. Returns its next state.
    pub(super) fn step(&mut self, state: &[Bit], drive: &Drive, is_reset: bool) -> Vec<Bit> {
        self.design.drive("reset", &[Bit::of(is_reset != self.setup.reset_low)]);
        self.design.drive("in_valid", &[Bit::known(drive.in_valid)]);
        self.design.drive("out_ready", &[Bit::known(drive.out_ready)]);
        for (name, bits) in &self.models.inputs {
            self.design.drive(name, &drive.inputs[bits.clone()]);
        }
        // The adapter of start and done must be told whether the design is ready before a start.
        if self.design.has("seen_ready") {
            self.design.drive("seen_ready", &[Bit::ZERO]);
            self.design.step(&mut self.graph, state);
            let is_ready = self.design.read("may_start")[0].is_same(Bit::ONE, &mut self.graph);
            self.design.drive("seen_ready", &[Bit::known(is_ready)]);
        }
        self.design.step(&mut self.graph, state)
    }

    /// The design's outputs for `mode` in the last step, as a vector whose inputs are zero.
    pub(super) fn results(&self, mode: usize) -> Vec<Bit> {
        let model = &self.models.modes[mode];
        let mut vector = vec![Bit::ZERO; model.comparison.input_bits()];
        for field in model.comparison.signature.outputs() {
            let mut bits = self.design.read(&format!("{}{}", field.name(), model.suffix));
            bits.resize(field.bits() as usize, Bit::ZERO);
            vector.extend(bits);
        }
        vector
    }

    /// The design's outputs in the last step, as the result of a transaction whose mode is unknown.
    pub(super) fn results_in_any_mode(&self) -> Expected {
        let modes = (0..self.models.modes.len()).map(|mode| (Lit::TRUE, self.results(mode).into()));
        Expected { modes: modes.collect(), is_word_seen: Lit::FALSE }
    }

    /// The state in which a testbench starts: `initial`, then a reset, then idle cycles. The inputs
    /// meanwhile may be anything that is admitted.
    pub(super) fn start(&mut self, initial: Vec<Bit>) -> Result<Vec<Bit>, Error> {
        let resets = if self.design.has("reset") { RESET_CYCLES } else { 0 };
        let mut state = initial;
        for cycle in 0..resets + IDLE_CYCLES {
            if self.preamble.len() == cycle {
                let transaction = self.new_transaction()?;
                self.preamble.push(transaction);
            }
            let inputs = self.with_held_word(self.preamble[cycle].clone());
            let drive = Drive { inputs, in_valid: Lit::FALSE, out_ready: Lit::FALSE };
            state = self.step(&state, &drive, cycle < resets);
        }
        if self.setup.latency.is_none() {
            // No input is waiting.
            state.resize(state.len() + 1 + self.models.bits(), Bit::ZERO);
        }
        Ok(state)
    }
}
