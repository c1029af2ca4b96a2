//! The bins of a block, by name and in words.

use crate::{
    plan::rounding::{RoundingBin, Zone, sign_name},
    units::block::quantiser::{LANDMARKS, Quantiser},
};

/// Where an element stands. Under a stochastic rule its word decides that, and else its own bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    Exact,
    /// One step short of the next code.
    Below,
    /// One step past the code before.
    At,
}

/// What a bin of rounding is crossed with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Cross {
    Nothing,
    Lane(u8),
    Zone(Zone),
    /// That of the scaled element, below the target's normal range.
    Exponent(i32),
    /// No other element is inexact, so none hides this one's flags.
    OnlyInexact,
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
    /// A bin of an element's rounding, for one sign or for either.
    Rounding { bin: RoundingBin, cross: Cross, negative: Option<bool> },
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
            Self::Depth | Self::Subnormal => "shift",
            Self::Rounding { bin: RoundingBin::RandomBit { .. }, .. } => "random bit",
            Self::Rounding { bin, .. } => bin.family(),
        }
    }

    pub fn describe(self, unit: &Quantiser, member: u32) -> String {
        let side = |side| match side {
            Side::Exact => "exactly",
            Side::Below => "just below a threshold",
            Side::At => "at a threshold",
        };
        let (index, code) = (member as usize, member << unit.rank_shift());
        match self {
            Self::Block => BLOCKS[index].to_owned(),
            Self::Special { kind, negative } => {
                format!(
                    "the only {} is {} and in element {member}",
                    SPECIALS[kind],
                    sign_name(negative)
                )
            }
            Self::Position { negative } => {
                format!("a {} maximum in element {member} decides the scale", sign_name(negative))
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
                format!(
                    "a {} element gives the magnitude {code:02x} {}",
                    sign_name(negative),
                    side(at)
                )
            }
            Self::Lane { side: at, negative } => {
                format!(
                    "element {member} is {} and gets its code {}",
                    sign_name(negative),
                    side(at)
                )
            }
            Self::Clipped { negative } => {
                format!("element {member} is {} and beyond max", sign_name(negative))
            }
            Self::Depth => format!("an element lies {member} binades below max"),
            Self::Subnormal => format!("a subnormal element has its leading 1 in bit {member}"),
            Self::Rounding { bin, cross, negative } => {
                let event = bin.describe_in(
                    unit.spec.target(),
                    member,
                    &format!("significand bit {member}"),
                );
                let sign =
                    negative.map_or(String::new(), |negative| format!("; {}", sign_name(negative)));
                match cross {
                    Cross::Nothing => format!("{event} (any element{sign})"),
                    Cross::Lane(lane) => format!("{event} (element {lane}{sign})"),
                    Cross::Zone(Zone::Tiny) if unit.spec.target().is_fixed() => {
                        format!("{event} (below one ulp{sign})")
                    }
                    Cross::Zone(zone) => format!("{event} ({zone}{sign})"),
                    Cross::Exponent(exponent) => {
                        format!("{event} (scaled exponent {exponent}{sign})")
                    }
                    Cross::OnlyInexact => format!("{event} (the only inexact element{sign})"),
                }
            }
        }
    }
}
