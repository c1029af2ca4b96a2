//! Conversion of whole slices.

mod code;
mod instruction_set;
pub(crate) mod kernel;
mod seeded;
#[cfg(test)]
mod tests;

pub use code::Code;
pub use instruction_set::InstructionSet;
use sr_spec::{WidthError, Word};

use self::{code::Codes, kernel::Job};
use crate::Converter;

/// Slices that cannot be converted. The outputs then hold nothing of use.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BatchError {
    /// The spec has several lanes.
    #[error(
        "a slice holds one lane an element, and this spec has several; convert each instruction alone"
    )]
    Packed,
    /// A field is wider than the elements of its slice.
    #[error("{field} has {bits} bits, more than an element of its slice")]
    #[non_exhaustive]
    Narrow {
        /// `r` or `y`.
        field: &'static str,
        /// The field's width.
        bits: u32,
    },
    /// A slice has the wrong length.
    #[error("{field} has {found} elements and needs {expected}")]
    #[non_exhaustive]
    Length {
        /// `r`, `y` or `flags`.
        field: &'static str,
        /// Its length.
        found: usize,
        /// The length of `x`; or 0, for `r` under a deterministic rule.
        expected: usize,
    },
    /// An element is wider than its field.
    #[error("element {index}: {cause}")]
    #[non_exhaustive]
    Element {
        /// The first such element.
        index: usize,
        /// What is wrong with it.
        cause: WidthError,
    },
}

impl Converter {
    /// This converter, running slices on `instruction_set` instead of the best one.
    #[must_use]
    pub fn with_instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self { instruction_set, ..self }
    }

    /// Whether [`convert_slice`](Self::convert_slice) serves this spec: it has one lane, and `r`
    /// has at most 32 bits.
    pub fn takes_slices(&self) -> bool {
        self.spec.lane_count() == 1 && self.spec.r_bits() <= u32::BITS
    }

    /// Converts each `x[i]` with `r[i]` into `y[i]` and, if asked, `flags[i]`.
    ///
    /// Under a deterministic rule, `r` is empty. The work is vectorised if every bus of the datapath
    /// fits 32 bits, as it does for binary32 to fp16 up to r = 20, and to e4m3 up to r = 27.
    pub fn convert_slice<Y: Code>(
        &self,
        x: &[u32],
        r: &[u32],
        y: &mut [Y],
        flags: Option<&mut [u8]>,
    ) -> Result<(), BatchError> {
        self.check_outputs(x, y, flags.as_deref())?;
        if !self.takes_slices() {
            return Err(BatchError::Narrow { field: "r", bits: self.spec.r_bits() });
        }
        check_length("r", r.len(), if self.spec.r_bits() > 0 { x.len() } else { 0 })?;
        self.convert_codes(x, r, Y::codes(y), flags)
    }

    fn check_outputs<Y>(&self, x: &[u32], y: &[Y], flags: Option<&[u8]>) -> Result<(), BatchError> {
        if self.spec.lane_count() > 1 {
            return Err(BatchError::Packed);
        }
        if self.spec.target().width() as usize > 8 * size_of::<Y>() {
            return Err(BatchError::Narrow { field: "y", bits: self.spec.target().width() });
        }
        check_length("y", y.len(), x.len())?;
        check_length("flags", flags.map_or(x.len(), <[u8]>::len), x.len())
    }

    fn convert_codes(
        &self,
        x: &[u32],
        r: &[u32],
        mut y: Codes<'_>,
        mut flags: Option<&mut [u8]>,
    ) -> Result<(), BatchError> {
        let mut done = 0;
        if let Some(word_low) = self.word_low.filter(|_| self.widest <= u32::BITS) {
            // A deterministic rule reads no bit of `r`, so any slice of the right length will do.
            let words = if r.is_empty() { x } else { r };
            let (y, flags) = (y.reborrow(), flags.as_deref_mut());
            let mut job = Job { plan: &self.plan, word_low, x, r: words, y, flags, seen: [0; 2] };
            done = self.instruction_set.run(&mut job);
            let seen_r = if r.is_empty() { 0 } else { job.seen[1] };
            if self.spec.check_inputs(job.seen[0].into(), seen_r.into()).is_err() {
                // Start again one by one, to find the element at fault.
                done = 0;
            }
        }
        let word = |index| r.get(index).copied().unwrap_or(0u32).into();
        self.convert_each(done, x, word, y, flags)
    }

    /// Converts the elements from `first` on, one at a time.
    fn convert_each(
        &self,
        first: usize,
        x: &[u32],
        mut word: impl FnMut(usize) -> Word,
        mut y: Codes<'_>,
        mut flags: Option<&mut [u8]>,
    ) -> Result<(), BatchError> {
        for (index, &x) in x.iter().enumerate().skip(first) {
            let outcome = self
                .convert(x, word(index))
                .map_err(|cause| BatchError::Element { index, cause })?;
            y.write(index, &[outcome.y.low_u32()]);
            if let Some(flags) = &mut flags {
                flags[index] = outcome.flags.bits();
            }
        }
        Ok(())
    }
}

fn check_length(field: &'static str, found: usize, expected: usize) -> Result<(), BatchError> {
    if found == expected { Ok(()) } else { Err(BatchError::Length { field, found, expected }) }
}
