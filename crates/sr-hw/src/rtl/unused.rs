//! Lists the bits that no logic reads.

use std::ops::Range;

use crate::readings::expression::part;

/// The range that a run of rising neighbours covers.
pub(super) fn span(run: &[u32]) -> Range<u32> {
    run[0]..run[0] + run.len() as u32
}

pub(super) fn unread_parts(name: &str, width: u32, is_read: impl Fn(u32) -> bool) -> Vec<String> {
    let unread: Vec<u32> = (0..width).filter(|&bit| !is_read(bit)).collect();
    unread.chunk_by(|low, high| low + 1 == *high).map(|run| part(name, width, &span(run))).collect()
}

/// Linters know a wire named `unused` as the place for bits that are dropped on purpose.
pub(super) fn unused(parts: impl Iterator<Item = String>) -> Option<String> {
    let parts: Vec<_> = parts.collect();
    (!parts.is_empty()).then(|| {
        format!("\n  wire unused = &{{1'b0, {}}};  // dropped on purpose", parts.join(", "))
    })
}
