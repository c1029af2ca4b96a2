//! A validated conversion, and the layout of its fields.

use std::str::FromStr;

use crate::{
    Align, Draft, Error, Field, Flags, Flush, Format, Nan, Outcome, Overflow, Role, Rule,
    Signature, Tininess, WidthError, Word, lanes::Wiring, options::Bits,
};

/// One conversion, or one instruction that makes it in several lanes.
///
/// It parses from YAML, and prints as YAML on one line (`{}`) or a key to a line (`{:#}`).
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Spec {
    pub(crate) source: Format,
    pub(crate) target: Format,
    pub(crate) rule: Rule,
    pub(crate) bits: u32,
    pub(crate) overflow: Overflow,
    pub(crate) nan: Nan,
    pub(crate) flush: Flush,
    pub(crate) align: Align,
    pub(crate) tininess: Tininess,
    pub(crate) relu: bool,
    pub(crate) operand_bits: u32,
    pub(crate) lane_bits: u32,
    pub(crate) lanes: Vec<Wiring>,
}

pub(crate) fn exact_bits(source: Format, target: Format) -> u32 {
    source.precision() - target.precision()
}

pub(crate) fn full_bits(source: Format, target: Format) -> u32 {
    let below_least = target.least_exponent() - source.least_exponent();
    exact_bits(source, target).max(below_least.max(0) as u32)
}

/// The keys.
impl Spec {
    /// The format converted from: the key `from`.
    #[inline]
    pub fn source(&self) -> Format {
        self.source
    }

    /// The format converted to: the key `to`.
    #[inline]
    pub fn target(&self) -> Format {
        self.target
    }

    /// When a magnitude rounds away from zero.
    #[inline]
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// r, the width of one lane's random word; 0 under a deterministic rule.
    #[inline]
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// What `bits: exact` means here: the r that gives ideal SR wherever the result is normal.
    pub fn exact_bits(&self) -> u32 {
        exact_bits(self.source, self.target)
    }

    /// What `bits: full` means here: the least r that gives ideal SR for every finite input.
    pub fn full_bits(&self) -> u32 {
        full_bits(self.source, self.target)
    }

    /// What a value beyond the target's range becomes.
    #[inline]
    pub fn overflow(&self) -> Overflow {
        self.overflow
    }

    /// The result for a NaN input.
    #[inline]
    pub fn nan(&self) -> Nan {
        self.nan
    }

    /// Which subnormals become zero.
    #[inline]
    pub fn flush(&self) -> Flush {
        self.flush
    }

    /// Where the random word sits when the result is subnormal.
    #[inline]
    pub fn align(&self) -> Align {
        self.align
    }

    /// When a result counts as tiny.
    #[inline]
    pub fn tininess(&self) -> Tininess {
        self.tininess
    }

    /// Whether negative results and −0 become +0.
    #[inline]
    pub fn relu(&self) -> bool {
        self.relu
    }

    /// This spec with one key changed.
    pub fn with(&self, key: &str, value: &str) -> Result<Self, Error> {
        let mut draft = self.draft();
        draft.set(key, value)?;
        draft.finish()
    }

    /// The keys of this spec, for flags to override.
    pub fn draft(&self) -> Draft {
        let stochastic = self.rule.is_stochastic();
        Draft {
            to: Some(self.target),
            from: Some(self.source),
            rule: Some(self.rule),
            bits: stochastic.then_some(Bits::Count(self.bits)),
            overflow: Some(self.overflow),
            nan: Some(self.nan),
            flush: Some(self.flush),
            align: Some(self.align),
            tininess: Some(self.tininess),
            relu: Some(self.relu),
            operand_bits: (stochastic && self.is_wired()).then_some(self.operand_bits),
            lane_bits: (self.lane_bits != self.target.width()).then_some(self.lane_bits),
            lanes: self.is_wired().then(|| self.lanes.clone()),
            ..Draft::default()
        }
    }
}

/// The fields `x`, `r` and `y`, and the lanes within them. Lane 0 is lowest.
///
/// A method that takes a `lane` expects one below [`lane_count`](Self::lane_count).
impl Spec {
    /// The fields of a vector: `x r y flags`, with no `r` under a deterministic rule.
    pub fn signature(&self) -> Signature {
        let codes = |name, role, bits, format| {
            Field::new(name, role, bits).with_lanes(self.lane_count()).with_format(format)
        };
        let fields = [
            Some(codes("x", Role::Operand, self.source.width(), self.source)),
            (self.operand_bits > 0).then(|| Field::new("r", Role::Random, self.operand_bits)),
            Some(codes("y", Role::Result, self.lane_bits, self.target)),
            Some(Field::new("flags", Role::Flags, Flags::WIDTH)),
        ];
        Signature::new(fields.into_iter().flatten()).expect("a spec's fields are sound")
    }

    /// The width of `x`.
    #[inline]
    pub fn x_bits(&self) -> u32 {
        self.source.width() * self.lanes.len() as u32
    }

    /// The width of `r`, the random operand; 0 under a deterministic rule.
    #[inline]
    pub fn r_bits(&self) -> u32 {
        self.operand_bits
    }

    /// The width of `y`.
    #[inline]
    pub fn y_bits(&self) -> u32 {
        self.lane_bits * self.lanes.len() as u32
    }

    /// Fails if `x` or `r` is wider than its field.
    #[inline]
    pub fn check_inputs(&self, x: Word, r: Word) -> Result<(), WidthError> {
        WidthError::check("x", x, self.x_bits())?;
        WidthError::check("r", r, self.r_bits())
    }

    /// How many values are converted at once.
    #[inline]
    pub fn lane_count(&self) -> usize {
        self.lanes.len()
    }

    /// The bits of `y` that each lane fills; those above the target's code are zero.
    pub fn lane_bits(&self) -> u32 {
        self.lane_bits
    }

    /// Whether there is one lane, whose random word is `r` and whose code is `y`.
    pub fn is_plain(&self) -> bool {
        !self.is_wired() && self.lane_bits == self.target.width()
    }

    pub(crate) fn is_wired(&self) -> bool {
        self.lanes.len() > 1 || !self.lanes[0].iter().copied().eq(0..self.operand_bits)
    }

    /// What each lane does, as a [plain](Self::is_plain) spec.
    #[must_use]
    pub fn lane(&self) -> Self {
        let lanes = vec![(0..self.bits).collect()];
        Self { operand_bits: self.bits, lane_bits: self.target.width(), lanes, ..*self }
    }

    /// For each bit of a lane's random word, lowest first, the bit of `r` that drives it.
    pub fn wiring(&self, lane: usize) -> &[u32] {
        &self.lanes[lane]
    }

    /// A lane's input.
    #[inline]
    pub fn lane_input(&self, x: Word, lane: usize) -> u32 {
        x.field(lane as u32 * self.source.width(), self.source.width()).low_u32()
    }

    /// A lane's random word.
    pub fn lane_word(&self, r: Word, lane: usize) -> Word {
        (self.lanes[lane].iter().zip(0..))
            .fold(Word::ZERO, |word, (&from, to)| word.with_bit(to, r.bit(from)))
    }

    /// A lane's result, with its padding.
    #[inline]
    pub fn lane_result(&self, y: Word, lane: usize) -> u32 {
        y.field(lane as u32 * self.lane_bits, self.lane_bits).low_u32()
    }

    /// `x` with one lane's input replaced.
    pub fn with_lane_input(&self, x: Word, lane: usize, input: u32) -> Word {
        x ^ (Word::from(self.lane_input(x, lane) ^ input) << (lane as u32 * self.source.width()))
    }

    /// `r` with one lane's random word replaced. Lanes that share those bits change too.
    pub fn with_lane_word(&self, r: Word, lane: usize, word: Word) -> Word {
        (self.lanes[lane].iter().zip(0..)).fold(r, |r, (&to, from)| r.with_bit(to, word.bit(from)))
    }

    /// Packs the lanes' outcomes, lane 0 first, into the instruction's.
    pub fn pack(&self, lanes: impl IntoIterator<Item = Outcome>) -> Outcome {
        lanes.into_iter().zip(0..).fold(Outcome::default(), |all, (lane, index)| Outcome {
            y: all.y | (lane.y << (index * self.lane_bits)),
            flags: all.flags | lane.flags,
        })
    }
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(yaml: &str) -> Result<Self, Error> {
        Draft::from_yaml(yaml, "spec")?.finish()
    }
}
