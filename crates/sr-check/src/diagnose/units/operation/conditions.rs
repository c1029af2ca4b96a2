//! Regions by the exponent gap, the effective operation, the depth of cancellation, and the kinds
//! of operand.

use sr_spec::{Class, Op, Spec};

use super::terms::{Operands, Terms};
use crate::diagnose::{
    behaviour::cost::{PLAIN, UNUSUAL},
    cases::Case,
    condition::Condition,
};

pub(super) fn all(spec: &Spec) -> Vec<Condition> {
    let mut all = on_operands(spec);
    if spec.op().is_sum() {
        all.extend(on_terms(spec));
    }
    all
}

fn on_operands(spec: &Spec) -> Vec<Condition> {
    let (operands, mut all) = (Operands::new(spec), Vec::new());
    for (class, name) in [
        (Class::Zero, "zero"),
        (Class::Subnormal, "subnormal"),
        (Class::Infinite, "infinite"),
        (Class::Nan, "NaN"),
    ] {
        let article = if class == Class::Infinite { "an" } else { "a" };
        let texts = [format!("with {article} {name} operand"), format!("with no {name} operand")];
        all.extend(Condition::pair(texts, PLAIN, move |case| {
            operands.of(case).parts().any(|it| it.class == class)
        }));
        for (field, (&format, operand)) in
            spec.operands().iter().zip(spec.op().operands()).enumerate()
        {
            all.push(Condition::new(
                format!("whose {operand} is {name}"),
                PLAIN + 2,
                move |case| format.split(case.input(field)).class == class,
            ));
        }
    }
    all.push(Condition::new("with a negative subnormal operand", PLAIN + 2, move |case| {
        operands.of(case).parts().any(|it| it.class == Class::Subnormal && it.negative)
    }));
    all.push(Condition::new("of zeros only", PLAIN + 1, move |case| {
        operands.of(case).parts().all(|it| it.class == Class::Zero)
    }));
    if matches!(spec.op(), Op::Mul | Op::Fma) {
        let texts = [
            "whose significands multiply to 2 or more",
            "whose significands multiply to less than 2",
        ];
        all.extend(Condition::pair(texts, PLAIN + 1, move |case| {
            operands.of(case).product().is_some_and(|it| it.number.top() > Some(it.hidden))
        }));
    }
    all
}

fn on_terms(spec: &Spec) -> Vec<Condition> {
    let operands = Operands::new(spec);
    let when = |text: &str, cost, test: Box<dyn Fn(Terms) -> bool + Send + Sync>| {
        Condition::new(text, cost, move |case: Case| operands.of(case).terms().is_some_and(&test))
    };
    let [first, second] = if spec.op() == Op::Fma { ["product", "c"] } else { ["a", "b"] };
    let mut all = vec![
        when("in an effective subtraction", PLAIN, Box::new(|it| it.subtracts())),
        when("in an effective addition", PLAIN, Box::new(|it| !it.subtracts())),
        when(
            &format!("whose {first} is the larger term"),
            PLAIN + 1,
            Box::new(|it| !it.is_swapped),
        ),
        when(
            &format!("whose {second} is the larger term"),
            PLAIN + 1,
            Box::new(|it| it.is_swapped),
        ),
        when("that carries out", PLAIN, Box::new(|it| it.depth() < 0)),
        when("whose terms cancel exactly", PLAIN - 1, Box::new(|it| it.depth() == i32::MAX)),
    ];

    // No adder is wider than its terms, the result and the random word together.
    let precisions = spec.operands().iter().map(|format| format.precision());
    let widest = match spec.op() {
        Op::Fma => precisions.take(2).sum::<u32>().max(spec.operands()[2].precision()),
        _ => precisions.max().unwrap_or(0),
    };
    let reach = (widest + spec.target().precision() + spec.bits().min(64) + 4) as i32;
    for gap in 0..=reach {
        let text = |bound| format!("with an exponent gap of {gap}{bound}");
        let cost = if gap <= 2 { PLAIN + 2 } else { UNUSUAL };
        all.push(when(&text(""), cost, Box::new(move |it| it.gap() == Some(gap))));
        all.push(when(&text(" or more"), cost, Box::new(move |it| it.gap() >= Some(gap))));
        let is_within = move |it: Terms| it.gap().is_some_and(|own| own <= gap);
        all.push(when(&text(" or less"), cost, Box::new(is_within)));
    }
    for depth in 1..=widest as i32 + 1 {
        let text = |bound| format!("that cancels {depth}{bound} of its leading bits");
        let cost = if depth <= 2 { PLAIN + 2 } else { UNUSUAL };
        all.push(when(&text(""), cost, Box::new(move |it| it.depth() == depth)));
        all.push(when(&text(" or more"), cost, Box::new(move |it| it.depth() >= depth)));
    }
    all
}
