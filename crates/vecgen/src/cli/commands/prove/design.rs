//! The verdict on a design: the solver's word, and then a simulator's.

use std::{fmt::Write, path::Path};

use anyhow::bail;
use serde_json::json;
use sr_eda::{Outcome, Refutation, Verdict};
use sr_spec::Role;

use super::{
    counterexample,
    witness::{self, Witness},
};
use crate::cli::{commands::sim::Simulation, console, session::Report};

pub fn prove(subject: Simulation, folder: &Path) -> anyhow::Result<Report> {
    let Simulation { spec, design, options, .. } = subject;
    let verdict = sr_eda::prove_design(spec, design, options, folder)?;
    verdict.warnings.iter().for_each(|it| console::note(format_args!("warning: {it}")));
    let json = json!({
        "claim": "equivalence",
        "spec": spec,
        "top": design.top(),
        "flags_checked": !verdict.flags.is_empty(),
        "any_nan": options.any_nan,
        "counterexample": null,
        "handshake": null,
        "from_reset": verdict.is_from_reset,
        "reader": verdict.reader,
        "warnings": verdict.warnings,
        "cross_checked": false,
    });
    let (name, text) = (design.top().to_owned(), String::new());
    let mut report =
        Report { passed: false, subject: name, text, json, verdict: None, keep: false };
    report.text = match &verdict.outcome {
        Outcome::Refuted(refutation) => {
            refuted(subject, &verdict, refutation, folder, &mut report)?
        }
        _ => cross_checked(subject, &verdict, folder, &mut report)?,
    };
    Ok(report)
}

/// The solver has found no fault. Fills in `report`, and returns its text.
fn cross_checked(
    subject: Simulation,
    verdict: &Verdict,
    folder: &Path,
    report: &mut Report,
) -> anyhow::Result<String> {
    let top = subject.design.top();
    let witness = match witness::call(subject, verdict, folder)? {
        Witness::Absent(why) => format!("not cross-checked: {why}"),
        Witness::Ran(ran) => {
            let Report { passed, text, json: simulation, verdict: compared, .. } = *ran;
            let json = &mut report.json;
            let simulator = simulation["simulator"].as_str().unwrap_or_default().to_owned();
            let count = simulation["vectors"].clone();
            json["cross_checked"] = true.into();
            json["counterexample"] = simulation["first"].clone();
            json["diagnosis"] = simulation["diagnosis"].clone();
            json["handshake"] = simulation["handshake"].clone();
            json["simulation"] = simulation;
            if !passed {
                let aside = match verdict.outcome {
                    Outcome::Proved => "its outputs are right as Yosys reads it",
                    _ => "a bounded search had found no fault",
                };
                report.verdict = compared;
                return Ok(format!("FAIL: {top} fails in {simulator}, though {aside}\n{text}"));
            }
            format!("cross-checked: {simulator} passes the sources on {count} directed vectors")
        }
    };
    if let Outcome::Bounded { cycles } = verdict.outcome {
        bail!(
            "nothing is proved: the result is bounded. {top} is right in every run whose inputs \
             come in the first {cycles} cycles after reset, but no induction was found for longer \
             ones ({witness})"
        );
    }
    let inputs = subject.spec.signature().inputs().to_vec();
    let names = inputs.iter().map(|field| field.name()).collect::<Vec<_>>().join(", ");
    let what = match &inputs[..] {
        [_] => "inputs".to_owned(),
        [_, _] => format!("pairs ({names})"),
        _ => format!("inputs ({names})"),
    };
    let bits: u32 = inputs.iter().map(|field| field.bits()).sum();
    let mut text = format!("PROVED: {top} equals the model on all 2^{bits} {what}\n");
    text += &scope(subject, verdict)?;
    if verdict.has_handshake {
        text += "handshake: under any stalls, each result comes once and in order\n";
    }
    if verdict.is_from_reset {
        text += "start: from reset and initial values, for a run of any length\n";
    }
    report.passed = true;
    Ok(format!("{text}{witness}\n"))
}

fn refuted(
    subject: Simulation,
    verdict: &Verdict,
    refutation: &Refutation,
    folder: &Path,
    report: &mut Report,
) -> anyhow::Result<String> {
    let json = &mut report.json;
    let (top, scope) = (subject.design.top(), scope(subject, verdict)?);
    let latency = subject.design.latency().unwrap_or(0) as usize;
    let cycles = counterexample::cycles_text(refutation, verdict, latency);
    json["cycles"] = counterexample::cycles_json(refutation);
    json["handshake"] = refutation.breach.clone().into();
    let Some(row) = &refutation.row else {
        let breach = refutation.breach.as_deref().unwrap_or_default();
        return Ok(format!("FAIL: {top} breaks the handshake: {breach}\n{scope}{cycles}"));
    };
    let compared = counterexample::compare(subject, verdict, row, folder)?;
    json["counterexample"] = serde_json::to_value(&compared.first)?;
    json["diagnosis"] = serde_json::to_value(&compared.diagnosis)?;
    let mut text = format!("FAIL: {top} differs from the model\n{scope}");
    if compared.vectors > 1 {
        let (wrong, all) = (compared.mismatches, compared.vectors);
        writeln!(text, "with the directed suite in a simulator: {wrong} of {all} vectors wrong")?;
    }
    if let Some(diagnosis) = &compared.diagnosis {
        write!(text, "\n{diagnosis}")?;
    }
    if let Some(mismatch) = &compared.first {
        write!(text, "\nA counterexample:\n{}", mismatch.summary())?;
    }
    report.verdict = Some(compared);
    Ok(text + &cycles)
}

/// The spec, and all that was left out.
fn scope(subject: Simulation, verdict: &Verdict) -> anyhow::Result<String> {
    let Simulation { spec, options, .. } = subject;
    let mut text = format!("spec: {spec}\n");
    if verdict.flags.is_empty() && spec.signature().with_role(Role::Flags).is_some() {
        let why = if options.no_flags { "--no-flags" } else { "the design has no port `flags`" };
        writeln!(text, "flags were not checked: {why}")?;
    } else if !verdict.flags.is_empty() && !verdict.flags.is_all() {
        writeln!(text, "only these flags were checked: {}", verdict.flags)?;
    }
    if options.any_nan {
        writeln!(text, "NaN signs and payloads were not checked: --any-nan")?;
    }
    if let Some(word) = &verdict.inner_word {
        writeln!(
            text,
            "the generator was not checked: `{word}` was cut free, and held at any value"
        )?;
    }
    Ok(text)
}
