//! The bins of rounding, by name and in words.

use sr_spec::{Flags, Format, Vocabulary};

use super::word::Decision;

/// A group of bins: one way in which a rounder can be wrong. Each says what its members are.
///
/// A member that is a bit of the exact value counts up from the lowest bit that has bins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum RoundingBin {
    /// A member is a flag.
    Flag { is_raised: bool },
    /// A value at one of [`PLACES`] above one of [`EDGES`]. A member is a [`Side`].
    Edge { edge: u8, place: u8 },
    /// A member is a [`Case`]. It is meant to be crossed with the exponent.
    Exponent,
    /// A value from this code of a narrow target up to the next. A member is a [`Case`].
    Code(u8),
    /// A member is a bit of the exact value that would show if it were flipped alone.
    ValueBit { is_one: bool },
    /// The same for a bit of the raw random word.
    RandomBit { is_one: bool },
    /// A member is the discarded bit that alone raises inexact.
    Sticky,
    /// A member is a bit under the guard bit that alone breaks a tie, or that alone makes a
    /// directed rule round away.
    Tie,
    /// A member is one of [`REMAINDERS`], under the window.
    Remainder { is_odd: bool, away: bool },
    /// The same under the last place of `via`, where rounding to it the other way would show.
    Via { is_odd: bool },
    /// A member is how many bits of the code an increment ripples through.
    Increment,
    /// A member is the random bit at which a carry starts that ripples through `length` of them.
    Carry { length: u8 },
    /// A carry starts at this bit of the random word. A member is a bit that kills carries.
    BrokenCarry { generate: u8 },
    /// A member is the random bit at which the carry starts that decides on overflow.
    OverflowCarry { carries: bool },
    /// The same for tininess after rounding.
    TininessCarry { carries: bool },
}

/// Three quarters of an ulp above the greatest subnormal, tininess after rounding to nearest ends.
const PLACES: [&str; 6] = [
    "at",
    "under half an ulp above",
    "half an ulp above",
    "over half an ulp above",
    "three quarters of an ulp above",
    "over three quarters of an ulp above",
];

/// What lies under a cut: first the patterns on which rules and double roundings disagree, and then
/// classes, which hold every remainder. A unit that can produce any pattern needs only the former.
pub(crate) const REMAINDERS: [&str; 10] = [
    "the least remainder",
    "a remainder just under half",
    "a remainder of half",
    "a remainder just over half",
    "the greatest remainder",
    "no remainder",
    "a remainder under a quarter",
    "a remainder from a quarter to a half",
    "a remainder of half",
    "a remainder over half",
];
pub(crate) const EXTREME_REMAINDERS: u32 = 0b11111;
pub(crate) const CLASS_REMAINDERS: u32 = 0b11111 << 5;

/// The values of the extreme remainders, where a remainder has `width` bits.
pub(super) fn extreme_remainders(width: i32) -> [u128; 5] {
    let half = 1 << (width - 1).clamp(0, 126);
    [1, half - 1, half, half + 1, 2 * half - 1]
}

/// How a stimulus rounds, where it does so by the narrowest margin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    /// No word changes the result: it is exact, special, saturated or flushed.
    Fixed,
    Toward,
    Away,
    /// Under `tininess: after`, just below a threshold at which only tininess changes.
    StaysTiny,
    EndsTininess,
}

impl Side {
    pub const NAMES: [&str; 5] = [
        "no word moves it",
        "just short of rounding away",
        "just rounds away",
        "just stays tiny",
        "just ends tininess",
    ];

    /// `None` if another word that rounds the same way comes nearer to the other.
    pub fn of<X>(decision: &Decision<X>) -> Option<Self> {
        decision.is_marginal.then_some(match (decision.matters, decision.away) {
            (false, _) => Self::Fixed,
            (true, false) => Self::Toward,
            (true, true) => Self::Away,
        })
    }
}

/// What becomes of a value within its binade.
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
    pub const NAMES: [&str; 7] = [
        "exact value stays",
        "just short of rounding away",
        "just rounds away",
        "just short of the next binade",
        "just carries into the next binade",
        "power of two out of range",
        "other value out of range",
    ];
}

pub(crate) fn sign_name(negative: bool) -> &'static str {
    if negative { "negative" } else { "positive" }
}

/// `event`, and then in brackets the sign and whatever else it is crossed with.
pub(crate) fn with_crosses(
    event: String,
    negative: Option<bool>,
    others: &[Option<String>],
) -> String {
    let others = others.iter().flatten().map(String::as_str);
    let crosses: Vec<_> = negative.map(sign_name).into_iter().chain(others).collect();
    if crosses.is_empty() { event } else { format!("{event} ({})", crosses.join("; ")) }
}

impl RoundingBin {
    /// Its family, as the manual names it.
    pub fn family(self) -> &'static str {
        match self {
            Self::Flag { .. } => "flag",
            Self::Edge { .. } => "edge",
            Self::Exponent => "exponent",
            Self::Code(_) => "code",
            Self::ValueBit { .. } => "significand-bit",
            Self::RandomBit { .. } => "random-bit",
            Self::Sticky => "sticky",
            Self::Tie => "tie",
            Self::Remainder { .. } => "remainder",
            Self::Via { .. } => "via",
            Self::Increment => "increment",
            Self::Carry { .. } => "carry",
            Self::BrokenCarry { .. } => "broken-carry",
            Self::OverflowCarry { .. } => "overflow-carry",
            Self::TininessCarry { .. } => "tininess-carry",
        }
    }

    /// What must happen, in words that suit `target`. `value_bit` is the unit's name for `member` as
    /// a bit of the exact value.
    pub fn describe_in(self, target: Format, member: u32, value_bit: &str) -> String {
        let index = member as usize;
        let parity = |is_odd| if is_odd { "odd" } else { "even" };
        match self {
            Self::Flag { is_raised } => {
                let state = if is_raised { "is raised" } else { "stays clear" };
                format!("{} flag {state}", Flags::from_bits_retain(1 << member))
            }
            Self::Edge { edge, place } => {
                let Vocabulary { edge_subject: subject, edges, .. } = target.vocabulary();
                let (place, edge) = (PLACES[usize::from(place)], edges[usize::from(edge)]);
                format!("{subject} {place} {edge}: {}", Side::NAMES[index])
            }
            Self::Exponent => Case::NAMES[index].to_owned(),
            Self::Code(code) => format!("{} from code {code:#04x}", Case::NAMES[index]),
            Self::ValueBit { is_one } => format!("{value_bit} decides as a {}", u8::from(is_one)),
            Self::RandomBit { is_one } => {
                format!("random bit {member} decides as a {}", u8::from(is_one))
            }
            Self::Sticky => format!("{value_bit} alone raises inexact"),
            Self::Tie => format!("{value_bit} is the only sticky bit and decides the result"),
            Self::Remainder { is_odd, away } => {
                let side = Side::NAMES[1 + usize::from(away)];
                format!("{} under an {} bit: {side}", REMAINDERS[index], parity(is_odd))
            }
            Self::Via { is_odd } => {
                format!("{} under an {} last bit of via", REMAINDERS[index], parity(is_odd))
            }
            Self::Increment => format!("increment ripples through {member} bits of the code"),
            Self::Carry { length } => {
                format!("carry from random bit {member} ripples through {length} bits of the code")
            }
            Self::BrokenCarry { generate } if u32::from(generate) < member => {
                format!("carry from random bit {generate} ends at bit {member}")
            }
            Self::BrokenCarry { generate } => {
                format!("random bit {generate} carries though bit {member} does not")
            }
            Self::OverflowCarry { carries } => {
                let effect = if carries { "overflows" } else { "fails to overflow" };
                format!("carry from random bit {member} just {effect}")
            }
            Self::TininessCarry { carries } => {
                let effect = if carries { "ends tininess" } else { "leaves the result tiny" };
                format!("carry from random bit {member} just {effect}")
            }
        }
    }
}
