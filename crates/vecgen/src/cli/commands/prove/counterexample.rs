//! A run in which the design is wrong, for a person and for a program.

use std::{fmt::Write, path::Path};

use anyhow::Context;
use serde_json::{Map, Value, json};
use sr_check::compare::{self, Comparer};
use sr_eda::{Cycle, Refutation, Verdict};
use sr_spec::{Role, Row};
use sr_vectors::{Entry, Reader};

use super::witness;
use crate::cli::commands::sim::Simulation;

/// How many cycles before the fault are printed. The JSON has them all.
const CYCLES_SHOWN: usize = 12;

/// Sets the solver's vector beside the model, which must agree that it is wrong. The directed suite
/// follows it through the comparer, if a simulator can run that, so that a cause has more to go on.
pub fn compare(
    subject: Simulation,
    verdict: &Verdict,
    row: &Row,
    folder: &Path,
) -> anyhow::Result<compare::Verdict> {
    let mut entry = Entry::new(0, row.clone());
    entry
        .absent
        .extend(row.signature().with_role(Role::Flags).filter(|_| verdict.flags.is_empty()));
    let mut leniency = compare::Options::default().any_nan(subject.options.any_nan);
    if !verdict.flags.is_empty() {
        leniency = leniency.only_flags(verdict.flags);
    }
    let judge = |log: Option<&Path>| -> anyhow::Result<compare::Verdict> {
        let mut comparer = Comparer::new(subject.spec, leniency);
        comparer.take_entry(&entry)?;
        if let Some(log) = log {
            comparer
                .read_batches(&mut Reader::open(Some(log))?.results(row.signature()), |_| ())?;
        }
        Ok(comparer.finish()?)
    };
    let simulated = witness::prepare(subject, folder).and_then(|it| subject.run(it.0, &it.1));
    let log = simulated.ok().and_then(|it| it.run.log);
    let mut compared = judge(log.as_deref())?;
    // One vector fits many causes, and shows none.
    compared.diagnosis.take_if(|_| log.is_none());
    let is_first = compared.first.as_ref().is_some_and(|first| first.record.line == 0);
    is_first.then_some(compared).with_context(|| {
        format!("the solver gave {row} as a counterexample, but the design is right there")
    })
}

/// What the design was given in other cycles, on which a wrong result may also depend.
pub fn cycles_text(refutation: &Refutation, verdict: &Verdict, latency: usize) -> String {
    let Some(Cycle { inputs, .. }) = refutation.cycles.first() else { return String::new() };
    let fields = inputs.signature().inputs();
    let names = fields.iter().map(|field| field.name()).collect::<Vec<_>>().join(", ");
    let values = |cycle: &Cycle| {
        let values = (0..fields.len()).map(|field| hex(&cycle.inputs, field));
        format!("({})", values.collect::<Vec<_>>().join(", "))
    };
    let mut text = String::new();
    if verdict.has_handshake {
        let _ =
            writeln!(text, "\nFrom reset to the fault:\n  cycle  in_valid  out_ready  ({names})");
        let skipped = refutation.cycles.len().saturating_sub(CYCLES_SHOWN);
        for (cycle, number) in refutation.cycles.iter().zip(1..).skip(skipped) {
            let [valid, ready] = [cycle.in_valid, cycle.out_ready].map(u8::from);
            let _ = writeln!(text, "  {number:5}  {valid:8}  {ready:9}  {}", values(cycle));
        }
        return text;
    }
    let (earlier, rest) = refutation.cycles.split_at(refutation.cycles.len() - 1 - latency);
    if let Some(last) = earlier.last() {
        let (number, last) = (earlier.len() + 1, values(last));
        let _ = writeln!(text, "\nIt is input {number} after reset; ({names}) before it: {last}");
    }
    if latency > 0 {
        let later = rest[1..].iter().map(values).collect::<Vec<_>>().join(", ");
        let _ = writeln!(text, "\n({names}) on the cycles that followed: {later}");
    }
    text
}

pub fn cycles_json(refutation: &Refutation) -> Value {
    let cycles = refutation.cycles.iter().map(|Cycle { inputs, in_valid, out_ready, .. }| {
        let fields = inputs.signature().inputs().iter().enumerate();
        let values = fields.map(|(index, field)| (field.name().to_owned(), hex(inputs, index).into()));
        json!({"in_valid": in_valid, "out_ready": out_ready, "inputs": values.collect::<Map<_, _>>()})
    });
    cycles.collect()
}

/// A field with no leading zeros.
pub fn hex(row: &Row, field: usize) -> String {
    format!("0x{:0>1}", row.hex(field).trim_start_matches('0'))
}
