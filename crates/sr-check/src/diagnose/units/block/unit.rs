//! A block's classes and keys.

use std::sync::Arc;

use sr_ref::Reference;
use sr_spec::{Batch, Role, Scaling, Spec};

use super::{behaviours, conditions, elements, faults, scale, view::Inputs};
use crate::diagnose::types::{
    behaviour::{Behaviour, Condition},
    cases::{Cases, Elements},
    change::{Key, other_values},
    class::Class,
    unit::UnitModel,
};

pub(crate) struct Quantiser {
    reference: Arc<Reference>,
    scaling: Scaling,
}

impl Quantiser {
    pub fn new(spec: &Spec, scaling: Scaling) -> Self {
        Self { reference: Arc::new(Reference::new(spec)), scaling }
    }
}

impl UnitModel for Quantiser {
    fn noun(&self) -> &'static str {
        "block maximum"
    }

    fn values(&self, right: &Batch) -> Vec<f64> {
        (0..right.len()).map(|index| Inputs::new(&self.reference, right, index).maximum).collect()
    }

    fn class(&self, right: &Batch, index: usize, field: usize, lane: usize) -> Class {
        if right.signature()[field].role() == Role::Scale {
            return Class::Scale;
        }
        let block = Inputs::new(&self.reference, right, index);
        match self.reference.scaled_value(block.x[lane], &block.scale) {
            Some(value) => Class::of_value(self.reference.spec().target(), value),
            None => Class::NanScale,
        }
    }

    fn rounder(&self) -> Option<Spec> {
        elements::last_cast(self.reference.spec())
    }

    fn elements<'a>(&self, cases: &'a Cases) -> Option<&'a Elements> {
        elements::of(&self.reference, cases)
    }

    fn keys(&self) -> Vec<Key> {
        ["scaling", "sr-zero", "from"].map(|key| other_values(self.reference.spec(), key)).into()
    }

    fn landmarks(&self) -> Vec<(f64, &'static str)> {
        let (source, target) = (self.reference.spec().source(), self.reference.spec().target());
        let least = 2f64.powi(target.max_exponent() + 1 - Scaling::E8M0_BIAS);
        let mut all = vec![(2f64.powi(source.min_exponent()), "the source's least normal")];
        all.extend(self.scaling.is_mx().then_some((least, "where `floor` leaves the scale 00")));
        all
    }

    fn conditions(&self) -> Vec<Condition> {
        conditions::all(&self.reference, self.scaling)
    }

    fn behaviours(&self) -> Vec<Behaviour> {
        let mut all = behaviours::of_elements(&self.reference);
        if self.scaling != Scaling::Given {
            all.extend(behaviours::of_the_maximum(&self.reference));
            all.extend(scale::behaviours(&self.reference, self.scaling));
        }
        all
    }

    fn behaviours_seen_in(&self, wrong: &Cases) -> Vec<Behaviour> {
        scale::seen_in(&self.reference, self.scaling, wrong)
    }

    fn faults(&self) -> Vec<Behaviour> {
        [faults::all(&self.reference, self.scaling), elements::faults(&self.reference)].concat()
    }
}
