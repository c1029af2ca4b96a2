//! One line of a log, and what it is consistent with.

use sr_ref::Reference;
use sr_spec::{Flags, Outcome, Spec, Word};
use sr_vectors::Record;

use crate::compare::Options;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Line {
    pub x: Word,
    /// Zero if the log has no `r`.
    pub r: Word,
    pub y: Word,
    /// `None` if they are absent or not to be compared.
    pub flags: Option<Flags>,
    /// Whether a compared field has X or Z digits, which no spec gives.
    pub is_unknown: bool,
    any_nan: bool,
}

impl Line {
    pub fn new(record: &Record, options: Options) -> Self {
        let flags = record.flags.filter(|_| !options.no_flags);
        Self {
            x: record.x,
            r: record.r.unwrap_or_default(),
            y: record.y,
            flags,
            is_unknown: record.y_unknown || (flags.is_some() && record.flags_unknown),
            any_nan: options.any_nan,
        }
    }

    /// Whether the reference gives this line. A deterministic one ignores `r`.
    pub fn fits(&self, reference: &Reference) -> bool {
        let spec = reference.spec();
        let r = if spec.rule().is_stochastic() { self.r } else { Word::ZERO };
        reference.convert(self.x, r).is_ok_and(|outcome| {
            self.flags.is_none_or(|flags| flags == outcome.flags) && self.has_y(spec, outcome.y)
        })
    }

    /// Whether one lane could have had this outcome. The line's flags are the OR of all lanes'.
    pub fn admits(&self, spec: &Spec, lane: usize, outcome: Outcome) -> bool {
        let has_flags = self.flags.is_none_or(|flags| match spec.lane_count() {
            1 => flags == outcome.flags,
            _ => flags.contains(outcome.flags),
        });
        has_flags && self.has_result(spec, lane, outcome.y)
    }

    /// Whether one lane's result is `code`.
    pub fn has_result(&self, spec: &Spec, lane: usize, code: Word) -> bool {
        let (low, bits) = (lane as u32 * spec.lane_bits(), spec.lane_bits());
        self.has_y(spec, self.y ^ ((self.y.field(low, bits) ^ code) << low))
    }

    fn has_y(&self, spec: &Spec, y: Word) -> bool {
        let options = Options::default().any_nan(self.any_nan);
        !self.is_unknown && options.wrong_lane(spec, y, self.y).is_none()
    }
}
