//! `sr-analysis bias`.

mod read;
mod report;
mod scalings;

use std::{collections::BTreeSet, path::PathBuf};

use sr_spec::{Rule, Spec, SpecArgs};

use self::{report::Report, scalings::Row};
use crate::{
    Rounding,
    bias::Census,
    cli::{console, flags::ScaledTensorArgs},
};

/// Compute the exact bias and variance of converting a tensor, at each r and rule
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("tensor_file").required(true),
    after_help = "Example:\n  sr-analysis bias --profile blackwell-e4m3 --rules sr weights.npy\n  \
                  sr-analysis bias --profile mxfp4 --rules sr --widths 4,8 model.safetensors"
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
    /// The rules to tabulate [default: all but rto]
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

pub fn run(args: Args) -> anyhow::Result<()> {
    let spec = args.spec.resolve()?;
    let path = args.file.as_ref().or(args.inputs.as_ref()).expect("clap requires one");

    let own = Rounding::from(&spec);
    let rule = if spec.rule().is_stochastic() { spec.rule() } else { Rule::Sr };
    let exact = Rounding::new(rule, spec.exact_bits())?;
    let roundings = tabulated(&args, &spec).chain([own, exact, Rounding::IDEAL]);
    let roundings: Vec<_> = sr_lists::distinct(roundings, |&rounding| rounding).collect();
    let scalings = scalings::rivals(&spec);
    let mut censuses = vec![Census::new(&spec, &roundings)?];
    for scaling in scalings {
        let rival = spec.with("scaling", scaling.name())?;
        censuses.push(Census::new(&rival, &[own, Rounding::NEAREST])?);
    }
    let mut costs = read::costs(censuses, &spec, &args.tensor, path)?;
    let scalings = scalings.iter().zip(costs.split_off(1)).map(Row::new).collect();
    let costs = costs.remove(0);

    let [as_specified, exact] = [own, exact].map(|rounding| {
        *costs.rows.iter().find(|row| row.rounding == rounding).expect("both were asked for")
    });
    let report = Report { spec, as_specified, exact, costs, scalings };
    if args.json { console::print_json(&report) } else { console::print(report.to_text()) }
}

fn tabulated(args: &Args, spec: &Spec) -> impl Iterator<Item = Rounding> {
    let mut widths: BTreeSet<u32> = match args.widths.as_slice() {
        [] => (1..=spec.exact_bits()).collect(),
        chosen => chosen.iter().copied().collect(),
    };
    widths.extend([spec.bits(), spec.exact_bits()].into_iter().filter(|&bits| bits > 0));
    let rules = match args.rules.as_slice() {
        [] => Rule::ALL.iter().copied().filter(|&rule| rule != Rule::Rto).collect(),
        chosen => chosen.to_vec(),
    };
    rules.into_iter().flat_map(move |rule| {
        // `sr-equal` reads one bit, however many there are.
        let widths = if rule == Rule::SrEqual { BTreeSet::from([1]) } else { widths.clone() };
        widths.into_iter().flat_map(move |bits| Rounding::new(rule, bits))
    })
}
