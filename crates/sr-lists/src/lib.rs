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
