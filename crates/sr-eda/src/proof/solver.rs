//! Asks Yosys whether a signal is always 1, and reads its answer.

use std::{collections::BTreeMap, path::Path, time::Duration};

use sr_spec::Word;

use crate::{Error, yosys};

/// The values that refute a claim: for each signal, its bits at each step, highest bit first.
pub(super) struct Witness(BTreeMap<String, Vec<String>>);

impl Witness {
    /// A signal's value at each step, or `None` where it has an `x` in it.
    pub(super) fn steps(&self, signal: &str) -> Vec<Option<Word>> {
        let push = |word: Word, digit: char| Some((word << 1) | digit.to_digit(2)?.into());
        let steps = self.0.get(signal).into_iter().flatten();
        steps.map(|bits| bits.chars().try_fold(Word::ZERO, push)).collect()
    }

    /// The value of an input at the first step.
    pub(super) fn input(&self, signal: &str) -> Result<Word, Error> {
        let value = self.steps(signal).first().copied().flatten();
        value.ok_or_else(|| Error::unexpected("yosys", format_args!("no value for {signal}")))
    }
}

/// Runs `setup`, and then `sat` on the top module's output `holds`. `None` is a proof.
pub(super) fn refute(
    folder: &Path,
    setup: &str,
    sat_options: &str,
    limit: Duration,
) -> Result<Option<Witness>, Error> {
    let script = format!("{setup}\ntee -o sat.txt sat {sat_options} -prove holds 1 -show-ports\n");
    yosys::step(folder, "prove.ys", &script)?.run(folder, limit)?;
    let answer = yosys::read(folder, "sat.txt")?;
    if answer.contains("SAT proof finished - no model found: SUCCESS!") {
        return Ok(None);
    }
    let Some((_, table)) = answer.split_once("SAT proof finished - model found: FAIL!") else {
        return Err(Error::unexpected("yosys", "neither a proof nor a counterexample"));
    };
    // A row is "[step] \name decimal hex binary".
    let mut signals: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in table.lines().filter(|row| !row.trim_start().starts_with("init")) {
        if let [.., name, _, _, bits] = row.split_whitespace().collect::<Vec<_>>()[..]
            && let Some(name) = name.strip_prefix('\\')
        {
            signals.entry(name.to_owned()).or_default().push(bits.to_owned());
        }
    }
    Ok(Some(Witness(signals)))
}
