//! What counts as the same result.

use sr_spec::{Batch, Class, Field, Flags, Format, Role, Row, Signature, Word};

/// What a comparison may overlook. The default overlooks nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Options {
    pub(crate) any_nan: bool,
    pub(crate) any_zero: bool,
    pub(crate) no_flags: bool,
    ignored_flags: Flags,
}

/// How a vector's outputs are wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Difference {
    /// An output has X or Z digits.
    Unknown,
    /// An output is wrong: a scale before a result, and else the first.
    Lane {
        /// The output's index in the signature.
        field: usize,
        /// Its lowest wrong lane.
        lane: usize,
    },
    /// Only the flags are wrong.
    Flags,
}

impl Options {
    /// Lets any NaN match any NaN, lane by lane, and any results stand beside a NaN scale. Flags
    /// are compared as before.
    #[must_use]
    pub fn any_nan(self, any_nan: bool) -> Self {
        Self { any_nan, ..self }
    }

    /// Lets +0 match −0, lane by lane. Flags are compared as before.
    #[must_use]
    pub fn any_zero(self, any_zero: bool) -> Self {
        Self { any_zero, ..self }
    }

    /// Whether two results may match although their codes differ.
    pub fn overlooks_codes(self) -> bool {
        self.any_nan || self.any_zero
    }

    /// Compares results only.
    #[must_use]
    pub fn no_flags(self, no_flags: bool) -> Self {
        Self { no_flags, ..self }
    }

    /// Compares only these flags, as for a design that has ports for no others.
    #[must_use]
    pub fn only_flags(self, flags: Flags) -> Self {
        Self { ignored_flags: Flags::all().difference(flags), ..self }
    }

    /// The flags that are compared, if a log has flags.
    pub fn compared_flags(self) -> Flags {
        if self.no_flags { Flags::empty() } else { Flags::all().difference(self.ignored_flags) }
    }

    /// How the outputs of `got` differ from those of `want`, but for its `absent` fields.
    pub fn difference(self, want: &Row, got: &Row, absent: &[usize]) -> Option<Difference> {
        self.between(want.signature(), absent, |column| [want.cells()[column], got.cells()[column]])
    }

    /// As [`difference`](Self::difference), for a vector of each of two batches, by its index.
    pub(crate) fn difference_at(
        self,
        want: (&Batch, usize),
        got: (&Batch, usize),
        absent: &[usize],
    ) -> Option<Difference> {
        let cells =
            |column: usize| [want, got].map(|(batch, index)| batch.columns()[column][index]);
        self.between(want.0.signature(), absent, cells)
    }

    /// Whether any bit of `field` is compared.
    pub(crate) fn compares(self, field: &Field) -> bool {
        !field.is_input() && (field.role() != Role::Flags || !self.compared_flags().is_empty())
    }

    /// `cells` gives the wanted and the given value of a column.
    fn between(
        self,
        signature: &Signature,
        absent: &[usize],
        cells: impl Fn(usize) -> [u32; 2],
    ) -> Option<Difference> {
        let with_role = |role| {
            let fields = signature.fields().iter().enumerate();
            fields.filter(move |(index, field)| field.role() == role && !absent.contains(index))
        };
        // A code of any target fits a lane's first column. What lies above that is padding.
        let codes = |field: &Field, lane| {
            let mut columns = field.lane_columns(lane).map(&cells);
            columns.next().filter(|_| columns.all(|padding| padding == [0, 0]))
        };
        let wrong_lane = |(index, field): (usize, &Field)| {
            let is_wrong = |&lane: &usize| {
                let differs = field.lane_columns(lane).map(&cells).any(|[want, got]| want != got);
                differs && !codes(field, lane).is_some_and(|codes| self.excuses(field, codes))
            };
            let lane = (0..field.lanes()).find(is_wrong)?;
            Some(Difference::Lane { field: index, lane })
        };
        let has_nan_scale = || {
            self.any_nan
                && with_role(Role::Scale)
                    .any(|(_, field)| codes(field, 0).is_some_and(|codes| are_nans(field, codes)))
        };
        let wrong_flags = |(_, field): (usize, &Field)| {
            let [want, got] = cells(field.columns().start);
            // The bit that no flag uses is compared too.
            let differs = (want ^ got) & !u32::from(self.ignored_flags.bits()) != 0;
            (differs && self.compares(field)).then_some(Difference::Flags)
        };
        (with_role(Role::Scale).find_map(wrong_lane))
            .or_else(|| with_role(Role::Result).find_map(wrong_lane).filter(|_| !has_nan_scale()))
            .or_else(|| with_role(Role::Flags).find_map(wrong_flags))
    }

    /// Whether two results in `format` match.
    #[inline]
    pub fn same_code(self, format: Format, want: u32, got: u32) -> bool {
        want == got
            || (self.any_nan && are_both(Class::Nan, format, [want, got]))
            || (self.any_zero && are_both(Class::Zero, format, [want, got]))
    }

    /// Whether two unequal codes in a lane of `field` match all the same.
    fn excuses(self, field: &Field, [want, got]: [u32; 2]) -> bool {
        match field.format() {
            Some(format) if field.role() == Role::Result => self.same_code(format, want, got),
            _ => self.any_nan && are_nans(field, [want, got]),
        }
    }
}

fn are_nans(field: &Field, codes: [u32; 2]) -> bool {
    match field.format() {
        Some(format) => are_both(Class::Nan, format, codes),
        // An E8M0 scale, which is no `Format`.
        None => {
            field.role() == Role::Scale
                && codes.map(Word::from) == [Word::ones(field.lane_bits()); 2]
        }
    }
}

/// A code with a padding bit set has no class.
#[inline(always)]
fn are_both(class: Class, format: Format, codes: [u32; 2]) -> bool {
    let [first, second] = codes;
    // Most codes are plain numbers, which shows before they are taken apart.
    !(1..=format.max_code()).contains(&(first & format.magnitude_mask()))
        && (first | second).unbounded_shr(format.width()) == 0
        && format.classify(first) == class
        && format.classify(second) == class
}
