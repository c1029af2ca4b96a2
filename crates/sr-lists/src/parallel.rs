//! Work on each item of a list, on rayon's threads. The results are in the list's order.
//!
//! ```
//! let mut squares = sr_lists::parallel::times(1000, |n| n * n);
//! sr_lists::parallel::retain(&mut squares, |square| square % 250_000 == 0);
//! assert_eq!(sr_lists::parallel::map(&squares, |square| square + 1), [1, 250_001]);
//! ```

use std::sync::Mutex;

use rayon::prelude::*;

/// The result of `task` for each index below `count`.
pub fn times<U: Send>(count: usize, task: impl Fn(usize) -> U + Sync) -> Vec<U> {
    let slots = empty_slots(count);
    for_each_index(count, &|index| *slots[index].lock().unwrap() = Some(task(index)));
    contents(slots)
}

/// The result of `task` for each item.
pub fn map<'a, T: Sync, U: Send>(items: &'a [T], task: impl Fn(&'a T) -> U + Sync) -> Vec<U> {
    times(items.len(), |index| task(&items[index]))
}

/// Keeps the items that pass `test`.
pub fn retain<T: Sync>(items: &mut Vec<T>, test: impl Fn(&T) -> bool + Sync) {
    let mut passed = map(items, test).into_iter();
    items.retain(|_| passed.next() == Some(true));
}

fn for_each_index(count: usize, task: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(task);
}

fn empty_slots<U>(count: usize) -> Vec<Mutex<Option<U>>> {
    let mut slots = Vec::with_capacity(count);
    for _ in 0..count {
        slots.push(Mutex::new(None));
    }
    slots
}

fn contents<U>(slots: Vec<Mutex<Option<U>>>) -> Vec<U> {
    let mut results = Vec::with_capacity(slots.len());
    for slot in slots {
        results.push(slot.into_inner().unwrap().expect("every task has run"));
    }
    results
}
