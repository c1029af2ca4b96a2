//! Bisection, and the search for repeats.

use std::hash::Hash;

use rustc_hash::FxHashSet;

/// The least number from `low` to `high` that passes `test`, as all above it do; or else `high`.
pub(crate) fn least(mut low: u64, mut high: u64, test: impl Fn(u64) -> bool) -> u64 {
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if test(middle) { (low, middle) } else { (middle + 1, high) };
    }
    high
}

/// The first of `items` with each key, in order.
pub(crate) fn distinct<T, K: Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> impl Iterator<Item = T> {
    let mut seen = FxHashSet::default();
    items.into_iter().filter(move |item| seen.insert(key(item)))
}
