//! Conditions on a case's sign, lane, right outputs and input bits.

use sr_spec::{Class, Flags, Format, Role, Unit, Word};

use crate::diagnose::{
    rounder::targets::target_model,
    types::{
        behaviour::{
            Condition,
            cost::{PLAIN, UNUSUAL},
        },
        cases::Case,
        magnitude,
    },
    units::model::Model,
};

/// The bits of a wider input are too many to try.
const WIDEST_FOR_BITS: u32 = 64;

/// Every condition that is tried, the kind's own among them.
pub(crate) fn conditions(model: &Model) -> Vec<Condition> {
    let raises = |flag| move |case: Case| case.right().flags.contains(flag);
    let mut all = Vec::new();
    all.extend(Condition::pair(["negative", "positive"], PLAIN, |case| {
        case.value().is_sign_negative()
    }));
    all.extend(Condition::pair(["inexact", "exact"], PLAIN, raises(Flags::INEXACT)));
    let target = model.spec().target();
    let family = target_model(target);
    all.extend(family.out_of_range());
    all.extend(model.unit.conditions());
    for lane in (0..model.lanes()).filter(|_| model.lanes() > 1) {
        all.push(Condition::new(format!("in lane {lane}"), PLAIN, move |case| case.lane() == lane));
    }
    if model.lanes() > 2 {
        let texts = ["in an odd lane", "in an even lane"];
        all.extend(Condition::pair(texts, PLAIN, |case| case.lane() % 2 == 1));
    }
    if model.lane.signature().outputs()[0].lanes() == 1 {
        all.extend(on_the_place(target));
        all.extend(on_the_result(target));
        all.extend(family.conditions());
    }
    all.extend(on_bits(model));
    all
}

/// Where the value lies between its two neighbours.
fn on_the_place(target: Format) -> Vec<Condition> {
    let steps = move |case: Case| magnitude::steps(target, case.value());
    let pairs = [
        Condition::pair(["that is a tie", "that is no tie"], PLAIN, move |case| {
            steps(case).fract() == 0.5
        }),
        Condition::pair(
            ["in the upper half of its ulp", "in the lower half of its ulp"],
            PLAIN + 2,
            move |case| steps(case).fract() >= 0.5,
        ),
        Condition::pair(
            ["whose lower neighbour is odd", "whose lower neighbour is even"],
            PLAIN + 2,
            move |case| steps(case) % 2.0 >= 1.0,
        ),
    ];
    pairs.into_iter().flatten().collect()
}

fn on_the_result(target: Format) -> Vec<Condition> {
    let rounds_away = move |case: Case| {
        let result = magnitude::value(target, case.right_code().into());
        magnitude::of(result) > magnitude::of(case.value())
    };
    let away = ["that should round away from zero", "that should not round away from zero"];
    let mut all = Vec::from(Condition::rounds_to(target, Class::Zero, "zero"));
    all.push(Condition::new("that rounds to max", PLAIN + 1, move |case| {
        target.rank_of(case.right_code().into()) == target.max_magnitude()
    }));
    all.extend(Condition::pair(away, PLAIN + 2, rounds_away));
    for bit in 0..target.magnitude_bits() {
        let texts =
            ["set", "clear"].map(|state| format!("whose right result has bit {bit} {state}"));
        let pair =
            Condition::pair(texts, UNUSUAL + 2, move |case| case.right_code() >> bit & 1 == 1);
        all.extend(pair.map(Condition::on_a_bit));
    }
    all
}

fn on_bits(model: &Model) -> Vec<Condition> {
    let mut all = Vec::new();
    for (index, field) in model.lane.signature().inputs().iter().enumerate() {
        if field.role() == Role::Random && field.lanes() == 1 {
            for (word, name) in [(Word::ZERO, "zero"), (Word::ones(field.bits()), "all ones")] {
                let text = format!("with a random word of {name}");
                all.push(Condition::new(text, UNUSUAL, move |case| case.word() == word));
            }
        }
        let name = if field.role() == Role::Random { "R" } else { field.name() };
        for bit in (0..field.bits()).filter(|_| field.lanes() == 1).take(WIDEST_FOR_BITS as usize) {
            let texts = [1, 0].map(|value| format!("with {name}[{bit}] = {value}"));
            all.extend(
                Condition::pair(texts, UNUSUAL + 4, move |case| case.input(index) >> bit & 1 == 1)
                    .map(Condition::on_a_bit),
            );
        }
    }
    all
}
