//! Exact binomial tests of how often each lane rounds away: for each input, and for pools of them.
//!
//! A pool shows a bias too small to see in any one input. Its count is a sum of draws with unequal
//! probabilities, whose tails are no heavier than the binomial's with the same mean, from one count
//! beyond that mean (Hoeffding, 1956). So the same test holds its level.

use std::f64::consts::LN_10;

use sr_ref::Reference;
use sr_spec::Spec;

use super::{Finding, Tally, binomial::ln_p_value, tally::Chance};
use crate::capture::Operands;

/// The ranges of q that are pooled. Nearest rounding errs one way below ½ and the other way above.
const POOLS: [(f64, f64); 5] =
    [(0.0, 0.0625), (0.0625, 0.5), (0.5, 0.9375), (0.9375, 1.0), (0.0625, 0.9375)];

/// What a log must be able to expose before it can pass, as the q that each gives for the right q:
/// nearest rounding, and the mean bias of three random bits.
const GROSS_FAULTS: [fn(f64) -> f64; 2] = [f64::round, |q| (q - 0.0625).max(0.0)];

/// Standard deviations by which a fault's count may fall short, so that it shows 99 times in 100.
const LUCK: f64 = 2.33;

/// The draws of one random input in one lane.
#[derive(Debug, Clone, Copy)]
struct Draws {
    lane: usize,
    x: Operands,
    count: u64,
    away: u64,
    q: f64,
}

pub(super) struct Frequencies {
    inputs: Vec<Draws>,
    lanes: usize,
    spec: Spec,
    /// The false-alarm rate of the tests of inputs, and again of the tests of pools.
    rate: f64,
}

impl Frequencies {
    pub fn new(tally: &Tally, spec: &Spec, rate: f64) -> Self {
        let reference = Reference::new(spec);
        let inputs = tally.inputs.iter().filter_map(|input| {
            let chance = Chance::new(&reference.respond(&input.x.0));
            let [toward, away] = [chance.toward, chance.away].map(|code| tally.count(input, code));
            let (lane, x, count) = (input.lane, input.x, toward + away);
            (chance.is_random() && count > 0).then_some(Draws { lane, x, count, away, q: chance.q })
        });
        Self { inputs: inputs.collect(), lanes: tally.lane_count(), spec: spec.clone(), rate }
    }

    pub fn tests(&self) -> usize {
        self.inputs.len() + self.pools().count()
    }

    /// The tests that fail, the most surely first.
    pub fn findings(&self) -> Vec<Finding> {
        let ln_level = self.rate.ln() - (self.inputs.len() as f64).ln();
        let mut failed = Vec::new();
        for input in &self.inputs {
            let ln_p = ln_p_value(input.away, input.count, input.q);
            if ln_p < ln_level {
                failed.push((ln_p, input.x.hex(&self.spec), *input));
            }
        }
        for ((low, high), members) in self.pools() {
            let pool = pooled(&members);
            let ln_p = pool_ln_p(pool.away as f64, pool.count as f64, pool.q);
            if members.len() > 1 && ln_p < self.ln_pool_level() {
                failed.push((ln_p, format!("the inputs with q from {low} to {high}"), pool));
            }
        }
        failed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let finding = |(ln_p, inputs, draws): (f64, String, Draws)| Finding::Frequency {
            lane: (self.lanes > 1).then_some(draws.lane),
            inputs,
            draws: draws.count,
            away: draws.away,
            expected: draws.q * draws.count as f64,
            log10_p: ln_p / LN_10,
        };
        failed.into_iter().map(finding).collect()
    }

    /// How many times as long the log must be for each lane to expose each gross fault: 1 if it
    /// does already, and `None` if no length that can be had would do.
    pub fn growth_needed(&self) -> Option<f64> {
        let pools: Vec<_> = self.pools().map(|(_, members)| members).collect();
        let is_enough = |&growth: &f64| {
            (0..self.lanes).all(|lane| {
                let own = || pools.iter().filter(|members| members[0].lane == lane);
                GROSS_FAULTS.iter().all(|&fault| own().any(|it| self.exposes(it, fault, growth)))
            })
        };
        (0..200).map(|step| 1.1f64.powi(step)).find(is_enough)
    }

    fn exposes(&self, members: &[Draws], fault: fn(f64) -> f64, growth: f64) -> bool {
        let sum = |of: &dyn Fn(f64) -> f64| {
            growth * members.iter().map(|it| it.count as f64 * of(it.q)).sum::<f64>()
        };
        let (count, expected) = (sum(&|_| 1.0), sum(&|q| q));
        let error = sum(&fault) - expected;
        let sure_error = error.abs() - LUCK * sum(&|q| fault(q) * (1.0 - fault(q))).sqrt();
        let away = expected + sure_error.max(0.0).copysign(error);
        pool_ln_p(away, count, expected / count) < self.ln_pool_level()
    }

    /// Each lane's pools that are not empty.
    fn pools(&self) -> impl Iterator<Item = ((f64, f64), Vec<Draws>)> {
        let pools = (0..self.lanes).flat_map(move |lane| {
            POOLS.map(|(low, high)| {
                let is_member = |it: &&Draws| it.lane == lane && (low..high).contains(&it.q);
                ((low, high), self.inputs.iter().filter(is_member).copied().collect::<Vec<_>>())
            })
        });
        pools.filter(|(_, members)| !members.is_empty())
    }

    fn ln_pool_level(&self) -> f64 {
        self.rate.ln() - ((POOLS.len() * self.lanes) as f64).ln()
    }
}

fn pooled(members: &[Draws]) -> Draws {
    let count: u64 = members.iter().map(|it| it.count).sum();
    let expected: f64 = members.iter().map(|it| it.count as f64 * it.q).sum();
    let away = members.iter().map(|it| it.away).sum();
    Draws { count, away, q: expected / count as f64, ..members[0] }
}

fn pool_ln_p(away: f64, count: f64, q: f64) -> f64 {
    if (away - count * q).abs() < 1.0 {
        return 0.0;
    }
    ln_p_value(away.round() as u64, count.round() as u64, q)
}
