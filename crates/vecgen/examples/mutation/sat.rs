//! Asks Yosys's SAT solver whether circuits differ.

use std::fs;

use anyhow::{Context, ensure};

use crate::{circuit::Circuit, design::TIMEOUT};

/// A mutant differs from its design in one place. With the equal gates after that place merged, a
/// proof that would take the solver minutes takes it no time.
const MERGE_EQUAL_GATES: &str = "abc -g AND -script +strash;ifraig,-C,100000;map";

/// For each of `others`, input bits on which it differs from `original`, or `None` if it is proved
/// that there are none.
pub fn differences(
    original: &Circuit,
    others: &[Circuit],
) -> anyhow::Result<Vec<Option<Vec<bool>>>> {
    let folder = tempfile::tempdir()?;
    let mut script = String::new();
    for (index, other) in others.iter().enumerate() {
        fs::write(folder.path().join(format!("{index}.aag")), original.miter(other).to_aiger())?;
        script += &format!(
            "design -reset\nread_aiger -module_name miter {index}.aag\n{MERGE_EQUAL_GATES}\n\
             sat -prove out0 0 -show-inputs miter\n"
        );
    }
    let output = sr_eda::yosys::run(&script, folder.path(), TIMEOUT)?;
    let answers: Vec<&str> = output.split("SAT proof finished - ").skip(1).collect();
    ensure!(answers.len() == others.len(), "{} answers to {} proofs", answers.len(), others.len());

    let difference = |(answer, other): (&str, &Circuit)| {
        if answer.starts_with("no model found: SUCCESS!") {
            return Ok(None);
        }
        let bits = model(answer).context("Yosys gave neither a proof nor a counterexample")?;
        let inputs: Vec<u64> = bits.iter().map(|&bit| u64::from(bit).wrapping_neg()).collect();
        ensure!(
            original.run(&inputs) != other.run(&inputs),
            "a counterexample shows no difference"
        );
        Ok(Some(bits))
    };
    answers.into_iter().zip(others).map(difference).collect()
}

/// Reads rows such as `\in12  1  1  1`.
fn model(answer: &str) -> Option<Vec<bool>> {
    let row = |line: &str| {
        let mut cells = line.trim().strip_prefix("\\in")?.split_whitespace();
        Some((cells.next()?.parse::<u32>().ok()?, cells.last()? == "1"))
    };
    let mut rows: Vec<_> = answer.lines().filter_map(row).collect();
    rows.sort_unstable();
    (!rows.is_empty()).then(|| rows.into_iter().map(|(_, bit)| bit).collect())
}
