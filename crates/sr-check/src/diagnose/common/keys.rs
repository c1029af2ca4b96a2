//! The other values that the rounding keys could have.

use sr_lists::Order;
use sr_spec::{Flush, FlushAt, Spec};

use crate::diagnose::{
    rounder::targets::fault_of_change,
    types::{
        cases::Cases,
        change::{Change, Key, other_values, other_values_among},
    },
    units::model::Model,
};

/// Every key that is varied, with its other values. `cases` suggest a code for NaN.
pub(crate) fn keys(model: &Model, cases: &Cases) -> Vec<Key> {
    let spec = model.spec();
    let mut keys = vec![other_values(spec, "to")];
    keys.extend(model.unit.keys());
    keys.push(other_values(spec, "rule"));
    for key in Spec::rounder_keys(&["nan", "relu", "flush", "align"]) {
        match key {
            "nan" => keys.push(nan_results(spec, cases)),
            "flush" => keys.push(flushes(spec)),
            "flush-at" => {}
            _ => keys.push(other_values(spec, key)),
        }
    }
    keys.push(fewer_bits(spec));
    for change in keys.iter_mut().flatten() {
        if let Some(fault) = fault_of_change(spec, change) {
            change.amounts_to(fault);
        }
    }
    keys
}

/// The named values, and the code that a NaN gave most often.
fn nan_results(spec: &Spec, cases: &Cases) -> Key {
    let nans = cases.iter().filter(|case| case.value().is_nan());
    let mut codes: Vec<u32> = nans.map(|case| case.got().y.low_u32()).collect();
    codes.order_by(Ord::cmp);
    let seen = codes.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| run[0]);

    let canonical = spec.target().nan_code().unwrap_or(spec.target().max_code());
    let mut values = spec.distinct_values_of("nan");
    values.extend(seen.filter(|&code| code != canonical).map(|code| format!("{code:#04x}")));
    other_values_among(spec, "nan", values)
}

/// `flush-at` means nothing unless outputs are flushed, so the two keys change together.
fn flushes(spec: &Spec) -> Key {
    let own = spec.flush();
    let change = |flush: Flush, at: FlushAt| {
        let settings = [
            (flush != own).then(|| ("flush", flush.to_string())),
            (at != spec.flush_at()).then(|| ("flush-at", at.to_string())),
        ];
        let size = usize::from(own.inputs() != flush.inputs())
            + usize::from(own.outputs() != flush.outputs())
            + usize::from(flush.outputs() && at != spec.flush_at());
        Change::new(settings.into_iter().flatten().collect(), size)
    };
    let times = |flush: Flush| if flush.outputs() { FlushAt::ALL } else { &FlushAt::ALL[..1] };
    let flushes = spec.values_of("flush").into_iter().filter_map(|name| name.parse().ok());
    let all = flushes.flat_map(|flush| times(flush).iter().map(move |&at| change(flush, at)));
    all.filter(|change| change.size > 0).collect()
}

/// Only so many of each lane's random bits are used, from its top or its bottom.
fn fewer_bits(spec: &Spec) -> Key {
    let wired = || (0..spec.lane_count()).filter(|&lane| spec.operand_of(lane) == 0);
    let change = |count: usize, end: &str| {
        let lane = |lane| {
            let wiring = spec.wiring(lane);
            let kept =
                if end == "top" { &wiring[wiring.len() - count..] } else { &wiring[..count] };
            let runs = kept.chunk_by(|low, high| low.abs_diff(*high) == 1).rev();
            runs.map(|run| format!("r[{}:{}] ", run[run.len() - 1], run[0])).collect::<String>()
        };
        let settings = vec![
            ("bits", count.to_string()),
            ("operand-bits", spec.operand_bits().to_string()),
            ("lanes", wired().map(lane).collect::<Vec<_>>().join(";")),
        ];
        let text = match count {
            1 => format!("uses only the {end} random bit"),
            _ => format!("uses only the {end} {count} random bits"),
        };
        Change { text: Some(text), ..Change::new(settings, 1) }
    };
    let from = |end| (1..spec.bits() as usize).rev().map(move |count| change(count, end));
    from("top").chain(from("low")).collect()
}
