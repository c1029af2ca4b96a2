//! A converter's classes and conditions.

use std::sync::Arc;

use sr_ref::Dyadic;
use sr_spec::{Batch, Spec};

use crate::diagnose::{
    rounder::injector::{Injector, LongValue},
    types::{
        behaviour::{
            Behaviour, Condition,
            cost::{PLAIN, UNUSUAL},
        },
        cases::Case,
        change::{Key, other_values},
        class::Class,
        magnitude,
        unit::UnitModel,
    },
};

pub(crate) struct Conversion {
    spec: Spec,
}

impl Conversion {
    pub fn new(spec: &Spec) -> Self {
        Self { spec: spec.clone() }
    }

    fn value(&self, right: &Batch, index: usize, lane: usize) -> f64 {
        magnitude::value(self.spec.source(), right.lane(index, 0, lane).low_u64())
    }

    fn injector(&self) -> Arc<Injector> {
        let source = self.spec.source();
        let long_value: LongValue = Box::new(move |case| Dyadic::of_code(source, case.input(0)));
        Injector::new(&self.spec, (source.precision() > f64::MANTISSA_DIGITS).then_some(long_value))
    }
}

impl UnitModel for Conversion {
    fn noun(&self) -> &'static str {
        "input"
    }

    fn values(&self, right: &Batch) -> Vec<f64> {
        (0..right.len()).map(|index| self.value(right, index, 0)).collect()
    }

    fn class(&self, right: &Batch, index: usize, _: usize, lane: usize) -> Class {
        Class::of_value(self.spec.target(), self.value(right, index, lane))
    }

    fn lane(&self) -> Option<Spec> {
        Some(self.spec.lane())
    }

    fn keys(&self) -> Vec<Key> {
        let spec = &self.spec;
        vec![other_values(spec, "from"), other_values(spec, "via")]
    }

    fn landmarks(&self) -> Vec<(f64, &'static str)> {
        let least_normal =
            (2f64.powi(self.spec.source().min_exponent()), "the source's least normal");
        Vec::from_iter((!self.spec.has_fixed_point()).then_some(least_normal))
    }

    fn conditions(&self) -> Vec<Condition> {
        let (source, dropped) = (self.spec.source(), self.spec.exact_bits());
        if source.is_fixed() {
            let text = "whose code is the most negative";
            let is_least =
                move |case: Case| source.is_signed() && case.input(0) == source.sign_bit();
            return vec![Condition::new(text, PLAIN, is_least)];
        }
        let fraction = move |case: Case| case.input(0) & ((1 << source.fraction_bits()) - 1);
        let pairs = [
            Condition::pair(
                ["whose fraction is zero", "whose fraction is not zero"],
                PLAIN + 2,
                move |case| fraction(case) == 0,
            ),
            Condition::pair(
                [
                    "whose fraction lies wholly in the dropped bits",
                    "with a one among the kept fraction bits",
                ],
                UNUSUAL - 1,
                move |case| fraction(case) >> dropped == 0,
            ),
        ];
        let quiet_bit = source.fraction_bits().saturating_sub(1);
        let nans = [("signalling", 0), ("quiet", 1)].map(|(name, bit)| {
            Condition::new(name, PLAIN, move |case| {
                case.value().is_nan() && case.input(0) >> quiet_bit & 1 == bit
            })
        });
        pairs.into_iter().flatten().chain(nans).collect()
    }

    fn behaviours(&self) -> Vec<Behaviour> {
        self.injector().behaviours()
    }

    fn faults(&self) -> Vec<Behaviour> {
        self.injector().faults()
    }
}
