//! Blocks that are aimed at the bins. A bin counts as reachable if one of them hits it.

mod builder;
mod of_elements;
mod of_scales;

use sr_spec::Row;

use super::quantiser::Quantiser;
use builder::Builder;

pub(super) fn candidates(unit: &Quantiser) -> Vec<Row> {
    let mut builder = Builder::new(unit);
    builder.special_blocks();
    builder.operands();
    builder.scales();
    builder.thresholds();
    builder.depths();
    builder.subnormals();
    builder.lone_elements();
    builder.rows
}
