//! An operation's classes, and the keys that only it has.

use sr_spec::{Batch, Format, Op, Spec};

use super::{conditions, faults, terms::Operands};
use crate::diagnose::{
    behaviour::{Behaviour, cost::UNUSUAL},
    change::{Key, lookalikes, other_values},
    class::Class,
    condition::Condition,
    units::kind::Kind,
};

pub(crate) struct Operation {
    spec: Spec,
    operands: Operands,
}

impl Operation {
    pub fn new(spec: &Spec) -> Self {
        Self { spec: spec.clone(), operands: Operands::new(spec) }
    }

    fn operands(&self, right: &Batch, index: usize) -> Operands {
        self.operands.with(|field| right.field(field)[0][index].into())
    }

    fn windows(&self) -> Key {
        let widths = faults::adder_widths(&self.spec).map(|places| places.to_string());
        let none = self.spec.window().map(|_| "none".to_owned());
        let mut key = other_values(&self.spec, "window", none.into_iter().chain(widths));
        for change in key.iter_mut().filter(|it| it.settings[0].1 != "none") {
            let places = &change.settings[0].1;
            change.text =
                Some(format!("has `window: {places}`, so bits below that lend no borrow"));
        }
        key
    }

    /// The common formats that hold more than the target does.
    fn vias(&self) -> Key {
        let wider = [Format::BINARY32, Format::FP16, Format::BF16].into_iter();
        let wider = wider.filter(|via| via.precision() > self.spec.target().precision());
        let none = self.spec.via().map(|_| "none".to_owned());
        other_values(&self.spec, "via", none.into_iter().chain(wider.map(|via| via.to_string())))
    }
}

impl Kind for Operation {
    fn noun(&self) -> &'static str {
        match self.spec.op() {
            Op::Mul => "product",
            Op::Sub => "difference",
            _ => "sum",
        }
    }

    fn values(&self, right: &Batch) -> Vec<f64> {
        (0..right.len()).map(|index| self.operands(right, index).value()).collect()
    }

    fn class(&self, right: &Batch, index: usize, _: usize, _: usize) -> Class {
        let operands = self.operands(right, index);
        let class = Class::of_value(self.spec.target(), operands.value());
        let Some(terms) = operands.terms().filter(|terms| terms.subtracts()) else { return class };
        let places = self.spec.target().precision() + self.spec.bits() + 1;
        let is_beyond = terms.sum(places.min(150), false).value() != operands.value();
        match class {
            _ if terms.depth() >= 2 => Class::Cancellation,
            Class::Exact | Class::Carry | Class::Normal if is_beyond => Class::Borrow,
            _ => class,
        }
    }

    fn lane(&self) -> Option<Spec> {
        Some(self.spec.lane())
    }

    fn keys(&self) -> Vec<Key> {
        let (spec, mut keys) = (&self.spec, vec![self.vias()]);
        if matches!(spec.op(), Op::Add | Op::Sub) {
            keys.extend([self.windows(), other_values(spec, "op", [Op::Add, Op::Sub])]);
        }
        let operands = spec.op().operands().iter().zip(spec.operands());
        keys.extend(operands.map(|(name, &format)| other_values(spec, name, lookalikes(format))));
        keys
    }

    fn conditions(&self) -> Vec<Condition> {
        conditions::all(&self.spec)
    }

    fn behaviours(&self) -> Vec<Behaviour> {
        let operands = self.spec.op().operands().iter().zip(self.spec.operands()).enumerate();
        let copies = operands.filter(|(_, (_, format))| **format == self.spec.target());
        let copy = |(field, (name, _)): (usize, (&&str, _))| {
            Behaviour::of_result(format!("gives {name}"), UNUSUAL - 2, move |it| {
                it.input(field) as u32
            })
        };
        copies.map(copy).collect()
    }

    fn faults(&self) -> Vec<Behaviour> {
        faults::all(&self.spec)
    }
}
