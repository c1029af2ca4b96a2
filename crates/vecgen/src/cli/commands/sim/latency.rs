//! Notices a design whose results are right, but come on another cycle than `--latency` says.

use std::path::Path;

use sr_check::compare::Options;
use sr_spec::Unit;
use sr_vectors::Reader;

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
