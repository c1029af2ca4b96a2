//! The flags and the output that the studies share.

use std::{fs, path::PathBuf};

use anyhow::Context;
use serde_json::{Value, json};
use sr_spec::{Format, Overflow, Rule};
use sr_vectors::Output;

use crate::{
    Arithmetic, Rounding,
    bounds::require_floating,
    cli::{chart, console, flags, table::Table},
    study::Plan,
};

#[derive(clap::Args)]
pub struct Common {
    /// The format of the arithmetic: any target of a spec, or binary32
    #[arg(long, value_name = "FORMAT", default_value = "fp16")]
    pub to: Format,
    /// The rules to compare
    #[arg(long, value_name = "RULE,…", value_delimiter = ',', default_value = "rne,sr")]
    pub rule: Vec<Rule>,
    /// The values of r for each stochastic rule: 1 to 256, exact, full or ideal
    #[arg(long, value_name = "R,…", value_delimiter = ',', default_value = "3,6,7,8,10,ideal")]
    pub bits: Vec<String>,
    /// ieee, saturate or propagate
    #[arg(long, value_name = "MODE", default_value_t)]
    pub overflow: Overflow,
    /// How many runs to average
    #[arg(long, value_name = "N", value_parser = sr_cli::whole_number, default_value_t = 500)]
    pub runs: u64,
    /// The seed of data and random words
    #[arg(long, value_name = "S", default_value_t = 0, value_parser = sr_cli::seed)]
    pub seed: u64,
    /// The most points on a curve
    #[arg(long, value_name = "N", default_value_t = 100)]
    pub points: u64,
    /// The folder for STUDY.csv and STUDY.svg
    #[arg(long, short, value_name = "DIR", default_value = ".")]
    pub output: PathBuf,
    /// Print the final figures as JSON
    #[arg(long)]
    pub json: bool,
}

/// What a study found.
pub struct Findings {
    pub name: &'static str,
    pub title: String,
    /// The CSV's columns, and for each point an object with those keys.
    pub columns: &'static [&'static str],
    pub points: Vec<Value>,
    /// The last point of each curve, for `--json` and for a person.
    pub last: Vec<Value>,
    pub summary: Table,
    pub panels: Vec<chart::Panel>,
}

impl Common {
    pub fn arithmetic(&self) -> Arithmetic {
        Arithmetic::new(self.to, Rounding::NEAREST).with_overflow(self.overflow)
    }

    pub fn plan(&self) -> anyhow::Result<Plan> {
        require_floating(self.to)?;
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
        plan.roundings = sr_lists::distinct(roundings, |&rounding| rounding).collect();
        Ok(plan)
    }

    /// Called before the runs, so that a mistyped path does not waste them.
    pub fn make_folder(&self) -> anyhow::Result<()> {
        fs::create_dir_all(&self.output)
            .with_context(|| format!("cannot make the folder {}", self.output.display()))
    }

    pub fn deliver(&self, findings: &Findings) -> anyhow::Result<()> {
        let Findings { name, title, .. } = findings;
        let files = [("csv", findings.csv()), ("svg", chart::svg(title, &findings.panels)?)];
        for (extension, text) in files {
            let path = self.output.join(name).with_extension(extension);
            Output::write_file(&path, text)
                .with_context(|| format!("cannot write {}", path.display()))?;
            console::note(format!("wrote {}", path.display()));
        }
        if !self.json {
            return console::print(format!("{title}\n\n{}", findings.summary.render()));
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

/// Ideal SR is the yardstick, so it is black on every plot.
pub fn colour(index: usize, rounding: Rounding) -> plotters::style::RGBColor {
    if rounding == Rounding::IDEAL { plotters::style::BLACK } else { chart::colour(index) }
}
