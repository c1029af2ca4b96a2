//! The verdict on a design: the solver's word, and then a simulator's.

use std::{fmt::Write, path::Path};

use anyhow::bail;
use serde_json::json;
use sr_check::scope::{self, Assumptions, Domain, Scope};
use sr_eda::{Error, Outcome, Refutation, Start, Verdict, WhileStalled};

use super::{
    counterexample,
    cross_check::{self, CrossCheck},
    progress::with_progress,
};
use crate::cli::{commands::sim::Simulation, console, design_scope, session::Report};

/// A proof of one design, under the assumptions of each of its modes.
#[derive(Clone, Copy)]
struct Proving<'a> {
    subject: Simulation<'a>,
    assumptions: &'a [Assumptions],
    folder: &'a Path,
}

pub fn prove(
    subject: Simulation,
    assumptions: &[Assumptions],
    folder: &Path,
) -> anyhow::Result<Report> {
    let Simulation { spec, design, .. } = subject;
    let proving = Proving { subject, assumptions, folder };
    let mut options = subject.options.clone();
    for (spec, assumptions) in subject.specs().into_iter().zip(assumptions) {
        design_scope::check_provable(spec, assumptions)?;
        options.domains.push(design_scope::gates_of(spec, assumptions)?);
    }
    let mut report = Report {
        passed: false,
        subject: design.top().to_owned(),
        text: String::new(),
        json: json!({
            "claim": "equivalence",
            "spec": spec,
            "top": design.top(),
            "any_nan": options.any_nan,
            "counterexample": null,
            "handshake": null,
            "cross_checked": false,
        }),
        verdict: None,
        keep: false,
    };
    let verdict =
        match with_progress(&options, || sr_eda::prove_design(spec, design, &options, folder)) {
            Err(timed_out @ Error::TimedOut { .. }) => {
                return proving.simulate_instead(timed_out, report);
            }
            verdict => verdict?,
        };
    verdict.warnings.iter().for_each(|warning| console::note(format_args!("warning: {warning}")));
    let scope = proving.scope(&verdict);
    let json = &mut report.json;
    json["flags_checked"] = (!verdict.flags.is_empty()).into();
    json["from_reset"] = verdict.is_from_reset.into();
    json["reader"] = json!(verdict.reader);
    json["outside_solver"] = json!(verdict.outside_solver);
    json["warnings"] = json!(verdict.warnings);
    json["scope"] = json!(scope);
    report.text = match &verdict.outcome {
        Outcome::Refuted(refutation) => {
            proving.refuted(&verdict, refutation, &scope, &mut report)?
        }
        _ => proving.cross_checked(&verdict, &scope, &mut report)?,
    };
    Ok(report)
}

/// Fills in `report` from the cross-check's own.
fn adopt(simulation: Report, report: &mut Report) {
    let json = &mut report.json;
    json["cross_checked"] = true.into();
    json["counterexample"] = simulation.json["first"].clone();
    for key in ["diagnosis", "handshake", "mode"] {
        json[key] = simulation.json[key].clone();
    }
    json["simulation"] = simulation.json;
    report.verdict = simulation.verdict.filter(|_| !simulation.passed);
}

impl Proving<'_> {
    /// The proof has run out of time. A simulation proves nothing, but may still find a fault.
    fn simulate_instead(self, timed_out: Error, mut report: Report) -> anyhow::Result<Report> {
        // What was too little for the proof may be too little for this as well.
        let mut options = self.subject.options.clone();
        options.timeout = None;
        let subject = Simulation { options: &options, ..self.subject };
        let simulation = match cross_check::run(subject, self.assumptions, self.folder) {
            Ok(CrossCheck::Ran(simulation)) => *simulation,
            Ok(CrossCheck::Absent(why)) => {
                bail!("nothing is proved: {timed_out}\nnot simulated: {why}")
            }
            Err(error) => {
                bail!("nothing is proved: {timed_out}\nnot simulated: {}", error.root_cause())
            }
        };
        if simulation.passed {
            bail!(
                "nothing is proved: {timed_out}\nThe directed suite in a simulator, which is no proof:\n{}",
                simulation.text.trim_end()
            );
        }
        console::note(format_args!("note: {timed_out}; this verdict is the simulation's"));
        report.text = simulation.text.clone();
        report.json["scope"] = simulation.json["scope"].clone();
        adopt(simulation, &mut report);
        Ok(report)
    }

    /// What the verdict rests on. It claims nothing of the protocol unless that is proved.
    fn scope(self, verdict: &Verdict) -> Scope {
        let Simulation { design, options, .. } = self.subject;
        let domains: Vec<_> =
            self.assumptions.iter().map(|assumptions| Domain::new(assumptions, 0)).collect();
        let mut scope = design_scope::of(design, options, &verdict.protocol, &domains);
        if let Some(word) = &verdict.inner_word {
            let when = if verdict.protocol.is_word_changing { " in each cycle" } else { "" };
            let note = format!(
                "the generator was not checked: `{word}` was cut free, to take any value{when}"
            );
            scope.random_word.notes.push(note);
        }
        let protocol = &mut scope.protocol;
        if verdict.outcome != Outcome::Proved {
            protocol.handshake = None;
            return scope;
        }
        protocol.is_proved = true;
        protocol.while_stalled = match &verdict.while_stalled {
            WhileStalled::NeverStalled => None,
            WhileStalled::Hold => Some(scope::WhileStalled::Hold),
            WhileStalled::Breach(refutation) => {
                refutation.breach.clone().map(scope::WhileStalled::Breach)
            }
            _ => Some(scope::WhileStalled::Undecided),
        };
        protocol.start = match verdict.start {
            Start::AnyState => None,
            Start::Reset => Some(scope::Start::Reset),
            Start::ResetAndInitialValues => Some(scope::Start::ResetAndInitialValues),
            _ => Some(scope::Start::InitialValues),
        };
        scope
    }

    /// The spec and the scope. The scope of a design with modes has the spec of each.
    fn terms(self, scope: &Scope) -> String {
        match self.subject.design.modes() {
            [] => format!("spec: {}\n{scope}", self.subject.spec),
            _ => scope.to_string(),
        }
    }

    /// The solver has found no fault. Fills in `report`, and returns its text.
    fn cross_checked(
        self,
        verdict: &Verdict,
        scope: &Scope,
        report: &mut Report,
    ) -> anyhow::Result<String> {
        let (top, mut scope) = (self.subject.design.top(), scope.clone());
        let cross_check = match cross_check::run(self.subject, self.assumptions, self.folder)? {
            CrossCheck::Absent(why) => format!("not cross-checked: {why}"),
            CrossCheck::Ran(simulation) => {
                let (passed, text) = (simulation.passed, simulation.text.clone());
                let simulator =
                    simulation.json["simulator"].as_str().unwrap_or_default().to_owned();
                let count = simulation.json["vectors"].clone();
                let simulated = simulation.verdict.as_ref().map(|verdict| &verdict.scope.protocol);
                if let Some(simulated) = simulated {
                    scope.protocol.excused_error = simulated.excused_error.clone();
                    // The simulator sees delays and races, which Yosys does not.
                    if let Some(scope::WhileStalled::Breach(_)) = simulated.while_stalled {
                        scope.protocol.while_stalled = simulated.while_stalled.clone();
                    }
                }
                report.json["scope"] = json!(scope);
                adopt(*simulation, report);
                if !passed {
                    let aside = match verdict.outcome {
                        Outcome::Proved => "its outputs are right as Yosys reads it",
                        _ => "a bounded search had found no fault",
                    };
                    return Ok(format!("FAIL: {top} fails in {simulator}, though {aside}\n{text}"));
                }
                format!("cross-checked: {simulator} passes the sources on {count} directed vectors")
            }
        };
        if let Outcome::Bounded { cycles } = verdict.outcome {
            bail!(
                "nothing is proved: the result is bounded. {top} is right in every run whose inputs \
                 come in the first {cycles} cycles after reset, but no induction was found for longer \
                 ones ({cross_check})"
            );
        }
        report.passed = true;
        let (inputs, mut terms) = (self.inputs_covered(), self.terms(&scope));
        terms.extend(verdict.outside_solver.as_deref().map(solver_line));
        Ok(format!("PROVED: {top} equals the model on {inputs}\n{terms}{cross_check}\n"))
    }

    /// As in "all 2^48 pairs (x, r)".
    fn inputs_covered(self) -> String {
        let inputs = self.subject.spec.signature().inputs().to_vec();
        let names = inputs.iter().map(|field| field.name()).collect::<Vec<_>>().join(", ");
        let modes = self.subject.design.modes().len();
        let what = match &inputs[..] {
            _ if modes > 1 => format!("inputs of {modes} modes, in any order,"),
            [_] => "inputs".to_owned(),
            [_, _] => format!("pairs ({names})"),
            _ => format!("inputs ({names})"),
        };
        let bits: u32 = inputs.iter().map(|field| field.bits()).sum();
        match self.assumptions.iter().all(Assumptions::is_empty) {
            true if modes > 1 => format!("all {}", what.trim_end_matches(',')),
            true => format!("all 2^{bits} {what}"),
            false => format!("the {what} that meet the assumptions"),
        }
    }

    fn refuted(
        self,
        verdict: &Verdict,
        refutation: &Refutation,
        scope: &Scope,
        report: &mut Report,
    ) -> anyhow::Result<String> {
        let (subject, json) = (self.subject, &mut report.json);
        let (top, terms) = (subject.design.top(), self.terms(scope));
        let cycles = counterexample::cycles_text(refutation, verdict, subject.design);
        json["cycles"] = counterexample::cycles_json(refutation);
        json["handshake"] = refutation.breach.clone().into();
        let (Some(mode), Some(row)) = (refutation.mode, &refutation.row) else {
            let breach = refutation.breach.as_deref().unwrap_or_default();
            return Ok(format!("FAIL: {top} breaks the handshake: {breach}\n{terms}{cycles}"));
        };

        let mut text = format!("FAIL: {top} differs from the model");
        if let Some(name) = subject.design.modes().get(mode) {
            json["mode"] = mode.into();
            write!(text, " in {name}")?;
        }
        text += "\n";
        if refutation.needs_changing_word {
            text += "It is right while its random word is held. When the word changes, a result is the \
                     model's for none of the words seen while its input was in flight.\n";
        }
        text += &terms;

        let prepared = cross_check::prepare(subject, self.assumptions, self.folder);
        let simulated = prepared.and_then(|(vectors, folder)| subject.run(vectors, &folder)).ok();
        let log = simulated.as_ref().and_then(|simulated| simulated.run.logs[mode].as_deref());
        let mut compared = counterexample::compare(subject, verdict, (mode, row), log)?;
        compared.scope = scope.clone();
        if let Some(simulated) = simulated.as_ref().filter(|_| log.is_some()) {
            // The solver's own vector is not the simulator's finding.
            let (wrong, all) = (compared.mismatches - 1, compared.vectors - 1);
            let found = if wrong == 0 { "none".to_owned() } else { wrong.to_string() };
            writeln!(
                text,
                "with the directed suite in a simulator: {found} of {all} vectors wrong"
            )?;
            if wrong > 0
                && let Some(hint) = subject.timing_hint(simulated, mode, &compared)?
            {
                (compared.diagnosis, compared.would_pass_under) = (None, None);
                writeln!(text, "\n{hint}")?;
            }
        }
        json["counterexample"] = json!(compared.first);
        json["diagnosis"] = json!(compared.diagnosis);
        json["would_pass_under"] = json!(compared.would_pass_under);
        if let Some(diagnosis) = &compared.diagnosis {
            write!(text, "\n{diagnosis}")?;
        }
        if let Some(advice) = &compared.would_pass_under {
            writeln!(text, "{advice}")?;
        }
        if let Some(mismatch) = &compared.first {
            write!(text, "\nA counterexample:\n{}", mismatch.summary())?;
        }
        report.verdict = Some(compared);
        Ok(text + &cycles)
    }
}

/// The line of a verdict that rests on another program's answer.
pub(super) fn solver_line(solver: &str) -> String {
    format!("solver: {solver}, for the hardest part\n")
}
