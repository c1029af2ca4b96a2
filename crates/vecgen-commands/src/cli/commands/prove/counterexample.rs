//! A run in which the design is wrong, for a person and for a program.

use std::{fmt::Write, path::Path};

use anyhow::Context;
use serde_json::{Map, Value, json};
use sr_check::compare::{self, Comparer};
use sr_eda::{Cycle, Design, Refutation, Verdict};
use sr_spec::{Role, Row};
use sr_vectors::{Entry, Reader};

use crate::cli::{commands::sim::Simulation, design_scope};

/// How many cycles before the fault are printed. The JSON has them all.
const CYCLES_SHOWN: usize = 12;

/// Sets the solver's vector beside the model of its `mode`, which must agree that it is wrong. A
/// `log` of the directed suite follows it through the comparer, so that a cause has more to go on.
pub fn compare(
    subject: Simulation,
    verdict: &Verdict,
    (mode, row): (usize, &Row),
    log: Option<&Path>,
) -> anyhow::Result<compare::Verdict> {
    let flags = verdict.protocol.flags[mode];
    let mut entry = Entry::new(0, row.clone());
    entry.absent.extend(row.signature().with_role(Role::Flags).filter(|_| flags.is_empty()));
    let leniency = design_scope::leniency(subject.options, flags);
    let mut comparer = Comparer::new(subject.specs()[mode], leniency);
    comparer.take_entry(&entry)?;
    if let Some(log) = log {
        comparer.read_batches(&mut Reader::open(Some(log))?.results(row.signature()), |_| ())?;
    }
    let mut compared = comparer.finish()?;
    // One vector fits many causes, and shows none.
    if compared.mismatches < 2 {
        (compared.diagnosis, compared.would_pass_under) = (None, None);
    }
    let is_first = compared.first.as_ref().is_some_and(|first| first.got.line == 0);
    is_first.then_some(compared).with_context(|| {
        format!("the solver gave {row} as a counterexample, but the design is right there")
    })
}

/// What the design was given in other cycles, on which a wrong result may also depend.
pub fn cycles_text(refutation: &Refutation, verdict: &Verdict, design: &Design) -> String {
    let Some(first) = refutation.cycles.first() else { return String::new() };
    let has_modes = !design.modes().is_empty();
    let fields = |cycle: &Cycle| cycle.inputs.signature().inputs().to_vec();
    let names: Vec<_> = fields(first).iter().map(|field| field.name().to_owned()).collect();
    let names = if has_modes { "The inputs".to_owned() } else { format!("({})", names.join(", ")) };
    // The modes may differ in their fields, so there each value has its name.
    let values = |cycle: &Cycle| {
        let mut values: Vec<_> =
            has_modes.then(|| format!("mode {}", cycle.mode)).into_iter().collect();
        for (index, field) in fields(cycle).iter().enumerate() {
            let value = hex(&cycle.inputs, index);
            values.push(if has_modes { format!("{} = {value}", field.name()) } else { value });
        }
        format!("({})", values.join(", "))
    };
    let mut text = String::new();
    if verdict.has_handshake {
        let names = names.to_lowercase();
        let _ = writeln!(text, "\nFrom reset to the fault:\n  cycle  in_valid  out_ready  {names}");
        let skipped = refutation.cycles.len().saturating_sub(CYCLES_SHOWN);
        for (cycle, number) in refutation.cycles.iter().zip(1..).skip(skipped) {
            let [valid, ready] = [cycle.in_valid, cycle.out_ready].map(u8::from);
            let _ = writeln!(text, "  {number:5}  {valid:8}  {ready:9}  {}", values(cycle));
        }
        return text;
    }
    let latency = design.latency().unwrap_or(0) as usize;
    let (earlier, rest) = refutation.cycles.split_at(refutation.cycles.len() - 1 - latency);
    if let Some(last) = earlier.last() {
        let (number, last) = (earlier.len() + 1, values(last));
        let _ = writeln!(text, "\nIt is input {number} after reset. {names} before it: {last}");
    }
    if latency > 0 {
        let later = rest[1..].iter().map(values).collect::<Vec<_>>().join(", ");
        let _ = writeln!(text, "\n{names} on the cycles that followed: {later}");
    }
    text
}

pub fn cycles_json(refutation: &Refutation) -> Value {
    let cycles =
        refutation.cycles.iter().map(|Cycle { inputs, mode, in_valid, out_ready, .. }| {
            let fields = inputs.signature().inputs().iter().enumerate();
            let values =
                fields.map(|(index, field)| (field.name().to_owned(), hex(inputs, index).into()));
            let inputs: Map<_, _> = values.collect();
            json!({"in_valid": in_valid, "out_ready": out_ready, "mode": mode, "inputs": inputs})
        });
    cycles.collect()
}

/// A field with no leading zeros.
pub fn hex(row: &Row, field: usize) -> String {
    format!("0x{:0>1}", row.hex(field).trim_start_matches('0'))
}
