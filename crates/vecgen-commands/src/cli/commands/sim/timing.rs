//! Notices a design whose arithmetic may be right, but whose results belong to another cycle than
//! `--latency` says, or to another transaction's mode.

use std::{fs, path::Path};

use sr_check::compare::{Scoreboard, Verdict};
use sr_eda::{Design, Simulator, Testbench, WorkFolder};
use sr_hw::Datapath;
use sr_spec::Unit;
use sr_vectors::Reader;

use super::simulation::{Simulated, Simulation};
use crate::cli::design_scope;

/// How much of the log is looked at, and how far the latency may be off.
const SAMPLE: usize = 4000;
const MAX_EXTRA_CYCLES: usize = 64;
/// The vectors on which each other latency is tried, where the log cannot show one.
const TRIAL_VECTORS: u64 = 40;
/// A longer run is not repeated for a hint.
const MAX_RERUN_VECTORS: u64 = 100_000;

impl Simulation<'_> {
    /// What to say of a `mode` that has failed with `verdict`, if its timing explains that.
    pub fn timing_hint(
        &self,
        simulated: &Simulated,
        mode: usize,
        verdict: &Verdict,
    ) -> anyhow::Result<Option<String>> {
        if let Some(hint) = self.latency_hint(simulated, verdict)? {
            return Ok(Some(hint));
        }
        let (modes, (_, count)) = (self.design.modes(), &simulated.files[mode]);
        let has_state =
            self.design.latency().is_some() || simulated.scope.protocol.handshake.is_some();
        if modes.len() < 2 || !has_state || *count > MAX_RERUN_VECTORS {
            return Ok(None);
        }
        let alone = self.design.with_only(&modes[mode]);
        let is_right_alone = self.share_right(simulated, &alone, &[mode], *count)? == 1.0;
        Ok(is_right_alone.then(|| {
            "The same vectors are all right while the design is held in this mode. They go wrong \
             only when the mode changes from one transaction to the next."
                .to_owned()
        }))
    }

    fn latency_hint(
        &self,
        simulated: &Simulated,
        verdict: &Verdict,
    ) -> anyhow::Result<Option<String>> {
        let (Some(log), Some(given)) = (&simulated.run.log, self.design.latency()) else {
            return Ok(None);
        };
        let is_log_in_step =
            simulated.protocol.inner_word.is_none() && self.design.modes().is_empty();
        // Each trial is a build, which in Verilator takes too long for a hint.
        let may_try =
            verdict.mismatches > verdict.vectors / 2 && simulated.simulator != Simulator::Verilator;
        let shares = match (is_log_in_step, may_try) {
            (true, _) => self.shares_by_shifting(simulated, log, given)?,
            (false, true) => self.shares_by_trial(simulated, given)?,
            (false, false) => return Ok(None),
        };
        // The design may have a second fault, so the best latency need not make every result right.
        // It must stand well clear of all others, since neighbouring vectors may share a result.
        let Some(&(best, share)) = shares.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else {
            return Ok(None);
        };
        let is_clear =
            shares.iter().all(|&(latency, other)| latency == best || other + 0.1 < share);
        Ok((is_clear && best != given).then(|| {
            let how_many = if share == 1.0 {
                "The".to_owned()
            } else {
                format!("{:.0}% of the", (100.0 * share).floor())
            };
            format!("{how_many} first results are right at another latency: try --latency {best}.")
        }))
    }

    /// For each latency, the share of the first results in `log` that would be right under it.
    fn shares_by_shifting(
        &self,
        simulated: &Simulated,
        log: &Path,
        given: u32,
    ) -> anyhow::Result<Vec<(u32, f64)>> {
        let model = Datapath::new(self.spec);
        let (mut batches, mut got) =
            (Reader::open(Some(log))?.results(model.signature()), Vec::new());
        while got.len() < SAMPLE
            && let Some(logged) = batches.next_batch()?
        {
            got.extend(logged.entries().take(SAMPLE - got.len()));
        }
        let wanted: Vec<_> = got.iter().map(|entry| model.complete(&entry.row)).collect();

        let (given, leniency) = (given as usize, simulated.leniency.no_flags(true));
        let mut shares = Vec::new();
        for latency in 0..=given + MAX_EXTRA_CYCLES {
            let inputs = wanted.iter().skip(given.saturating_sub(latency));
            let pairs = inputs.zip(got.iter().skip(latency.saturating_sub(given)));
            let count = pairs.len();
            let right = pairs.filter(|(wanted, got)| {
                got.unknown.is_empty() && leniency.difference(wanted, &got.row, &[]).is_none()
            });
            if count > MAX_EXTRA_CYCLES {
                shares.push((latency as u32, right.count() as f64 / count as f64));
            }
        }
        Ok(shares)
    }

    /// The same for a log that shows no shift, since its vectors went in one at a time, or between
    /// those of other modes. Each latency near the `given` one is tried on a few.
    fn shares_by_trial(
        &self,
        simulated: &Simulated,
        given: u32,
    ) -> anyhow::Result<Vec<(u32, f64)>> {
        let modes: Vec<_> = (0..simulated.files.len()).collect();
        let count = TRIAL_VECTORS.min(simulated.count);
        let try_at = |latency| {
            Ok((
                latency,
                self.share_right(simulated, &self.design.with_latency(latency), &modes, count)?,
            ))
        };
        (given.saturating_sub(4)..=given + 8).map(try_at).collect()
    }

    /// Runs the first `count` of the vectors again, through a `design` that has just these `modes`
    /// of ours. Returns the share of them that get the right result.
    fn share_right(
        &self,
        simulated: &Simulated,
        design: &Design,
        modes: &[usize],
        count: u64,
    ) -> anyhow::Result<f64> {
        let Simulated { simulator, options, files, protocol, .. } = simulated;
        let (specs, folder) = (self.specs(), WorkFolder::new("trial")?);
        let testbench = Testbench::fitted(self.spec, design, options, *simulator)?;
        for (name, &mode) in testbench.vector_files().iter().zip(modes) {
            fs::copy(&files[mode].0, folder.path().join(name))?;
        }
        let run = testbench.simulate(*simulator, folder.path(), count, |_| ())?;
        let mut right = 0;
        for (log, &mode) in run.logs.iter().zip(modes) {
            let Some(log) = log else { continue };
            let leniency = design_scope::leniency(options, protocol.flags[mode]);
            let mut scoreboard = Scoreboard::new(Datapath::new(specs[mode]), leniency);
            let mut batches = Reader::open(Some(log))?.results(&specs[mode].signature());
            scoreboard.read(&mut batches, |_, _| ())?;
            let score = scoreboard.finish()?;
            right += score.vectors - score.mismatches;
        }
        Ok(right as f64 / count as f64)
    }
}
