//! A validated unit, and its keys.

use crate::{
    Align, Error, Flush, FlushAt, Format, Nan, Op, Overflow, RoundOn, Rule, Scaling, SrZero,
    Tininess, Zeros, lanes::Wiring,
};

/// One rounded operation, an instruction that makes it in several lanes, or a block's quantiser.
///
/// It parses from YAML, and prints as YAML on one line (`{}`) or a key to a line (`{:#}`).
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Spec {
    pub(crate) op: Op,
    /// One for each operand of `op`, but that a dot product may lack its last.
    pub(crate) operands: Vec<Format>,
    pub(crate) via: Option<Format>,
    /// `Rne`, unless there is a `via`.
    pub(crate) via_rule: Rule,
    pub(crate) window: Option<u32>,
    /// 1, except in a dot product.
    pub(crate) terms: u8,
    /// At most `terms`.
    pub(crate) group: u8,
    pub(crate) product: Option<Format>,
    pub(crate) keep: Option<u32>,
    /// `None`, unless there is a `window`.
    pub(crate) zero_exponent: Option<i32>,
    pub(crate) zeros: Zeros,
    pub(crate) block: Option<u8>,
    pub(crate) scaling: Option<Scaling>,
    /// `Recipe`, unless the other value makes a difference.
    pub(crate) sr_zero: SrZero,
    pub(crate) target: Format,
    pub(crate) rule: Rule,
    pub(crate) bits: u32,
    /// `Magnitude`, unless the other value makes a difference.
    pub(crate) round_on: RoundOn,
    /// Only a signed fixed-point target has it.
    pub(crate) narrow_range: bool,
    pub(crate) overflow: Overflow,
    pub(crate) nan: Nan,
    pub(crate) flush: Flush,
    pub(crate) flush_at: FlushAt,
    pub(crate) align: Align,
    pub(crate) tininess: Tininess,
    pub(crate) relu: bool,
    pub(crate) operand_bits: u32,
    pub(crate) lane_bits: u32,
    /// Those that share one random operand.
    pub(crate) lanes: Vec<Wiring>,
}

/// The keys.
impl Spec {
    /// The operation.
    #[inline]
    pub fn op(&self) -> Op {
        self.op
    }

    /// The format of each of [the operation's operands](Op::operands): `from`, or `a`, `b` and `c`.
    /// Under `c: none`, a dot product has only two.
    #[inline]
    pub fn operands(&self) -> &[Format] {
        &self.operands
    }

    /// The format of the first operand: the key `from`, or `a`.
    #[inline]
    pub fn source(&self) -> Format {
        self.operands[0]
    }

    /// The format in which the result is first rounded, if there is one.
    #[inline]
    pub fn via(&self) -> Option<Format> {
        self.via
    }

    /// The rule of that rounding. It takes no random word.
    #[inline]
    pub fn via_rule(&self) -> Rule {
        self.via_rule
    }

    /// How many places of a sum's smaller term count, from the larger term's hidden bit down. In a
    /// sum of products, how many places of each term count, from the greatest exponent down.
    #[inline]
    pub fn window(&self) -> Option<u32> {
        self.window
    }

    /// How many elements share one scale. A given scale needs no block, and then has one element.
    #[inline]
    pub fn block(&self) -> Option<usize> {
        self.block.map(usize::from)
    }

    /// Where the scale comes from, if the unit has one.
    #[inline]
    pub fn scaling(&self) -> Option<Scaling> {
        self.scaling
    }

    /// What an element that is scaled to −0 gives; `Recipe` wherever the key makes no difference.
    #[inline]
    pub fn sr_zero(&self) -> SrZero {
        self.sr_zero
    }

    /// Whether an element that is scaled to −0 becomes +0.
    #[doc(hidden)]
    #[inline]
    pub fn clears_scaled_zeros(&self) -> bool {
        self.scaling.is_some_and(Scaling::compares_with_zero) && self.sr_zero == SrZero::Recipe
    }

    /// Whether the unit is a converter: it has neither arithmetic nor a scale.
    #[inline]
    pub fn is_conversion(&self) -> bool {
        self.op == Op::Convert && self.scaling.is_none()
    }

    /// Fails with the reason if the unit describes software, and so has no RTL to stand for it.
    pub fn check_is_hardware(&self) -> Result<(), Error> {
        match self.scaling.filter(|scaling| scaling.is_recipe()) {
            Some(recipe) => Err(Error::new(format!(
                "`scaling: {recipe}` is an NVFP4 recipe, which describes a library's software and no \
                 circuit, so there is no RTL to write, simulate or prove against; check your own \
                 design with `vecgen sim`, or its log with `vecgen check`"
            ))),
            None => Ok(()),
        }
    }

    /// The format of the result: the key `to`.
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

    /// What a stochastic rule rounds; `Magnitude` wherever the key makes no difference.
    #[inline]
    pub fn round_on(&self) -> RoundOn {
        self.round_on
    }

    /// Whether the words that round a value of this sign away are those that would round its
    /// magnitude toward zero.
    #[doc(hidden)]
    #[inline]
    pub fn is_mirrored(&self, negative: bool) -> bool {
        negative && self.round_on == RoundOn::Value && self.target.is_fixed()
    }

    /// Whether the key `round-on` makes a difference.
    pub(crate) fn takes_round_on(&self) -> bool {
        let rounds_fixed_products =
            self.via.is_none() && self.product.is_some_and(Format::is_fixed);
        self.rule.is_stochastic() && (self.target.is_fixed() || rounds_fixed_products)
    }

    /// Whether the most negative code of a signed fixed-point target lies outside its range.
    #[inline]
    pub fn narrow_range(&self) -> bool {
        self.narrow_range
    }

    /// The [rank](Format::rank) at which the range of results ends on this side of zero.
    #[doc(hidden)]
    #[inline]
    pub fn max_rank(&self, negative: bool) -> u64 {
        self.target.max_rank(negative) - u64::from(negative && self.narrow_range)
    }

    /// Whether any format in it is fixed-point.
    #[doc(hidden)]
    pub fn has_fixed_point(&self) -> bool {
        self.operands.iter().copied().chain(self.result_formats()).any(Format::is_fixed)
    }

    /// Each format that the unit rounds into.
    pub(crate) fn result_formats(&self) -> impl Iterator<Item = Format> {
        [Some(self.target), self.via, self.product].into_iter().flatten()
    }

    /// Whether it converts from one floating-point format to another with less precision.
    #[doc(hidden)]
    pub fn narrows_a_float(&self) -> bool {
        let is_narrower = self.target.precision() < self.source().precision();
        self.op == Op::Convert && is_narrower && !self.has_fixed_point()
    }

    /// Whether terms that cancel give −0 (IEEE 754-2019, 6.3).
    #[doc(hidden)]
    #[inline]
    pub fn cancels_to_negative_zero(&self) -> bool {
        self.rule == Rule::Rdn || self.via_rule == Rule::Rdn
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

    /// When a result is judged subnormal; always `After` unless results are flushed.
    #[inline]
    pub fn flush_at(&self) -> FlushAt {
        self.flush_at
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
}
