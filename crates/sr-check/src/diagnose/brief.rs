//! One wrong vector in a few characters.

use sr_spec::{Field, Role, Row};

/// A wider field would fill the line.
const MOST_DIGITS: usize = 16;

/// The inputs and the outputs that differ, as in `7fc00000 → 7c00, not 7e00`. Of a field with
/// lanes, just `lane` is shown if one is given.
pub(crate) fn brief(got: &Row, want: &Row, lane: Option<usize>, is_unknown: bool) -> String {
    let fields = || got.signature().fields().iter().enumerate();
    let hex = |row: &Row, (index, field): (usize, &Field)| match lane.filter(|_| field.lanes() > 1)
    {
        Some(lane) => {
            format!("{:01$x}", row.lane(index, lane), field.lane_bits().div_ceil(4) as usize)
        }
        None if field.digits() > MOST_DIGITS => "…".to_owned(),
        None => row.hex(index),
    };
    let input = |it: (usize, &Field)| match it.1.role() {
        Role::Random => format!("r={}", hex(got, it)),
        _ => hex(got, it),
    };
    let inputs: Vec<_> = fields().filter(|(_, field)| field.is_input()).map(input).collect();
    let wrong =
        |role| fields().find(|&it| it.1.role() == role && got.parts(it.0) != want.parts(it.0));
    let shown = [Role::Scale, Role::Result, Role::Flags]
        .into_iter()
        .find_map(wrong)
        .filter(|_| !is_unknown);
    let Some(shown) = shown.or_else(|| fields().find(|it| it.1.role() == Role::Result)) else {
        return String::new();
    };
    let name =
        if shown.1.role() == Role::Result { String::new() } else { format!("{} ", shown.1.name()) };
    let given = if is_unknown { "X".to_owned() } else { hex(got, shown) };
    let place = lane.map(|lane| format!("lane {lane}: ")).unwrap_or_default();
    format!("{place}{} → {name}{given}, not {}", inputs.join(" "), hex(want, shown))
}
