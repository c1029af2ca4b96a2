//! An operation's classes, and the keys that only it has.

use std::sync::Arc;

use sr_spec::{Batch, Operator, Outcome, Spec};

use super::{
    conditions,
    faults::{self, outcome_of, with_hidden_bit},
    terms::{Arithmetic, Operand, Term},
};
use crate::diagnose::{
    rounder::{
        injector::{Injector, LongValue},
        rounding::Rounding,
    },
    types::{
        behaviour::{Behaviour, Condition, cost::UNUSUAL},
        change::{Key, other_values, other_values_among},
        class::Class,
        magnitude::FRACTION_BITS,
        unit::UnitModel,
    },
};

pub(crate) struct Operation {
    spec: Spec,
    operator: Operator,
}

impl Operation {
    pub fn new(spec: &Spec, operator: Operator) -> Self {
        Self { spec: spec.clone(), operator }
    }

    fn arithmetic(&self, right: &Batch, index: usize) -> Arithmetic {
        Arithmetic::at(&self.spec, self.operator, right, index)
    }

    fn injector(&self) -> Arc<Injector> {
        let (spec, operator) = (self.spec.clone(), self.operator);
        let is_long = operator.is_sum() && spec.target().precision() + spec.bits() >= FRACTION_BITS;
        let long_value: LongValue = Box::new(move |case| {
            Arithmetic::of(&spec, operator, case).result.filter(|result| !result.is_zero())
        });
        Injector::new(&self.spec, is_long.then_some(long_value))
    }

    fn windows(&self) -> Key {
        let widths = faults::adder_widths(&self.spec);
        let mut values = self.spec.values_of("window");
        values.retain(|value| value.parse().map_or(true, |places| widths.contains(&places)));
        // Of windows that a log cannot tell apart, the narrowest is named first.
        values.reverse();
        let mut key = other_values_among(&self.spec, "window", values);
        for change in key.iter_mut().filter(|change| change.value() != "none") {
            let places = change.value();
            let effect = match places
                .parse()
                .is_ok_and(|places| faults::lacks_only_a_borrow(&self.spec, places))
            {
                true => "lend no borrow",
                false if self.spec.rule().is_stochastic() => "are lost",
                false => "are lost, and there is no sticky bit",
            };
            change.text = Some(format!("has `window: {places}`, so bits below that {effect}"));
        }
        key
    }
}

impl UnitModel for Operation {
    fn noun(&self) -> &'static str {
        match self.operator {
            Operator::Add | Operator::Fma => "sum",
            Operator::Sub => "difference",
            Operator::Mul => "product",
        }
    }

    fn values(&self, right: &Batch) -> Vec<f64> {
        (0..right.len()).map(|index| self.arithmetic(right, index).value).collect()
    }

    fn class(&self, right: &Batch, index: usize, _: usize, _: usize) -> Class {
        let Arithmetic { terms, result, value, .. } = self.arithmetic(right, index);
        let class = Class::of_value(self.spec.target(), value);
        let Some(terms) = terms.filter(|terms| terms.subtracts()) else { return class };
        let places = self.spec.target().precision() + self.spec.bits() + 1;
        let is_beyond = Some(terms.sum_within(places, false)) != result;
        match class {
            _ if terms.depth >= 2 => Class::Cancellation,
            Class::Exact | Class::Carry | Class::Normal if is_beyond => Class::Borrow,
            _ => class,
        }
    }

    fn lane(&self) -> Option<Spec> {
        Some(self.spec.lane())
    }

    fn keys(&self) -> Vec<Key> {
        let spec = &self.spec;
        let mut keys = vec![other_values(spec, "via"), self.windows(), other_values(spec, "op")];
        keys.extend(spec.op().operands().iter().map(|name| other_values(spec, name)));
        keys
    }

    fn conditions(&self) -> Vec<Condition> {
        conditions::all(&self.spec, self.operator)
    }

    fn behaviours(&self) -> Vec<Behaviour> {
        type Gives = fn(&Arithmetic, &Rounding) -> Option<Outcome>;
        let mut ways: Vec<(&str, Gives)> =
            vec![("takes a NaN operand for an infinity", |arithmetic, rounding| {
                let as_infinity = |operand: &Operand| {
                    let (format, code) = (operand.format, operand.code);
                    let is_nan =
                        operand.parts.class == sr_spec::Class::Nan && format.has_infinity();
                    Operand {
                        code: if is_nan {
                            code & format.sign_bit() | (format.max_magnitude() + 1)
                        } else {
                            code
                        },
                        ..*operand
                    }
                };
                arithmetic
                    .has(sr_spec::Class::Nan)
                    .then(|| outcome_of(&arithmetic.with_operands(as_infinity), rounding))
            })];
        if self.operator.is_sum() {
            ways.push(("gives the larger term", |arithmetic, rounding| {
                Some(rounding.round(arithmetic.terms?.larger.to_f64()))
            }));
            ways.push(("gives the smaller term", |arithmetic, rounding| {
                Some(rounding.round(arithmetic.terms?.smaller.to_f64()))
            }));
            ways.push(("gives its last operand the wrong sign", |arithmetic, rounding| {
                let mut operands = arithmetic.terms.map(|_| arithmetic.operands.clone())?;
                let last = operands.last_mut()?;
                last.term = last.term.map(Term::negated);
                Some(outcome_of(&arithmetic.on(operands), rounding))
            }));
            ways.push(("is not normalised", |arithmetic, rounding| {
                Some(rounding.round(with_hidden_bit(arithmetic.result?, arithmetic.hidden_bit()?)?))
            }));
        }
        let injector = self.injector();
        let mut all = injector.behaviours();
        for (text, gives) in ways {
            let (spec, operator) = (self.spec.clone(), self.operator);
            all.push(injector.behaviour(text.to_owned(), UNUSUAL, true, move |case, rounding| {
                gives(Arithmetic::of(&spec, operator, case), rounding)
            }));
        }
        for (field, name) in self.spec.op().operands().iter().enumerate() {
            if self.spec.operands()[field] == self.spec.target() {
                all.push(Behaviour::of_result(format!("gives {name}"), UNUSUAL - 2, move |case| {
                    case.input(field) as u32
                }));
            }
        }
        all
    }

    fn faults(&self) -> Vec<Behaviour> {
        let injector = self.injector();
        [injector.faults(), faults::all(&self.spec, self.operator, &injector)].concat()
    }
}
