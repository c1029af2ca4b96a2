//! A block: its maximum, its scale, and then one element.

use anyhow::Context;
use sr_hw::Trace;
use sr_ref::{Reference, Scale};
use sr_spec::{Format, Role, Row, Scaling, Word};

use super::definition::{self, code, decimal};

pub fn explain(
    reference: &Reference,
    row: &Row,
    trace: &Trace,
    element: Option<usize>,
) -> anyhow::Result<String> {
    let (spec, (x, scale)) = (reference.spec(), block(reference, row));
    let (scaling, maximum) = (spec.scaling().unwrap_or_default(), reference.maximum(&x));
    let lane = element.unwrap_or(maximum);
    let wires = trace
        .lane(lane)
        .with_context(|| format!("--element is {lane}; choose 0 to {}", x.len() - 1))?;

    let mut rows = Vec::new();
    if scaling != Scaling::Given {
        rows.push((
            "maximum",
            format!("{}, in element {maximum}", code(spec.source(), x[maximum])),
        ));
    }
    if scaling.is_recipe() {
        rows.push(("amax", code(Format::BINARY32, row.word(1).low_u64())));
        rows.push(("tensor scale", scale.tensor_scale().to_string()));
    }
    let value = match scale.code() {
        _ if scale.is_nan() => "NaN".to_owned(),
        code if scaling.is_recipe() => decimal(scaling.scale_value(code)),
        code => format!("2^{}", code as i32 - Scaling::E8M0_BIAS),
    };
    rows.push(("scale", format!("{:#04x} = {value}, by `{scaling}`", scale.code())));
    let rows: String = rows.iter().map(|(name, text)| format!("{name:<13}{text}\n")).collect();

    let operand =
        row.signature().with_role(Role::Random).map(|r| row.lane(r, spec.operand_of(lane)));
    let word = spec.lane_word(operand.unwrap_or_default(), lane);
    let element = definition::of_element(reference, x[lane], &scale, word);
    Ok(format!("{rows}\n==== element {lane} ====\n{element}\n{wires}"))
}

/// Puts each element's word at its threshold. Where elements share bits, the lowest has its way.
pub fn set_thresholds(reference: &Reference, row: &mut Row, r: usize) {
    let (spec, (x, scale)) = (reference.spec(), block(reference, row));
    for (lane, &x) in x.iter().enumerate().rev() {
        let threshold = reference.respond_in_block(x, &scale).threshold().unwrap_or(Word::ZERO);
        let operand = spec.operand_of(lane);
        row.set_lane(r, operand, spec.with_lane_word(row.lane(r, operand), lane, threshold));
    }
}

fn block(reference: &Reference, row: &Row) -> (Vec<u64>, Scale) {
    let x: Vec<_> =
        (0..reference.spec().lane_count()).map(|lane| row.lane(0, lane).low_u64()).collect();
    let scale = reference.scale(&x, row.lane(1, 0).low_u32());
    (x, scale)
}
