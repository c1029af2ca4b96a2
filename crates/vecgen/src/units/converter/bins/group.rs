//! The names of the bins.

use super::binade::Zone;

/// A kind of bin: one way in which a converter can be wrong. `describe` words each one's `detail`
/// and members.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Family {
    Class,
    Flag,
    Edge,
    NearEdge,
    Payload,
    Exponent,
    Code,
    SignificandBit,
    RandomBit,
    Sticky,
    Remainder,
    Via,
    Increment,
    Carry,
    BrokenCarry,
    OverflowCarry,
    TininessCarry,
    Wiring,
    UnusedBit,
    LaneOrder,
    FlagOr,
}

impl Family {
    /// Whether another lane's flags can hide these bins.
    pub fn needs_flags(self) -> bool {
        use Family::{Edge, Flag, NearEdge, OverflowCarry, Payload, Sticky, TininessCarry};
        matches!(self, Flag | Edge | NearEdge | Payload | Sticky | OverflowCarry | TininessCarry)
    }
}

/// The inputs to which a group of bins is confined.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Place {
    Anywhere,
    Zone(Zone),
    /// By exponent.
    Binade(i32),
    /// By index among the lane's landmarks.
    Landmark(u16),
    /// The gap above a target magnitude.
    Code(u8),
}

/// Up to 256 bins that differ only in one small number, the member.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Group {
    pub family: Family,
    /// `None` if any lane will do.
    pub lane: Option<u8>,
    pub place: Place,
    /// `None` if either sign will do.
    pub negative: Option<bool>,
    pub detail: u8,
}

impl Group {
    pub fn new(family: Family, place: Place, detail: impl TryInto<u8>) -> Self {
        let detail = detail.try_into().unwrap_or(u8::MAX);
        Self { family, lane: None, place, negative: None, detail }
    }

    pub fn signed(self, negative: bool) -> Self {
        Self { negative: Some(negative), ..self }
    }

    pub fn in_lane(self, lane: usize) -> Self {
        Self { lane: Some(lane as u8), ..self }
    }

    /// Whether each lane of a packed instruction must hit these bins. The large crosses count in
    /// any lane, since lanes that share random bits cannot be aimed at the same time.
    pub fn is_per_lane(self) -> bool {
        !matches!(self.place, Place::Binade(_) | Place::Code(_))
            && !matches!(self.family, Family::NearEdge | Family::Carry | Family::BrokenCarry)
    }
}

/// The members of [`Family::Exponent`] and [`Family::Code`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Case {
    Exact,
    Toward,
    Away,
    TopToward,
    TopAway,
    Power,
    Fixed,
}

impl Case {
    pub const ALL: [Self; 7] = [
        Self::Exact,
        Self::Toward,
        Self::Away,
        Self::TopToward,
        Self::TopAway,
        Self::Power,
        Self::Fixed,
    ];
}

/// The members of [`Family::Edge`] and [`Family::NearEdge`]: which push a landmark is tried with.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Push {
    Most,
    Least,
    BelowThreshold,
    AtThreshold,
}

/// The values of a remainder `width` bits wide on which rules and double roundings disagree:
/// the least, just under a half, a half, just over, and the greatest.
pub(crate) fn remainders(width: i32) -> [u64; 5] {
    let half = 1 << (width - 1).clamp(0, 62);
    [1, half - 1, half, half + 1, 2 * half - 1]
}

/// Words up to this wide get the crosses that grow as r².
pub(crate) const NARROW_WORD: u32 = 32;

/// Whether a carry chain of this length has a bin.
pub(crate) fn is_chain_binned(bits: u32, length: u32) -> bool {
    bits <= NARROW_WORD || length.is_power_of_two()
}
