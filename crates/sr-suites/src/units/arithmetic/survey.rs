//! Observes every candidate, and keeps those that hit a new bin. A bin is reachable if one does.

use sr_lists::{distinct, parallel};
use sr_spec::Rule;

use super::{
    bins::{Cross, Evaluated, Group},
    candidates::Pool,
    operation::Operands,
    unit::{Stimulus, Unit},
};
use crate::plan::{BinSet, Hits, members, rounding::RoundingBin};

/// Where the operands have no more bits than this together, all of them are tried.
const FEW_BITS: u32 = 16;

/// The work that one thread takes on at a time.
#[derive(Clone, Copy)]
enum Job {
    Gap(i32),
    Other(fn(&mut Pool)),
}

/// Stimuli that together hit every reachable bin, each with all that it hits.
pub(super) fn survey(unit: &Unit) -> Vec<(Stimulus, Hits<Group>)> {
    let jobs = jobs(unit);
    let of_job = |seed: usize| {
        let mut pool = Pool::new(unit, seed as u64);
        match jobs[seed] {
            Job::Gap(gap) => {
                [false, true].into_iter().for_each(|subtracts| pool.gap(gap, subtracts))
            }
            Job::Other(fill) => fill(&mut pool),
        }
        let mut selection = Selection::new(unit);
        for operands in distinct(pool.found, |&operands| operands) {
            selection.offer(operands);
        }
        selection.kept
    };
    let found = parallel::times(jobs.len(), of_job);
    let mut selection = Selection::new(unit);
    found.into_iter().flatten().for_each(|(stimulus, hits)| selection.keep_if_new(stimulus, hits));
    selection.break_carries();
    selection.kept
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
        Job::Other(|pool| pool.ties(false)),
    ];
    if unit.operation.op.is_sum() {
        let [least, greatest] = unit.operation.gaps();
        jobs.extend([Job::Other(|pool| pool.chains(false)), Job::Other(|pool| pool.chains(true))]);
        jobs.push(Job::Other(|pool| pool.ties(true)));
        jobs.push(Job::Other(|pool| pool.cancellations()));
        jobs.push(Job::Other(|pool| pool.anticipations()));
        jobs.extend(unit.operation.sample(least..=greatest).into_iter().map(Job::Gap));
    } else {
        // With no second term to make up the difference, few factors reach a given result.
        let again = [Job::Other(|pool| pool.edges()), Job::Other(|pool| pool.shifts())];
        jobs.extend([again[0]; 12].into_iter().chain([again[1]; 3]));
    }
    jobs.push(Job::Other(|pool| pool.beside_specials()));
    if unit.operation.operand_bits() <= FEW_BITS {
        jobs.push(Job::Other(|pool| {
            let numbers = 0..1 << pool.operation.operand_bits();
            pool.found.extend(numbers.map(|number| pool.operation.operands_of(number)));
        }));
    }
    jobs
}

struct Selection<'a> {
    unit: &'a Unit,
    reached: BinSet<Group>,
    kept: Vec<(Stimulus, Hits<Group>)>,
}

impl<'a> Selection<'a> {
    fn new(unit: &'a Unit) -> Self {
        Self { unit, reached: BinSet::default(), kept: Vec::new() }
    }

    fn offer(&mut self, operands: Operands) {
        let case = Evaluated::new(self.unit, operands);
        for word in self.unit.words.boundary(&case.response) {
            self.try_word(&case, Stimulus { x: operands, word });
        }
    }

    fn try_word(&mut self, case: &Evaluated, stimulus: Stimulus) {
        let mut hits = Hits::default();
        case.observe(stimulus.word, true, &mut hits);
        self.keep_if_new(stimulus, hits);
    }

    fn keep_if_new(&mut self, stimulus: Stimulus, hits: Hits<Group>) {
        if self.reached.extend(hits.0.iter().copied()) {
            self.kept.push((stimulus, hits));
        }
    }

    /// Two ones at one position of the rounding adder and two zeros at another, with carries free to
    /// pass everywhere else. The operands so far have trailing bits enough for that.
    fn break_carries(&mut self) {
        let (unit, words) = (self.unit, self.unit.words);
        let count = if unit.spec.rule() == Rule::SrEqual { 0 } else { self.kept.len() };
        for index in 0..count {
            let x = self.kept[index].0.x;
            let decision = unit.words.decide(self.kept[index].0, unit.response(x));
            if decision.threshold.is_none() || !decision.matters {
                continue;
            }
            let window = unit.rounder.window(unit.operation.sum(x));
            // One pair from each, so that the operands differ.
            let open = members(window).find_map(|generate| {
                let bin = RoundingBin::BrokenCarry { generate: generate as u8 };
                let group = Group::Rounding { bin, cross: Cross::Nothing, negative: None };
                let open = words.max & !window & !self.reached.members(group);
                let kill =
                    members(open).find(|kill| words.is_chain_binned(kill.abs_diff(generate)))?;
                Some(words.breaking_carry(window, generate, kill))
            });
            if let Some(word) = open {
                self.try_word(&Evaluated::new(unit, x), Stimulus { x, word });
            }
        }
    }
}
