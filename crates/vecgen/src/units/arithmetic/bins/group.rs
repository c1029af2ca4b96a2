//! The names of the bins. Each variant says what its members are.

use sr_spec::Class;

/// How the terms combine. Datapaths have a path, or a setting of their shifters, for each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Path {
    /// There is one term, or the other is zero.
    Single,
    /// The same, for a product of significands that is 2 or more.
    ProductCarry,
    Add,
    AddCarry,
    Subtract,
    /// A subtraction that loses one leading bit.
    SubtractOne,
    /// One that loses more.
    Cancel,
}

/// Where the exact result lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Zone {
    Zero,
    /// So small that only a sticky bit is left of it.
    Vanishing,
    /// Below the least subnormal, but within the random word's reach.
    Tiny,
    Subnormal,
    Normal,
    Overflow,
}

/// How a stimulus rounds, if it does so by the narrowest margin. As a member, it is `side as u32`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    /// No word changes the result: it is exact, special, saturated or flushed.
    Fixed,
    Toward,
    Away,
}

/// How two terms meet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Alignment {
    /// The first term's exponent less the second's.
    pub gap: i32,
    pub subtracts: bool,
}

/// What brings the exact result's leading one into place.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Shift {
    Normal(Path),
    /// To the left, after so many bits have cancelled.
    Left(i32),
    /// To the right, by so many places, for a subnormal result.
    Right(i32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Group {
    /// Each operand's landmark, by index. A member is a side.
    Special([u8; 3]),
    /// Each operand's class. A member is the result's.
    Class([Class; 3]),
    /// A member is the one bit of the NaN's payload.
    Payload { operand: usize, is_quiet: bool },
    /// A member is a flag.
    Flag { zone: Zone, path: Path, negative: bool, is_raised: bool },
    /// A result in the gap above one of [`EDGES`], at one of [`PLACES`]. A member is a side, or 3
    /// or 4 for either side of a threshold at which only tininess changes.
    Edge { edge: usize, place: usize, path: Path, negative: bool },
    /// The position of an operand's leading one. A member is its sign.
    OperandExponent { operand: usize, exponent: i32 },
    /// That of the exact result. A member is a path, or 8 plus the sign.
    ResultExponent { exponent: i32 },
    /// A member is a side. At a near gap, 3 is added for a negative result, or else 6 for one that
    /// leaves the larger term's binade.
    Gap(Alignment),
    /// The same between the leading ones, where an operand is subnormal.
    LeadGap(Alignment),
    /// A member is a bit of the term.
    AlignBit { at: Alignment, term: usize, value: bool },
    /// A member is the smaller term's one discarded bit. With no gap, any that is far.
    TermSticky { gap: Option<i32>, subtracts: bool, smaller: usize },
    /// A member is the exact result's one discarded bit, counted down from its leading one.
    SumSticky(Shift),
    /// A member is the highest bit of the smaller term that `window` cuts off.
    Window(Alignment),
    /// A carry or a borrow from so many places under the larger term's leading one. A member is
    /// how far it travels.
    Chain { subtracts: bool, start: i32 },
    /// A member is how far a carry or a borrow travels above the smaller term. The gap is that
    /// between the leading ones.
    ChainAbove(Alignment),
    /// A member is one of [`SHAPES`], plus 3 if the result is negative. The gap is as above.
    Cancellation { depth: i32, gap: i32 },
    /// Terms that cancel exactly. A member is the first one's sign.
    ExactZero { exponent: i32 },
    /// A normalising shift that the least exponent stops. A member is how many places short.
    StoppedShift { depth: i32 },
    /// The first bit in which the terms differ, counted down from the larger's leading one. A member
    /// is twice the count of bits that a borrow then clears, plus 1 if the next is cleared too.
    Anticipation { larger: usize, first: i32 },
    /// The same by the depth that they predict. A member is the distance to the next bit in which
    /// the terms differ, which says whether that prediction is one short.
    Correction { depth: i32, is_short: bool },
    /// Bit `row` of b, and the values of a's bit and of b's. A member is the bit of a.
    PartialProduct { row: i32, values: [bool; 2] },
    /// The leading zeros of a. A member is those of b.
    LeadingZeros(u32),
    /// A member is a bit of the exact result, counted down from its leading one.
    ResultBit { shift: Shift, value: bool },
    /// A member is a bit of the random word.
    RandomBit { zone: Zone, path: Path, value: bool },
    /// What lies under the last place of `via`, or else under the floor. A member is one of
    /// [`REMAINDERS`], plus 5 if the result rounds away.
    Remainder { is_via: bool, shift: Shift, is_odd: bool },
    /// The same at a gap, with a member for each of [`REMAINDERS`].
    GapRemainder { at: Alignment, is_via: bool },
    /// A member is how many bits of the code an increment ripples through.
    Increment { zone: Zone, path: Path },
    /// A member is the random bit at which a carry starts that ripples through `length` of them.
    RoundingCarry { length: u32 },
    /// A carry starts at bit `ones` of the random word. A member is a bit that stops carries.
    BrokenCarry { ones: u32 },
}

/// The values whose gap above is an edge.
pub(super) const EDGES: [&str; 7] = [
    "zero",
    "the least subnormal",
    "the greatest subnormal",
    "the least normal",
    "the value under max",
    "max",
    "the first value past max",
];

/// Places in a gap. Three quarters of the last subnormal gap is where tininess after rounding to
/// nearest ends.
pub(super) const PLACES: [&str; 6] = [
    "at",
    "under half a gap above",
    "half a gap above",
    "over half a gap above",
    "three quarters of a gap above",
    "over three quarters of a gap above",
];

/// What a cancellation leaves.
pub(super) const SHAPES: [&str; 3] = ["a power of two", "a run of ones", "mixed bits"];

/// What lies under a cut, as a share of the last place above it.
pub(super) const REMAINDERS: [&str; 5] =
    ["nothing", "under a quarter", "a quarter to a half", "half", "over half"];

/// Whether a chain of this length has a bin. Long ones grow as the square of the width.
pub(crate) fn is_chain_binned(length: u32) -> bool {
    length <= 12 || length.is_multiple_of(4)
}

/// Random words up to this wide get the crosses that grow as r².
pub(crate) const NARROW_WORD: u32 = 32;
