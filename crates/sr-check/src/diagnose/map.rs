//! Where the wrong cases lie: by magnitude, and by how near the rounding was to going the other way.

use std::collections::BTreeMap;

use serde::Serialize;
use sr_lists::Order;
use sr_spec::{Format, Spec};

use super::{
    common::threshold::{Distance, distances},
    diagnosis::Diagnosis,
    types::magnitude::{self, INFINITY, Magnitude, NAN},
    units::model::Model,
};

/// The most columns for the binades within the target's range, and for those on each side of it.
const COLUMNS_WITHIN: i32 = 44;
const COLUMNS_OUTSIDE: i32 = 10;
/// The most rows on each side of the threshold.
const ROWS_A_SIDE: u32 = 8;

/// A grid of the cases in a diagnosis's sample.
#[derive(Debug, Serialize)]
pub(crate) struct Map {
    /// What the magnitude is of, and what the rows stand for.
    noun: &'static str,
    measure: &'static str,
    cases: usize,
    columns: Vec<Column>,
    rows: Vec<String>,
    cells: Vec<Cell>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
struct Column {
    /// Orders the columns.
    place: (u8, i32),
    zone: &'static str,
    /// Its least magnitude, and all that it holds.
    tick: String,
    text: String,
}

#[derive(Debug, Serialize)]
struct Cell {
    column: usize,
    row: usize,
    wrong: usize,
    all: usize,
}

impl Map {
    /// Of the cases that `spec` does not give. `None` if the search did not run.
    pub fn new(spec: &Spec, diagnosis: &Diagnosis) -> Option<Self> {
        let model = Model::new(spec);
        let cases = model.cases(&diagnosis.basis.as_ref()?.sample);
        let (blame, distances) = (cases.blame(&cases.right), distances(&model.lane, &cases));
        let has_thresholds = distances.iter().any(Option::is_some);
        let exponents = || {
            let finite = cases
                .values
                .iter()
                .map(|&value| magnitude::of(value))
                .filter(|at| (1..INFINITY).contains(at));
            finite.map(magnitude::exponent)
        };
        let reach = (exponents().min().unwrap_or(0), exponents().max().unwrap_or(0));

        let mut counts: BTreeMap<_, (usize, usize)> = BTreeMap::new();
        for (index, &value) in cases.values.iter().enumerate() {
            let row = match has_thresholds {
                true => row_of_word(distances[index], spec.bits()),
                false => row_of_value(spec.target(), value),
            };
            let count = counts
                .entry((column(spec.target(), reach, magnitude::of(value)), row))
                .or_default();
            *count = (count.0 + usize::from(blame[index] != 0), count.1 + 1);
        }
        let (mut columns, mut rows): (Vec<_>, Vec<_>) = counts.keys().cloned().unzip();
        columns.dedup();
        rows.order_by(Ord::cmp);
        rows.dedup();
        let cell = |((column, row), (wrong, all))| {
            let (column, row) = (
                columns.partition_point(|other| *other < column),
                rows.partition_point(|other| *other < row),
            );
            Cell { column, row, wrong, all }
        };
        Some(Self {
            noun: model.unit.noun(),
            measure: if has_thresholds {
                "the random word's distance from its threshold"
            } else {
                "the place between the two neighbours"
            },
            cases: cases.len(),
            cells: counts.into_iter().map(cell).collect(),
            rows: rows.into_iter().map(|(_, text)| text).collect(),
            columns,
        })
    }
}

/// `reach` has the least and the greatest exponent of all cases.
fn column(target: Format, reach: (i32, i32), at: Magnitude) -> Column {
    let single = |order, text: &str| Column {
        place: (order, 0),
        zone: "",
        tick: text.into(),
        text: text.into(),
    };
    let (least, normal, beyond) =
        (target.least_exponent(), target.min_exponent(), target.max_exponent() + 1);
    let exponent = magnitude::exponent(at);
    let (order, first, end) = match at {
        0 => return single(0, "0"),
        INFINITY => return single(5, "∞"),
        NAN => return single(6, "NaN"),
        _ if exponent < least => (1, reach.0, least),
        _ if exponent < normal => (2, least, normal),
        _ if exponent < beyond => (3, normal, beyond),
        _ => (4, beyond, reach.1 + 1),
    };
    let zone = target.vocabulary().zones[order as usize - 1];
    let width = match order {
        2 | 3 => (beyond - least - 1) / COLUMNS_WITHIN + 1,
        _ => (end - first - 1) / COLUMNS_OUTSIDE + 1,
    };
    let low = exponent - (exponent - first) % width;
    let text = format!("2^{low} to 2^{}", end.min(low + width));
    Column { place: (order, low), zone, tick: format!("2^{low}"), text }
}

/// A key that orders the rows from the top, and the row's name.
fn row_of_word(distance: Option<Distance>, bits: u32) -> (i64, String) {
    let Some(Distance { log2, is_above }) = distance else {
        return (i64::MAX, "no threshold".to_owned());
    };
    let log2 = log2.next_multiple_of(bits.div_ceil(ROWS_A_SIDE)).min(bits);
    let text = match (log2, is_above) {
        (0, false) => "at the threshold".to_owned(),
        (0, true) => "1 below".to_owned(),
        (_, false) => format!("up to 2^{log2} above"),
        (_, true) => format!("up to 2^{log2} below"),
    };
    (if is_above { i64::from(log2) + 1 } else { -i64::from(log2) }, text)
}

fn row_of_value(target: Format, value: f64) -> (i64, String) {
    let place = magnitude::steps(target, value).fract();
    let (order, text) = match place {
        0.0 => (5, "exact"),
        0.5 => (2, "a tie"),
        ..0.25 => (4, "below a quarter"),
        ..0.5 => (3, "below the tie"),
        ..0.75 => (1, "above the tie"),
        ..1.0 => (0, "above three quarters"),
        _ => (6, "not finite"),
    };
    (order, text.to_owned())
}
