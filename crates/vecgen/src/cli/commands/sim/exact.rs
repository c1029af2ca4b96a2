//! The verdict on a simulation, bit for bit.

use std::path::Path;

use anyhow::{bail, ensure};
use serde_json::json;
use sr_check::compare::{Comparer, Verdict};
use sr_eda::{Ending, Simulator};
use sr_hw::Datapath;
use sr_vectors::Reader;

use super::{
    latency,
    simulation::{Simulated, Simulation},
};
use crate::cli::{console, flags::Vectors, session::Report};

impl Simulation<'_> {
    /// Runs `vectors`, and holds each result to the model's.
    ///
    /// A pass takes the word of both the testbench and the comparer, which judge independently.
    pub fn judge(&self, vectors: Vectors, folder: &Path) -> anyhow::Result<Report> {
        let simulated = self.run(vectors, folder)?;
        let verdict = self.compare(&simulated)?;
        let is_wrong = verdict.as_ref().is_some_and(|verdict| verdict.mismatches > 0);
        let has_failed = is_wrong || !simulated.faults().is_empty();
        match &simulated.run.ending {
            Ending::Unfinished(why) if is_wrong => console::note(format_args!("note: {why}")),
            _ if has_failed => {}
            Ending::Unfinished(why) => bail!("{why}"),
            ending => ensure!(
                *ending == Ending::Passed && verdict.as_ref().is_some_and(Verdict::passed),
                "the testbench and its log disagree; is the disk full?"
            ),
        }

        let better =
            if is_wrong { self.better_latency(&simulated, verdict.as_ref())? } else { None };
        let hint =
            |it| format!("The first results are right at another latency: try --latency {it}.");
        let text =
            verdict.as_ref().map(|it| it.report(better.map(hint).as_slice())).unwrap_or_default();
        let json = match &verdict {
            Some(verdict) => serde_json::to_value(verdict)?,
            None => json!({"spec": self.spec, "vectors": 0, "mismatches": 0}),
        };
        let report = self.report(&simulated, !is_wrong, &text, json);
        Ok(Report { verdict, ..report })
    }

    fn better_latency(
        &self,
        simulated: &Simulated,
        verdict: Option<&Verdict>,
    ) -> anyhow::Result<Option<usize>> {
        let (Some(log), Some(given)) = (&simulated.run.log, self.design.latency()) else {
            return Ok(None);
        };
        if !simulated.has_inner_word {
            return latency::better(&Datapath::new(self.spec), simulated.leniency, log, given);
        }
        // Each try is a build, which in Verilator takes too long for a hint.
        let is_mostly_wrong = verdict.is_some_and(|it| it.mismatches > it.vectors / 2);
        if !is_mostly_wrong || simulated.simulator == Simulator::Verilator {
            return Ok(None);
        }
        latency::by_trial(self, simulated.simulator, given)
    }

    /// Holds the design's log to the model, if it gave any result.
    fn compare(&self, simulated: &Simulated) -> anyhow::Result<Option<Verdict>> {
        let Some(log) = &simulated.run.log else { return Ok(None) };
        let mut comparer = Comparer::new(self.spec, simulated.leniency);
        comparer.expect_count(simulated.count);
        comparer.reread_from(log);
        let mut batches = Reader::open(Some(log))?.results(&self.spec.signature());
        comparer.read_batches(&mut batches, |_| ())?;
        Ok(Some(comparer.finish()?))
    }
}
