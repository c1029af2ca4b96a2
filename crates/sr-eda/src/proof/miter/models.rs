//! The model's side of the miter: what each mode expects of a transaction, and which transactions
//! the user's assumptions admit.
//!
//! A *transaction* is the bits of all the adapter's inputs of data: the fields, which the modes
//! share, then any noise, then the mode.

use std::{
    ops::{Range, RangeInclusive},
    rc::Rc,
};

use sr_spec::{Flags, Format, Signature, Spec, UnitKind};

use super::comparison::Comparison;
use crate::{
    Error,
    binding::{Binding, MODE},
    error::refuse,
    proof::{
        circuit::Circuit,
        logic::{Bit, Graph, Lit, Solver, words},
    },
};

/// The model of one mode.
pub(crate) struct Model {
    pub(crate) circuit: Circuit,
    pub(crate) comparison: Comparison,
    /// What ends the names of the adapter's outputs for this mode.
    pub(crate) suffix: String,
    /// A field's index, and the codes that each of its lanes may hold.
    pub(crate) codes: Vec<(usize, Vec<RangeInclusive<u64>>)>,
    /// Other models, each with the flags that it must not raise for an admitted input.
    pub(crate) left_out: Vec<(Circuit, Signature, Flags)>,
    /// As [`split_bits`] gives them.
    pub(crate) split_bits: Vec<usize>,
}

/// The places in a vector of the bits whose values split a hard proof into cases that each take a
/// part of its time. With any others, each case would take about as long as the whole.
///
/// A sum is hard for its shifters, which the top bits of the exponents cut down. A product is hard
/// for its partial products.
pub(crate) fn split_bits(spec: &Spec) -> Vec<usize> {
    let (operator, a, b) = match (spec.kind(), spec.operands()) {
        (UnitKind::Operation(operator), &[a, b, ..]) => (operator, a, b),
        (UnitKind::Operation(_) | UnitKind::Converter | UnitKind::Dot | UnitKind::Block(_), _) => {
            return Vec::new();
        }
    };
    let downward = |format: Format, first: u32| {
        let bits =
            if operator.has_product() { format.fraction_bits() } else { format.magnitude_bits() };
        (first..first + bits).rev().map(|place| place as usize)
    };
    downward(a, 0).take(2).chain(downward(b, a.width()).take(1)).collect()
}

/// The models of all modes, and where each finds its inputs in a transaction.
pub(crate) struct Models {
    pub(super) modes: Vec<Model>,
    /// The adapter's inputs, each with its bits of a transaction.
    pub(super) inputs: Vec<(String, Range<usize>)>,
    /// The bits of the random word, if that is inside the design.
    pub(super) inner_word: Option<Range<usize>>,
}

/// The right result of one transaction.
#[derive(Clone)]
pub(super) struct Expected {
    /// For each mode: whether it may be the transaction's, and the whole vector if it is.
    pub(super) modes: Vec<(Lit, Rc<[Bit]>)>,
    /// Whether the word that this was worked out for has been there while the input was in flight.
    pub(super) is_word_seen: Lit,
}

impl Models {
    pub(crate) fn new(modes: Vec<Model>, binding: &Binding) -> Self {
        let (mut inputs, mut inner_word, mut low) = (Vec::new(), None, 0);
        for input in &binding.inputs {
            let bits = low..low + input.bits as usize;
            low = bits.end;
            if input.is_random && binding.inner.is_some() {
                inner_word = Some(bits.clone());
            }
            inputs.push((input.name.clone(), bits));
        }
        Self { modes, inputs, inner_word }
    }

    /// The width of a transaction.
    pub(super) fn bits(&self) -> usize {
        self.inputs.last().map_or(0, |(_, bits)| bits.end)
    }

    pub(super) fn has_assumptions(&self) -> bool {
        self.modes.iter().any(|mode| !mode.codes.is_empty() || !mode.left_out.is_empty())
    }

    fn input<'a>(&self, name: &str, transaction: &'a [Bit]) -> &'a [Bit] {
        let found = self.inputs.iter().find(|(known, _)| known == name);
        found.map_or(&[], |(_, bits)| &transaction[bits.clone()])
    }

    /// The input fields of `signature`, one after another.
    pub(super) fn fields(&self, signature: &Signature, transaction: &[Bit]) -> Vec<Bit> {
        let fields = signature.inputs().iter();
        let bits =
            fields.map(|field| &self.input(field.name(), transaction)[..field.bits() as usize]);
        bits.flatten().copied().collect()
    }

    /// For each mode, whether it is the transaction's. As in the adapter, the last mode takes the
    /// numbers that no other has.
    pub(super) fn is_in_mode(&self, graph: &mut Graph, transaction: &[Bit]) -> Vec<Lit> {
        let number = values(self.input(MODE, transaction));
        let is_numbered =
            |mode| words::is_equal(graph, &number, &words::constant(mode, number.len()));
        let mut modes: Vec<_> = (0..self.modes.len() as u64 - 1).map(is_numbered).collect();
        modes.push(!graph.any(modes.clone()));
        modes
    }

    /// The transaction with each model's outputs.
    pub(super) fn expect(
        &mut self,
        transaction: &[Bit],
        graph: &mut Graph,
        solver: &mut Solver,
    ) -> Result<Expected, Error> {
        let mut modes = Vec::new();
        for (mode, is_chosen) in self.is_in_mode(graph, transaction).into_iter().enumerate() {
            let mut vector = self.fields(&self.modes[mode].comparison.signature, transaction);
            let Model { circuit, comparison, split_bits, .. } = &mut self.modes[mode];
            solver.suggest_split(graph, split_bits.iter().map(|&place| vector[place].value));
            let outputs = evaluate(circuit, &comparison.signature, &vector, graph, solver)?;
            vector.extend(outputs.into_iter().map(Bit::known));
            modes.push((is_chosen, vector.into()));
        }
        Ok(Expected { modes, is_word_seen: Lit::TRUE })
    }

    /// For each mode, whether it is the transaction's and its assumptions admit the inputs.
    pub(super) fn admit(
        &mut self,
        transaction: &[Bit],
        graph: &mut Graph,
        solver: &mut Solver,
    ) -> Result<Vec<Lit>, Error> {
        let mut admitted = self.is_in_mode(graph, transaction);
        for (mode, is_admitted) in admitted.iter_mut().enumerate() {
            let mut conditions = vec![*is_admitted];
            let Model { comparison, codes, .. } = &self.modes[mode];
            for (field, ranges) in codes {
                let field = &comparison.signature[*field];
                let bits = values(&self.input(field.name(), transaction)[..field.bits() as usize]);
                let lanes = bits.chunks(field.lane_bits() as usize);
                conditions.extend(lanes.map(|code| is_in_any(graph, code, ranges)));
            }
            for index in 0..self.modes[mode].left_out.len() {
                let inputs = self.fields(&self.modes[mode].left_out[index].1, transaction);
                let (circuit, signature, forbidden) = &mut self.modes[mode].left_out[index];
                let outputs = evaluate(circuit, signature, &inputs, graph, solver)?;
                // The flags are a signature's last field.
                let flags = outputs[outputs.len() - Flags::WIDTH as usize..].iter().enumerate();
                let raised = flags.filter(|(bit, _)| forbidden.bits() >> bit & 1 == 1);
                conditions.extend(raised.map(|(_, &is_raised)| !is_raised));
            }
            *is_admitted = graph.all(conditions);
        }
        Ok(admitted)
    }

    /// One transaction that is admitted. A mode that admits none would be proved of nothing.
    pub(super) fn example(
        &mut self,
        graph: &mut Graph,
        solver: &mut Solver,
    ) -> Result<Vec<Bit>, Error> {
        if !self.has_assumptions() {
            return Ok(vec![Bit::ZERO; self.bits()]);
        }
        let any: Vec<_> = (0..self.bits()).map(|_| Bit::known(graph.input())).collect();
        let mut example = Vec::new();
        for (mode, is_admitted) in self.admit(&any, graph, solver)?.into_iter().enumerate() {
            let Some(found) = solver.find(graph, [is_admitted])? else {
                let place =
                    if self.modes.len() > 1 { format!(" in mode {mode}") } else { String::new() };
                refuse!("the assumptions leave no vector{place}, so nothing would be proved");
            };
            example = any.iter().map(|bit| bit.under(&found)).collect();
        }
        Ok(example)
    }
}

fn values(bits: &[Bit]) -> Vec<Lit> {
    bits.iter().map(|bit| bit.value).collect()
}

fn is_in_any(graph: &mut Graph, code: &[Lit], ranges: &[RangeInclusive<u64>]) -> Lit {
    let mut is_inside = Lit::FALSE;
    for range in ranges {
        let is_below = words::is_less(graph, code, &words::constant(*range.start(), code.len()));
        let is_above = words::is_less(graph, &words::constant(*range.end(), code.len()), code);
        let is_in_range = graph.and(!is_below, !is_above);
        is_inside = graph.or(is_inside, is_in_range);
    }
    is_inside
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
    let outputs: Vec<_> =
        signature.outputs().iter().flat_map(|field| model.read(field.name())).collect();
    let width: u32 = signature.outputs().iter().map(|field| field.bits()).sum();
    if outputs.len() != width as usize
        || solver.find(graph, outputs.iter().map(|bit| bit.unknown))?.is_some()
    {
        return Err(Error::unexpected("yosys", "the model's RTL has an undefined output"));
    }
    Ok(outputs.into_iter().map(|bit| bit.value).collect())
}
