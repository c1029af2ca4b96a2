//! The cases in order of magnitude, where a region is found for a behaviour.
//!
//! ```text
//!  magnitude →    . . ✗ . ✓ ✓ . ✓ ✓ ✓ . . ✗ ✗ ✓ ✗ .     ✓ wrong, and the behaviour gives it
//!                      └────── best ─────┘               ✗ the behaviour does not give it
//! ```
//!
//! A condition strikes cases out, so that a longer stretch may be free of ✗.

use std::{ops::Range, sync::OnceLock};

use sr_lists::Order;

use super::{base::Base, bitset::Bitset, region::Region};
use crate::diagnose::{
    common,
    types::{
        behaviour::{Condition, cost::UNUSUAL},
        cases::Cases,
        magnitude::{self, END, Magnitude},
    },
};

const MAX_CONDITIONS: usize = 3;
/// How many wrong cases that it was not fitted to confirm a picked region.
const MIN_CONFIRMING: usize = 16;

pub(super) struct Chart<'a> {
    base: &'a Base,
    cases: &'a Cases,
    /// The index of the case at each rank.
    pub order: Vec<usize>,
    magnitudes: Vec<Magnitude>,
    /// For each rank, the ranks of the same magnitude, which no range can part.
    ties: Vec<Range<u32>>,
    /// Each with the cases that meet it, once a search has asked for them.
    conditions: Vec<(Condition, OnceLock<Bitset>)>,
}

/// How a behaviour fares.
#[derive(Clone)]
pub(super) struct Trial {
    /// The wrong cases that it gives.
    pub gives: Bitset,
    /// The cases that contradict it.
    pub misses: Bitset,
    /// What each wrong case is worth, against costs.
    pub worth: i64,
    /// Whether its region may be [picked](Region::is_picked).
    pub may_pick: bool,
}

/// A region with no case that contradicts the behaviour.
#[derive(Clone)]
pub(super) struct Found {
    pub region: Region,
    /// How many wrong cases it holds.
    pub count: usize,
    /// Their worth, less the region's cost.
    pub value: i64,
}

impl<'a> Chart<'a> {
    pub fn new(base: &'a Base, cases: &'a Cases) -> Self {
        let mut order: Vec<usize> = (0..cases.len()).collect();
        order.order_by_key(|&index| magnitude::of(cases.values[index]));
        let magnitudes: Vec<_> =
            order.iter().map(|&index| magnitude::of(cases.values[index])).collect();
        let mut ties = Vec::new();
        for run in magnitudes.chunk_by(|a, b| a == b) {
            let ranks = ties.len() as u32..(ties.len() + run.len()) as u32;
            ties.extend(ranks.clone().map(|_| ranks.clone()));
        }
        let conditions = common::conditions(&base.model).into_iter();
        let conditions = conditions.map(|condition| (condition, OnceLock::new())).collect();
        Self { base, cases, order, magnitudes, ties, conditions }
    }

    /// The cases that meet the condition at `index`.
    fn members(&self, index: usize) -> &Bitset {
        let (condition, members) = &self.conditions[index];
        members.get_or_init(|| {
            // In the order of their ranks, every case would miss the cache.
            let holds: Vec<bool> = self.cases.iter().map(|case| condition.holds(case)).collect();
            self.order.iter().map(|&index| holds[index]).collect()
        })
    }

    /// The best region that is worth more than `floor`, with at most one plain condition.
    pub fn search_plainly(&self, trial: &Trial, floor: i64) -> Option<Found> {
        let mut best = self.best_range(trial, &[], floor);
        for index in
            (0..self.conditions.len()).filter(|&index| self.conditions[index].0.cost < UNUSUAL)
        {
            self.improve(&mut best, trial, &[index], floor);
        }
        best
    }

    /// The same with any conditions. Only the two most promising are built upon at each step.
    pub fn search_fully(&self, trial: &Trial, floor: i64) -> Option<Found> {
        let mut best = self.best_range(trial, &[], floor);
        let mut frontier = vec![(Vec::new(), trial.clone())];
        while let Some((chosen, trial)) = frontier.pop() {
            let with = |index: usize| [&chosen[..], &[index]].concat();
            let mut promise = Vec::new();
            let most = trial.gives.count() as i64 * trial.worth - i64::from(self.cost(&chosen));
            for (index, (condition, _)) in self.conditions.iter().enumerate() {
                let to_beat = best.as_ref().map_or(floor, |found| found.value);
                if chosen.contains(&index)
                    || (condition.is_on_a_bit && !trial.may_pick)
                    || most - i64::from(condition.cost) <= to_beat
                {
                    continue;
                }
                self.improve(&mut best, &trial, &with(index), floor);
                promise.extend(self.promise(&trial, index).map(|promise| (promise, index)));
            }
            promise.order_by(|a, b| b.0.total_cmp(&a.0));
            let next = promise.iter().take(2).filter(|_| chosen.len() + 1 < MAX_CONDITIONS);
            frontier.extend(next.map(|&(_, index)| (with(index), self.narrowed(&trial, index))));
        }
        best
    }

    /// The best region for one half of the vectors, if the other half bears it out.
    pub fn search_and_confirm(&self, trial: &Trial, floor: i64) -> Option<Found> {
        let cases = self.cases;
        // The sample is in the order of its hashes, so this split is as good as a random one.
        let is_seen = |index: usize| (index / cases.lanes).is_multiple_of(2);
        let seen: Bitset = self.order.iter().map(|&index| is_seen(index)).collect();
        let (gives, misses) = (trial.gives.and(&seen), trial.misses.and(&seen));
        let found =
            self.search_fully(&Trial { gives, misses, worth: 2 * trial.worth, ..*trial }, floor)?;

        let is_held_out =
            |&index: &usize| !is_seen(index) && found.region.contains(cases.case(index));
        let held_out: Bitset = self.order.iter().map(is_held_out).collect();
        let confirming = trial.gives.overlap(&held_out);
        let count = found.count + confirming;
        let value = count as i64 * trial.worth - i64::from(found.region.cost);
        (confirming >= MIN_CONFIRMING && trial.misses.overlap(&held_out) == 0).then_some(Found {
            count,
            value,
            ..found
        })
    }

    /// How many cases contradict a behaviour between the first and the last that it gives.
    pub fn misses_among_given(&self, trial: &Trial) -> usize {
        let span = trial.gives.next(0).zip(trial.gives.before(self.order.len()));
        span.map_or(0, |(first, last)| trial.misses.count_in(first..last + 1))
    }

    /// The information that a condition gains, less its cost, as in Quinlan's FOIL.
    fn promise(&self, trial: &Trial, index: usize) -> Option<f64> {
        let counts =
            |trial: &Trial| (trial.gives.count() as f64, self.misses_among_given(trial) as f64);
        let purity = |(gives, misses): (f64, f64)| (gives / (gives + misses)).log2();
        let after = counts(&self.narrowed(trial, index));
        let gain = after.0 * (purity(after) - purity(counts(trial)));
        (gain > 0.0).then(|| gain - f64::from(self.conditions[index].0.cost))
    }

    fn narrowed(&self, trial: &Trial, index: usize) -> Trial {
        let members = self.members(index);
        Trial { gives: trial.gives.and(members), misses: trial.misses.and(members), ..*trial }
    }

    /// `trial` is already narrowed by all of the `chosen` conditions but the last.
    fn improve(&self, best: &mut Option<Found>, trial: &Trial, chosen: &[usize], floor: i64) {
        let (floor, last) =
            (best.as_ref().map_or(floor, |found| found.value), chosen[chosen.len() - 1]);
        let most = trial.gives.overlap(self.members(last)) as i64 * trial.worth;
        if most - i64::from(self.cost(chosen)) > floor {
            *best = self.best_range(&self.narrowed(trial, last), chosen, floor).or(best.take());
        }
    }

    fn cost(&self, chosen: &[usize]) -> u32 {
        chosen.iter().map(|&index| self.conditions[index].0.cost).sum()
    }

    fn best_range(&self, trial: &Trial, chosen: &[usize], mut floor: i64) -> Option<Found> {
        let (Trial { gives, misses, worth, .. }, len) = (trial, self.order.len());
        let ties = |rank: usize| self.ties[rank].start as usize..self.ties[rank].end as usize;
        let (mut best, mut from, conditions) = (None, 0, self.cost(chosen));
        while let Some(first) = gives.next(from) {
            // Where cases that it gives and misses are mixed, skip every stretch that is too short.
            let shortest = ((floor + i64::from(conditions)).max(0) / worth) as usize + 1;
            if first + shortest > len {
                break;
            }
            if let Some(miss) = misses.before(first + shortest).filter(|&miss| miss >= first) {
                from = ties(miss).end;
                continue;
            }
            let above = misses.next(ties(first).start);
            let end = above.map_or(len, |rank| ties(rank).start);
            from = above.map_or(len, |rank| ties(rank).end);
            let count = if end > first { gives.count_in(first..end) } else { continue };
            if count as i64 * worth - i64::from(conditions) <= floor {
                continue;
            }
            let at = |rank: usize| self.magnitudes[rank];
            let (below, last) = (misses.before(ties(first).start), gives.before(end)?);
            let start = below.map_or(0, |rank| ties(rank).end);
            let open = below.map_or(0, |rank| at(rank) + 1)..above.map_or(END, at);
            let (wrong, seen) = (at(first)..=at(last), at(start)..=at(end - 1));
            let (range, cost) = self.base.landmarks.range(wrong, seen, open);
            let is_one_value = at(first) == at(last) && cost >= UNUSUAL;
            let is_picked =
                is_one_value || chosen.iter().any(|&index| self.conditions[index].0.is_on_a_bit);
            let cost = cost + conditions;
            let value = count as i64 * worth - i64::from(cost);
            if value > floor && (trial.may_pick || !is_picked) {
                let conditions =
                    chosen.iter().map(|&index| self.conditions[index].0.clone()).collect();
                let region = Region { range, conditions, cost, is_picked };
                (best, floor) = (Some(Found { region, count, value }), value);
            }
        }
        best
    }
}
