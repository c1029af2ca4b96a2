//! The bins of a converter, by name and in words.

use sr_spec::{Class, Flags, Rule};

use super::lane::Lane;
use crate::plan::{
    CLASS_NAMES,
    rounding::{RoundingBin, Side, Zone, with_crosses},
};

/// What must happen for a bin to be hit. Each says what its members are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Event {
    /// A member is 0 if rounding does not matter, 1 for toward zero, and 2 for away.
    Class {
        input: Class,
        result: Class,
    },
    /// One of the lane's landmarks, by index. A member is a [`LandmarkWord`].
    Landmark {
        is_near: bool,
        index: u16,
    },
    /// A member is the one bit of the NaN's payload.
    Payload {
        is_quiet: bool,
    },
    Rounding(RoundingBin),
    /// This bit of the lane's word decides. A member is a bit of `r` that differs from it.
    Wiring {
        bit: u8,
    },
    /// A member is a bit of `r` that the lane must ignore.
    UnusedBit {
        is_one: bool,
        away: bool,
    },
    /// The lane's input and result differ from those of the other lane.
    LaneOrder {
        other: u8,
    },
    /// A member is a flag that only this lane and the other raise.
    FlagOr {
        other: u8,
    },
}

/// Which random word a landmark is tried with.
#[derive(Debug, Clone, Copy)]
pub(crate) enum LandmarkWord {
    Greatest,
    Least,
    BelowThreshold,
    AtThreshold,
}

/// The inputs to which a group of bins is confined.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Place {
    Anywhere,
    Zone(Zone),
    /// By exponent.
    Binade(i32),
}

/// An event, and what it is crossed with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Group {
    pub event: Event,
    /// `None` if any lane will do.
    pub lane: Option<u8>,
    pub place: Place,
    /// `None` if either sign will do.
    pub negative: Option<bool>,
}

impl Group {
    pub fn new(event: Event, place: Place) -> Self {
        Self { event, lane: None, place, negative: None }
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
        use RoundingBin::{BrokenCarry, Carry, Code};
        match self.event {
            Event::Landmark { is_near, .. } => !is_near,
            Event::Rounding(Code(_) | Carry { .. } | BrokenCarry { .. }) => false,
            _ => !matches!(self.place, Place::Binade(_)),
        }
    }

    /// Whether another lane's flags can hide these bins.
    pub fn needs_flags(self) -> bool {
        use RoundingBin::{Flag, OverflowCarry, Sticky, TininessCarry};
        matches!(
            self.event,
            Event::Landmark { .. }
                | Event::Payload { .. }
                | Event::Rounding(
                    Flag { .. } | Sticky | OverflowCarry { .. } | TininessCarry { .. }
                )
        )
    }

    pub fn family(self) -> &'static str {
        match self.event {
            Event::Class { .. } => "class",
            Event::Landmark { is_near: false, .. } => "edge",
            Event::Landmark { is_near: true, .. } => "near-edge",
            Event::Payload { .. } => "nan-payload",
            Event::Rounding(bin) => bin.family(),
            Event::Wiring { .. } => "wiring",
            Event::UnusedBit { .. } => "unused-bit",
            Event::LaneOrder { .. } => "lane-order",
            Event::FlagOr { .. } => "flag-or",
        }
    }

    /// What must happen, and where. It has no comma or quote, so it needs no escaping.
    pub fn describe(self, lane: &Lane, member: u32) -> String {
        let crosses = match self.place {
            Place::Anywhere => [None, None],
            Place::Zone(zone) => [Some(zone.to_string()), None],
            Place::Binade(exponent) => {
                let binade = &lane.binades[(exponent - lane.binades[0].exponent) as usize];
                [
                    Some(format!("exponent {exponent}")),
                    binade.is_shifted.then(|| format!("shift {}", binade.shift)),
                ]
            }
        };
        with_crosses(self.event.describe(lane, member), self.negative, &crosses)
    }
}

impl Event {
    fn describe(self, lane: &Lane, member: u32) -> String {
        match self {
            Self::Class { input, result } => {
                let (input, result) = (CLASS_NAMES[input as usize], CLASS_NAMES[result as usize]);
                let direction = ["", " rounding toward zero", " rounding away"][member as usize];
                format!("{input} input gives {result}{direction}")
            }
            Self::Landmark { index, .. } => {
                let word = landmark_words(lane.spec.rule())[member as usize];
                format!("{}{word}", lane.landmarks[usize::from(index)].name)
            }
            Self::Payload { is_quiet: false } => format!("NaN payload bit {member} alone"),
            Self::Payload { is_quiet: true } => {
                format!("NaN payload bit {member} beside the quiet bit")
            }
            Self::Rounding(bin) => {
                bin.describe_in(lane.spec.target(), member, &format!("significand bit {member}"))
            }
            Self::Wiring { bit } => {
                format!("random bit {bit} decides and differs from r[{member}]")
            }
            Self::UnusedBit { is_one, away } => {
                let side = Side::NAMES[1 + usize::from(away)];
                format!("r[{member}] is {} and is ignored: {side}", u8::from(is_one))
            }
            Self::LaneOrder { other } => {
                format!("input and result differ from those of lane {other}")
            }
            Self::FlagOr { other } => {
                let flag = Flags::from_bits_retain(1 << member);
                format!("{flag} flag is raised here and in lane {other} only")
            }
        }
    }
}

/// Each [`LandmarkWord`] as a user sees it, on the port.
fn landmark_words(rule: Rule) -> [&'static str; 4] {
    let [ones, zero] = [" with an all-ones word", " with word 0"];
    let [below, at] = [" below the threshold", " at the threshold"];
    match rule {
        _ if !rule.is_stochastic() => [""; 4],
        Rule::SrCompare => [zero, ones, at, below],
        _ => [ones, zero, below, at],
    }
}
