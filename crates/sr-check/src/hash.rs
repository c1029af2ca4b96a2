//! The hash of a vector, which is the same on every machine.

/// `hash` with one more cell stirred in. This is SplitMix64's finaliser, so every bit of the cell
/// moves every bit of the result.
#[inline(always)]
pub(crate) fn mix(hash: u64, cell: u32) -> u64 {
    let hash = (hash ^ u64::from(cell)).wrapping_add(0x9e37_79b9_7f4a_7c15);
    let hash = (hash ^ hash >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let hash = (hash ^ hash >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    hash ^ hash >> 31
}
