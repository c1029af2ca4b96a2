//! Notices a design whose results are right, but come on another cycle than `--latency` says.

use std::path::Path;

use sr_check::compare::Options;
use sr_eda::{Ending, Simulator, Testbench};
use sr_spec::Unit;
use sr_vectors::Reader;

use super::simulation::Simulation;
use crate::{
    cli::flags::Vectors,
    suite::{Generator, Request, Suite},
};

/// How much of the log is looked at, and how far the latency may be off.
const SAMPLE: usize = 4000;
const MOST_EXTRA_CYCLES: usize = 64;

/// The one latency under which the first results in `log` would be right, if it is not `given`.
pub fn better(
    model: &impl Unit,
    options: Options,
    log: &Path,
    given: u32,
) -> anyhow::Result<Option<usize>> {
    let (mut batches, mut got) = (Reader::open(Some(log))?.results(model.signature()), Vec::new());
    while got.len() < SAMPLE
        && let Some(logged) = batches.next_batch()?
    {
        got.extend(logged.entries().take(SAMPLE - got.len()));
    }
    let wanted: Vec<_> = got.iter().map(|entry| model.complete(&entry.row)).collect();

    let (given, options) = (given as usize, options.no_flags(true));
    let fits = |&latency: &usize| {
        let inputs = wanted.iter().skip(given.saturating_sub(latency));
        let mut pairs = inputs.zip(got.iter().skip(latency.saturating_sub(given)));
        pairs.len() > MOST_EXTRA_CYCLES
            && pairs.all(|(want, got)| {
                got.unknown.is_empty() && options.difference(want, &got.row, &[]).is_none()
            })
    };
    let fitting: Vec<_> = (0..=given + MOST_EXTRA_CYCLES).filter(fits).collect();
    Ok(if let [only] = fitting[..] { (only != given).then_some(only) } else { None })
}

/// As [`better`], for an inner word. Its vectors go in one at a time, so the log shows no shift,
/// and each latency near the `given` one is tried on a few.
pub fn by_trial(
    simulation: &Simulation,
    simulator: Simulator,
    given: u32,
) -> anyhow::Result<Option<usize>> {
    let Simulation { spec, design, options, .. } = *simulation;
    let folder = tempfile::tempdir()?;
    let vectors = Generator::new(spec, Request::new(Suite::Random).count(40))?;
    let count = Vectors::Suite(Box::new(vectors)).write(spec, options, folder.path())?;
    for latency in (given.saturating_sub(4)..=given + 8).filter(|&it| it != given) {
        let testbench = Testbench::fitted(spec, &design.with_latency(latency), options, simulator)?;
        if testbench.simulate(simulator, folder.path(), count, |_| ())?.ending == Ending::Passed {
            return Ok(Some(latency as usize));
        }
    }
    Ok(None)
}
