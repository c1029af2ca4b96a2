//! Picks, of thousands of behaviours, the few that are worth trying on every case.

use std::{cmp::Reverse, sync::OnceLock};

use rayon::prelude::*;

use super::chart::Chart;
use crate::diagnose::{
    behaviour::{Behaviour, cost::UNUSUAL},
    cases::Cases,
    vectors::{Outputs, RESULT, flags},
};

/// How many dear behaviours are tried on every case in one round. All cheap ones are.
const MOST_DEAR: usize = 24;

/// A behaviour, and how it fares on every case once that has been worked out.
pub(super) struct Candidate {
    pub behaviour: Behaviour,
    outcome: OnceLock<Outcome>,
}

/// In order of magnitude.
pub(super) struct Outcome {
    pub misses: Vec<Outputs>,
    pub flags: Vec<Outputs>,
}

impl Candidate {
    pub fn new(behaviour: Behaviour) -> Self {
        Self { behaviour, outcome: OnceLock::new() }
    }

    pub fn outcome(&self, cases: &Cases, chart: &Chart) -> &Outcome {
        self.outcome.get_or_init(|| {
            let prediction = self.behaviour.predict(cases);
            let (misses, flags) = (cases.misses(&prediction), flags(&prediction.batch));
            Outcome {
                misses: chart.order.iter().map(|&index| misses[index]).collect(),
                flags: chart.order.iter().map(|&index| flags[index] as Outputs).collect(),
            }
        })
    }
}

/// The `candidates` that give the most of some `wrong` cases, and miss the fewest `others`, in the
/// `outputs` that are at stake.
pub(super) fn shortlist<'a>(
    candidates: &[&'a Candidate],
    [wrong, others]: [&Cases; 2],
    outputs: Outputs,
) -> Vec<&'a Candidate> {
    let right_flags = flags(&wrong.right);
    let score = |&candidate: &&'a Candidate| {
        let behaviour = &candidate.behaviour;
        let claims = Some(behaviour.claims & outputs).filter(|&claims| claims != 0)?;
        let prediction = behaviour.predict(wrong);
        let misses = wrong.misses(&prediction).into_iter().enumerate();
        let acts = |index: usize| {
            let changed = (flags(&prediction.batch)[index] ^ right_flags[index]) as Outputs;
            outputs & RESULT != 0 || changed & claims != 0
        };
        let gives = misses.filter(|&(index, miss)| miss & claims == 0 && acts(index)).count();
        let misses = (gives > 0).then(|| others.misses(&behaviour.predict(others)))?;
        let misses = misses.into_iter().filter(|miss| miss & claims != 0).count();
        Some((gives, misses, candidate))
    };
    let scored: Vec<_> = candidates.par_iter().filter_map(score).collect();
    let (mut chosen, mut dear): (Vec<_>, Vec<_>) =
        scored.into_iter().partition(|it| it.2.behaviour.cost <= UNUSUAL);
    // Half for giving much, wherever else they fail, and half for seldom failing.
    dear.sort_by_key(|&(gives, misses, it)| (Reverse(gives), misses, it.behaviour.cost));
    chosen.extend(dear.drain(..dear.len().min(MOST_DEAR / 2)));
    dear.sort_by_key(|&(gives, misses, it)| {
        (Reverse(1024 * gives * gives / (gives + misses)), it.behaviour.cost)
    });
    chosen.extend(dear.into_iter().take(MOST_DEAR / 2));
    chosen.into_iter().map(|(.., candidate)| candidate).collect()
}
