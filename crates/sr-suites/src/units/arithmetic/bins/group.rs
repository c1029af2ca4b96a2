//! The bins of an operation, by name and in words. Each variant says what its members are.

use std::fmt;

use sr_spec::{Class, Format};

use crate::{
    plan::{
        CLASS_NAMES,
        rounding::{REMAINDERS, RoundingBin, Side, Zone, with_crosses},
    },
    units::arithmetic::unit::Unit,
};

/// How the terms combine. Datapaths have a path, or a setting of their shifters, for each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Path {
    /// There is one term, or the other is zero.
    Single,
    /// The same, for a product of significands that is 2 or more.
    ProductCarry,
    Add,
    AddCarry,
    /// A product that carries, and an addition that carries again: the sum lies two places above
    /// the exponent of its terms.
    AddCarryTwice,
    Subtract,
    /// A subtraction that loses one leading bit.
    SubtractOne,
    /// One that loses more.
    Cancel,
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

/// What a bin of rounding is crossed with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Cross {
    Nothing,
    Zone(Zone),
    ZoneAndPath(Zone, Path),
    Shift(Shift),
    /// A path, and whether a product has carried the larger term above its exponent.
    PathAndCarry(Path, bool),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Group {
    /// Each operand's landmark, by index. A member is a side.
    Special([u8; 3]),
    /// A zero, an infinity or a NaN in one operand, and the exponent of another that is normal.
    /// Near an end of the range, a member has a bit for each sign and one for a power of two.
    BesideSpecial { special: usize, class: Class, other: usize, exponent: i32 },
    /// Each operand's class. A member is the result's.
    Class([Class; 3]),
    /// A member is the one bit of the NaN's payload.
    Payload { operand: usize, is_quiet: bool },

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
    /// A member is the class of the remainder under the window, or under the last place of `via`.
    GapRemainder { at: Alignment, is_via: bool },
    /// A bin of rounding, for one sign or for either.
    Rounding { bin: RoundingBin, cross: Cross, negative: Option<bool> },
}

/// What a cancellation leaves.
const SHAPES: [&str; 3] = ["a power of two", "a run of ones", "mixed bits"];

const SIGNS: [&str; 2] = ["positive", "negative"];

/// Whether a number with this exponent would take a near path beside a zero, an infinity or a NaN,
/// in a datapath that reads their exponent fields like any other.
pub(crate) fn is_near_an_end(format: Format, exponent: i32) -> bool {
    exponent < format.min_exponent() + 4 || exponent > format.max_exponent() - 4
}

/// Whether a chain of this length has a bin. Long ones grow as the square of the width.
pub(crate) fn is_chain_binned(length: u32) -> bool {
    length <= 12 || length.is_multiple_of(4)
}

const PATHS: [&str; 8] = [
    "one term",
    "a product that carries",
    "an addition",
    "an addition that carries",
    "an addition that carries two places",
    "a subtraction",
    "a subtraction that loses a bit",
    "a cancellation",
];

impl Group {
    /// Its family, as the manual names it.
    pub fn family(self) -> &'static str {
        match self {
            Self::Special(_) | Self::BesideSpecial { .. } => "special",
            Self::Class(_) => "class",
            Self::Payload { .. } => "nan-payload",

            Self::OperandExponent { .. } | Self::ResultExponent { .. } => "exponent",
            Self::Gap(_) | Self::LeadGap(_) => "gap",
            Self::AlignBit { .. } => "align-bit",
            Self::TermSticky { .. } => "sticky",
            Self::Window(_) => "window",
            Self::Chain { .. } | Self::ChainAbove(_) => "carry-chain",
            Self::Cancellation { .. } | Self::ExactZero { .. } | Self::StoppedShift { .. } => {
                "cancellation"
            }
            Self::Anticipation { .. } | Self::Correction { .. } => "anticipation",
            Self::PartialProduct { .. } | Self::LeadingZeros(_) => "partial-product",
            Self::GapRemainder { .. } => "remainder",
            Self::Rounding { bin: RoundingBin::ValueBit { .. }, .. } => "normalise-bit",
            Self::Rounding { bin, .. } => bin.family(),
        }
    }
}

/// What must happen, and where. It has no comma or quote, so it needs no escaping.
pub(crate) fn describe(unit: &Unit, group: Group, member: u32) -> String {
    let (index, names) = (member as usize, unit.operation.op.op().operands());
    let term = |term| unit.operation.term_name(term);
    let each_operand = |name: &dyn Fn(usize) -> String| {
        let clauses = (0..names.len()).map(|index| format!("{} is {}", names[index], name(index)));
        clauses.collect::<Vec<_>>().join("; ")
    };

    let chain = |subtracts| if subtracts { "borrow" } else { "carry" };
    match group {
        Group::Special(marks) => {
            let operands = each_operand(&|operand| {
                unit.landmarks[operand][usize::from(marks[operand])].1.clone()
            });
            format!("{operands}: {}", Side::NAMES[index])
        }
        Group::BesideSpecial { special, class, other, exponent } => {
            let [special_name, other_name] = [names[special], names[other]];
            let class = CLASS_NAMES[class as usize];
            if !is_near_an_end(unit.operation.formats[other], exponent) {
                return format!("{special_name} is {class}; {other_name} has exponent {exponent}");
            }
            format!(
                "{special_name} is {class} ({}); {other_name} has exponent {exponent} ({}{})",
                SIGNS[index & 1],
                SIGNS[index >> 1 & 1],
                ["", "; a power of two"][index >> 2]
            )
        }
        Group::Class(classes) => {
            let operands =
                each_operand(&|operand| CLASS_NAMES[classes[operand] as usize].to_owned());
            format!("{operands}: the result is {}", CLASS_NAMES[index])
        }
        Group::Payload { operand, is_quiet } => {
            let company = if is_quiet { "beside the quiet bit" } else { "alone" };
            format!("NaN payload bit {member} of {} {company}", names[operand])
        }

        Group::OperandExponent { operand, exponent } => {
            format!("{} is {} with exponent {exponent}", names[operand], SIGNS[index])
        }
        Group::ResultExponent { exponent } => {
            let how = PATHS.get(index).unwrap_or(&SIGNS[index % 2]);
            format!("result with exponent {exponent} ({how})")
        }
        Group::Gap(at) => {
            let how = ["", "; negative", "; out of the larger term's binade"][index / 3];
            format!("{} ({at}{how})", Side::NAMES[index % 3])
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
        Group::GapRemainder { at, is_via } => {
            let cut = if is_via { " under the last place of via" } else { "" };
            format!("{}{cut} ({at})", REMAINDERS[index])
        }
        Group::Rounding { bin, cross, negative } => {
            let bit =
                format!("the bit {} under the leading one", unit.binned_bits() - member as i32);
            let cross = match cross {
                Cross::Nothing => None,
                Cross::Zone(zone) => Some(zone.to_string()),
                Cross::ZoneAndPath(Zone::Special, path) => Some(format!("zero; {path}")),
                Cross::ZoneAndPath(zone, path) => Some(format!("{zone}; {path}")),
                Cross::Shift(shift) => Some(shift.to_string()),
                Cross::PathAndCarry(path, false) => Some(path.to_string()),
                Cross::PathAndCarry(path, true) => Some(format!("{path}; the product carries")),
            };
            with_crosses(bin.describe_in(unit.spec.target(), member, &bit), negative, &[cross])
        }
    }
}

pub(crate) fn effective(subtracts: bool) -> &'static str {
    if subtracts { "subtraction" } else { "addition" }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(PATHS[*self as usize])
    }
}

impl fmt::Display for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; gap {}", effective(self.subtracts), self.gap)
    }
}

impl fmt::Display for Shift {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Normal(path) => path.fmt(f),
            Self::Left(depth) => write!(f, "{depth} bits cancel"),
            Self::Right(places) => write!(f, "{places} under the least normal"),
        }
    }
}
