//! Stimuli that are solved for, bin by bin. A bin is reachable if one of them hits it.

mod of_operands;
mod of_results;
mod of_sums;
mod pool;
mod survey;

pub(super) use survey::survey;
