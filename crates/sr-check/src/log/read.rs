//! Reads a log whose widths, and even columns, are not known in advance.

use std::collections::HashSet;

use sr_spec::{Flags, Format, Word};
use sr_vectors::{Layout, Record, Records};

use super::{Capture, Error};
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
        let mut log = Self::new(options).filled(records, target, true)?;
        log.r_digits = if log.has_r { records.r_digits() } else { 0 };
        Ok(log)
    }

    /// As [`read`](Self::read), but leaves out any `r`, as statistics do.
    pub fn read_without_r(
        records: &mut Records,
        target: Format,
        options: Options,
    ) -> Result<Self, Error> {
        Self::new(options).filled(records, target, false)
    }

    fn filled(
        mut self,
        records: &mut Records,
        target: Format,
        keep_r: bool,
    ) -> Result<Self, Error> {
        let sample: Vec<Record> = records.by_ref().take(SAMPLE).collect::<Result<_, _>>()?;
        let is_shifted = is_x_y_flags(&sample, target, records.r_digits());
        let first = *sample.first().ok_or(Error::Empty)?;
        for record in sample.into_iter().map(Ok).chain(records) {
            let mut record = record?;
            // A line that has lost a column would otherwise be read as other fields.
            if columns(&record) != columns(&first) {
                return Err(Error::Ragged { line: record.line, first: first.line });
            }
            if is_shifted {
                shift(&mut record)?;
            }
            record.r = record.r.filter(|_| keep_r);
            self.push(&record)?;
        }
        Ok(self)
    }
}

fn columns(record: &Record) -> (bool, bool) {
    (record.r.is_some(), record.flags.is_some())
}

/// Whether what was read as `x r y` is `x y flags`: the third column holds only sets of flags that
/// can occur, and the second is no wider than a result and takes at most two values a lane for each
/// input.
fn is_x_y_flags(sample: &[Record], target: Format, second_digits: u32) -> bool {
    let x_bits = sample.iter().map(|record| record.x.bit_len()).max().unwrap_or(0);
    let lanes = x_bits.div_ceil(Format::BINARY32.width()).max(1);
    let lane_bits = target.width().next_multiple_of(if lanes == 1 { 4 } else { 8 });
    let are_flags = |record: &Record| {
        let is_possible = |flags| matches!(flags, 0x00 | 0x01 | 0x03 | 0x05 | 0x10);
        let is_union = |flags| lanes > 1 && matches!(flags, 0x07 | 0x11 | 0x13 | 0x15 | 0x17);
        let flags = record.y.low_u32();
        columns(record) == (true, false) && (is_possible(flags) || is_union(flags))
    };
    let inputs: HashSet<_> = sample.iter().map(|record| record.x).collect();
    let pairs: HashSet<_> = sample.iter().map(|record| (record.x, record.r)).collect();
    sample.iter().all(are_flags)
        && 4 * second_digits <= lanes * lane_bits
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
