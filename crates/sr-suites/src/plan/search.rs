//! Bisection.

/// The least number from `low` to `high` that passes `test`, as all above it do; or else `high`.
pub(crate) fn least(mut low: u64, mut high: u64, test: impl Fn(u64) -> bool) -> u64 {
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if test(middle) { (low, middle) } else { (middle + 1, high) };
    }
    high
}
