//! Some cycles of the design, and all that could have gone wrong in them.

use std::rc::Rc;

use super::{
    pair::{Drive, Miter},
    queue::Queue,
};
use crate::proof::logic::{Bit, Lit};

#[derive(Clone)]
pub(super) struct Run {
    /// The design's registers; under a handshake, then whether an input is waiting, and that input.
    pub(super) state: Vec<Bit>,
    pub(super) start: Vec<Bit>,
    pub(super) cycles: Vec<Drive>,
    /// The results that the design owes.
    pub(super) owed: Queue,
    pub(super) faults: Vec<Fault>,
}

#[derive(Clone)]
pub(super) struct Fault {
    /// It has happened if any of these is true.
    pub(super) when: Vec<Lit>,
    pub(super) cycle: usize,
    pub(super) kind: Kind,
}

#[derive(Clone)]
pub(super) enum Kind {
    /// The model's inputs, with the design's outputs.
    Wrong(Rc<[Bit]>),
    /// This signal of the handshake is X.
    Undefined(&'static str),
    Breach(&'static str),
}

/// Whether a new input is offered in a cycle, and whether a result would be taken.
#[derive(Clone, Copy)]
pub(super) struct Stalls {
    pub(super) offer: Lit,
    pub(super) take: Lit,
}

impl Stalls {
    pub(super) const NONE: Self = Self { offer: Lit::TRUE, take: Lit::TRUE };
}

impl Run {
    pub(super) fn new(state: &[Bit]) -> Self {
        let (cycles, owed, faults) = Default::default();
        Self { state: state.to_vec(), start: state.to_vec(), cycles, owed, faults }
    }

    /// Notes what may be wrong in the last cycle.
    pub(super) fn note(&mut self, when: impl IntoIterator<Item = Lit>, kind: Kind) {
        let when: Vec<_> = when.into_iter().filter(|&it| it != Lit::FALSE).collect();
        if !when.is_empty() {
            self.faults.push(Fault { when, cycle: self.cycles.len() - 1, kind });
        }
    }

    pub(super) fn goals(&self) -> impl Iterator<Item = Lit> {
        self.faults.iter().flat_map(|fault| &fault.when).copied()
    }
}

impl Miter {
    /// Compares the design's outputs in the last cycle with `wanted`, if `condition` holds.
    pub(super) fn judge(&mut self, run: &mut Run, condition: Lit, wanted: &[Bit]) {
        let mut got = self.results();
        let inputs = self.comparison.input_bits();
        got[..inputs].copy_from_slice(&wanted[..inputs]);
        let faults = self.comparison.faults(&mut self.graph, &got, wanted);
        let when = faults.into_iter().map(|fault| self.graph.and(condition, fault));
        run.note(when, Kind::Wrong(got.into()));
    }
}
