//! The keys of a spec that bear on rounding one exact value.

use sr_spec::{
    Align, FlushAt, Format, Nan, Overflow, RoundOn, Rule, Spec, Tininess, UnitKind, Zeros,
};

/// How an exact value is rounded. Unlike a [`Spec`] it names no operation, and it allows ideal SR.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Keys {
    pub(crate) target: Format,
    pub(crate) rule: Rule,
    /// r, or [`Self::UNLIMITED`].
    pub(crate) bits: u32,
    pub(crate) round_on: RoundOn,
    pub(crate) overflow: Overflow,
    pub(crate) narrow_range: bool,
    pub(crate) zeros: Zeros,
    pub(crate) nan: Nan,
    pub(crate) flushes_outputs: bool,
    pub(crate) flush_at: FlushAt,
    pub(crate) tininess: Tininess,
    pub(crate) relu: bool,
    /// Under `align: source`, the exponent down to which the word stays where a normal result has it.
    pub(crate) word_floor: Option<i32>,
}

impl Keys {
    pub(crate) const UNLIMITED: u32 = u32::MAX;

    /// To nearest-even in `target`, with the defaults of a spec's other keys.
    pub fn new(target: Format) -> Self {
        Self {
            target,
            rule: Rule::Rne,
            bits: 0,
            round_on: RoundOn::Magnitude,
            overflow: if target.is_fixed() { Overflow::Saturate } else { Overflow::Ieee },
            narrow_range: false,
            zeros: Zeros::Ieee,
            nan: Nan::default(),
            flushes_outputs: false,
            flush_at: FlushAt::default(),
            tininess: Tininess::default(),
            relu: false,
            word_floor: None,
        }
    }

    /// These keys under `rule`. If it is stochastic, `bits` is r, and `None` makes it ideal.
    #[inline]
    #[must_use]
    pub fn with_rule(self, rule: Rule, bits: Option<u32>) -> Self {
        let bits = if rule.is_stochastic() { bits.unwrap_or(Self::UNLIMITED) } else { 0 };
        Self { rule, bits, ..self }
    }

    /// These keys with another result for overflow.
    #[must_use]
    pub fn with_overflow(self, overflow: Overflow) -> Self {
        Self { overflow, ..self }
    }

    /// These keys with `relu` off.
    #[inline]
    #[must_use]
    pub fn without_relu(self) -> Self {
        Self { relu: false, ..self }
    }

    /// The format of results.
    #[inline]
    pub fn target(&self) -> Format {
        self.target
    }

    /// The rank at which the range ends on this side of zero.
    #[inline(always)]
    pub(crate) fn max_rank(&self, negative: bool) -> u64 {
        self.target.max_rank(negative) - u64::from(negative && self.narrow_range)
    }
}

/// Under `via`, take those of each of the spec's [`steps`](Spec::steps).
impl From<&Spec> for Keys {
    #[inline(always)]
    fn from(spec: &Spec) -> Self {
        // Fixed point has no least normal value, nor has an exact sum, product or scaled element.
        let moves_word = spec.align() == Align::Source && !spec.target().is_fixed();
        let word_floor = moves_word.then(|| match spec.kind() {
            UnitKind::Converter if spec.source().is_fixed() => i32::MIN,
            UnitKind::Converter => spec.source().min_exponent().min(spec.target().min_exponent()),
            UnitKind::Operation(_) | UnitKind::Dot | UnitKind::Block(_) => i32::MIN,
        });
        Self {
            target: spec.target(),
            rule: spec.rule(),
            bits: spec.bits(),
            round_on: spec.round_on(),
            overflow: spec.overflow(),
            narrow_range: spec.narrow_range(),
            zeros: spec.zeros(),
            nan: spec.nan(),
            flushes_outputs: spec.flush().outputs(),
            flush_at: spec.flush_at(),
            tininess: spec.tininess(),
            relu: spec.relu(),
            word_floor,
        }
    }
}
