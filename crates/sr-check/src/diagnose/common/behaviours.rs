//! Behaviours that any unit can have: another spec, a constant, a wrong sign, wrong flags or wires.

use sr_hw::Datapath;
use sr_spec::{Class, Flags, Format, Role, Unit};

use super::{copied_bits, keys::keys, threshold, wiring::miswirings};
use crate::diagnose::{
    rounder::targets::target_model,
    types::{
        behaviour::{
            Behaviour,
            cost::{KEY, MECHANISM, PLAIN, UNUSUAL},
        },
        cases::{Case, Cases, Prediction},
        change::Variant,
        vectors::{FLAGS, RESULT, commonest},
    },
    units::model::{Model, predicted},
};

/// Every behaviour that does not depend on what is wrong, the kind's own among them.
pub(crate) fn behaviours(model: &Model, cases: &Cases) -> Vec<Behaviour> {
    let lane = Model::new(model.lane.spec());
    let mut all = other_specs(&lane, cases);
    if has_one_result(model) {
        all.extend(target_model(model.spec().target()).nearby_results());
    }
    all.push(Behaviour::of_flags("raises no flag", PLAIN, FLAGS, 0));
    for (flag, bit) in Flags::all().iter().map(|flag| (flag, flag.bits())) {
        all.push(Behaviour::of_flags(format!("does not raise {flag}"), PLAIN, bit, 0));
        all.push(Behaviour::of_flags(format!("raises {flag}"), PLAIN, bit, bit));
    }
    let unknown =
        |cases: &Cases| Prediction { is_unknown: true, ..Prediction::from(cases.right.clone()) };
    all.push(Behaviour::new("gives X or Z", PLAIN, unknown));
    all.extend(model.unit.behaviours());
    all.extend(model.unit.faults());
    for wiring in miswirings(&lane, false) {
        // A wrong input wire is wrong for every input. Within a region, one often fits by chance.
        if wiring.is_in(Role::Operand, lane.whole.signature()) {
            continue;
        }
        let (text, unit) = (wiring.description.clone(), lane.whole.clone());
        let model = move |cases: &Cases| wiring.predict(&unit, &cases.right).into();
        all.push(Behaviour::new(text, MECHANISM, model));
    }
    all
}

/// Behaviours that take a constant from the `wrong` ones among `cases`.
pub(crate) fn behaviours_seen_in(model: &Model, wrong: &Cases, cases: &Cases) -> Vec<Behaviour> {
    let mut all = model.unit.behaviours_seen_in(wrong);
    if has_one_result(model) {
        let misses = wrong.got.differences(&wrong.right);
        let wrong_results: Vec<_> =
            wrong.iter().filter(|case| misses[case.index] & RESULT != 0).collect();
        all.extend(constants(model.spec().target(), &wrong_results));
        all.extend(copied_bits::behaviours(
            model.spec().target(),
            wrong.right.signature(),
            &wrong_results,
        ));
    }
    for flags in commonest(wrong.iter().map(|case| case.got().flags.bits().into())) {
        let flags = Flags::from_bits_retain(flags as u8);
        let text = format!("raises just {flags}");
        all.extend(
            (!flags.is_empty()).then(|| Behaviour::of_flags(text, PLAIN + 2, FLAGS, flags.bits())),
        );
    }
    all.extend(threshold::behaviours(&model.lane, wrong, cases));
    all
}

fn has_one_result(model: &Model) -> bool {
    matches!(model.lane.signature().outputs(), [y, _] if y.lanes() == 1)
}

fn other_specs(lane: &Model, cases: &Cases) -> Vec<Behaviour> {
    let changes = keys(lane, cases).into_iter().flatten();
    let behaviour = |variant: Variant| {
        // A constant for NaN is a constant, and another format is seldom a matter of some inputs.
        let (key, value) = &variant.changes[0].settings[0];
        let cost = match *key {
            "nan" if value.starts_with("0x") => UNUSUAL + 2,
            "to" | "from" | "bits" => 2 * UNUSUAL,
            _ => KEY * variant.size() as u32 + 1,
        };
        let unit = Datapath::new(&variant.spec);
        let text = variant.predicates("follows").concat();
        Behaviour::new(text, cost, move |cases| predicted(&unit, &cases.got).into())
    };
    changes.filter_map(|change| Variant::new(lane.spec(), vec![change])).map(behaviour).collect()
}

fn constants(target: Format, wrong_results: &[Case]) -> Vec<Behaviour> {
    let codes = || wrong_results.iter().map(|case| case.got().y.low_u32());
    let digits = target.width().div_ceil(4) as usize;
    let cost = |code: u32| match target.classify(code) {
        Class::Subnormal | Class::Normal if !target.is_at_an_end(code.into()) => UNUSUAL,
        _ => PLAIN,
    };
    let whole = commonest(codes()).into_iter().map(|code| {
        let text = format!("gives {code:0digits$x} ({})", meaning(target, code));
        Behaviour::of_result(text, cost(code), move |_| code)
    });
    let Some(sign) = target_model(target).separate_sign() else { return whole.collect() };
    let signed = commonest(codes().map(|code| code & !sign)).into_iter().map(|code| {
        let text = format!("gives {code:0digits$x} ({}) with its own sign", meaning(target, code));
        let model = move |case: Case| code | if case.value().is_sign_negative() { sign } else { 0 };
        Behaviour::of_result(text, cost(code) + 1, model)
    });
    whole.chain(signed).collect()
}

fn meaning(target: Format, code: u32) -> String {
    let minus = if target.is_negative(code) { "-" } else { "" };
    match target.classify(code) {
        _ if u64::from(code) >> target.width() != 0 => "no code".to_owned(),
        Class::Nan => "NaN".to_owned(),
        Class::Infinite => format!("{minus}infinity"),
        Class::Zero => format!("{minus}0"),
        Class::Subnormal | Class::Normal => target_model(target).value_text(code),
    }
}
