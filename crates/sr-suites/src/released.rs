//! The first release's interfaces, which know the fields `x r y flags` by name, as views of rows.

use std::ops::Range;

use sr_spec::{Batch, Role, Row, WidthError, Word};
use sr_vectors::Vector;

use crate::{
    coverage::Coverage,
    suite::{Error, Generator},
};

impl Generator {
    /// A converter's vectors, in order. For any other unit, use [`rows`](Self::rows).
    pub fn vectors(&self) -> impl Iterator<Item = Result<Vector, Error>> + '_ {
        self.vectors_in(0..self.len())
    }

    /// Those whose index is in `range`, without the cost of those before them.
    pub fn vectors_in(
        &self,
        range: Range<u64>,
    ) -> impl Iterator<Item = Result<Vector, Error>> + '_ {
        let fits = self.signature().fields().iter().all(|field| {
            ["x", "r", "y", "flags"].contains(&field.name()) && field.bits() <= Word::BITS
        });
        let refusal = "this unit's vectors are not `x r y flags`, so ask for its rows";
        let rows = self.rows_in(if fits { range } else { 0..0 });
        let vectors = rows.map(|row| Ok(Vector::of_row(&row?)));
        vectors.chain((!fits).then(|| Err(Error::Unsuited(refusal.into()))))
    }
}

impl Coverage {
    /// Counts one vector. If the unit has several operands, `x` holds them all, the first lowest.
    pub fn record(&mut self, x: impl Into<Word>, r: impl Into<Word>) -> Result<(), WidthError> {
        self.record_all(&[(x.into(), r.into())])
    }

    /// Counts many pairs of `x` and `r` on all cores, or none of them if one is too wide.
    pub fn record_all(&mut self, vectors: &[(Word, Word)]) -> Result<(), WidthError> {
        let mut batch = Batch::new(self.signature(), 0);
        for &(x, r) in vectors {
            let (mut row, mut x_bits, mut r_bits) = (Row::new(self.signature()), 0, 0);
            for (index, field) in self.signature().inputs().iter().enumerate() {
                let (word, used) =
                    if field.role() == Role::Random { (r, &mut r_bits) } else { (x, &mut x_bits) };
                row.set_word(index, word >> *used);
                *used += field.bits();
            }
            WidthError::check("x", x, x_bits)?;
            WidthError::check("r", r, r_bits)?;
            batch.push(&row);
        }
        self.record_batch(&batch);
        Ok(())
    }
}
