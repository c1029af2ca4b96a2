//! The exceptions to one spec: again and again, the one that explains the most for the least.
//!
//! Results come first. An exception that gets them right takes its flags along if it can, and what
//! is then still wrong with the flags gets exceptions of its own.

use std::{cmp::Reverse, sync::Arc};

use rayon::prelude::*;

use super::{
    base::Base,
    behaviours::{Candidate, shortlist},
    chart::{Chart, Found, Trial},
    example::example,
    explanation::{Departure, Explanation, MOST_EXCEPTIONS, Reckoning},
    flags::{with_flags, with_other_flags},
};
use crate::diagnose::{
    behaviour::{Behaviour, cost},
    cases::Cases,
    common,
    vectors::{FLAGS, Outputs, RESULT, flags},
};

/// How many wrong cases, and as many others, every behaviour is tried on.
const SCREENED: usize = 96;
/// How many behaviours get the dear search for conditions in one round.
const STUDIED: usize = 6;
/// By how much an exception's worth must exceed its cost for chance to be ruled out.
const FIRM: i64 = 24;
const FEW: usize = 32;

struct Search<'a> {
    base: &'a Base,
    cases: &'a Cases,
    chart: Chart<'a>,
    candidates: Vec<Candidate>,
    admits: fn(&Behaviour) -> bool,
}

/// The exceptions to `base` that explain the most of `cases`, by behaviours that it `admits`.
/// Those that are not firm, or are contrived, are kept only if they leave nothing unexplained.
pub(super) fn explain(
    base: Arc<Base>,
    cases: &Cases,
    admits: fn(&Behaviour) -> bool,
) -> Explanation {
    let mut explanation = Explanation::bare(base.clone());
    let wrong = |it: &Explanation| it.reckon(cases).blame.iter().filter(|&&it| it != 0).count();
    if wrong(&explanation) == 0 {
        return explanation;
    }
    let behaviours = common::behaviours(&base.model, cases).into_iter().filter(admits);
    let (chart, candidates) = (Chart::new(&base, cases), behaviours.map(Candidate::new).collect());
    let search = Search { base: &base, cases, chart, candidates, admits };
    for outputs in [RESULT, FLAGS] {
        while explanation.departures.len() < MOST_EXCEPTIONS
            && let Some(departure) = search.next(&explanation.reckon(cases), outputs)
        {
            explanation.departures.push(departure);
            drop_needless(&mut explanation, wrong);
        }
    }
    if wrong(&explanation) > 0 {
        explanation.departures.retain(|departure| departure.is_firm && !departure.is_contrived());
    }
    explanation
}

/// Drops each earlier departure that the later ones have made needless.
fn drop_needless(explanation: &mut Explanation, wrong: impl Fn(&Explanation) -> usize) {
    let with_all = wrong(explanation);
    for index in (0..explanation.departures.len() - 1).rev() {
        let mut without = explanation.clone();
        without.departures.remove(index);
        if with_all == 0 && wrong(&without) == 0 {
            *explanation = without;
        }
    }
}

impl Search<'_> {
    /// The best departure for the cases whose `outputs` are still wrong.
    fn next(&self, so_far: &Reckoning, outputs: Outputs) -> Option<Departure> {
        let Self { base, cases, .. } = self;
        let is_wrong = |index: &usize| so_far.blame[*index] & outputs != 0;
        let wrong = Some((0..cases.len()).filter(is_wrong).count()).filter(|&count| count > 0)?;
        let varied = |indices: &mut dyn Iterator<Item = usize>, count| {
            cases.select(&base.landmarks.varied(cases, indices, count))
        };
        let many = varied(&mut (0..cases.len()).filter(is_wrong), 8 * SCREENED);
        let seen = common::behaviours_seen_in(&base.model, &many, cases);
        let seen: Vec<_> = seen.into_iter().filter(self.admits).map(Candidate::new).collect();
        // Flags are too few bits to show a mechanism.
        let is_apt = |it: &&Candidate| outputs == RESULT || it.behaviour.cost < cost::MECHANISM;
        let all: Vec<_> = seen.iter().chain(&self.candidates).filter(is_apt).collect();
        let some = varied(&mut (0..cases.len()).filter(is_wrong), SCREENED);
        let others = varied(&mut (0..cases.len()).filter(|index| !is_wrong(index)), SCREENED);

        // The rarer wrong cases are, the less likely it is that a behaviour gives one by chance.
        let worth = i64::from((cases.len() / wrong).ilog2() + 3).clamp(6, 14);
        let trial = |it: &Candidate| (it.behaviour.clone(), self.trial(it, so_far, outputs, worth));
        let trials =
            shortlist(&all, [&some, &others], outputs).into_par_iter().map(trial).collect();
        let (behaviour, found, margin) = self.best(trials)?;

        // Of so many unusual conditions, one is bound to suit a handful of cases.
        let is_picked =
            found.count < FEW && found.region.conditions.iter().any(|it| it.cost >= cost::UNUSUAL);
        let is_firm = (margin >= FIRM && !is_picked)
            || (found.region.is_one_value() && behaviour.cost <= cost::UNUSUAL + 1);
        let slots = MOST_EXCEPTIONS - 1;
        if !is_firm && found.count * slots < wrong {
            return None;
        }
        let members = found.region.members(cases);
        let example = example(cases, members.iter().copied().filter(is_wrong));
        let (behaviour, claims) = match outputs {
            RESULT => with_flags(behaviour, &cases.select(&members)),
            _ => {
                let wrong = members.iter().fold(0, |all, &index| all | so_far.blame[index]);
                let behaviour = with_other_flags(behaviour, &cases.select(&members), wrong);
                (behaviour.clone(), behaviour.claims)
            }
        };
        Some(Departure { region: found.region, behaviour, claims, is_firm, example })
    }

    fn trial(
        &self,
        candidate: &Candidate,
        so_far: &Reckoning,
        outputs: Outputs,
        worth: i64,
    ) -> Trial {
        let outcome = candidate.outcome(self.cases, &self.chart);
        let (claims, predicted) = (candidate.behaviour.claims & outputs, flags(&so_far.predicted));
        // What is said to mend the flags must be true of the result too, if it speaks of that.
        let at_stake = claims | candidate.behaviour.claims & RESULT;
        let gives = |(rank, &index): (usize, &usize)| {
            let changed = RESULT | (outcome.flags[rank] ^ predicted[index] as Outputs);
            so_far.blame[index] & claims & changed != 0 && outcome.misses[rank] & at_stake == 0
        };
        Trial {
            gives: self.chart.order.iter().enumerate().map(gives).collect(),
            misses: outcome.misses.iter().map(|miss| miss & at_stake != 0).collect(),
            worth: if candidate.behaviour.is_loose { worth / 2 } else { worth },
        }
    }

    /// The behaviour and region whose worth exceeds their cost the most, and by how much.
    fn best(&self, mut trials: Vec<(Behaviour, Trial)>) -> Option<(Behaviour, Found, i64)> {
        let own_cost = |behaviour: &Behaviour| i64::from(cost::EXCEPTION + behaviour.cost);
        let most = |(it, trial): &(Behaviour, Trial)| {
            trial.gives.count() as i64 * trial.worth - own_cost(it)
        };
        let mut best: Option<(Behaviour, Found, i64)> = None;
        let mut offer = |entry: &(Behaviour, Trial),
                         search: fn(&Chart, &Trial, i64) -> Option<Found>| {
            let (margin, cost) = (best.as_ref().map_or(0, |best| best.2), own_cost(&entry.0));
            if most(entry) > margin
                && let Some(found) = search(&self.chart, &entry.1, margin + cost)
            {
                let margin = found.value - cost;
                best = Some((entry.0.clone(), found, margin));
            }
        };
        trials.sort_by_cached_key(|entry| Reverse(most(entry)));
        trials
            .iter()
            .for_each(|entry| offer(entry, |chart, trial, floor| chart.glance(trial, floor)));
        trials
            .iter()
            .take(STUDIED / 2)
            .for_each(|entry| offer(entry, |chart, trial, floor| chart.study(trial, floor)));
        trials.drain(..trials.len().min(STUDIED / 2));
        trials.sort_by_cached_key(|(behaviour, trial)| {
            let (gives, misses) = (trial.gives.count(), self.chart.misses_among_given(trial));
            (Reverse(1024 * gives * gives / (gives + misses).max(1)), behaviour.cost)
        });
        trials
            .iter()
            .take(STUDIED / 2)
            .for_each(|entry| offer(entry, |chart, trial, floor| chart.study(trial, floor)));
        best
    }
}
