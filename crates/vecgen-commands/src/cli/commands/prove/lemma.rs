//! The verdict on the lemma.

use serde_json::{Map, Value, json};
use sr_eda::Options;
use sr_spec::{Role, Spec};

use super::{counterexample::hex, design::solver_line, progress::with_progress};
use crate::cli::session::Report;

pub fn prove(spec: &Spec, options: &Options) -> anyhow::Result<Report> {
    let signature = spec.lane().signature();
    let names = |keep: fn(Role) -> bool, joint: &str| {
        let fields = signature.fields().iter().filter(|field| keep(field.role()));
        fields.map(|field| field.name()).collect::<Vec<_>>().join(joint)
    };
    let lemma = with_progress(options, || sr_eda::decide_lemma(spec, options))?;
    let refutation = lemma.refutation.map(|rows| {
        let inputs = signature.inputs().iter().enumerate().map(|(index, field)| {
            let value = match field.role() {
                Role::Random => rows.iter().map(|row| hex(row, index)).collect(),
                _ => Value::from(hex(&rows[0], index)),
            };
            (field.name().to_owned(), value)
        });
        Value::from(inputs.collect::<Map<_, _>>())
    });
    let verdict = match &refutation {
        None => format!(
            "PROVED: the lemma: for every {} and R1 <= R2 <= R3, where the model's RTL gives the \
             same {} at R1 and R3, it gives them at R2",
            names(|role| role == Role::Operand, ", "),
            names(|role| !role.is_input(), " and ")
        ),
        Some(inputs) => format!("FAIL: the lemma is false at {inputs}"),
    };
    let solver = lemma.outside_solver.as_deref().map(solver_line).unwrap_or_default();
    Ok(Report {
        passed: refutation.is_none(),
        subject: "lemma".to_owned(),
        text: format!("{verdict}\nspec: {}\n{solver}", spec.lane()),
        json: json!({
            "claim": "lemma",
            "spec": spec.lane(),
            "counterexample": refutation,
            "outside_solver": lemma.outside_solver,
        }),
        verdict: None,
        keep: false,
    })
}
