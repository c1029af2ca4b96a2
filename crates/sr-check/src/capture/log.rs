//! The vectors of a log, and their replay under any signature.

use std::ops::Range;

use sr_spec::{Batch, Field, Flags, Role, Signature, Spec, Word};
use sr_vectors::Entry;

use super::{
    calls::Calls,
    error::Error,
    spool::{Spool, bit_len},
};
use crate::scope::{Assumptions, Comparison, Domain, Options, Scope};

/// Before its fields, a spooled vector has the two halves of its line number, and its marks.
const LEADING_COLUMNS: usize = 3;

bitflags::bitflags! {
    /// What the fields of a vector cannot say.
    #[derive(Debug, Clone, Copy)]
    pub(super) struct Marks: u32 {
        /// A result or a scale has X or Z digits.
        const UNKNOWN_RESULT = 1;
        const UNKNOWN_FLAGS = 2;
        const NO_FLAGS = 4;
    }
}

/// Above its marks, a cell counts the vectors just before this one that assumptions have left out.
const SKIPPED_SHIFT: u32 = 3;

/// The lines of a black box's log, in order.
#[derive(Debug, Clone, Default)]
pub struct Capture {
    pub(crate) options: Options,
    /// What the spool holds after its leading columns.
    pub(super) columns: Vec<Column>,
    /// For each of those, the width of its greatest cell.
    widths: Vec<u32>,
    spool: Spool,
    len: u64,
    pub(super) first_line: u64,
    /// Whether any flags are to be compared.
    pub(crate) has_flags: bool,
    /// The hex digits of `r` as the file shows them; 0 if it does not.
    pub(super) r_digits: u32,
    /// What a verdict on it will rest on, as far as the caller knows.
    #[doc(hidden)]
    pub scope: Scope,
    pub(crate) calls: Calls,
}

/// A column of a batch, by the bits that it holds. The fields of one role count as side by side,
/// the first lowest, so any two signatures can be laid over each other.
#[derive(Debug, Clone)]
pub(super) struct Column {
    pub index: usize,
    pub role: Role,
    bits: Range<u32>,
}

impl Column {
    pub fn all(signature: &Signature) -> Vec<Self> {
        let mut columns: Vec<Self> = Vec::new();
        for field in signature.fields() {
            let role = field.role();
            let low =
                columns.iter().rfind(|last| last.role == role).map_or(0, |last| last.bits.end);
            for (index, bits) in field.column_bits() {
                columns.push(Self { index, role, bits: low + bits.start..low + bits.end });
            }
        }
        columns
    }
}

/// `x r y flags`, with room for any converter's fields, or for an operation's operands in `x`.
pub(crate) fn open_signature() -> Signature {
    let open = |name, role| Field::new(name, role, Word::BITS);
    let flags = Field::new("flags", Role::Flags, Flags::WIDTH);
    let fields =
        [open("x", Role::Operand), open("r", Role::Random), open("y", Role::Result), flags];
    Signature::new(fields).expect("the fields are valid")
}

impl Capture {
    /// An empty log, whose results are to be compared under `options`.
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// How many lines there are.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Whether the lines have an `r`.
    pub fn has_r(&self) -> bool {
        self.columns.iter().any(|column| column.role == Role::Random)
    }

    /// The vectors that meet `assumptions`, which have been read for `spec`.
    pub fn assuming(&self, spec: &Spec, assumptions: &Assumptions) -> Result<Self, Error> {
        if assumptions.is_empty() {
            return Ok(self.clone());
        }
        self.check_widths(spec)?;
        let mut kept = Self { spool: Spool::default(), len: 0, ..self.clone() };
        kept.columns.iter_mut().enumerate().for_each(|(index, column)| column.index = index);
        let mut skipped = 0u32;
        for (columns, vectors) in self.spool.read().zip(self.replay(&spec.signature())) {
            let (admitted, mut lines) = (assumptions.admitted(&vectors.batch), Vec::new());
            for (row, &is_admitted) in admitted.iter().enumerate() {
                skipped =
                    skipped.saturating_add(vectors.skipped_before(row) + u32::from(!is_admitted));
                if is_admitted {
                    let count = std::mem::take(&mut skipped).min(u32::MAX >> SKIPPED_SHIFT)
                        << SKIPPED_SHIFT;
                    lines.push((
                        vectors.line(row),
                        Marks::from_bits_retain(vectors.marks(row).bits() | count),
                    ));
                }
            }
            let keep = |cells: &Vec<u32>| {
                cells
                    .iter()
                    .zip(&admitted)
                    .filter(|(_, is_kept)| **is_kept)
                    .map(|(&cell, _)| cell)
                    .collect()
            };
            let columns: Vec<Vec<u32>> = columns[LEADING_COLUMNS..].iter().map(keep).collect();
            kept.add(lines.into_iter(), |column| &columns[column])?;
        }
        let Domain { assumptions: clauses, left_out, .. } = &mut kept.scope.domain;
        (*clauses, *left_out) = (assumptions.clauses(), *left_out + self.len - kept.len);
        if kept.is_empty() { Err(Error::NoneAdmitted(assumptions.to_string())) } else { Ok(kept) }
    }

    /// The scope of a verdict on it.
    pub(crate) fn full_scope(&self) -> Scope {
        let mut scope = self.scope.clone();
        if scope.comparison == Comparison::default() {
            let why_no_flags = (!self.has_flags).then_some("the log has none");
            scope.comparison = Comparison::new(self.options, why_no_flags);
        }
        scope
    }

    /// Adds a vector for each of `lines`. `cells` gives their values in a column of the batch that
    /// [`columns`](Self::columns) describes.
    pub(super) fn add<'a>(
        &mut self,
        lines: impl Iterator<Item = (u64, Marks)>,
        cells: impl Fn(usize) -> &'a [u32],
    ) -> Result<(), Error> {
        self.widths.resize(self.columns.len(), 0);
        self.spool.pending.resize(LEADING_COLUMNS + self.columns.len(), Vec::new());
        let (leading, fields) = self.spool.pending.split_at_mut(LEADING_COLUMNS);
        let compares_flags = !self.options.compared_flags().is_empty();
        for (line, mut marks) in lines {
            marks.set(Marks::NO_FLAGS, marks.contains(Marks::NO_FLAGS) || !compares_flags);
            leading[0].push(line as u32);
            leading[1].push((line >> u32::BITS) as u32);
            leading[2].push(marks.bits());
            self.has_flags |= !marks.contains(Marks::NO_FLAGS);
            self.len += 1;
        }
        for ((column, pending), width) in self.columns.iter().zip(fields).zip(&mut self.widths) {
            pending.extend_from_slice(cells(column.index));
            *width = bit_len(cells(column.index)).max(*width);
        }
        self.spool.write_if_full().map_err(|error| Error::Spool(error.to_string()))
    }

    /// The vectors, with their bits laid over the fields of `signature`. Bits that do not fit are
    /// dropped, so call [`check_widths`](Self::check_widths) first.
    pub(crate) fn replay(&self, signature: &Signature) -> impl Iterator<Item = Replayed> + use<'_> {
        let (signature, targets) = (signature.clone(), Column::all(signature));
        self.spool.read().map(move |mut leading| {
            let fields = leading.split_off(LEADING_COLUMNS);
            let mut batch = Batch::new(&signature, leading[0].len());
            for (source, cells) in self.columns.iter().zip(&fields) {
                for target in targets.iter().filter(|target| target.role == source.role) {
                    copy_shared_bits(source, cells, target, &mut batch.columns_mut()[target.index]);
                }
            }
            Replayed { batch, leading, ignored_flags: !self.options.compared_flags() }
        })
    }

    /// The width of the greatest value that the fields of `role` have together.
    pub(crate) fn widest(&self, role: Role) -> u32 {
        let used = self.columns.iter().zip(&self.widths);
        let used = used.filter(|&(column, &width)| column.role == role && width > 0);
        used.map(|(column, width)| column.bits.start + width).max().unwrap_or(0)
    }

    /// The operand's width: that of the widest `r`, unless whole digits above it are always zero.
    pub(crate) fn operand_bits(&self) -> u32 {
        let widest = self.widest(Role::Random).max(u32::from(self.has_r()));
        if widest.div_ceil(4) < self.r_digits { Word::BITS.min(4 * self.r_digits) } else { widest }
    }

    /// Fails if there is no line, or one is too wide for the operands or the result of `spec`.
    pub(crate) fn check_widths(&self, spec: &Spec) -> Result<(), Error> {
        let (signature, open) = (spec.signature(), open_signature());
        for (index, field, role) in [(0, "x", Role::Operand), (2, "y", Role::Result)] {
            let fields = signature.fields().iter().filter(|field| field.role() == role);
            let bits = fields.map(Field::bits).sum();
            if self.widest(role) <= bits {
                continue;
            }
            for vectors in self.replay(&open) {
                for row in 0..vectors.batch.len() {
                    let (line, value) = (vectors.line(row), vectors.batch.lane(row, index, 0));
                    if value.bit_len() > bits {
                        return Err(Error::TooWide { line, field, value, bits });
                    }
                }
            }
        }
        if self.is_empty() { Err(Error::Empty) } else { Ok(()) }
    }
}

fn copy_shared_bits(source: &Column, from: &[u32], target: &Column, to: &mut [u32]) {
    let shared = source.bits.start.max(target.bits.start)..source.bits.end.min(target.bits.end);
    if !shared.is_empty() {
        let mask = u32::MAX >> (u32::BITS - (shared.end - shared.start));
        let (down, up) = (shared.start - source.bits.start, shared.start - target.bits.start);
        for (cell, part) in to.iter_mut().zip(from) {
            *cell |= (part >> down & mask) << up;
        }
    }
}

/// Some successive vectors of a [`Capture`]. A `row` is the index of one of them.
pub(crate) struct Replayed {
    /// A field that the log lacks is zero, and so is each X or Z digit.
    pub batch: Batch,
    leading: Vec<Vec<u32>>,
    ignored_flags: Flags,
}

impl Replayed {
    pub fn line(&self, row: usize) -> u64 {
        u64::from(self.leading[1][row]) << u32::BITS | u64::from(self.leading[0][row])
    }

    fn marks(&self, row: usize) -> Marks {
        Marks::from_bits_truncate(self.leading[2][row])
    }

    /// How many vectors of the log stood just before this one, and were left out.
    pub fn skipped_before(&self, row: usize) -> u32 {
        self.leading[2][row] >> SKIPPED_SHIFT
    }

    /// The flags that are compared; `None` if the log has none, or none is compared.
    pub fn flags(&self, row: usize) -> Option<Flags> {
        let cell = self.batch.columns().last()?[row];
        let flags = Flags::from_bits_retain(cell as u8) - self.ignored_flags;
        (!self.marks(row).contains(Marks::NO_FLAGS)).then_some(flags)
    }

    /// Whether a compared field has X or Z digits, which no spec gives.
    pub fn is_unknown(&self, row: usize) -> bool {
        let marks = self.marks(row);
        marks.contains(Marks::UNKNOWN_RESULT)
            || (marks.contains(Marks::UNKNOWN_FLAGS) && !marks.contains(Marks::NO_FLAGS))
    }

    /// One vector, as a comparer takes it.
    pub fn entry(&self, row: usize) -> Entry {
        let mut entry = Entry::new(self.line(row), self.batch.row(row));
        let field = |role| self.batch.signature().with_role(role);
        entry.absent.extend(field(Role::Flags).filter(|_| self.flags(row).is_none()));
        entry.unknown.extend(field(Role::Result).filter(|_| self.is_unknown(row)));
        entry
    }
}
