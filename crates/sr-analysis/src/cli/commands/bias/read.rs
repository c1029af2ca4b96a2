//! Streams a file's tensors past several censuses, so that a whole model need not fit in memory.

use std::path::Path;

use anyhow::Context;
use sr_spec::{Scaling, Spec};

use crate::{
    bias::{Census, Costs},
    cli::{console, flags::ScaledTensorArgs},
};

/// About how many elements are held at a time.
const PART: u64 = 1 << 20;

pub fn costs(
    mut censuses: Vec<Census>,
    spec: &Spec,
    flags: &ScaledTensorArgs,
    path: &Path,
) -> anyhow::Result<Vec<Costs>> {
    let (file, name) = (flags.open(path)?, || path.display().to_string());
    let bar = console::progress("elements", Some(file.len()));
    let tensors: Vec<_> = match spec.scaling() {
        Some(_) => file.rows().filter(|(elements, _)| !elements.is_empty()).collect(),
        None => vec![(0..file.len(), 1)],
    };
    let (mut values, mut ahead) = (flags.values(&file), flags.values(&file));
    for (elements, row_length) in tensors {
        let (count, mut amax) = (elements.end - elements.start, 0f32);
        if spec.scaling().is_some_and(Scaling::is_recipe) {
            for length in lengths(count, PART) {
                let part: Vec<_> = ahead.by_ref().take(length).collect::<Result<_, _>>()?;
                amax = amax.max(censuses[0].amax(&part));
            }
        }
        // Short rows go many at a time. A long one is cut between blocks.
        let rows = lengths(count, PART.next_multiple_of(row_length));
        let most = (2 * PART).next_multiple_of(spec.lane_count() as u64);
        for length in rows.flat_map(|length| lengths(length as u64, most)) {
            let part: Vec<_> = values.by_ref().take(length).collect::<Result<_, _>>()?;
            for census in &mut censuses {
                census.add_rows(&part, length.min(row_length as usize), amax).with_context(name)?;
            }
            bar.inc(length as u64);
        }
    }
    censuses.into_iter().map(|census| census.finish().with_context(name)).collect()
}

/// `count` in pieces of `most`; the last may be shorter.
fn lengths(count: u64, most: u64) -> impl Iterator<Item = usize> {
    (0..count).step_by(most as usize).map(move |first| most.min(count - first) as usize)
}
