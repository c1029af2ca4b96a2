//! The values that are worth trying as constants.

/// How many of the commonest wrong results, and sets of flags, are tried as constants.
const CONSTANTS: usize = 6;

/// The few `values` that occur most often.
pub(crate) fn commonest(values: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut values: Vec<u32> = values.collect();
    values.sort_unstable();
    let mut runs: Vec<&[u32]> = values.chunk_by(|a, b| a == b).collect();
    runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
    runs.iter().take(CONSTANTS).map(|run| run[0]).collect()
}
