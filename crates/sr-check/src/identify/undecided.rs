//! The keys that a log leaves open.

use std::fmt;

use serde::Serialize;
use sr_lists::Order;
use sr_spec::Spec;

use super::keys::{NanLanes, via_and_window};
use crate::capture::Capture;

/// A key with more than one value that fits.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Undecided {
    /// The key of the spec.
    pub key: &'static str,
    /// Its other values that fit, each perhaps with other keys changed too.
    pub also_fits: Vec<String>,
}

impl fmt::Display for Undecided {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.key, self.also_fits.join(", "))
    }
}

/// The keys that are found by trying each value, with `spec`'s values.
pub(super) fn settings(spec: &Spec) -> Vec<(&'static str, String)> {
    let mut settings = vec![
        ("from", spec.source().to_string()),
        ("rule", spec.rule().to_string()),
        ("lane-bits", spec.lane_bits().to_string()),
    ];
    settings.extend(via_and_window(spec));
    settings.extend(spec.scaling().map(|scaling| ("scaling", scaling.to_string())));
    // A spec does not print the default of `flush-at`, though a log may leave it open.
    settings.extend(spec.flush().outputs().then(|| ("flush-at", spec.flush_at().to_string())));
    // Any other key counts where the spec prints it. The values of `nan` are found another way.
    let mut others = Spec::rounder_keys(if spec.terms() > 1 { &["zeros"] } else { &[] });
    others.retain(|key| !["flush-at", "nan"].contains(key));
    settings.extend(spec.entries().into_iter().filter(|(key, _)| others.contains(key)));
    settings
}

/// How `others`, which all fit `log`, differ from `best`, and what the log cannot show at all.
pub(super) fn keys<'a>(
    log: &Capture,
    nans: &NanLanes,
    best: &Spec,
    others: impl IntoIterator<Item = &'a Spec>,
) -> Vec<Undecided> {
    let mut values: Vec<_> = others.into_iter().flat_map(settings).collect();
    if !log.has_flags {
        values.extend(best.values_of("tininess").into_iter().map(|value| ("tininess", value)));
    }
    let has_nans = !best.has_only_fixed_operands();
    let any_code = (has_nans && nans.0.is_empty()).then(|| "any code".to_owned());
    let nan_values = nans.values(best).into_iter().filter(|_| has_nans);
    values.extend(nan_values.chain(any_code).map(|value| ("nan", value)));

    let mut known = settings(best);
    known.extend([("nan", best.nan().to_string()), ("align", best.align().to_string())]);
    known.push(("flush-at", best.flush_at().to_string()));
    let mut undecided: Vec<Undecided> = Vec::new();
    for setting in values {
        if known.contains(&setting) {
            continue;
        }
        known.push(setting.clone());
        let (key, value) = setting;
        match undecided.iter_mut().find(|open| open.key == key) {
            Some(open) => open.also_fits.push(value),
            None => undecided.push(Undecided { key, also_fits: vec![value] }),
        }
    }
    undecided.iter_mut().filter(|open| open.key == "window").for_each(join_runs);
    undecided.order_by_key(|open| sr_spec::Draft::KEYS.iter().position(|&key| key == open.key));
    undecided
}

/// Turns the numbers among the values into ranges.
pub(super) fn join_runs(open: &mut Undecided) {
    let mut numbers: Vec<i32> =
        open.also_fits.iter().filter_map(|value| value.parse().ok()).collect();
    numbers.order_by(Ord::cmp);
    open.also_fits.retain(|value| value.parse::<i32>().is_err());
    open.also_fits.extend((!numbers.is_empty()).then(|| ranges(&numbers)));
}

/// Rising numbers in words, as in `3, 8 to 13`.
pub(super) fn ranges<N: Copy + Into<i64> + fmt::Display>(numbers: &[N]) -> String {
    let runs = numbers.chunk_by(|&a, &b| a.into() + 1 == b.into()).map(|run| match run {
        [first, .., last] => format!("{first} to {last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(", ")
}
