//! One line of a log, and what it is consistent with.

use sr_ref::{Reference, Response};
use sr_spec::{Flags, Outcome, Spec, Word};
use sr_vectors::Record;

use super::operands::Operands;
use crate::compare::Options;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Line {
    /// A converter's inputs, or an operation's [`Operands`].
    pub x: Word,
    /// Zero if the log has no `r`.
    pub r: Word,
    pub y: Word,
    /// `None` if they are absent or not to be compared.
    pub flags: Option<Flags>,
    /// Whether a compared field has X or Z digits, which no spec gives.
    pub is_unknown: bool,
    any_nan: bool,
    compared_flags: Flags,
}

impl Line {
    pub fn new(record: &Record, options: Options) -> Self {
        let flags = record.flags.filter(|_| !options.compared_flags().is_empty());
        let flags = flags.map(|flags| flags - !options.compared_flags());
        Self {
            x: record.x,
            r: record.r.unwrap_or_default(),
            y: record.y,
            flags,
            is_unknown: record.y_unknown || (flags.is_some() && record.flags_unknown),
            any_nan: options.any_nan,
            compared_flags: options.compared_flags(),
        }
    }

    pub fn without_flags(self) -> Self {
        Self { flags: None, ..self }
    }

    /// Whether the reference gives this line. A deterministic one ignores `r`.
    pub fn fits(&self, reference: &Reference) -> bool {
        let spec = reference.spec();
        let r = if spec.rule().is_stochastic() { self.r } else { Word::ZERO };
        let outcome = match spec.is_conversion() {
            true => reference.convert(self.x, r).ok(),
            false => (r.bit_len() <= spec.r_bits())
                .then(|| self.response(reference, spec, 0).at(spec.lane_word(r, 0))),
        };
        outcome.is_some_and(|outcome| {
            self.flags.is_none_or(|flags| flags == self.compared(outcome.flags))
                && self.has_y(spec, outcome.y)
        })
    }

    /// What one lane of `frame` is given.
    pub fn operands(&self, frame: &Spec, lane: usize) -> Operands {
        Operands::of_lane(frame, self.x, lane)
    }

    /// What that lane gives at every word, if it follows `reference`.
    pub fn response(&self, reference: &Reference, frame: &Spec, lane: usize) -> Response {
        reference.respond(&self.operands(frame, lane).0)
    }

    /// Whether one lane could have had this outcome. The line's flags are the OR of all lanes'.
    pub fn admits(&self, spec: &Spec, lane: usize, outcome: Outcome) -> bool {
        let has_flags = self.flags.is_none_or(|flags| match spec.lane_count() {
            1 => flags == self.compared(outcome.flags),
            _ => flags.contains(self.compared(outcome.flags)),
        });
        has_flags && self.has_result(spec, lane, outcome.y)
    }

    /// Whether one lane's result is `code`.
    pub fn has_result(&self, spec: &Spec, lane: usize, code: Word) -> bool {
        let (low, bits) = (lane as u32 * spec.lane_bits(), spec.lane_bits());
        self.has_y(spec, self.y ^ ((self.y.field(low, bits) ^ code) << low))
    }

    fn compared(&self, flags: Flags) -> Flags {
        flags & self.compared_flags
    }

    fn has_y(&self, spec: &Spec, y: Word) -> bool {
        !self.is_unknown
            && Options::default().any_nan(self.any_nan).wrong_lane(spec, y, self.y).is_none()
    }
}

/// Whether `spec` gives all of `lines`.
pub(crate) fn fits<'a>(spec: &Spec, lines: impl IntoIterator<Item = &'a Line>) -> bool {
    let reference = Reference::new(spec);
    lines.into_iter().all(|line| line.fits(&reference))
}
