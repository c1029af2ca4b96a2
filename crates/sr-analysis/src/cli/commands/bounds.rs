//! `sr-analysis bounds`.

use serde_json::{Map, Value, json};
use sr_spec::{Format, Profile, Rule};

use crate::{
    Bounds, Reduction, Rounding,
    bounds::require_floating,
    cli::{
        console, flags,
        table::{self, Table},
    },
    rule_of_thumb,
};

/// Bound the relative error of a sum or an inner product
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Example:\n  sr-analysis bounds --op sum --n 6000 --to fp16 --bits 7 --lambda 0.1"
)]
pub struct Args {
    /// What is computed
    #[arg(long, value_enum, default_value_t)]
    op: Reduction,
    /// How many terms
    #[arg(long, short, value_parser = sr_cli::whole_number)]
    n: u64,
    /// The format of the arithmetic: any target of a spec, or binary32
    #[arg(long, value_name = "FORMAT", required_unless_present = "profile")]
    to: Option<Format>,
    /// r: 1 to 256, ideal, or exact or full as for a conversion from binary32
    #[arg(long, value_name = "R", required_unless_present = "profile")]
    bits: Option<String>,
    /// Take the format and r from a vendor's instruction
    #[arg(long, value_name = "NAME", value_parser = Profile::named)]
    profile: Option<&'static Profile>,
    /// The probability with which a probabilistic bound may fail
    #[arg(long, value_name = "L", default_value_t = 0.1)]
    lambda: f64,
    /// The condition number, Σ|term| / |Σterm|
    #[arg(long, value_name = "K", default_value_t = 1.0)]
    kappa: f64,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let spec = args.profile.map(Profile::spec);
    let format = args.to.or(spec.map(|spec| spec.target())).expect("clap requires one");
    require_floating(format)?;
    let rounding = match &args.bits {
        Some(bits) => flags::rounding(format, Rule::Sr, bits)?,
        None => spec.expect("clap requires one").into(),
    };
    let bounds = Bounds::new(args.op, args.n, format, rounding, args.lambda, args.kappa)?;
    if args.json {
        console::print_json(&to_json(&args, format, rounding, &bounds))
    } else {
        console::print(to_text(&args, format, rounding, &bounds))
    }
}

fn to_json(args: &Args, format: Format, rounding: Rounding, bounds: &Bounds) -> Value {
    let named = bounds.named();
    let log10: Map<_, _> =
        named.iter().map(|(key, bound)| (key.to_string(), bound.log10().into())).collect();
    let vacuous: Vec<_> =
        named.iter().filter(|(_, bound)| bound.is_vacuous()).map(|&(key, _)| key).collect();
    let keys = json!({
        "op": args.op,
        "n": args.n,
        "to": format.to_string(),
        "precision": format.precision(),
        "bits": rounding.bits(),
        "lambda": args.lambda,
        "kappa": args.kappa,
        "rule_of_thumb": rule_of_thumb(args.n),
        "log10": log10,
        "vacuous": vacuous,
    });
    table::merged([keys, json!(bounds)])
}

fn to_text(args: &Args, format: Format, rounding: Rounding, bounds: &Bounds) -> String {
    let Args { op, n, lambda, kappa, .. } = args;
    let likely = match lambda {
        1e-6.. => format!("with probability {}", (1.0 - lambda) as f32),
        _ => format!("with probability 1 - {lambda:e}"),
    };
    let mut table = Table::new(&["bound", "relative error", "holds", ""]);
    let holds = ["always", "for the mean result", &likely, &likely];
    for ((key, bound), holds) in bounds.named().into_iter().zip(holds) {
        let remark = if bound.is_vacuous() { "exceeds 1, so it promises nothing" } else { "" };
        table.push([key.to_owned(), table::bound(bound, 6), holds.to_owned(), remark.to_owned()]);
    }
    format!(
        "The {op} of {} in {format} (p = {}), {rounding}, kappa = {kappa:?}:\n\n{}\n\
         The bounds assume no overflow or underflow. The rule of thumb is r = {}.\n",
        table::counted(*n, "term"),
        format.precision(),
        table.render(),
        rule_of_thumb(*n),
    )
}
