//! The groups of bins, their families and their words.

use sr_spec::Flags;

use crate::units::block::quantiser::{LANDMARKS, Quantiser};

/// Where an element stands. Under a stochastic rule its word decides that, and else its own bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    Exact,
    /// One step short of the next code.
    Below,
    /// One step past the code before.
    At,
}

/// Each says what its members are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Group {
    /// A whole block of one kind: [`BLOCKS`].
    Block,
    /// The lane of the block's only element of one of the [`SPECIALS`].
    Special { kind: usize, negative: bool },
    /// The lane of a maximum without which the scale would differ.
    Position { negative: bool },
    /// The top bit in which such a maximum differs from the runner-up.
    Compared { is_first: bool },
    /// The scale's code.
    Scale,
    /// The same, with the least or the greatest maximum that gives it.
    Edge { is_least: bool },
    /// The maximum's fraction among the [`LANDMARKS`], in one of the [`ZONES`].
    Landmark { zone: usize },
    /// The binary32 operand: [`OPERANDS`].
    Operand,
    /// An element's code, less its sign.
    Code { side: Side, negative: bool },
    /// An element's lane.
    Lane { side: Side, negative: bool },
    /// The lane of an element beyond max.
    Clipped { negative: bool },
    /// How many binades an element lies below max.
    Depth,
    /// The leading bit of a subnormal element that is large enough to count.
    Subnormal,
    /// The one discarded bit that is set, in the block's only inexact element.
    LoneBit { is_subnormal: bool, is_after_tie: bool },
    /// A bit of a lane's word that decides.
    WordBit { lane: usize, is_away: bool },
    /// The lane that alone raises this flag.
    LoneFlag { flag: u8 },
    /// The code of the block's only inexact element, at an edge of the target's range.
    LoneCode { side: Side },
}

pub(super) const BLOCKS: [&str; 7] = [
    "a block of +0",
    "a block of -0",
    "a block of both zeros",
    "a block of subnormals",
    "a block of NaN",
    "a block of infinities",
    "a block with a NaN and an infinity",
];
pub(super) const SPECIALS: [&str; 4] = ["zero", "infinity", "quiet NaN", "signalling NaN"];
pub(super) const ZONES: [&str; 5] = [
    "a subnormal",
    "under the scale 00",
    "under the scale 01 or 02",
    "mid-range",
    "in the top binade",
];
pub(super) const OPERANDS: [&str; 12] = [
    "zero",
    "subnormal",
    "below 2^-112",
    "in the top binade",
    "infinite",
    "a NaN",
    "negative",
    "a power of two",
    "no power of two",
    "equal to the block's maximum",
    "below the block's maximum",
    "zero like the block",
];

impl Group {
    pub fn family(self) -> &'static str {
        match self {
            Self::Block | Self::Special { .. } => "special",
            Self::Position { .. } | Self::Compared { .. } => "maximum",
            Self::Scale | Self::Edge { .. } | Self::Landmark { .. } | Self::Operand => "scale",
            Self::Code { .. } | Self::Lane { .. } | Self::Clipped { .. } => "threshold",
            Self::Depth | Self::Subnormal | Self::LoneBit { .. } => "shift",
            Self::WordBit { .. } => "random bit",
            Self::LoneFlag { .. } | Self::LoneCode { .. } => "flag",
        }
    }

    pub fn describe(self, unit: &Quantiser, member: u32) -> String {
        let sign = |negative| if negative { "negative" } else { "positive" };
        let side = |side| match side {
            Side::Exact => "exactly",
            Side::Below => "just below a threshold",
            Side::At => "at a threshold",
        };
        let (index, code) = (member as usize, member << unit.rank_shift());
        match self {
            Self::Block => BLOCKS[index].to_owned(),
            Self::Special { kind, negative } => {
                format!("the only {} is {} and in element {member}", SPECIALS[kind], sign(negative))
            }
            Self::Position { negative } => {
                format!("a {} maximum in element {member} decides the scale", sign(negative))
            }
            Self::Compared { is_first } => {
                let order = if is_first { "later" } else { "earlier" };
                format!("bit {member} tells the maximum from a rival in some {order} element")
            }
            Self::Scale => format!("the scale {member:02x}"),
            Self::Edge { is_least } => {
                let end = if is_least { "least" } else { "greatest" };
                format!("the {end} maximum that gives the scale {member:02x}")
            }
            Self::Landmark { zone } => {
                format!("the maximum is {}: {}", ZONES[zone], LANDMARKS[index])
            }
            Self::Operand => {
                format!("{} is {}", unit.scaling.operand().unwrap_or_default(), OPERANDS[index])
            }
            Self::Code { side: at, negative } => {
                format!("a {} element gives the magnitude {code:02x} {}", sign(negative), side(at))
            }
            Self::Lane { side: at, negative } => {
                format!("element {member} is {} and gets its code {}", sign(negative), side(at))
            }
            Self::Clipped { negative } => {
                format!("element {member} is {} and beyond max", sign(negative))
            }
            Self::Depth => format!("an element lies {member} binades below max"),
            Self::Subnormal => format!("a subnormal element has its leading 1 in bit {member}"),
            Self::LoneBit { is_subnormal, is_after_tie } => format!(
                "only bit {member} keeps the block from {} in a {} result",
                if is_after_tie { "a tie" } else { "being exact" },
                if is_subnormal { "subnormal" } else { "normal" },
            ),
            Self::WordBit { lane, is_away } => {
                let way = if is_away { "away" } else { "toward zero" };
                format!("bit {member} of element {lane}'s word rounds it {way}")
            }
            Self::LoneFlag { flag } => {
                format!("only element {member} raises {}", Flags::from_bits_retain(flag))
            }
            Self::LoneCode { side: at } => {
                format!("the only inexact element gives the magnitude {code:02x} {}", side(at))
            }
        }
    }
}
