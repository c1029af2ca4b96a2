//! Runs every candidate past the bins, and keeps those that hit a new one.

use std::collections::HashSet;

use rayon::prelude::*;
use sr_spec::{Rule, Word};

use super::pool::Pool;
use crate::{
    plan::{Hits, Tally, members},
    units::arithmetic::{
        bins::{Case, Group, NARROW_WORD},
        operation::Operands,
        unit::{Stimulus, Unit},
    },
};

/// Where the operands have no more bits than this together, all of them are tried.
const FEW_BITS: u32 = 16;

/// The work that one thread takes on at a time.
#[derive(Clone, Copy)]
enum Job {
    Gap(i32),
    Chains(bool),
    Other(fn(&mut Pool)),
}

/// Stimuli that together hit every reachable bin, each with all that it hits.
pub(crate) fn survey(unit: &Unit) -> Vec<(Stimulus, Hits<Group>)> {
    let of_job = |(seed, job): (usize, Job)| {
        let mut pool = Pool::new(unit, seed as u64);
        match job {
            Job::Gap(gap) => [false, true].into_iter().for_each(|it| pool.gap(gap, it)),
            Job::Chains(subtracts) => pool.chains(subtracts),
            Job::Other(fill) => fill(&mut pool),
        }
        let mut sieve = Sieve::new(unit);
        let mut seen = HashSet::new();
        pool.found.into_iter().filter(|&it| seen.insert(it)).for_each(|it| sieve.offer(it));
        sieve.kept
    };
    let found: Vec<_> = jobs(unit).into_par_iter().enumerate().map(of_job).collect();
    let mut sieve = Sieve::new(unit);
    found.into_iter().flatten().for_each(|(stimulus, hits)| sieve.sift(stimulus, hits));
    sieve.break_carries();
    sieve.kept
}

fn jobs(unit: &Unit) -> Vec<Job> {
    let mut jobs = vec![
        Job::Other(|pool| pool.partial_products()),
        Job::Other(|pool| pool.edges()),
        Job::Other(|pool| pool.shifts()),
        Job::Other(|pool| pool.increments()),
        Job::Other(|pool| pool.result_exponents()),
        Job::Other(|pool| pool.operand_exponents()),
        Job::Other(|pool| pool.special_values()),
    ];
    if unit.operation.op.is_sum() {
        let [least, greatest] = unit.operation.gaps();
        jobs.extend([Job::Chains(false), Job::Chains(true)]);
        jobs.push(Job::Other(|pool| pool.cancellations()));
        jobs.push(Job::Other(|pool| pool.anticipations()));
        jobs.extend((least..=greatest).map(Job::Gap));
    } else {
        // With no second term to make up the difference, few factors reach a given result.
        let again = [Job::Other(|pool| pool.edges()), Job::Other(|pool| pool.shifts())];
        jobs.extend([again[0]; 12].into_iter().chain([again[1]; 3]));
    }
    if unit.operation.operand_bits() <= FEW_BITS {
        jobs.push(Job::Other(|pool| {
            let numbers = 0..1 << pool.operation.operand_bits();
            pool.found.extend(numbers.map(|number| pool.operation.operands_of(number)));
        }));
    }
    jobs
}

struct Sieve<'a> {
    unit: &'a Unit,
    reached: Tally<Group>,
    kept: Vec<(Stimulus, Hits<Group>)>,
}

impl<'a> Sieve<'a> {
    fn new(unit: &'a Unit) -> Self {
        Self { unit, reached: Tally::default(), kept: Vec::new() }
    }

    fn offer(&mut self, operands: Operands) {
        let case = Case::new(self.unit, operands);
        for push in self.unit.pushes.boundary(&case.response) {
            self.try_push(&case, Stimulus { x: operands, push });
        }
    }

    fn try_push(&mut self, case: &Case, stimulus: Stimulus) {
        let mut hits = Hits::default();
        case.observe(stimulus.push, true, &mut hits);
        self.sift(stimulus, hits);
    }

    fn sift(&mut self, stimulus: Stimulus, hits: Hits<Group>) {
        if self.reached.extend(hits.0.iter().copied()) {
            self.kept.push((stimulus, hits));
        }
    }

    /// Two ones at one position of the rounding adder and two zeros at another, with carries free to
    /// pass everywhere else. The operands so far have trailing bits enough for that.
    fn break_carries(&mut self) {
        let (unit, most) = (self.unit, self.unit.pushes.most);
        let is_binned =
            |a: u32, b: u32| unit.spec.bits() <= NARROW_WORD || a.abs_diff(b).is_power_of_two();
        let count = if unit.spec.rule() == Rule::SrEqual { 0 } else { self.kept.len() };
        for index in 0..count {
            let x = self.kept[index].0.x;
            let decision = unit.pushes.decide(self.kept[index].0, unit.response(x));
            let Some(threshold) = decision.threshold.filter(|_| decision.matters) else { continue };
            let trailing = (Word::ZERO - threshold) & most;
            // One pair from each, so that the operands differ.
            let open = members(trailing).find_map(|ones| {
                let open = most & !trailing & !self.reached.members(Group::BrokenCarry { ones });
                Some((ones, members(open).find(|&zeros| is_binned(ones, zeros))?))
            });
            if let Some((ones, zeros)) = open {
                let push = (trailing ^ most).with_bit(ones, true).with_bit(zeros, false);
                self.try_push(&Case::new(unit, x), Stimulus { x, push });
            }
        }
    }
}
