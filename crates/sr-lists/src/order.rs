//! A stable sort.

use std::cmp::Ordering;

/// Sorts a slice. Equal items keep their order.
///
/// ```
/// use sr_lists::Order;
///
/// let numbers: Vec<u32> = (0..1000).map(|n| n * 7919 % 1009).collect();
/// let (mut ordered, mut sorted) = (numbers.clone(), numbers);
/// ordered.order_by_key(|n| n % 10);
/// sorted.sort_by_key(|n| n % 10);
/// assert_eq!(ordered, sorted);
/// ordered.order_by(|a, b| b.cmp(a));
/// assert!(ordered.is_sorted_by(|a, b| a > b));
/// ```
pub trait Order<T> {
    /// As `sort_by`.
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// As `sort_by_cached_key`: each key is computed once.
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let swaps = sorting_swaps(self.len(), &|a, b| compare(&self[a], &self[b]));
        apply(self, &swaps);
    }

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let mut keys = Vec::with_capacity(self.len());
        for item in &*self {
            keys.push(key(item));
        }
        apply(self, &sorting_swaps(keys.len(), &|a, b| keys[a].cmp(&keys[b])));
    }
}

fn apply<T>(items: &mut [T], swaps: &[usize]) {
    for (place, &other) in swaps.iter().enumerate() {
        items.swap(place, other);
    }
}

/// For each place in turn, the place to swap it with.
fn sorting_swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for place in 0..count {
        // An item that stood at an earlier place has gone where that place's swap sent it.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}
