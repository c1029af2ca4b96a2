//! `sr-analysis study`: the flags and the output that the studies share.

mod accumulation;
mod rosenbrock;

use std::{fs, path::PathBuf};

use anyhow::Context;
use serde_json::{Value, json};
use sr_analysis::{Arithmetic, Reduction, Rounding, study::Plan};
use sr_spec::{Format, Overflow, Rule};
use sr_vectors::Output;

use crate::{chart, console, flags, table::Table};

#[derive(clap::Subcommand)]
pub enum Study {
    /// The error of a recursive sum against its length, beside the bounds
    #[command(after_help = "Example:\n  sr-analysis study sum --to bf16 --n 2000 --bits 4,6,ideal")]
    Sum(accumulation::Args),
    /// The error of an inner product against its length, beside the bounds
    #[command(
        after_help = "Example:\n  sr-analysis study dot --low -1 --rule rne,sr,sr-c --bits 4"
    )]
    Dot(accumulation::Args),
    /// Gradient descent on the Rosenbrock function, with rounded updates
    #[command(after_help = "Example:\n  sr-analysis study rosenbrock --start -1,1 --steps 20000")]
    Rosenbrock(rosenbrock::Args),
}

impl Study {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Sum(args) => accumulation::run(Reduction::Sum, args),
            Self::Dot(args) => accumulation::run(Reduction::Dot, args),
            Self::Rosenbrock(args) => rosenbrock::run(args),
        }
    }
}

#[derive(clap::Args)]
struct Common {
    /// The format of the arithmetic: any target of a spec, or binary32
    #[arg(long, value_name = "FORMAT", default_value = "fp16")]
    to: Format,
    /// The rules to compare
    #[arg(long, value_name = "RULE,…", value_delimiter = ',', default_value = "rne,sr")]
    rule: Vec<Rule>,
    /// The values of r for each stochastic rule: 1 to 256, exact, full or ideal
    #[arg(long, value_name = "R,…", value_delimiter = ',', default_value = "3,6,7,8,10,ideal")]
    bits: Vec<String>,
    /// ieee, saturate or propagate
    #[arg(long, value_name = "MODE", default_value_t)]
    overflow: Overflow,
    /// How many runs to average
    #[arg(long, value_name = "N", value_parser = flags::count, default_value_t = 500)]
    runs: u64,
    /// The seed of data and random words
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The most points on a curve
    #[arg(long, value_name = "N", default_value_t = 100)]
    points: u64,
    /// The folder for STUDY.csv and STUDY.svg
    #[arg(long, short, value_name = "DIR", default_value = ".")]
    output: PathBuf,
    /// Print the final figures as JSON
    #[arg(long)]
    json: bool,
}

/// What a study found.
struct Findings {
    name: &'static str,
    title: String,
    /// The CSV's columns, and for each point an object with those keys.
    columns: &'static [&'static str],
    points: Vec<Value>,
    /// The last point of each curve, for `--json` and for a person.
    last: Vec<Value>,
    summary: Table,
    panels: Vec<chart::Panel>,
}

impl Common {
    fn arithmetic(&self) -> Arithmetic {
        Arithmetic::new(self.to, Rounding::NEAREST).with_overflow(self.overflow)
    }

    fn plan(&self) -> anyhow::Result<Plan> {
        let mut roundings = Vec::new();
        for &rule in &self.rule {
            for bits in &self.bits {
                // Ideal SR is the limit of the other stochastic rules, but not of `sr-equal`.
                let rounding = flags::rounding(self.to, rule, bits)?;
                let ignores_r = !rule.is_stochastic() || rule == Rule::SrEqual;
                roundings.push(if ignores_r { Rounding::new(rule, 1)? } else { rounding });
            }
        }
        let mut plan = Plan::default();
        (plan.runs, plan.seed, plan.points) = (self.runs, self.seed, self.points);
        plan.roundings = flags::distinct(roundings);
        Ok(plan)
    }

    /// Called before the runs, so that a mistyped path does not waste them.
    fn make_folder(&self) -> anyhow::Result<()> {
        fs::create_dir_all(&self.output)
            .with_context(|| format!("cannot make the folder {}", self.output.display()))
    }

    fn deliver(&self, findings: &Findings) -> anyhow::Result<()> {
        let Findings { name, title, .. } = findings;
        let files = [("csv", findings.csv()), ("svg", chart::svg(title, &findings.panels)?)];
        for (extension, text) in files {
            let path = self.output.join(name).with_extension(extension);
            Output::write_file(&path, text)
                .with_context(|| format!("cannot write {}", path.display()))?;
            console::note(&format!("wrote {}", path.display()));
        }
        if !self.json {
            return console::print(&format!("{title}\n\n{}", findings.summary.render()));
        }
        console::print_json(&json!({
            "study": name,
            "to": self.to.to_string(),
            "runs": self.runs,
            "seed": self.seed,
            "rows": findings.last,
        }))
    }
}

impl Findings {
    /// No cell holds a user's text, so none needs quotes. What JSON has as `null` is left empty.
    fn csv(&self) -> String {
        let cell = |value: &Value| match value {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            number => number.to_string(),
        };
        let line = |point: &Value| {
            self.columns.iter().map(|&key| cell(&point[key])).collect::<Vec<_>>().join(",") + "\n"
        };
        self.columns.join(",") + "\n" + &self.points.iter().map(line).collect::<String>()
    }
}

/// The keys of several objects in one.
fn merged(objects: impl IntoIterator<Item = Value>) -> Value {
    objects.into_iter().flat_map(|object| object.as_object().cloned()).flatten().collect()
}

/// Ideal SR is the yardstick, so it is black on every plot.
fn colour(index: usize, rounding: Rounding) -> plotters::style::RGBColor {
    if rounding == Rounding::IDEAL { plotters::style::BLACK } else { chart::colour(index) }
}
