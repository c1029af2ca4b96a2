//! Fits the model of a fault into a unit that is otherwise right.

use std::sync::Arc;

use sr_ref::Dyadic;
use sr_spec::{Class, Draft, Flags, FlushAt, Outcome, Spec, UnitKind, Word, Zeros};

use super::{
    rounding::{Injection, Rounder, Rounding},
    targets::{self, target_model},
};
use crate::diagnose::types::{
    behaviour::Behaviour,
    cases::{Case, Cases, Prediction},
    fault::Fault,
    vectors::{flags_mut, results_mut},
};

/// Finds a case's value in full, where binary64 is too short for it.
pub(crate) type LongValue = Box<dyn Fn(Case) -> Option<Dyadic> + Send + Sync>;

pub(crate) struct Injector {
    spec: Spec,
    /// The rounder, short of its last two steps: flushing the output, and `relu`.
    pub bare: Rounder,
    long_value: Option<LongValue>,
}

impl Injector {
    /// For one lane of `spec`.
    pub fn new(spec: &Spec, long_value: Option<LongValue>) -> Arc<Self> {
        let flush = if spec.flush().inputs() { "inputs" } else { "none" };
        let keys = [("flush", flush), ("flush-at", "after"), ("relu", "false")];
        let spec = spec.lane();
        let whole = match spec.kind() {
            UnitKind::Converter | UnitKind::Operation(_) | UnitKind::Block(_) => {
                Rounder::new(&spec)
            }
            UnitKind::Dot => Rounder::new(&last_rounding(&spec).unwrap_or_else(|| spec.clone())),
        };
        Arc::new(Self { bare: whole.with(&keys).unwrap_or(whole), spec, long_value })
    }

    /// The faults that a rounder can have.
    pub fn known_faults() -> impl Iterator<Item = Fault> {
        targets::known_faults()
    }

    /// The ways in which the rounder can have `fault`, the usual one first.
    pub fn variants(&self, fault: Fault) -> Vec<Injection> {
        target_model(self.bare.target()).variants(&self.bare, fault)
    }

    /// Every variant of every fault of the rounder.
    pub fn faults(self: &Arc<Self>) -> Vec<Behaviour> {
        let mut all = Vec::new();
        for fault in Self::known_faults() {
            let variants = self.variants(fault);
            let count = variants.len();
            for Injection { text, model } in variants {
                let model = move |_: Case, rounding: &Rounding| model(rounding);
                let behaviour =
                    self.behaviour(text.unwrap_or_default(), 0, fault.fixes_flags(), model);
                all.push(behaviour.variant_of(fault, count));
            }
        }
        all
    }

    /// What a rounder may do within a region, besides the known faults.
    pub fn behaviours(self: &Arc<Self>) -> Vec<Behaviour> {
        let fitted = |(cost, Injection { text, model })| {
            self.behaviour(text.unwrap_or_default(), cost, true, move |_, rounding| model(rounding))
        };
        target_model(self.bare.target()).behaviours(&self.bare).into_iter().map(fitted).collect()
    }

    /// `model` as a behaviour. If it `fixes_flags`, none is left open.
    pub fn behaviour(
        self: &Arc<Self>,
        text: String,
        cost: u32,
        fixes_flags: bool,
        model: impl Fn(Case, &Rounding) -> Option<Outcome> + Send + Sync + 'static,
    ) -> Behaviour {
        let injector = self.clone();
        Behaviour::new(text, cost, move |cases: &Cases| {
            let mut prediction = Prediction::from(cases.right.clone());
            prediction.open.resize(if fixes_flags { 0 } else { cases.len() }, Flags::empty());
            for case in cases.iter() {
                let mut rounding = injector.rounding(case.value(), case.word(), Some(case.right()));
                rounding.long_value = injector.long_value.as_ref().and_then(|find| find(case));
                let Some(faulty) = model(case, &rounding) else { continue };
                let outcome = injector.last_steps(&rounding, faulty);
                results_mut(&mut prediction.batch)[case.index] = outcome.y.low_u32();
                flags_mut(&mut prediction.batch)[case.index] = outcome.flags.bits().into();
                if !fixes_flags {
                    prediction.open[case.index] = open_flags(&rounding, faulty);
                }
            }
            prediction
        })
    }

    /// `right` is what the whole lane gives, if that is known.
    pub fn rounding(&self, value: f64, word: Word, right: Option<Outcome>) -> Rounding<'_> {
        let mut value = self.bare.flushed(value);
        // The sign of a sum that cancels is the rule's, and not that of a term.
        if let Some(right) = right.filter(|_| value == 0.0 && self.spec.op().is_sum()) {
            value = if self.spec.target().is_negative(right.y.low_u32()) { -0.0 } else { 0.0 };
        }
        let right = right.filter(|_| !self.spec.flush().outputs() && !self.spec.relu());
        let right = right.unwrap_or_else(|| self.bare.round(value, word));
        Rounding { rounder: &self.bare, value, long_value: None, word, right }
    }

    /// Flushes the result of a tiny value, and applies `relu`.
    pub fn last_steps(&self, rounding: &Rounding, outcome: Outcome) -> Outcome {
        let (spec, mut code, mut flags) = (&self.spec, outcome.y.low_u32(), outcome.flags);
        let target = spec.target();
        let is_flushed = spec.flush().outputs()
            && rounding.depth().is_some()
            && (spec.flush_at() == FlushAt::Before || target.classify(code) == Class::Subnormal);
        if is_flushed {
            code &= if target.has_negative_zero() { target.sign_mask() } else { 0 };
            flags |= Flags::UNDERFLOW | Flags::INEXACT;
        }
        if spec.zeros() == Zeros::Positive && target.classify(code) == Class::Zero {
            code = 0;
        }
        if spec.relu() && target.is_negative(code) && target.classify(code) != Class::Nan {
            code = 0;
        }
        Outcome { y: code.into(), flags }
    }
}

/// A multiplier that rounds as the last step of the dot product `spec` does. Its keys can be changed
/// freely, and its definition works in binary64, which is far quicker.
fn last_rounding(spec: &Spec) -> Option<Spec> {
    const OF_THE_SUM: [&str; 11] = [
        "op",
        "a",
        "b",
        "c",
        "terms",
        "group",
        "product",
        "window",
        "keep",
        "zero-exponent",
        "zeros",
    ];
    let multiplier =
        Draft::from_yaml("{op: mul, a: binary32, b: binary32}", "a multiplier").ok()?;
    multiplier.finish_with(spec.entries().iter().filter(|(key, _)| !OF_THE_SUM.contains(key))).ok()
}

/// The flags that a bug report would leave open: it tells what came out, and seldom with which flags.
fn open_flags(rounding: &Rounding, faulty: Outcome) -> Flags {
    match rounding.class() {
        Class::Nan => Flags::all(),
        _ if faulty.y == rounding.right.y => faulty.flags ^ rounding.right.flags,
        Class::Infinite => Flags::all(),
        Class::Zero | Class::Subnormal | Class::Normal => Flags::all() - Flags::INVALID,
    }
}
