//! One wrong vector in a few characters.

use sr_spec::{Field, Format, Role, Row, Word};

use super::cases::Cases;

/// A wider field would fill the line.
const MAX_DIGITS: usize = 16;
const MAX_TERMS: usize = 3;

/// The inputs and the outputs that differ, as in `7fc00000 → 7c00, not 7e00`. Of a field with
/// lanes, just `lane` is shown if one is given. Of a block, that is else the first wrong element or,
/// where the scale is wrong, the greatest.
pub(crate) fn brief(got: &Row, want: &Row, lane: Option<usize>, is_unknown: bool) -> String {
    let fields = || got.signature().fields().iter().enumerate();
    let lane = lane.or_else(|| telling_element(got, want));
    // A block's random operands may be fewer than its elements.
    let has_lanes =
        |field: &Field| field.lanes() > 1 && field.lanes() == got.signature()[0].lanes();
    let hex = |row: &Row, (index, field): (usize, &Field)| match lane.filter(|_| has_lanes(field)) {
        Some(lane) => {
            format!("{:01$x}", row.lane(index, lane), field.lane_bits().div_ceil(4) as usize)
        }
        None if field.digits() > MAX_DIGITS => "…".to_owned(),
        None => row.hex(index),
    };
    let input = |entry: (usize, &Field)| match entry.1.role() {
        Role::Random => format!("r={}", hex(got, entry)),
        Role::Operand if lane.is_none() && entry.1.digits() > MAX_DIGITS => terms(got, entry),
        _ => hex(got, entry),
    };
    let wrong = |role| {
        fields().find(|&entry| entry.1.role() == role && got.parts(entry.0) != want.parts(entry.0))
    };
    let shown = [Role::Scale, Role::Result, Role::Flags]
        .into_iter()
        .find_map(wrong)
        .filter(|_| !is_unknown);
    let Some(shown) = shown.or_else(|| fields().find(|entry| entry.1.role() == Role::Result))
    else {
        return String::new();
    };
    let is_scale = shown.1.role() == Role::Scale;
    let counts = |field: &Field| field.is_input() && !(is_scale && field.role() == Role::Random);
    let inputs: Vec<_> = fields().filter(|(_, field)| counts(field)).map(input).collect();
    let name =
        if shown.1.role() == Role::Result { String::new() } else { format!("{} ", shown.1.name()) };
    let given = if is_unknown { "X".to_owned() } else { hex(got, shown) };
    let place =
        lane.map(|lane| if is_scale { "maximum ".to_owned() } else { format!("lane {lane}: ") });
    let place = place.unwrap_or_default();
    format!("{place}{} → {name}{given}, not {}", inputs.join(" "), hex(want, shown))
}

/// The lanes of a wide operand that are not zero, as in `a[0]=3c00 a[5]=1400`, if they are few.
fn terms(row: &Row, (index, field): (usize, &Field)) -> String {
    let digits = field.lane_bits().div_ceil(4) as usize;
    let used = (0..field.lanes()).filter(|&lane| row.lane(index, lane) != Word::ZERO);
    let term = |lane| format!("{}[{lane}]={:0digits$x}", field.name(), row.lane(index, lane));
    match used.map(term).collect::<Vec<_>>() {
        terms if (1..=MAX_TERMS).contains(&terms.len()) => terms.join(" "),
        _ => "…".to_owned(),
    }
}

/// In a block whose scale is wrong, the element of greatest magnitude; else the first wrong one.
pub(crate) fn telling_element(got: &Row, want: &Row) -> Option<usize> {
    let signature = got.signature();
    let (scale, y) = (signature.with_role(Role::Scale)?, signature.with_role(Role::Result)?);
    let (mut lanes, sign) = (0..signature[0].lanes(), signature[0].format()?.sign_bit());
    match got.word(scale) == want.word(scale) {
        true => lanes.find(|&lane| got.lane(y, lane) != want.lane(y, lane)),
        false => lanes.rev().max_by_key(|&lane| got.lane(0, lane).low_u64() & !sign),
    }
}

/// The plainest of the wrong cases at `indices`, as in `7fc00000 → 7c00, not 7e00`.
pub(crate) fn example(cases: &Cases, indices: impl Iterator<Item = usize>) -> String {
    let signature = cases.right.signature();
    let operands = || signature.inputs().iter().filter(|field| field.role() == Role::Operand);
    let ones = |&index: &usize| {
        let columns = operands().flat_map(|field| &cases.right.columns()[field.columns()]);
        let ones: u32 = columns.map(|column| column[index].count_ones()).sum();
        (cases.values[index].is_sign_negative(), ones - exponent_ones(cases, index), index)
    };
    let Some(index) = indices.min_by_key(ones) else { return String::new() };
    brief(&cases.got.batch.row(index), &cases.right.row(index), None, cases.got.unknown[index])
}

/// The ones in the exponent fields of a case's operands.
fn exponent_ones(cases: &Cases, index: usize) -> u32 {
    let inputs = cases.right.signature().inputs().iter().enumerate();
    let ones = |(field, format): (usize, Format)| {
        let code = cases.right.lane(index, field, 0);
        code.field(format.fraction_bits(), format.exponent_bits()).count_ones()
    };
    inputs.filter_map(|(field, input)| Some((field, input.format()?))).map(ones).sum()
}
