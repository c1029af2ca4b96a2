//! Bins in words: a hole in a report, and the purpose of a directed vector.

use sr_spec::Flags;

use super::group::{Alignment, EDGES, Group, PLACES, Path, REMAINDERS, SHAPES, Shift, Zone};
use crate::units::arithmetic::unit::Unit;

const CLASSES: [&str; 5] = ["zero", "subnormal", "normal", "infinity", "NaN"];
const SIGNS: [&str; 2] = ["positive", "negative"];
pub(crate) const SIDES: [&str; 5] = [
    "no word moves it",
    "just short of rounding away",
    "just rounds away",
    "just stays tiny",
    "just ends tininess",
];
const PATHS: [&str; 7] = [
    "one term",
    "a product that carries",
    "an addition",
    "an addition that carries",
    "a subtraction",
    "a subtraction that loses a bit",
    "a cancellation",
];

impl Group {
    /// Its family, as the manual names it.
    pub fn family(self) -> &'static str {
        match self {
            Self::Special(_) => "special",
            Self::Class(_) => "class",
            Self::Payload { .. } => "nan-payload",
            Self::Flag { .. } => "flag",
            Self::Edge { .. } => "edge",
            Self::OperandExponent { .. } | Self::ResultExponent { .. } => "exponent",
            Self::Gap(_) | Self::LeadGap(_) => "gap",
            Self::AlignBit { .. } => "align-bit",
            Self::TermSticky { .. } | Self::SumSticky(_) => "sticky",
            Self::Window(_) => "window",
            Self::Chain { .. } | Self::ChainAbove(_) => "carry-chain",
            Self::Cancellation { .. } | Self::ExactZero { .. } | Self::StoppedShift { .. } => {
                "cancellation"
            }
            Self::Anticipation { .. } | Self::Correction { .. } => "anticipation",
            Self::PartialProduct { .. } | Self::LeadingZeros(_) => "partial-product",
            Self::ResultBit { .. } => "normalise-bit",
            Self::RandomBit { .. } => "random-bit",
            Self::Remainder { .. } | Self::GapRemainder { .. } => "remainder",
            Self::Increment { .. } => "increment",
            Self::RoundingCarry { .. } => "carry",
            Self::BrokenCarry { .. } => "broken-carry",
        }
    }
}

/// What must happen, and where. It has no comma or quote, so it needs no escaping.
pub(crate) fn describe(unit: &Unit, group: Group, member: u32) -> String {
    let (index, names) = (member as usize, unit.operation.op.operands());
    let term = |term| unit.operation.term_name(term);
    let each_operand = |name: &dyn Fn(usize) -> String| {
        (0..names.len()).map(|it| format!("{} is {}", names[it], name(it))).collect::<Vec<_>>()
    };
    let sign = |negative: bool| SIGNS[usize::from(negative)];
    let cut = |is_via| if is_via { "under the last place of via" } else { "as the remainder" };
    let chain = |subtracts| if subtracts { "borrow" } else { "carry" };
    match group {
        Group::Special(marks) => {
            let operands = each_operand(&|it| unit.landmarks[it][usize::from(marks[it])].1.clone());
            format!("{}: {}", operands.join("; "), SIDES[index])
        }
        Group::Class(classes) => {
            let operands = each_operand(&|it| CLASSES[classes[it] as usize].to_owned());
            format!("{}: the result is {}", operands.join("; "), CLASSES[index])
        }
        Group::Payload { operand, is_quiet } => {
            let company = if is_quiet { "beside the quiet bit" } else { "alone" };
            format!("NaN payload bit {member} of {} {company}", names[operand])
        }
        Group::Flag { zone, path, negative, is_raised } => {
            let state = if is_raised { "is raised" } else { "stays clear" };
            let flag = Flags::from_bits_retain(1 << member);
            format!("{flag} flag {state} ({}; {})", sign(negative), route(zone, path))
        }
        Group::Edge { edge, place, path, negative } => format!(
            "result {} {}: {} ({}; {})",
            PLACES[place],
            EDGES[edge],
            SIDES[index],
            sign(negative),
            PATHS[path as usize]
        ),
        Group::OperandExponent { operand, exponent } => {
            format!("{} is {} with exponent {exponent}", names[operand], SIGNS[index])
        }
        Group::ResultExponent { exponent } => {
            let how = PATHS.get(index).unwrap_or(&SIGNS[index % 2]);
            format!("result with exponent {exponent} ({how})")
        }
        Group::Gap(at) => {
            let how = ["", "; negative", "; out of the larger term's binade"][index / 3];
            format!("{} ({at}{how})", SIDES[index % 3])
        }
        Group::LeadGap(at) => format!("a subnormal is normalised ({at} between leading ones)"),
        Group::AlignBit { at, term: which, value } => {
            format!("bit {member} of {} decides as a {} ({at})", term(which), u8::from(value))
        }
        Group::TermSticky { gap, subtracts, smaller } => {
            let far = format!("{}; a far gap", effective(subtracts));
            let at = gap.map_or(far, |gap| Alignment { gap, subtracts }.to_string());
            format!("bit {member} of {} alone raises inexact ({at})", term(smaller))
        }
        Group::SumSticky(shift) => {
            format!("the bit {member} under the leading one alone raises inexact ({shift})")
        }
        Group::Window(at) => format!("the window cuts off bit {member} and it would show ({at})"),
        Group::Chain { subtracts, start } => {
            format!("{} from {start} under the leading one travels {member}", chain(subtracts))
        }
        Group::ChainAbove(at) => {
            format!("{} travels {member} above the smaller term ({at})", chain(at.subtracts))
        }
        Group::Cancellation { depth, gap } => {
            let (shape, sign) = (SHAPES[index % 3], SIGNS[index / 3]);
            format!("{depth} bits cancel and leave {shape} (gap {gap}; {sign})")
        }
        Group::ExactZero { exponent } => {
            format!("{} is {} and cancels exactly at exponent {exponent}", term(0), SIGNS[index])
        }
        Group::StoppedShift { depth } => {
            format!("{depth} bits cancel and leave the result {member} under the least normal")
        }
        Group::Anticipation { larger, first } => format!(
            "{} is larger from {first} under its leading one; a borrow clears {}{}",
            term(larger),
            member / 2,
            ["", " and one more"][index % 2]
        ),
        Group::Correction { depth, is_short } => {
            let verdict = if is_short { "one short" } else { "right" };
            format!("a count of {depth} leading zeros is {verdict} by the bit {member} lower")
        }
        Group::PartialProduct { row, values } => {
            let [a, b] = values.map(u8::from);
            format!("partial product of a[{member}] = {a} and b[{row}] = {b} decides")
        }
        Group::LeadingZeros(a) => format!("a has {a} leading zeros and b has {member}"),
        Group::ResultBit { shift, value } => {
            let value = u8::from(value);
            format!("the bit {member} under the leading one decides as a {value} ({shift})")
        }
        Group::RandomBit { zone, path, value } => {
            format!("random bit {member} decides as a {} ({})", u8::from(value), route(zone, path))
        }
        Group::Remainder { is_via, shift, is_odd } => format!(
            "{} {} of an {} bit: {} ({shift})",
            REMAINDERS[index % 5],
            cut(is_via),
            if is_odd { "odd" } else { "even" },
            SIDES[1 + index / 5]
        ),
        Group::GapRemainder { at, is_via } => {
            format!("{} {} ({at})", REMAINDERS[index], cut(is_via))
        }
        Group::Increment { zone, path } => {
            format!("increment ripples through {member} bits of the code ({})", route(zone, path))
        }
        Group::RoundingCarry { length: 0 } => format!("carry from random bit {member}"),
        Group::RoundingCarry { length } => {
            format!("carry from random bit {member} ripples through {length} bits of the code")
        }
        Group::BrokenCarry { ones } if ones < member => {
            format!("carry from random bit {ones} ends at bit {member}")
        }
        Group::BrokenCarry { ones } => {
            format!("random bit {ones} carries though bit {member} does not")
        }
    }
}

pub(crate) fn effective(subtracts: bool) -> &'static str {
    if subtracts { "subtraction" } else { "addition" }
}

pub(crate) fn zone_name(zone: Zone) -> &'static str {
    ["zero", "vanishing", "tiny", "subnormal", "normal", "overflow"][zone as usize]
}

fn route(zone: Zone, path: Path) -> String {
    format!("{} range; {}", zone_name(zone), PATHS[path as usize])
}

impl std::fmt::Display for Alignment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}; gap {}", effective(self.subtracts), self.gap)
    }
}

impl std::fmt::Display for Shift {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Normal(path) => f.write_str(PATHS[path as usize]),
            Self::Left(depth) => write!(f, "{depth} bits cancel"),
            Self::Right(places) => write!(f, "{places} under the least normal"),
        }
    }
}
