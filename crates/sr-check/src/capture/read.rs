//! Reads a log whose widths, and even columns, are not known in advance.

use std::collections::HashSet;

use sr_spec::{Field, Flags, Format, Role, Signature, Spec, Word};
use sr_vectors::{Batches, Layout, Reader, Record, Records};

use super::{
    error::Error,
    lines::Capture,
    source::{Entries, Source},
};
use crate::compare::Options;

/// How many lines decide what three columns are.
const SAMPLE: usize = 4096;

impl Capture {
    /// The layout that [`read`](Self::read) expects: `x [r] y [flags]`, of any width.
    pub fn layout() -> Layout {
        Layout::new(Word::BITS, Word::BITS, Word::BITS).with_optional_r()
    }

    /// Reads every line. Three columns are `x r y`, unless they look like `x y flags` for `target`.
    pub fn read(records: &mut Records, target: Format, options: Options) -> Result<Self, Error> {
        Self::new(options).filled(records, target, true)
    }

    /// As [`read`](Self::read), but leaves out any `r`, as statistics do.
    pub fn read_without_r(
        records: &mut Records,
        target: Format,
        options: Options,
    ) -> Result<Self, Error> {
        Self::new(options).filled(records, target, false)
    }

    /// The vectors that [`read_batches`](Self::read_batches) expects: those of a converter if
    /// `operation` is `None`, and else those of its operands. `r` and `y` may have any width.
    pub fn batches(reader: Reader, operation: Option<&Spec>) -> Batches {
        let open = |name, role| Field::new(name, role, Word::BITS);
        let mut fields = match operation.filter(|spec| !spec.is_conversion()) {
            Some(spec) => spec.signature().inputs()[..spec.operands().len()].to_vec(),
            None => vec![open("x", Role::Operand)],
        };
        fields.extend([open("r", Role::Random), open("y", Role::Result)]);
        fields.push(Field::new("flags", Role::Flags, Flags::WIDTH));
        reader.results_of_black_box(&Signature::new(fields).expect("the fields are sound"))
    }

    /// As [`read`](Self::read), for any unit's [`batches`](Self::batches). Statistics need no `r`.
    pub fn read_batches(
        batches: &mut Batches,
        target: Format,
        options: Options,
        keeps_r: bool,
    ) -> Result<Self, Error> {
        let mut source = Entries::new(batches);
        Self::new(options).filled(&mut source, target, keeps_r)
    }

    fn filled(
        mut self,
        source: &mut impl Source,
        target: Format,
        keeps_r: bool,
    ) -> Result<Self, Error> {
        let sample: Vec<Record> = source.by_ref().take(SAMPLE).collect::<Result<_, _>>()?;
        let is_shifted = is_x_y_flags(&sample, target, source);
        let first = *sample.first().ok_or(Error::Empty)?;
        for record in sample.into_iter().map(Ok).chain(&mut *source) {
            let mut record = record?;
            // A line that has lost a column would otherwise be read as other fields.
            if columns(&record) != columns(&first) {
                return Err(Error::Ragged { line: record.line, first: first.line });
            }
            if is_shifted {
                shift(&mut record)?;
            }
            record.r = record.r.filter(|_| keeps_r);
            self.push(&record)?;
        }
        self.r_digits = if self.has_r { source.r_digits() } else { 0 };
        Ok(self)
    }
}

fn columns(record: &Record) -> (bool, bool) {
    (record.r.is_some(), record.flags.is_some())
}

/// Whether what was read as `x r y` is `x y flags`: the third column holds only sets of flags that
/// can occur, and the second is no wider than a result and takes at most two values a lane for each
/// input.
fn is_x_y_flags(sample: &[Record], target: Format, source: &impl Source) -> bool {
    let x_bits = sample.iter().map(|record| record.x.bit_len()).max().unwrap_or(0);
    let lanes =
        if source.may_be_packed() { x_bits.div_ceil(Format::BINARY32.width()).max(1) } else { 1 };
    let lane_bits = target.width().next_multiple_of(if lanes == 1 { 4 } else { 8 });
    let are_flags = |record: &Record| {
        // A design with no inexact flag raises underflow and overflow alone.
        let is_possible = |flags| matches!(flags, 0x00..=0x05 | 0x10);
        let is_union = |flags| lanes > 1 && matches!(flags, 0x07 | 0x11 | 0x13 | 0x15 | 0x17);
        let flags = record.y.low_u32();
        columns(record) == (true, false) && (is_possible(flags) || is_union(flags))
    };
    let inputs: HashSet<_> = sample.iter().map(|record| record.x).collect();
    let pairs: HashSet<_> = sample.iter().map(|record| (record.x, record.r)).collect();
    sample.iter().all(are_flags)
        && 4 * source.r_digits() <= lanes * lane_bits
        && pairs.len() <= inputs.len() << lanes
}

/// Turns `x r y` into `x y flags`.
fn shift(record: &mut Record) -> Result<(), Error> {
    let (line, value) = (record.line, record.y);
    if value.bit_len() > Flags::WIDTH {
        return Err(Error::TooWide { line, field: "flags", value, bits: Flags::WIDTH });
    }
    record.flags = Some(Flags::from_bits_retain(value.low_u32() as u8));
    record.flags_unknown = std::mem::take(&mut record.y_unknown);
    record.y = record.r.take().unwrap_or_default();
    Ok(())
}
