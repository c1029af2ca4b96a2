//! `sr-analysis study sum` and `sr-analysis study dot`.

use plotters::style::RGBColor;
use serde_json::{Value, json};

use super::common::{Common, Findings, colour};
use crate::{
    Reduction,
    cli::{
        chart::{self, Line, Panel},
        console,
        table::{self, Table, number, percent},
    },
    rule_of_thumb,
    study::{Accumulation, ErrorCurve, ErrorPoint, Terms},
};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[group(skip)]
pub struct Args {
    /// How many terms
    #[arg(long, short, value_parser = sr_cli::whole_number, default_value_t = 6000)]
    n: u64,
    /// The lower end of the uniform values
    #[arg(long, value_name = "X", default_value_t = 0.0, allow_hyphen_values = true)]
    low: f64,
    /// Their upper end
    #[arg(long, value_name = "X", default_value_t = 1.0, allow_hyphen_values = true)]
    high: f64,
    /// The probability with which a probabilistic bound may fail
    #[arg(long, value_name = "L", default_value_t = 0.1)]
    lambda: f64,
    #[command(flatten)]
    common: Common,
}

const COLUMNS: &[&str] = &[
    "rule",
    "bits",
    "n",
    "runs",
    "error",
    "standard_error",
    "signed_error",
    "kappa",
    "deterministic",
    "bias",
    "azuma_hoeffding",
    "chebyshev",
    "over_azuma_hoeffding",
    "over_chebyshev",
    "overflowed",
];

pub fn run(reduction: Reduction, args: Args) -> anyhow::Result<()> {
    let Args { n, low, high, lambda, ref common } = args;
    let terms = Terms::Uniform { n, low, high };
    let mut study = Accumulation::new(reduction, common.arithmetic(), terms);
    (study.lambda, study.plan) = (lambda, common.plan()?);
    common.make_folder()?;
    let bar = console::progress("runs", Some(common.runs));
    let curves = study.run(|| bar.inc(1))?;
    drop(bar);

    let Common { to, runs, .. } = common;
    if curves.iter().any(|curve| curve.last().overflowed > 0.0) {
        console::note(format!("note: some runs overflow {to}; lower --n or --high to avoid it"));
    }
    common.deliver(&Findings {
        name: if reduction == Reduction::Sum { "sum" } else { "dot" },
        title: format!(
            "The {reduction} of {} in {to}, values uniform on [{low:?}, {high:?}], mean of {}",
            table::counted(n, "term"),
            table::counted(*runs, "run"),
        ),
        columns: COLUMNS,
        points: curves
            .iter()
            .flat_map(|curve| curve.points.iter().map(|point| record(curve, point)))
            .collect(),
        last: curves.iter().map(|curve| record(curve, curve.last())).collect(),
        summary: summary(&curves),
        panels: panels(&curves, n, lambda),
    })
}

fn record(curve: &ErrorCurve, point: &ErrorPoint) -> Value {
    table::merged([json!(curve.rounding), json!(point)])
}

fn summary(curves: &[ErrorCurve]) -> Table {
    let mut table =
        Table::new(&["rounding", "error", "±", "bias bound", "Chebyshev bound", "overflowed"]);
    for curve in curves {
        let ErrorPoint { error, standard_error, bounds, overflowed, .. } = *curve.last();
        let bounds = bounds
            .map(|bounds| [bounds.bias, bounds.chebyshev].map(|bound| table::bound(bound, 3)));
        let overflowed = if overflowed > 0.0 { percent(overflowed) } else { String::new() };
        let measured = [curve.rounding.to_string(), number(error), number(standard_error)];
        table.push(measured.into_iter().chain(bounds.unwrap_or_default()).chain([overflowed]));
    }
    table
}

/// The points of `curve` that have a `y`.
fn line(label: &str, colour: RGBColor, curve: &ErrorCurve, y: Figure) -> Line {
    let points = curve.points.iter().flat_map(|point| Some((point.n as f64, y(point)?)));
    Line::new(label.to_owned(), colour, points)
}

type Figure = fn(&ErrorPoint) -> Option<f64>;

const ERROR: Figure = |point| Some(point.error);
const MEAN: Figure = |point| Some(point.signed_error.abs());
const DETERMINISTIC: Figure = |point| Some(point.bounds?.deterministic.value());
const BIAS: Figure = |point| Some(point.bounds?.bias.value());
const AZUMA_HOEFFDING: Figure = |point| Some(point.bounds?.azuma_hoeffding.value());
const CHEBYSHEV: Figure = |point| Some(point.bounds?.chebyshev.value());

fn panels(curves: &[ErrorCurve], n: u64, lambda: f64) -> Vec<Panel> {
    let all =
        || curves.iter().enumerate().map(|(index, curve)| (colour(index, curve.rounding), curve));
    let bounded = || all().filter(|(_, curve)| curve.last().bounds.is_some());
    let labelled =
        |(colour, curve): (_, &ErrorCurve), y| line(&curve.rounding.to_string(), colour, curve, y);
    let with_bound = |(colour, curve), y, bound| {
        let bound = Line { label: None, ..line("", colour, curve, bound).dashed() };
        [bound, labelled((colour, curve), y)]
    };
    let panel =
        |title, lines| Panel { title, x_label: "terms, n", y_label: "relative error", lines };

    let measured =
        panel("mean error".to_owned(), all().map(|entry| labelled(entry, ERROR)).collect());
    let distance =
        |curve: &ErrorCurve| curve.rounding.bits().unwrap_or(u32::MAX).abs_diff(rule_of_thumb(n));
    let Some((_, chosen)) = bounded().min_by_key(|(_, curve)| distance(curve)) else {
        return vec![measured];
    };
    vec![
        measured,
        panel(
            format!("mean error, and Chebyshev bound at λ = {lambda:?} (dashed)"),
            all().flat_map(|entry| with_bound(entry, ERROR, CHEBYSHEV)).collect(),
        ),
        panel(format!("{} and its four bounds", chosen.rounding), four_bounds(chosen)),
        panel(
            "error of the mean result, and bias bound (dashed)".to_owned(),
            bounded().flat_map(|entry| with_bound(entry, MEAN, BIAS)).collect(),
        ),
    ]
}

fn four_bounds(curve: &ErrorCurve) -> Vec<Line> {
    vec![
        line("deterministic", chart::GREY, curve, DETERMINISTIC).dashed(),
        line("Azuma–Hoeffding", chart::colour(0), curve, AZUMA_HOEFFDING).dashed(),
        line("Chebyshev", chart::colour(2), curve, CHEBYSHEV).dashed(),
        line("bias", chart::colour(4), curve, BIAS).dashed(),
        line("mean error", chart::colour(3), curve, ERROR),
    ]
}
