//! Gathers the operands that are solved for, each with its purpose.

use std::ops::Range;

use sr_ref::Dyadic;

use super::{
    solver::{Solver, Way},
    unit::{Codes, Unit, Words},
};
use crate::plan::{
    Noise,
    rounding::{Layout, sample_exponents},
};

pub(super) struct Candidate {
    pub codes: Codes,
    /// The rounding whose threshold it is for, unless that is the last.
    pub focus: Option<usize>,
    pub words: Words,
    pub purpose: &'static str,
}

/// Gathers candidates for one purpose after another.
pub(super) struct Pool<'a> {
    pub solver: Solver<'a>,
    pub found: Vec<Candidate>,
    pub purpose: &'static str,
    pub words: Words,
}

/// A purpose, and the way to its candidates.
pub(super) type Job = (&'static str, fn(&mut Pool));

impl<'a> Pool<'a> {
    pub fn new(unit: &'a Unit, seed: u64, purpose: &'static str) -> Self {
        let solver = Solver { unit, noise: Noise::new(seed) };
        Self { solver, found: Vec::new(), purpose, words: Words::Bracket }
    }

    pub fn unit(&self) -> &'a Unit {
        self.solver.unit
    }

    pub fn push(&mut self, codes: Codes) {
        self.push_for(codes, None);
    }

    /// As [`push`](Self::push), with a [`focus`](Candidate::focus).
    pub fn push_for(&mut self, codes: Codes, focus: Option<usize>) {
        self.found.push(Candidate { codes, focus, words: self.words, purpose: self.purpose });
    }

    /// The products of the last step.
    pub fn last_group(&self) -> Range<usize> {
        self.unit().spec.groups().last().unwrap_or_default()
    }

    /// Operands whose exact result is `value`, or as near to it as the solver comes.
    pub fn aim(&mut self, value: Dyadic) {
        let among = self.unit().terms_of(self.last_group());
        let noisy = self.solver.noise.below(3) as usize;
        let mut codes = self.solver.solve(value, &among, noisy);
        // A lone product has no other term to make up for the bits that one factor cannot hold.
        if let [term] = among[..]
            && self.unit().term_value(term, &codes) != Some(value)
            && self.unit().terms[term].factor.is_some()
        {
            for way in [Way::Quotient, Way::Inverse] {
                self.solver.place(&mut codes, term, value, way);
                self.push(codes.clone());
            }
        } else {
            self.push(codes);
        }
    }

    /// The leading bits that an exact result can have.
    pub fn leads(&self) -> Vec<i32> {
        let spec = &self.unit().spec;
        let [top, least] = spec.exact_range();
        sample_exponents(least..=top, &[spec.target(), spec.source()])
    }

    /// Those at which its bits can reach the result's.
    pub fn rounded_leads(&self) -> Vec<i32> {
        let rounder = self.unit().rounder(false);
        let leads = self.leads().into_iter().filter(|&lead| rounder.zone(lead).is_rounded());
        Some(leads.collect::<Vec<_>>())
            .filter(|leads| !leads.is_empty())
            .unwrap_or_else(|| self.leads())
    }

    pub fn layout(&self, lead: i32) -> Layout {
        Layout::new(self.unit().rounder(false), lead, self.unit().binned_bits(lead))
    }
}
