//! Operations on lists, for the other crates of this project. None of it is a released interface.
//!
//! The standard library's sorts and rayon's iterators are compiled anew wherever they are called,
//! and each copy takes about a tenth of a second to optimise. The functions here call one copy,
//! which works on indices. That costs an indirect call for each step, so a loop over millions of
//! small items should call the library itself.

mod order;
pub mod parallel;

use std::hash::Hash;

pub use order::Order;
use rustc_hash::FxHashSet;

/// The least number from `low` to `high` that passes `test`, as all above it do; or else `high`.
///
/// ```
/// assert_eq!(sr_lists::least(0, 100, |n| n * n >= 50), 8);
/// assert_eq!(sr_lists::least(0, 7, |n| n * n >= 50), 7);
/// ```
pub fn least(mut low: u64, mut high: u64, test: impl Fn(u64) -> bool) -> u64 {
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if test(middle) { (low, middle) } else { (middle + 1, high) };
    }
    high
}

/// The first of `items` with each key, in order.
///
/// ```
/// assert!(sr_lists::distinct([3, 1, -3, 2], |n: &i32| n.abs()).eq([3, 1, 2]));
/// ```
pub fn distinct<T, K: Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> impl Iterator<Item = T> {
    let mut seen = FxHashSet::default();
    items.into_iter().filter(move |item| seen.insert(key(item)))
}
