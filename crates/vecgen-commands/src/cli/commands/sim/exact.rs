//! The verdict on a simulation, bit for bit.

use std::path::Path;

use anyhow::{bail, ensure};
use serde_json::{Value, json};
use sr_check::compare::{Comparer, Verdict};
use sr_eda::Ending;
use sr_vectors::Reader;

use super::simulation::{Simulated, Simulation};
use crate::cli::{console, design_scope, flags::Vectors, session::Report};

impl Simulation<'_> {
    /// Runs `vectors`, and compares each result with the model's.
    ///
    /// A pass takes the word of both the testbench and the comparer, which judge independently.
    pub fn judge(&self, vectors: Vec<Vectors>, folder: &Path) -> anyhow::Result<Report> {
        let simulated = self.run(vectors, folder)?;
        let verdicts = (0..simulated.files.len()).map(|mode| self.compare(&simulated, mode));
        let mut verdicts = verdicts.collect::<anyhow::Result<Vec<_>>>()?;
        let failing: Vec<_> =
            (0..verdicts.len()).filter(|&mode| is_wrong(&verdicts[mode])).collect();
        let has_faults = !simulated.faults().is_empty();
        match &simulated.run.ending {
            Ending::Unfinished(why) if !failing.is_empty() => {
                console::note(format_args!("note: {why}"));
            }
            _ if has_faults || !failing.is_empty() => {}
            Ending::Unfinished(why) => bail!("{why}"),
            ending => ensure!(
                *ending == Ending::Passed
                    && verdicts.iter().all(|verdict| verdict.as_ref().is_some_and(Verdict::passed)),
                "the testbench and its log disagree; is the disk full?"
            ),
        }

        // The report is about the first mode that fails.
        let shown = failing.first().copied().unwrap_or(0);
        let mut hints = Vec::new();
        if let Some(verdict) = verdicts[shown].as_mut().filter(|_| !failing.is_empty()) {
            if has_faults || failing.len() > 1 {
                verdict.would_pass_under = None;
            }
            if let Some(hint) = self.timing_hint(&simulated, shown, verdict)? {
                // The results then belong to other inputs, so no cause that fits them would be true.
                (verdict.diagnosis, verdict.would_pass_under) = (None, None);
                hints.push(hint);
            }
        }
        let (text, json) = match &verdicts[shown] {
            _ if !self.design.modes().is_empty() => {
                self.report_modes(&simulated, &verdicts, &failing, hints)?
            }
            Some(verdict) => (verdict.report(&hints), serde_json::to_value(verdict)?),
            None => (String::new(), json!({"spec": self.spec, "vectors": 0, "mismatches": 0})),
        };
        let report = self.report(&simulated, failing.is_empty(), &text, json);
        Ok(Report { verdict: verdicts.swap_remove(shown), ..report })
    }

    /// Compares one mode's log with its model, if the design gave any result in that mode.
    fn compare(&self, simulated: &Simulated, mode: usize) -> anyhow::Result<Option<Verdict>> {
        let Some(log) = &simulated.run.logs[mode] else { return Ok(None) };
        let spec = self.specs()[mode];
        let leniency = design_scope::leniency(self.options, simulated.protocol.flags[mode]);
        let mut comparer = Comparer::new(spec, leniency);
        comparer.expect_count(simulated.files[mode].1);
        comparer.reread_from(log);
        comparer.read_batches(&mut Reader::open(Some(log))?.results(&spec.signature()), |_| ())?;
        let mut verdict = comparer.finish()?;
        verdict.scope = simulated.scope.clone();
        Ok(Some(verdict))
    }

    /// One text and one JSON object for all modes. Those of the first `failing` mode are given in
    /// full, and the counts are of all modes together.
    fn report_modes(
        &self,
        simulated: &Simulated,
        verdicts: &[Option<Verdict>],
        failing: &[usize],
        mut hints: Vec<String>,
    ) -> anyhow::Result<(String, Value)> {
        let modes = self.design.modes();
        let counts = |mode: usize| {
            verdicts[mode].as_ref().map_or((0, 0), |verdict| (verdict.vectors, verdict.mismatches))
        };
        let vectors: u64 = (0..modes.len()).map(|mode| counts(mode).0).sum();
        let mismatches: u64 = (0..modes.len()).map(|mode| counts(mode).1).sum();
        let shown = failing.first().copied().unwrap_or(0);
        let text = match &verdicts[shown] {
            Some(verdict) if !failing.is_empty() => {
                for &mode in &failing[1..] {
                    let (vectors, mismatches) = counts(mode);
                    hints.push(format!("Also {}: {mismatches} of {vectors} wrong.", modes[mode]));
                }
                if let right @ 1.. = modes.len() - failing.len() {
                    hints.push(format!(
                        "No result is wrong in the other {}.",
                        count_of_modes(right)
                    ));
                }
                verdict.report(&hints).replacen("FAIL: ", &format!("FAIL: {}: ", modes[shown]), 1)
            }
            _ => format!(
                "PASS: {vectors} vectors checked in {}, all right\n{}",
                count_of_modes(modes.len()),
                simulated.scope
            ),
        };

        let mut json =
            verdicts[shown].as_ref().map_or(json!({"spec": self.spec}), |verdict| json!(verdict));
        (json["vectors"], json["mismatches"]) = (vectors.into(), mismatches.into());
        json["mode"] = failing.first().copied().into();
        let of_mode = |(index, mode): (usize, &sr_eda::Mode)| {
            let (vectors, mismatches) = counts(index);
            let passed = verdicts[index].as_ref().is_some_and(Verdict::passed);
            json!({"name": mode.to_string(), "passed": passed, "vectors": vectors, "mismatches": mismatches})
        };
        json["modes"] = modes.iter().enumerate().map(of_mode).collect();
        Ok((text, json))
    }
}

fn is_wrong(verdict: &Option<Verdict>) -> bool {
    verdict.as_ref().is_some_and(|verdict| verdict.mismatches > 0)
}

fn count_of_modes(count: usize) -> String {
    format!("{count} mode{}", if count == 1 { "" } else { "s" })
}
