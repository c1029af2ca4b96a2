//! A converter's fields `x` and `r`, in rows and batches.

use sr_spec::{Role, Row, Signature, Spec, Word};

use crate::plan::List;

pub(super) const X: usize = 0;
/// Only under a stochastic rule.
pub(super) const R: usize = 1;

pub(super) fn row(signature: &Signature, (x, r): (Word, Word)) -> Row {
    let mut row = Row::new(signature);
    row.set_word(X, x);
    if let Some(field) = signature.with_role(Role::Random) {
        row.set_word(field, r);
    }
    row
}

/// Each `x` and `r`, with its purpose.
pub(super) fn list(spec: &Spec, vectors: Vec<(Word, Word, String)>) -> List {
    let signature = spec.signature();
    let entry = |(x, r, purpose)| (row(&signature, (x, r)), purpose);
    List::new(&signature, vectors.into_iter().map(entry))
}

/// `x` and `r`.
pub(super) fn inputs(row: &Row) -> (Word, Word) {
    let r = row.signature().with_role(Role::Random).map(|field| row.word(field));
    (row.word(X), r.unwrap_or_default())
}

/// The field `x`, given each lane's input.
pub(super) fn packed(spec: &Spec, input: impl Fn(usize) -> u64) -> Word {
    let width = spec.source().width();
    (0..spec.lane_count()).rfold(Word::ZERO, |x, lane| x << width | input(lane).into())
}

/// One lane of the field `x`.
pub(super) fn lane_input(spec: &Spec, x: Word, lane: usize) -> u64 {
    x.field(lane as u32 * spec.source().width(), spec.source().width()).low_u64()
}
