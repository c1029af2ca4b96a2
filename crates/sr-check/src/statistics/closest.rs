//! The spec that comes closest to a log that fails.
//!
//! Each input costs as much as its results are unlikely under a spec, but no more than a limit. So
//! a fault that no spec has cannot outweigh all else. The search changes one key at a time, for as
//! long as that lowers the cost by more than chance could.

use sr_lists::{Order, parallel};
use sr_spec::{Rule, Spec};

use super::{
    chain::is_tractable,
    frequency::Frequencies,
    odds::{Model, with_own_words},
    tally::{Count, Tallied, Tally, affordable_inputs, probability, total},
};
use crate::scope::Options;

/// The most that one input costs, as a natural logarithm of a likelihood ratio.
const MAX_COST: f64 = 20.0;
/// A change must save so much: nearly all of one input that is wrong for sure.
const MIN_SAVING: f64 = 15.0;
/// Frequencies do not tell a wider word from an ideal one.
const MAX_BITS: u32 = 16;

/// The closest spec that can be reached from the one whose `frequencies` fail.
pub(crate) fn closest(tallied: &Tallied, frequencies: &Frequencies) -> Spec {
    let (start, wrong) = (frequencies.model.spec(), &frequencies.impossible);
    let step = wrong.len().div_ceil(affordable_inputs(start)).max(1);
    let wrong: &Vec<_> = &wrong.iter().step_by(step).cloned().collect();
    let (is_biased, options) = (frequencies.is_biased(), tallied.log.options);
    // The cost is that of the inputs that are most often drawn, and of those with wrong results.
    let mut sample = tallied.first.most_drawn(affordable_inputs(start));
    sample.counts.extend_from_slice(wrong);
    sample.counts.order_by(|a, b| a.draw.cmp(&b.draw));
    sample.counts.dedup_by(|a, b| a.draw == b.draw);

    let cost = |spec: &Spec| cost(&sample, spec, options);
    let mut best = (cost(start), start.clone());
    loop {
        // Where the frequencies are right, a change is of use only if it gives a wrong result.
        let mut model = Model::new(&best.1, options);
        let left: Vec<_> =
            wrong.iter().filter(|count| probability(&mut model, &count.draw) == 0.0).collect();
        let may_help = |spec: &Spec| {
            let mut model = Model::new(spec, options);
            is_biased || left.iter().any(|count| probability(&mut model, &count.draw) > 0.0)
        };
        let mut others = neighbours(&best.1, wrong);
        parallel::retain(&mut others, may_help);
        let others = parallel::map(&others, |spec| (cost(spec), spec.clone()));
        // Of changes that are about as good, the first is the plainest.
        let least = others.iter().map(|(cost, _)| *cost).fold(f64::MAX, f64::min);
        let is_best = |(cost, _): &(f64, Spec)| *cost < best.0 - MIN_SAVING && *cost < least + 2.0;
        match others.into_iter().find(is_best) {
            Some(better) => best = better,
            None => return best.1,
        }
    }
}

fn cost(sample: &Tally, spec: &Spec, options: Options) -> f64 {
    let mut model = Model::new(spec, options);
    let of_input = |counts: &[Count]| {
        let (all, mut cost) = (total(counts) as f64, 0.0);
        for same in counts.chunk_by(|a, b| a.draw.result == b.draw.result) {
            let chance =
                same.iter().map(|count| probability(&mut model, &count.draw)).fold(1.0, f64::min);
            let times = total(same) as f64;
            cost += times * (times / all / chance).ln();
        }
        cost.min(MAX_COST)
    };
    sample.inputs().map(of_input).sum()
}

/// The specs that differ in one key, or in the rule and r together.
fn neighbours(spec: &Spec, wrong: &[Count]) -> Vec<Spec> {
    let mut specs = Vec::new();
    for key in Spec::rounder_keys(&[]).into_iter().chain(["scaling", "sr-zero", "zeros", "rule"]) {
        specs.extend(spec.distinct_values_of(key).iter().flat_map(|value| spec.with(key, value)));
    }
    for rule in [Rule::Sr, Rule::SrB, Rule::SrC] {
        specs.extend((1..=MAX_BITS).map(|bits| with_own_words(spec, rule, bits)));
    }
    for key in ["via", "via-rule", "window", "keep", "group", "product", "op", "to", "from"] {
        let others =
            spec.distinct_values_of(key).into_iter().flat_map(|value| spec.with(key, &value));
        let reach = spec.target().precision() + 2 * MAX_BITS;
        specs.extend(others.filter(|other| other.window().max(other.keep()) <= Some(reach)));
    }
    let is_nan =
        |count: &&Count| spec.source().split(count.draw.input.operands[0]).value().is_nan();
    let code = wrong.iter().filter(is_nan).find_map(|count| count.draw.result);
    specs.extend(code.and_then(|code| spec.with("nan", &format!("{code:#x}")).ok()));
    specs.retain(is_tractable);
    specs
}
