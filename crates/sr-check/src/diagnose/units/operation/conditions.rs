//! Regions by the exponent gap, the effective operation, the depth of cancellation, and the classes
//! of the operands.

use std::sync::Arc;

use sr_spec::{Class, Operator, Spec, Specials};

use super::terms::{Arithmetic, Operand, Terms};
use crate::diagnose::types::behaviour::{
    Condition,
    cost::{PLAIN, UNUSUAL},
};

pub(super) fn all(spec: &Spec, operator: Operator) -> Vec<Condition> {
    let mut list = List { spec: Arc::new(spec.clone()), operator, all: Vec::new() };
    list.on_operands(spec);
    if operator.is_sum() {
        list.on_terms(spec);
    }
    list.all
}

struct List {
    spec: Arc<Spec>,
    operator: Operator,
    all: Vec<Condition>,
}

impl List {
    fn add(
        &mut self,
        text: &str,
        cost: u32,
        test: impl Fn(&Arithmetic) -> bool + Send + Sync + 'static,
    ) {
        self.add_boxed(text, cost, Box::new(test));
    }

    /// Not generic, so that the decoding of a case is compiled once for all conditions.
    fn add_boxed(
        &mut self,
        text: &str,
        cost: u32,
        test: Box<dyn Fn(&Arithmetic) -> bool + Send + Sync>,
    ) {
        let (spec, operator) = (self.spec.clone(), self.operator);
        self.all.push(Condition::new(text, cost, move |case| {
            test(Arithmetic::of(&spec, operator, case))
        }));
    }

    /// A condition that only a finite sum can meet.
    fn add_for_terms(
        &mut self,
        text: &str,
        cost: u32,
        test: impl Fn(&Terms) -> bool + Send + Sync + 'static,
    ) {
        self.add(text, cost, move |case| case.terms.as_ref().is_some_and(&test));
    }

    fn on_operands(&mut self, spec: &Spec) {
        for (class, article, name) in [
            (Class::Zero, "a", "zero"),
            (Class::Subnormal, "a", "subnormal"),
            (Class::Infinite, "an", "infinite"),
            (Class::Nan, "a", "NaN"),
        ] {
            self.add(&format!("with {article} {name} operand"), PLAIN, move |case| case.has(class));
            self.add(&format!("with no {name} operand"), PLAIN, move |case| !case.has(class));
            for (index, operand) in spec.op().operands().iter().enumerate() {
                self.add(&format!("whose {operand} is {name}"), PLAIN + 2, move |case| {
                    case.operands[index].parts.class == class
                });
            }
        }
        self.add(
            "with a negative subnormal operand",
            PLAIN + 2,
            Arithmetic::has_negative_subnormal,
        );
        for (index, operand) in spec.op().operands().iter().enumerate() {
            for (sign, negative) in [("negative", true), ("positive", false)] {
                self.add(&format!("whose {operand} is {sign}"), PLAIN + 2, move |case| {
                    case.operands[index].parts.negative == negative
                });
            }
        }
        let signals = |case: &Arithmetic| {
            case.operands.iter().any(|Operand { format, parts, .. }| {
                let has_quiet_bit =
                    format.specials() == Specials::Ieee && parts.class == Class::Nan;
                has_quiet_bit && parts.significand << 1 >> format.fraction_bits() & 1 == 0
            })
        };
        self.add("with a signalling operand", PLAIN, signals);
        self.add("with no signalling operand", PLAIN, move |case| !signals(case));
        self.add("of zeros only", PLAIN + 1, |case| {
            case.operands.iter().all(|operand| operand.parts.class == Class::Zero)
        });
        if self.operator.has_product() {
            let carries = |case: &Arithmetic| {
                case.product.is_some_and(|product| product.value.lead() > product.hidden)
            };
            self.add("whose significands multiply to 2 or more", PLAIN + 1, carries);
            self.add("whose significands multiply to less than 2", PLAIN + 1, move |case| {
                !carries(case)
            });
            // A design that checks its range before it normalises goes by this sum.
            let (least, greatest) = (spec.target().min_exponent(), spec.target().max_exponent());
            let sum = |case: &Arithmetic| case.product.map(|product| product.hidden);
            for bound in [least, least - 1] {
                let text = format!("whose factors' exponents sum to less than {bound}");
                self.add(&text, PLAIN + 2, move |case| sum(case).is_some_and(|sum| sum < bound));
            }
            for bound in [greatest, greatest - 1] {
                let text = format!("whose factors' exponents sum to more than {bound}");
                self.add(&text, PLAIN + 2, move |case| sum(case) > Some(bound));
            }
        }
    }

    fn on_terms(&mut self, spec: &Spec) {
        let precision = |index: usize| spec.operands()[index].precision();
        let (first, second, widest) = match self.operator.has_product() {
            true => ("product", "c", (precision(0) + precision(1)).max(precision(2))),
            false => ("a", "b", precision(0).max(precision(1))),
        };
        self.add_for_terms("in an effective subtraction", PLAIN, Terms::subtracts);
        self.add_for_terms("in an effective addition", PLAIN, |terms| !terms.subtracts());
        self.add_for_terms(&format!("whose {first} is the larger term"), PLAIN + 1, |terms| {
            !terms.is_swapped
        });
        self.add_for_terms(&format!("whose {second} is the larger term"), PLAIN + 1, |terms| {
            terms.is_swapped
        });
        self.add_for_terms("that carries out", PLAIN, |terms| terms.depth < 0);
        self.add_for_terms("whose terms cancel exactly", PLAIN - 1, |terms| {
            terms.depth == i32::MAX
        });

        if self.operator.has_product() {
            let target = spec.target();
            let lead = |case: &Arithmetic| {
                case.product
                    .filter(|product| !product.value.is_zero())
                    .map(|product| product.value.lead())
            };
            self.add("whose product is beyond the range", PLAIN + 1, move |case| {
                lead(case) > Some(target.max_exponent())
            });
            self.add("whose product is tiny", PLAIN + 1, move |case| {
                lead(case).is_some_and(|lead| lead < target.min_exponent())
            });
            self.add_for_terms("that carries two places", PLAIN + 2, |terms| {
                terms.sum().lead() > terms.larger.hidden + 1
            });
        }

        // No adder is wider than its terms, the result and the random word together.
        let reach = (widest + spec.target().precision() + spec.bits().min(64) + 4) as i32;
        for gap in 0..=reach {
            let text = |bound| format!("with an exponent gap of {gap}{bound}");
            let cost = if gap <= 2 { PLAIN + 2 } else { UNUSUAL };
            self.add_for_terms(&text(""), cost, move |terms| terms.gap() == Some(gap));
            self.add_for_terms(&text(" or more"), cost, move |terms| terms.gap() >= Some(gap));
            if gap > 0 {
                self.add_for_terms(&text(" or less"), cost, move |terms| {
                    terms.gap().is_some_and(|own| own <= gap)
                });
            }
        }
        for depth in 1..=widest as i32 + 1 {
            let text = |bound| format!("that cancels {depth}{bound} of its leading bits");
            let cost = if depth <= 2 { PLAIN + 2 } else { UNUSUAL };
            self.add_for_terms(&text(""), cost, move |terms| terms.depth == depth);
            self.add_for_terms(&text(" or more"), cost, move |terms| terms.depth >= depth);
        }
    }
}
