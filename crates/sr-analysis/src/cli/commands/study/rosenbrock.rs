//! `sr-analysis study rosenbrock`.

use serde_json::{Value, json};

use super::common::{Common, Findings, colour};
use crate::{
    cli::{
        chart::{self, Line, Panel},
        console,
        table::{Table, counted, merged, number},
    },
    study::{Descent, DescentCurve, DescentPoint},
};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[group(skip)]
pub struct Args {
    /// Where to start; give it again for another panel
    #[arg(long, value_name = "X1,X2", value_parser = pair, allow_hyphen_values = true)]
    #[arg(default_values = ["0,0", "0.5,0.5"])]
    start: Vec<[f64; 2]>,
    /// How many steps
    #[arg(long, value_name = "N", value_parser = sr_cli::whole_number, default_value_t = 5000)]
    steps: u64,
    /// The learning rate
    #[arg(long, value_name = "T", default_value_t = 0.001)]
    rate: f64,
    #[command(flatten)]
    common: Common,
}

fn pair(text: &str) -> Result<[f64; 2], &'static str> {
    let read = |(x1, x2): (&str, &str)| Some([x1.trim().parse().ok()?, x2.trim().parse().ok()?]);
    text.split_once(',').and_then(read).ok_or("write two numbers, as in 0.5,0.5")
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let Args { steps, rate, ref common, .. } = args;
    let Common { to, runs, .. } = common;
    let mut findings = Findings {
        name: "rosenbrock",
        title: format!(
            "Rosenbrock's function in {to}, {} at rate {rate:?}, mean of {}",
            counted(steps, "step"),
            counted(*runs, "run")
        ),
        columns: &["x1", "x2", "rule", "bits", "step", "f", "standard_error"],
        points: Vec::new(),
        last: Vec::new(),
        summary: Table::new(&["start", "rounding", "final f", "±"]),
        panels: Vec::new(),
    };
    common.make_folder()?;
    let bar = console::progress("runs", Some(runs.saturating_mul(args.start.len() as u64)));
    for &start in &args.start {
        let mut study = Descent::new(common.arithmetic(), start);
        (study.steps, study.rate, study.plan) = (steps, rate, common.plan()?);
        add(&mut findings, start, &study.run(|| bar.inc(1))?);
    }
    drop(bar);
    if findings.last.iter().any(|record| record["f"].is_null()) {
        console::note("note: some runs diverge; lower --rate to avoid it");
    }
    common.deliver(&findings)
}

fn add(findings: &mut Findings, start: [f64; 2], curves: &[DescentCurve]) {
    let from = format!("({}, {})", start[0], start[1]);
    let mut lines = Vec::new();
    for (index, curve) in curves.iter().enumerate() {
        findings.points.extend(curve.points.iter().map(|point| record(start, curve, point)));
        findings.last.push(record(start, curve, curve.last()));

        let (label, colour) = match curve.rounding {
            Some(rounding) => (rounding.to_string(), colour(index - 1, rounding)),
            None => ("binary64".to_owned(), chart::GREY),
        };
        let DescentPoint { f, standard_error, .. } = *curve.last();
        findings.summary.push([from.clone(), label.clone(), number(f), number(standard_error)]);
        lines.push(Line::new(
            label,
            colour,
            curve.points.iter().map(|point| (point.step as f64, point.f)),
        ));
    }
    let title = format!("from {from}");
    findings.panels.push(Panel { title, x_label: "step", y_label: "f", lines });
}

fn record([x1, x2]: [f64; 2], curve: &DescentCurve, point: &DescentPoint) -> Value {
    let rounding =
        curve.rounding.map_or(json!({"rule": "binary64", "bits": 0}), |rounding| json!(rounding));
    merged([json!({"x1": x1, "x2": x2}), rounding, json!(point)])
}
