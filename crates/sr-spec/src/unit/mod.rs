//! What every unit has in common: a [`Signature`] of fields, and a [`Batch`] of vectors to fill.

mod batch;
mod column;
mod field;
mod row;
mod signature;
pub mod transpose;

pub use batch::Batch;
pub use column::Column;
pub use field::{Field, Role};
pub use row::Row;
pub use signature::Signature;

/// A model that computes a vector's outputs from its inputs: a converter, an adder, a quantiser.
///
/// ```
/// use sr_spec::{Batch, Field, Role, Row, Signature, Unit};
///
/// struct Parity(Signature);
///
/// impl Unit for Parity {
///     fn signature(&self) -> &Signature {
///         &self.0
///     }
///
///     fn fill(&self, batch: &mut Batch) {
///         let (inputs, outputs) = batch.split();
///         for (y, x) in outputs[0].iter_mut().zip(inputs[0].iter()) {
///             *y = x.count_ones() % 2;
///         }
///     }
/// }
///
/// let fields = [Field::new("x", Role::Operand, 32), Field::new("y", Role::Result, 1)];
/// let unit = Parity(Signature::new(fields)?);
/// let mut row = Row::new(unit.signature());
/// row.set_word(0, 0b1011u32.into());
/// assert_eq!(unit.complete(&row).hex(1), "1");
/// # Ok::<(), sr_spec::Error>(())
/// ```
pub trait Unit: Send + Sync {
    /// The fields of its vectors.
    fn signature(&self) -> &Signature;

    /// Overwrites the outputs of every vector in `batch`, which has this unit's signature.
    fn fill(&self, batch: &mut Batch);

    /// As [`fill`](Self::fill), but it may leave the flags as they are, if that is quicker.
    fn fill_without_flags(&self, batch: &mut Batch) {
        self.fill(batch);
    }

    /// The inputs of `row`, with the outputs that this unit gives them.
    fn complete(&self, row: &Row) -> Row {
        let mut batch = Batch::new(self.signature(), 0);
        batch.push(row);
        self.fill(&mut batch);
        batch.row(0)
    }
}
