//! Runs of a design with valid and ready signals.
//!
//! An input that is offered stays offered, unchanged, until it is taken. Its result is owed from
//! the cycle in which it is first offered. To *drain* a design is to offer nothing new and to take
//! every result, until it has provably fallen silent.

use rustc_hash::FxHashSet;

use super::{
    pair::{Drive, Miter},
    run::{Kind, Run, Stalls},
};
use crate::{
    Error,
    proof::logic::{Bit, Lit},
};

const MOST_DRAIN_CYCLES: usize = 300;

/// What a drain does with the results.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Results {
    /// They join those that are owed, which is how a state tells what is in it.
    Collect,
    /// They are held to those that are owed.
    Judge,
}

impl Miter {
    /// The place in a run's state of the bit that says whether an input is waiting.
    pub(super) fn waiting_bit(&self) -> usize {
        self.design.initial.len()
    }

    /// For each bit of a run's state, whether the handshake's signals can depend on it.
    pub(super) fn control_bits(&self) -> Vec<bool> {
        let mut bits = self.design.state_that_reaches(&["in_ready", "out_valid"]);
        if self.setup.latency.is_none() {
            bits.resize(self.waiting_bit() + 1 + self.comparison.input_bits(), true);
        }
        bits
    }

    /// One cycle, in which the inputs are a new vector unless an old one is waiting.
    pub(super) fn exchange(
        &mut self,
        run: &mut Run,
        stalls: Stalls,
        number: usize,
    ) -> Result<(), Error> {
        let is_new = self.graph.and(stalls.offer, !run.state[self.waiting_bit()].value);
        if is_new != Lit::FALSE {
            let vector = self.vector(number)?;
            run.owed.push_if(&mut self.graph, is_new, vector);
        }
        let inputs = self.stimulus(number);
        let gives = self.cycle(run, stalls, inputs);
        self.receive(run, gives);
        Ok(())
    }

    /// Returns whether the design fell silent in time.
    pub(super) fn drain(
        &mut self,
        run: &mut Run,
        control: &[bool],
        results: Results,
    ) -> Result<bool, Error> {
        let part = |state: &[Bit]| -> Vec<Bit> {
            state.iter().zip(control).filter_map(|(&bit, &is_in)| is_in.then_some(bit)).collect()
        };
        // The states since the last result. To meet one again is to go round in silence.
        let mut silent = FxHashSet::default();
        for _ in 0..MOST_DRAIN_CYCLES {
            let (before, rest) = (part(&run.state), self.rest());
            let gives = self.cycle(run, Stalls { offer: Lit::FALSE, take: Lit::TRUE }, rest);
            match results {
                _ if gives == Lit::FALSE => drop(silent.insert(before.clone())),
                Results::Collect => {
                    let vector = self.results().into();
                    run.owed.push_if(&mut self.graph, gives, vector);
                }
                Results::Judge => self.receive(run, gives),
            }
            if gives != Lit::FALSE {
                silent.clear();
            }
            let after = part(&run.state);
            if silent.contains(&after) || self.is_still(gives, &before, &after)? {
                let waits = run.state[self.waiting_bit()].value;
                run.note([waits], Kind::Breach("an input is never taken"));
                run.note([run.owed.has_any()], Kind::Breach("a result never comes"));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a cycle gives no result and changes nothing, whatever the inputs were.
    fn is_still(&mut self, gives: Lit, before: &[Bit], after: &[Bit]) -> Result<bool, Error> {
        let changes = before.iter().zip(after).map(|(a, b)| !a.is_same(*b, &mut self.graph));
        let mut signs: Vec<_> = changes.collect();
        signs.push(gives);
        self.solver.check_limits(&self.graph)?;
        Ok(!signs.contains(&Lit::TRUE) && self.solver.find(&self.graph, signs)?.is_none())
    }

    /// Steps the design and the source before it. Returns whether a result is handed over.
    fn cycle(&mut self, run: &mut Run, stalls: Stalls, fresh: Vec<Bit>) -> Lit {
        let (registers, source) = run.state.split_at(self.waiting_bit());
        let waits = Bit::known(source[0].value);
        let inputs = source[1..].iter().zip(fresh);
        let inputs =
            inputs.map(|(old, new)| waits.choose(Bit::known(old.value), new, &mut self.graph));
        let inputs = inputs.collect();
        let drive = Drive {
            inputs: self.with_held_word(inputs),
            in_valid: self.graph.or(waits.value, stalls.offer),
            out_ready: if self.design.has("out_ready") { stalls.take } else { Lit::TRUE },
        };
        run.state = self.step(registers, &drive, false);
        let [in_ready, out_valid] =
            ["in_ready", "out_valid"].map(|it| self.design.read(it).pop().unwrap_or(Bit::ONE));
        run.state.push(Bit::known(self.graph.and(drive.in_valid, !in_ready.value)));
        run.state.extend(&drive.inputs);
        run.cycles.push(drive.clone());
        run.note([self.graph.and(drive.in_valid, in_ready.unknown)], Kind::Undefined("in_ready"));
        run.note([out_valid.unknown], Kind::Undefined("out_valid"));
        self.graph.and(out_valid.value, drive.out_ready)
    }

    fn receive(&mut self, run: &mut Run, gives: Lit) {
        if gives == Lit::FALSE {
            return;
        }
        let head = run.owed.head();
        let is_unasked = self.graph.and(gives, !run.owed.has_any());
        run.owed.pop_if(&mut self.graph, gives);
        let waits = run.state[self.waiting_bit()].value;
        let is_early = self.graph.all([gives, waits, !run.owed.has_any()]);
        run.note([is_unasked, is_early], Kind::Breach("a result comes with no input left"));
        if let Some((is_owed, wanted)) = head {
            let is_due = self.graph.and(gives, is_owed);
            self.judge(run, is_due, &wanted);
        }
    }
}
