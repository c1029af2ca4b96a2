//! One line of a converter's or an operation's log, and what it is consistent with.
//!
//! How its fields fall into lanes is part of what `identify` looks for, so they are kept whole.

use sr_ref::{Reference, Response};
use sr_spec::{Class, Flags, Outcome, Spec, UnitKind, Word};

use crate::{capture::Replayed, scope::Options};

#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    pub number: u64,
    /// Each lane's operands side by side, the first lowest.
    pub x: Word,
    /// Zero if the log has no `r`.
    pub r: Word,
    pub y: Word,
    /// `None` if they are absent or not to be compared.
    pub flags: Option<Flags>,
    /// Whether a compared field has X or Z digits, which no spec gives.
    pub is_unknown: bool,
    pub options: Options,
}

/// The ranges of input that units treat apart, and so get wrong apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum InputRange {
    /// No key but the rule, `via` and `window` has a say in how it rounds, save `relu`.
    Ordinary,
    Tiny,
    Huge,
    Nan,
}

impl Line {
    /// `vectors` have the open signature.
    pub fn new(vectors: &Replayed, row: usize, options: Options) -> Self {
        let [x, r, y] = [0, 1, 2].map(|field| vectors.batch.lane(row, field, 0));
        let (flags, is_unknown) = (vectors.flags(row), vectors.is_unknown(row));
        Self { number: vectors.line(row), x, r, y, flags, is_unknown, options }
    }

    pub fn without_flags(&self) -> Self {
        Self { flags: None, ..*self }
    }

    /// Whether the reference gives this line. A deterministic one ignores `r`.
    pub fn fits(&self, reference: &Reference) -> bool {
        let spec = reference.spec();
        let mut raised = Flags::empty();
        for lane in 0..spec.lane_count() {
            let outcome = self.response(reference, spec, lane).at(spec.lane_word(self.r, lane));
            if !self.has_result(spec, lane, outcome.y) {
                return false;
            }
            raised |= outcome.flags & self.options.compared_flags();
        }
        let has_room = !spec.rule().is_stochastic() || self.r.bit_len() <= spec.r_bits();
        has_room && self.flags.is_none_or(|flags| flags == raised)
    }

    /// What one lane of `layout` is given: a code for each operand, and then zeros.
    pub fn operands(&self, layout: &Spec, lane: usize) -> [u64; 3] {
        // Only a converter has a second lane.
        let (mut codes, mut low) = ([0; 3], lane as u32 * layout.source().width());
        for (code, format) in codes.iter_mut().zip(layout.operands()) {
            *code = self.x.field(low, format.width()).low_u64();
            low += format.width();
        }
        codes
    }

    /// What that lane gave, with its padding.
    pub fn result(&self, layout: &Spec, lane: usize) -> u32 {
        self.y.field(lane as u32 * layout.lane_bits(), layout.lane_bits()).low_u32()
    }

    /// What that lane gives at every word, if it follows `reference`.
    pub fn response(&self, reference: &Reference, layout: &Spec, lane: usize) -> Response {
        reference.respond(&self.operands(layout, lane))
    }

    /// Whether one lane could have had this outcome. The line's flags are the OR of all lanes'.
    pub fn admits(&self, spec: &Spec, lane: usize, outcome: Outcome) -> bool {
        let raised = outcome.flags & self.options.compared_flags();
        let has_flags = self.flags.is_none_or(|flags| match spec.lane_count() {
            1 => flags == raised,
            _ => flags.contains(raised),
        });
        has_flags && self.has_result(spec, lane, outcome.y)
    }

    fn has_result(&self, spec: &Spec, lane: usize, code: Word) -> bool {
        !self.is_unknown
            && self.options.same_code(spec.target(), code.low_u32(), self.result(spec, lane))
    }

    /// A conversion is judged by its input. An operation is judged by its operands and by the
    /// result that the log has, since its exact result depends on the spec that is looked for.
    pub fn range(&self, layout: &Spec, lane: usize) -> InputRange {
        let (operands, target) = (self.operands(layout, lane), layout.target());
        let has = |class| has_operand_of(class, layout, &operands);
        let (magnitude, is_rounded) = match layout.kind() {
            UnitKind::Converter => (layout.source().split(operands[0]).value().abs(), false),
            UnitKind::Operation(_) | UnitKind::Dot | UnitKind::Block(_) => {
                (target.decode(self.result(layout, lane)).abs(), true)
            }
        };
        let [least, max] =
            [target.min_normal_code(), target.max_code()].map(|code| target.decode(code));
        let is_huge = magnitude > max || (is_rounded && magnitude == max);
        let is_tiny = magnitude < least || (is_rounded && magnitude == least);
        if has(Class::Nan) || magnitude.is_nan() {
            InputRange::Nan
        } else if has(Class::Infinite) || is_huge {
            InputRange::Huge
        } else if has(Class::Zero) || has(Class::Subnormal) || is_tiny {
            InputRange::Tiny
        } else {
            InputRange::Ordinary
        }
    }
}

/// `operands` are the codes of [`Spec::operand_lanes`].
pub(super) fn has_operand_of(class: Class, spec: &Spec, operands: &[u64]) -> bool {
    let mut codes = spec.operand_lanes(0).zip(operands);
    codes.any(|((field, _), &code)| spec.operands()[field].split(code).class == class)
}

/// Whether `spec` gives all of `lines`.
pub(super) fn fits(spec: &Spec, lines: &[Line]) -> bool {
    let reference = Reference::new(spec);
    lines.iter().all(|line| line.fits(&reference))
}

/// The operands and the result of each lane of `lines` that is given a NaN.
pub(super) fn nan_lanes(layout: &Spec, lines: &[Line]) -> Vec<(Vec<u64>, u32)> {
    let lanes = lines.iter().flat_map(|line| {
        (0..layout.lane_count())
            .map(|lane| (line.operands(layout, lane), line.result(layout, lane)))
    });
    let nans = lanes.filter(|(operands, _)| has_operand_of(Class::Nan, layout, operands));
    nans.map(|(operands, result)| (operands.to_vec(), result)).collect()
}
