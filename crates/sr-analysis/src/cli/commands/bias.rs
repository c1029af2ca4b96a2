//! `sr-analysis bias`.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use anyhow::Context;
use serde::Serialize;
use sr_spec::{Rule, Spec, SpecArgs};

use crate::{
    Rounding,
    bias::{Census, Cost, Costs},
    cli::{
        console,
        flags::{self, ScaledTensorArgs},
        table::{Table, number, percent},
    },
};

/// Compute the exact bias and variance of converting a tensor, at each r and rule
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("tensor_file").required(true),
    after_help = "Example:\n  sr-analysis bias --profile blackwell-e4m3 --rules sr weights.npy"
)]
pub struct Args {
    /// A .npy, .safetensors or raw file
    #[arg(value_name = "TENSOR", group = "tensor_file")]
    file: Option<PathBuf>,
    /// The same, as `vecgen gen` spells it
    #[arg(long, visible_alias = "data", value_name = "TENSOR", group = "tensor_file")]
    inputs: Option<PathBuf>,
    #[command(flatten)]
    tensor: ScaledTensorArgs,
    /// The rules to tabulate [default: all]
    #[arg(long, value_name = "RULE,…", value_delimiter = ',')]
    rules: Vec<Rule>,
    /// The values of r to tabulate, besides the spec's and `exact` [default: 1 to exact]
    #[arg(long, value_name = "R,…", value_delimiter = ',')]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=256))]
    widths: Vec<u32>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    spec: SpecArgs,
}

#[derive(Serialize)]
struct Report {
    spec: Spec,
    /// The row of the spec's own rule and r.
    as_specified: Cost,
    /// The row of `bits: exact`.
    exact: Cost,
    #[serde(flatten)]
    costs: Costs,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let spec = args.spec.resolve()?;
    let path = args.file.as_ref().or(args.inputs.as_ref()).expect("clap requires one");

    let own = Rounding::from(&spec);
    let rule = if spec.rule().is_stochastic() { spec.rule() } else { Rule::Sr };
    let exact = Rounding::new(rule, spec.exact_bits())?;
    let roundings = flags::distinct(tabulated(&args, &spec).chain([own, exact, Rounding::IDEAL]));
    let costs = read(Census::new(&spec, &roundings)?, &args.tensor, path)?;

    let [as_specified, exact] = [own, exact].map(|rounding| {
        *costs.rows.iter().find(|row| row.rounding == rounding).expect("both were asked for")
    });
    let report = Report { spec, as_specified, exact, costs };
    if args.json { console::print_json(&report) } else { console::print(report.to_text()) }
}

fn read(mut census: Census, flags: &ScaledTensorArgs, path: &Path) -> anyhow::Result<Costs> {
    let (tensor, name) = (flags.open(path)?, || path.display().to_string());
    let (mut values, bar) =
        (flags.values(&tensor), console::progress("elements", Some(tensor.len())));
    loop {
        let part: Vec<f64> = values.by_ref().take(1 << 20).collect::<Result<_, _>>()?;
        if part.is_empty() {
            return census.finish().with_context(name);
        }
        census.add(&part).with_context(name)?;
        bar.inc(part.len() as u64);
    }
}

fn tabulated(args: &Args, spec: &Spec) -> impl Iterator<Item = Rounding> {
    let mut widths: BTreeSet<u32> = match args.widths.as_slice() {
        [] => (1..=spec.exact_bits()).collect(),
        chosen => chosen.iter().copied().collect(),
    };
    widths.extend([spec.bits(), spec.exact_bits()].into_iter().filter(|&bits| bits > 0));
    let rules = if args.rules.is_empty() { Rule::ALL } else { &args.rules };
    rules.iter().flat_map(move |&rule| {
        // `sr-equal` reads one bit, however many there are.
        let widths = if rule == Rule::SrEqual { BTreeSet::from([1]) } else { widths.clone() };
        widths.into_iter().flat_map(move |bits| Rounding::new(rule, bits))
    })
}

impl Report {
    fn to_text(&self) -> String {
        format!("{}\n{}\n{}", self.table().render(), self.shares(), self.verdict())
    }

    fn table(&self) -> Table {
        let mut table = Table::new(&[
            "rounding",
            "bias",
            "relative bias",
            "variance",
            "relative noise",
            "never up",
            "overflow",
            "",
        ]);
        for row in &self.costs.rows {
            let marks = [(&self.as_specified, "the spec"), (&self.exact, "exact")];
            let marks: Vec<_> = marks.iter().filter(|it| it.0 == row).map(|it| it.1).collect();
            let moments = [row.bias, row.relative_bias, row.variance, row.relative_noise];
            let shares = [row.never_up, row.overflow].map(percent);
            let figures = moments.map(number).into_iter().chain(shares);
            table.push(
                [row.rounding.to_string()].into_iter().chain(figures).chain([marks.join(", ")]),
            );
        }
        table
    }

    fn shares(&self) -> String {
        let Costs { elements, rounded_to_source, out_of_range, clipped, subnormal, .. } =
            self.costs;
        let mut text = format!(
            "Of {elements} elements, {} go subnormal in {} and {} are out of its range.",
            percent(subnormal),
            self.spec.target(),
            percent(out_of_range),
        );
        if out_of_range > 0.0 {
            text += &format!(
                " Bias and variance leave those out; saturating them loses {} of Σ|x|.",
                percent(clipped)
            );
        }
        if rounded_to_source > 0.0 {
            let (share, source) = (percent(rounded_to_source), self.spec.source());
            text += &format!(" {share} were first rounded to nearest in {source}.");
        }
        console::paragraph(&text)
    }

    fn verdict(&self) -> String {
        let describe = |name: &str, row: &Cost| {
            format!(
                "{name} ({}): relative bias {}, relative noise {}, {} never round up.\n",
                row.rounding,
                number(row.relative_bias),
                number(row.relative_noise),
                percent(row.never_up),
            )
        };
        let mut text = describe("The spec", &self.as_specified);
        if self.exact != self.as_specified {
            text += &describe("With `exact`", &self.exact);
        }
        text
    }
}
