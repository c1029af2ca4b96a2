//! `vecgen prove`.

use std::{fmt::Write, path::Path};

use anyhow::ensure;
use serde_json::json;
use sr_check::compare::Mismatch;
use sr_eda::{Counterexample, Design, Options};
use sr_hw::Converter;
use sr_spec::{Spec, SpecArgs};
use sr_vectors::Record;

use crate::cli::{
    console::Status,
    flags::DesignArgs,
    session::{Report, Session},
};

/// Prove with Yosys that a design equals the model on every input and every random word
///
/// The design is combinational, or a pipeline of fixed --latency. With no files, this proves the
/// lemma that carries `vecgen verify` to every random word.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen prove --to e4m3 --bits 16 --overflow saturate narrow.sv --top narrow
  vecgen prove --to e4m3 --bits 16")]
pub struct Args {
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    session: Session,
    #[command(flatten)]
    spec: SpecArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    args.session.run("prove", |folder| {
        let (spec, design) = (args.spec.resolve()?, args.design.resolve()?);
        let options = args.session.options();
        if design.is_model() {
            lemma(&spec, &options)
        } else {
            equivalence(&spec, &design, &options, folder)
        }
    })
}

fn lemma(spec: &Spec, options: &Options) -> anyhow::Result<Report> {
    const CLAIM: &str = "for every x and R1 <= R2 <= R3, where the model's RTL gives the same y and \
                         flags at R1 and R3, it gives them at R2";
    let refutation = sr_eda::prove_lemma(spec, options)?
        .map(|triple| (format!("{:#x}", triple.x), triple.words.map(|word| format!("{word:#x}"))));
    let verdict = match &refutation {
        None => format!("PROVED: the lemma: {CLAIM}"),
        Some((x, words)) => {
            format!("FAIL: the lemma is false at x = {x}, R = {}", words.join(", "))
        }
    };
    Ok(Report {
        passed: refutation.is_none(),
        subject: "lemma".to_owned(),
        text: format!("{verdict}\nspec: {}\n", spec.lane()),
        json: json!({
            "claim": "lemma",
            "spec": spec.lane(),
            "counterexample": refutation.map(|(x, words)| json!({"x": x, "r": words})),
        }),
        verdict: None,
        keep: false,
    })
}

fn equivalence(
    spec: &Spec,
    design: &Design,
    options: &Options,
    folder: &Path,
) -> anyhow::Result<Report> {
    let proof = sr_eda::prove(spec, design, options, folder)?;
    let top = design.top();
    let mismatch = proof.counterexample.as_ref().map(|it| replay(spec, it)).transpose()?;
    let mut text = match mismatch {
        Some(_) => format!("FAIL: {top} differs from the model\n"),
        None => {
            let inputs = if spec.r_bits() > 0 { "pairs (x, r)" } else { "inputs" };
            let bits = spec.x_bits() + spec.r_bits();
            format!("PROVED: {top} equals the model on all 2^{bits} {inputs}\n")
        }
    };
    writeln!(text, "spec: {spec}")?;
    if !proof.has_flags {
        let why = if options.no_flags { "--no-flags" } else { "the design has no port `flags`" };
        writeln!(text, "flags were not checked: {why}")?;
    }
    if options.any_nan {
        writeln!(text, "NaN signs and payloads were not checked: --any-nan")?;
    }
    if let Some(mismatch) = &mismatch {
        write!(text, "\nA counterexample:\n{mismatch}")?;
    }
    let later = proof.counterexample.iter().flat_map(|it| &it.later_inputs);
    let later: Vec<_> = later.map(|(x, r)| format!("({x:#x}, {r:#x})")).collect();
    if !later.is_empty() {
        writeln!(text, "\n(x, r) on the cycles that followed: {}", later.join(", "))?;
    }
    let json = json!({
        "claim": "equivalence",
        "spec": spec,
        "top": top,
        "flags_checked": proof.has_flags,
        "any_nan": options.any_nan,
        "counterexample": mismatch,
    });
    Ok(Report {
        passed: mismatch.is_none(),
        subject: top.to_owned(),
        text,
        json,
        verdict: None,
        keep: false,
    })
}

/// Sets the solver's counterexample beside the model, which must agree that it is one.
fn replay(spec: &Spec, found: &Counterexample) -> anyhow::Result<Mismatch> {
    let Counterexample { x, r, y, flags, .. } = *found;
    let right = Converter::new(spec).convert(x, r)?;
    ensure!(
        y != right.y || flags.is_some_and(|flags| flags != right.flags),
        "Yosys gave x = {x:#x}, r = {r:#x} as a counterexample, but the design is right there"
    );
    Ok(Mismatch::new(spec, &Record { x, r: Some(r), y, flags, ..Record::default() })?)
}
