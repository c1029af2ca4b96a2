//! Notices a design whose results are right, but come on another cycle than `--latency` says.

use std::path::Path;

use sr_hw::Converter;
use sr_spec::{Spec, Word};
use sr_vectors::{Layout, Reader, Record};

/// How much of the log is looked at, and how far the latency may be off.
const SAMPLE: usize = 4000;
const MOST_EXTRA_CYCLES: usize = 64;

/// The one latency under which the first results in `log` would be right, if it is not `given`.
pub fn better(spec: &Spec, log: &Path, given: u32) -> anyhow::Result<Option<usize>> {
    let records = Reader::open(Some(log))?.records(Layout::results(spec)).take(SAMPLE);
    let records = records.collect::<Result<Vec<Record>, _>>()?;
    let model = Converter::new(spec);
    let wanted = records.iter().map(|it| Ok(model.convert(it.x, it.r.unwrap_or_default())?.y));
    let wanted = wanted.collect::<anyhow::Result<Vec<Word>>>()?;

    let given = given as usize;
    let fits = |&latency: &usize| {
        let inputs = wanted.iter().skip(given.saturating_sub(latency));
        let pairs = inputs.zip(records.iter().skip(latency.saturating_sub(given)));
        pairs.len() > MOST_EXTRA_CYCLES
            && pairs.into_iter().all(|(&y, got)| got.y == y && !got.y_unknown)
    };
    let fitting: Vec<_> = (0..=given + MOST_EXTRA_CYCLES).filter(fits).collect();
    Ok(if let [only] = fitting[..] { (only != given).then_some(only) } else { None })
}
