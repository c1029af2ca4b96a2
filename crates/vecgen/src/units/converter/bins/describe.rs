//! Bins in words: a hole in a report, and the purpose of a directed vector.

use sr_spec::{Flags, Rule};

use super::{
    group::{Case, Family, Group, Place},
    lane::Lane,
};

impl Family {
    pub fn name(self) -> &'static str {
        match self {
            Self::Class => "class",
            Self::Flag => "flag",
            Self::Edge => "edge",
            Self::NearEdge => "near-edge",
            Self::Payload => "nan-payload",
            Self::Exponent => "exponent",
            Self::Code => "code",
            Self::SignificandBit => "significand-bit",
            Self::RandomBit => "random-bit",
            Self::Sticky => "sticky",
            Self::Remainder => "remainder",
            Self::Via => "via",
            Self::Increment => "increment",
            Self::Carry => "carry",
            Self::BrokenCarry => "broken-carry",
            Self::OverflowCarry => "overflow-carry",
            Self::TininessCarry => "tininess-carry",
            Self::Wiring => "wiring",
            Self::UnusedBit => "unused-bit",
            Self::LaneOrder => "lane-order",
            Self::FlagOr => "flag-or",
        }
    }
}

impl Case {
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact value stays",
            Self::Toward => "just short of rounding away",
            Self::Away => "just rounds away",
            Self::TopToward => "just short of the next binade",
            Self::TopAway => "just carries into the next binade",
            Self::Power => "power of two out of range",
            Self::Fixed => "other value out of range",
        }
    }
}

/// A bin's place and what must happen there. It has no comma or quote, so it needs no escaping.
pub(crate) fn describe(lane: &Lane, group: Group, member: u32) -> String {
    let sign = group.negative.map(|negative| if negative { "negative" } else { "positive" });
    let place = [sign.map(str::to_owned), place(lane, group)];
    let place = place.into_iter().flatten().collect::<Vec<_>>().join("; ");
    let event = event(lane, group, member);
    if place.is_empty() { event } else { format!("{event} ({place})") }
}

fn place(lane: &Lane, group: Group) -> Option<String> {
    Some(match group.place {
        Place::Anywhere if group.family == Family::Flag => "zero or infinity or NaN".to_owned(),
        Place::Anywhere | Place::Landmark(_) => return None,
        Place::Zone(zone) => zone.to_string(),
        Place::Code(code) => format!("from code {code:#04x}"),
        Place::Binade(exponent) => {
            let binade = &lane.binades[(exponent - lane.binades[0].exponent) as usize];
            match binade.is_shifted {
                true => format!("exponent {exponent}; shift {}", binade.shift),
                false => format!("exponent {exponent}"),
            }
        }
    })
}

fn event(lane: &Lane, group: Group, member: u32) -> String {
    const CLASSES: [&str; 5] = ["zero", "subnormal", "normal", "infinity", "NaN"];
    const REMAINDERS: [&str; 5] =
        ["the least", "just under half", "half", "just over half", "the greatest"];
    let (detail, index) = (usize::from(group.detail), member as usize);
    let side = [Case::Toward, Case::Away][detail & 1].name();
    let flag = || Flags::from_bits_retain(1 << member);
    match group.family {
        Family::Class => {
            let how = ["", " rounding toward zero", " rounding away"][index];
            format!("{} input gives {}{how}", CLASSES[detail / 8], CLASSES[detail % 8])
        }
        Family::Flag => format!("{} flag {}", flag(), ["stays clear", "is raised"][detail]),
        Family::Edge | Family::NearEdge => landmark(lane, group.place, index),
        Family::Payload => {
            format!("NaN payload bit {member} {}", ["alone", "beside the quiet bit"][detail])
        }
        Family::Exponent | Family::Code => Case::ALL[index].name().to_owned(),
        Family::SignificandBit => format!("significand bit {member} decides as a {detail}"),
        Family::RandomBit => format!("random bit {member} decides as a {detail}"),
        Family::Sticky => format!("sticky bit {member} alone raises inexact"),
        Family::Remainder => {
            let parity = ["even", "odd"][detail / 2];
            format!("{} remainder under an {parity} bit: {side}", REMAINDERS[index])
        }
        Family::Via => {
            format!(
                "{} remainder under an {} last bit of via",
                REMAINDERS[index],
                ["even", "odd"][detail]
            )
        }
        Family::Increment => format!("increment ripples through {member} bits of the code"),
        Family::Carry => {
            format!("carry from random bit {member} ripples through {detail} bits of the code")
        }
        Family::BrokenCarry if detail < index => {
            format!("carry from random bit {detail} ends at bit {member}")
        }
        Family::BrokenCarry => format!("random bit {detail} carries though bit {member} does not"),
        Family::OverflowCarry => {
            format!(
                "carry from random bit {member} just {}",
                ["fails to overflow", "overflows"][detail]
            )
        }
        Family::TininessCarry => {
            let side = ["leaves the result tiny", "ends tininess"][detail];
            format!("carry from random bit {member} just {side}")
        }
        Family::Wiring => format!("random bit {detail} decides and differs from r[{member}]"),
        Family::UnusedBit => format!("r[{member}] is {} and is ignored: {side}", detail / 2),
        Family::LaneOrder => format!("input and result differ from those of lane {detail}"),
        Family::FlagOr => format!("{} flag is raised here and in lane {detail} only", flag()),
    }
}

fn landmark(lane: &Lane, place: Place, push: usize) -> String {
    let Place::Landmark(index) = place else { return String::new() };
    let words = match lane.spec.rule() {
        rule if !rule.is_stochastic() => [""; 4],
        Rule::SrCompare => {
            [" with word 0", " with an all-ones word", " at the threshold", " below the threshold"]
        }
        _ => {
            [" with an all-ones word", " with word 0", " below the threshold", " at the threshold"]
        }
    };
    format!("{}{}", lane.landmarks[usize::from(index)].name, words[push])
}
