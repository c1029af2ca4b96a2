//! One wrong case in a few characters, to show an exception by.

use sr_spec::{Format, Role};

use crate::diagnose::{brief::brief, cases::Cases};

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
    let one = cases.select(&[index]);
    brief(&one.got.batch.row(0), &one.right.row(0), None, one.got.unknown[0])
}

/// The ones in the exponent fields of a case's operands.
fn exponent_ones(cases: &Cases, index: usize) -> u32 {
    let inputs = cases.right.signature().inputs().iter().enumerate();
    let ones = |(field, format): (usize, Format)| {
        let code = cases.right.lane(index, field, 0);
        code.field(format.fraction_bits(), format.exponent_bits()).count_ones()
    };
    inputs.filter_map(|(field, it)| Some((field, it.format()?))).map(ones).sum()
}
