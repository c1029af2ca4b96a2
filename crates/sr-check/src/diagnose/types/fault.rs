//! The kinds of fault that real units have shipped. Their models are in `rounder/` and `units/`.

use std::fmt;

use serde::{Serialize, Serializer};

/// A kind of fault, from a public bug report. It prints as a clause.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// A NaN or an infinity is rounded as if it were a number.
    IncrementOnSpecial,
    /// A NaN whose payload is cut off becomes infinity.
    NanTruncated,
    /// An infinite input takes the path of an overflow.
    InfinityOverflows,
    /// The comparison with the random word holds for one word too many.
    ExactValuesMove,
    /// The comparison with the random word is the wrong way round.
    ComparisonInverted,
    /// The random word is added below the place where it belongs.
    WordTooLow,
    /// Inputs below the least subnormal are never rounded up to it.
    NoRoundingBelowLeast,
    /// A carry out of the fraction does not add to the exponent.
    CarryLost,
    /// Bits that decide how a subnormal rounds are dropped or rounded first.
    StickyBitsLost,
    /// The shifter sees only the low bits of its count.
    ShiftWraps,
    /// Saturation gives the NaN code, not the largest value.
    SaturatesToNan,
    /// The top exponent is kept for special values in a format that uses it for numbers.
    TopBinadeLost,
    /// A negative input that rounds to zero keeps its sign, where −0 is the NaN's code.
    NegativeZeroIsNan,
    /// The input is rounded to a 16-bit format first.
    DoubleRounding,
    /// A result that rounds up to the least normal never counts as tiny.
    TininessFromResult,
    /// The exponent is cut to its field, with no check of its range.
    ExponentWraps,
    /// An overflow gives infinity or NaN, even where the rule points toward zero.
    OverflowIgnoresDirection,
    /// The random word is added, and the sum is then rounded to nearest and not truncated.
    SumRoundedToNearest,
    /// The random word is added to the signed value, and the sum is rounded toward −∞.
    SignedFloor,
    /// A comparison with the random word sets or clears the trailing bits, and a cast follows.
    CompareThenCast,
    /// Under `rdn`, a product with a zero factor has the wrong sign.
    ZeroProductSign,
    /// A product is made as an FMA with +0, so it is never −0.
    ProductLosesMinusZero,
    /// A term that lies far below the other does not raise inexact.
    InexactMissed,
    /// Terms that cancel exactly give the wrong zero, or an operand.
    WrongCancellation,
    /// The sign of a subnormal that is flushed upsets the choice between adding and subtracting.
    FlushedSignCounts,
    /// The discarded bits are folded into a sticky bit before the random word is added.
    StickyBeforeWord,
    /// Bits of the smaller term that fall off the adder lend no borrow.
    BorrowLost,
    /// An MX scale is taken from the exponent of b/max.
    ScaleFromQuotient,
    /// A block's greatest magnitude is rounded to bf16 before it sets the scale.
    MaximumNarrowed,
    /// The E8M0 code 00 is taken for zero, and not for 2^−127.
    LeastScaleMisread,
    /// The reciprocal of the greatest E8M0 scale underflows.
    ReciprocalVanishes,
    /// An NVFP4 scale is cast without being clamped.
    ScaleOverflowsToNan,
    /// A block with an infinity does not get the NaN scale.
    InfinityGetsScale,
    /// A block with a NaN does not get the NaN scale.
    NanGetsScale,
    /// A block with a NaN or an infinity gets the NaN scale, and other codes than zero.
    CodesBesideNanScale,
    /// A result in the top binade has an exponent that is one too low.
    TopBinadeHalved,
    /// An operand that is an infinity or a NaN is read as a number with the top exponent.
    SpecialsAsNumbers,
    /// A subnormal operand is given a hidden bit, or the wrong exponent.
    SubnormalMisread,
    /// The result of a subnormal operand is rounded with leading zeros.
    SubnormalNotNormalised,
    /// The operands lose precision before the operation.
    OperandsNarrowed,
    /// An FMA's product, or the smaller term of a sum, is rounded before it is added.
    TermRoundedFirst,
    /// A block's scale is rounded by another rule, or has other clamps.
    ScaleMisrounded,
    /// An MX scale comes from a logarithm in floating point, which is rounded.
    ScaleFromRoundedLog,
    /// A block's elements are divided by another value than its stored scale.
    ElementsByAnotherScale,
    /// Noise that is wider or narrower than an ulp is added, and the sum is rounded to nearest.
    NoiseMisscaled,
    /// A sum or a product that carries is rounded before it is shifted back into place.
    RoundedBeforeNormalising,
    /// A negative fixed-point number is extended with zeros.
    SignExtensionLost,
    /// The magnitude of a fixed-point number is rounded, where its signed value should be.
    RoundsOnMagnitude,
    /// The signed value is rounded, where the magnitude should be.
    RoundsOnValue,
    /// An increment at the end of a fixed-point range wraps, and is not clamped.
    RoundingOverflows,
    /// A fixed-point result is clamped one code too early or too late.
    ClampOffByOne,
    /// The random word is added as a signed number.
    WordSignExtended,
    /// A dot product lacks one of its terms.
    TermLeftOut,
}

impl Fault {
    /// The faults that real converters have shipped.
    pub const ALL: &'static [Self] = &[
        Self::IncrementOnSpecial,
        Self::NanTruncated,
        Self::InfinityOverflows,
        Self::ExactValuesMove,
        Self::ComparisonInverted,
        Self::WordTooLow,
        Self::NoRoundingBelowLeast,
        Self::CarryLost,
        Self::StickyBitsLost,
        Self::ShiftWraps,
        Self::SaturatesToNan,
        Self::TopBinadeLost,
        Self::NegativeZeroIsNan,
        Self::DoubleRounding,
        Self::TininessFromResult,
        Self::ExponentWraps,
        Self::OverflowIgnoresDirection,
        Self::SumRoundedToNearest,
        Self::SignedFloor,
        Self::CompareThenCast,
    ];

    /// Its name in JSON, such as `carry-lost`.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::IncrementOnSpecial => {
                ("increment-on-special", "the increment is added to a NaN or infinity")
            }
            Self::NanTruncated => ("nan-truncated", "a NaN is truncated to infinity"),
            Self::InfinityOverflows => ("infinity-overflows", "infinity is treated as overflow"),
            Self::ExactValuesMove => {
                ("exact-values-move", "the comparison is `>=` for `>`, so exact values move")
            }
            Self::ComparisonInverted => ("comparison-inverted", "the comparison is inverted"),
            Self::WordTooLow => ("word-too-low", "the random word sits too low"),
            Self::NoRoundingBelowLeast => {
                ("no-rounding-below-least", "there is no rounding below the least subnormal")
            }
            Self::CarryLost => ("carry-lost", "the carry into the exponent is lost or ORed in"),
            Self::StickyBitsLost => {
                ("sticky-bits-lost", "subnormals round at the wrong bit, or sticky bits are lost")
            }
            Self::ShiftWraps => ("shift-wraps", "the shift count exceeds the word and wraps"),
            Self::SaturatesToNan => ("saturates-to-nan", "saturation lands on the NaN code"),
            Self::TopBinadeLost => ("top-binade-lost", "the top binade is lost"),
            Self::NegativeZeroIsNan => {
                ("negative-zero-is-nan", "negative underflow gives the NaN code, as if it were -0")
            }
            Self::DoubleRounding => ("double-rounding", "double rounding through fp16 or bf16"),
            Self::TininessFromResult => {
                ("tininess-from-result", "tininess is read off the packed result")
            }
            Self::ExponentWraps => {
                ("exponent-wraps", "the exponent wraps, with no check of its range")
            }
            Self::OverflowIgnoresDirection => {
                ("overflow-ignores-direction", "overflow ignores the rounding direction")
            }
            Self::SumRoundedToNearest => (
                "sum-rounded-to-nearest",
                "the random word is added, and the sum is then rounded to nearest",
            ),
            Self::SignedFloor => (
                "signed-floor",
                "the result is floor(x + u) of the signed value, so negative inputs use the word the other way round",
            ),
            Self::ZeroProductSign => {
                ("zero-product-sign", "a zero product has the wrong sign under `rdn`")
            }
            Self::ProductLosesMinusZero => (
                "product-loses-minus-zero",
                "a zero product is always +0, as if it were made by an FMA with +0",
            ),
            Self::InexactMissed => {
                ("inexact-missed", "a term that lies far below the other does not raise inexact")
            }
            Self::WrongCancellation => {
                ("wrong-cancellation", "exact cancellation gives the wrong zero, or an operand")
            }
            Self::FlushedSignCounts => (
                "flushed-sign-counts",
                "a flushed negative subnormal upsets the choice of add or subtract",
            ),
            Self::StickyBeforeWord => (
                "sticky-before-word",
                "the discarded bits are folded into a sticky bit before the random word is added",
            ),
            Self::ScaleFromQuotient => (
                "scale-from-quotient",
                "the scale comes from the exponent of b/max, and not from that of the block's maximum b",
            ),
            Self::MaximumNarrowed => (
                "maximum-narrowed",
                "the greatest magnitude is narrowed to bf16 before it sets the scale",
            ),
            Self::LeastScaleMisread => {
                ("least-scale-misread", "the scale 00 is read as zero, and not as 2^-127")
            }
            Self::ReciprocalVanishes => {
                ("reciprocal-vanishes", "the reciprocal of the scale fe is zero")
            }
            Self::ScaleOverflowsToNan => (
                "scale-overflows-to-nan",
                "an unclamped scale, or a zero block's, overflows E4M3 to NaN",
            ),
            Self::InfinityGetsScale => {
                ("infinity-gets-scale", "a block with an infinity gets a finite scale, and not NaN")
            }
            Self::TopBinadeHalved => ("top-binade-halved", "the top binade comes out halved"),
            Self::SpecialsAsNumbers => {
                ("specials-as-numbers", "infinity and NaN are treated as numbers")
            }
            Self::SubnormalMisread => (
                "subnormal-misread",
                "a subnormal operand is read with a hidden bit, or the wrong exponent",
            ),
            Self::SubnormalNotNormalised => {
                ("subnormal-not-normalised", "a subnormal operand is not normalised")
            }
            Self::OperandsNarrowed => ("operands-narrowed", "the operands are narrowed first"),
            Self::TermRoundedFirst => {
                ("term-rounded-first", "a term is rounded before it is added")
            }
            Self::ScaleMisrounded => {
                ("scale-misrounded", "the scale is rounded or clamped in another way")
            }
            Self::ScaleFromRoundedLog => {
                ("scale-from-rounded-log", "the scale comes from a rounded logarithm")
            }
            Self::ElementsByAnotherScale => (
                "elements-by-another-scale",
                "the elements are divided by another value than the stored scale",
            ),
            Self::NoiseMisscaled => {
                ("noise-misscaled", "the noise before a cast to nearest does not span one ulp")
            }
            Self::RoundedBeforeNormalising => (
                "rounded-before-normalising",
                "a result that carries is rounded before it is normalised",
            ),
            Self::SignExtensionLost => ("sign-extension-lost", "a sign extension is lost"),
            Self::RoundsOnMagnitude => {
                ("rounds-on-magnitude", "it rounds the magnitude, and not the signed value")
            }
            Self::RoundsOnValue => {
                ("rounds-on-value", "it rounds the signed value, and not the magnitude")
            }
            Self::RoundingOverflows => {
                ("rounding-overflows", "an overflow that the rounding itself causes wraps")
            }
            Self::ClampOffByOne => ("clamp-off-by-one", "a clamp is off by one"),
            Self::WordSignExtended => ("word-sign-extended", "the random word is sign-extended"),
            Self::TermLeftOut => ("term-left-out", "a term is left out"),
            Self::NanGetsScale => ("nan-gets-scale", "a block with a NaN gets a finite scale"),
            Self::CodesBesideNanScale => (
                "codes-beside-nan-scale",
                "the codes beside a NaN scale are not zero in a block with a NaN or an infinity (--any-nan allows that)",
            ),
            Self::BorrowLost => {
                ("borrow-lost", "bits of the smaller term below the adder's window lend no borrow")
            }
            Self::CompareThenCast => (
                "compare-then-cast",
                "a comparison with the random word sets or clears the trailing bits, even of a NaN, before a cast to nearest",
            ),
        }
    }

    /// Whether it tells how a design is built, and not just what it does. Such a fault is named
    /// only where nothing plainer accounts for the log.
    pub(crate) fn is_mechanism(self) -> bool {
        matches!(
            self,
            Self::IncrementOnSpecial
                | Self::WordTooLow
                | Self::ShiftWraps
                | Self::DoubleRounding
                | Self::SumRoundedToNearest
                | Self::CompareThenCast
                | Self::NoiseMisscaled
        )
    }

    /// Whether its variants are exact about flags too.
    pub(crate) fn fixes_flags(self) -> bool {
        matches!(
            self,
            Self::InfinityOverflows
                | Self::StickyBitsLost
                | Self::TininessFromResult
                | Self::InexactMissed
                | Self::BorrowLost
        )
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.words().1)
    }
}

/// As its [name](Self::name).
impl Serialize for Fault {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
