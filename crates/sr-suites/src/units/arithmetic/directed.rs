//! The directed suite of an adder, a multiplier or an FMA.
//!
//! 1. A greedy cover picks the candidates that close every reachable bin, the most informative first.
//! 2. Each gets the word on the other side of its threshold. Such a pair pins down every bit of the
//!    exact result that meets the random word.
//! 3. `filler` spends what is left of the budget on more such pairs, for faults that need several
//!    conditions at once. Some get a random word too: a pair shows that a threshold is wrong, but
//!    not by how much, and a report would take a late threshold for none.

use rustc_hash::FxHashSet;
use sr_spec::Word;

use super::{
    bins::{Cross, Group},
    filler::filler,
    model::Model,
    operation::Operands,
    survey::survey,
    unit::Stimulus,
};
use crate::plan::{
    CoarseGroup, Directed, List, Noise, Weights, closing_vectors, rounding::RoundingBin,
};

const BUDGET: usize = 50_000;

pub(super) fn directed(model: &Model) -> Directed {
    let unit = &model.unit;
    let mut suite = closing_vectors(model, survey(unit));
    let required = suite.len();
    let mut seen: FxHashSet<Stimulus> = suite.iter().map(|&(stimulus, _)| stimulus).collect();
    let mut add = |suite: &mut Vec<_>, x: Operands, words: Vec<Word>, purpose: String| {
        let stimuli = words.into_iter().map(|word| Stimulus { x, word });
        suite.extend(
            stimuli
                .filter(|&stimulus| seen.insert(stimulus))
                .map(|stimulus| (stimulus, purpose.clone())),
        );
    };

    for index in 0..suite.len() {
        let (x, response) = (suite[index].0.x, unit.response(suite[index].0.x));
        // No word moves a special value, and the filler has other words for those.
        if response.threshold().is_some() || index % 4 == 0 {
            let purpose = format!("the other side of: {}", suite[index].1);
            add(&mut suite, x, unit.bracket(&response), purpose);
        }
    }
    let mut noise = Noise::new(0);
    for (x, purpose) in filler(unit, BUDGET) {
        let mut words = unit.bracket(&unit.response(x));
        words.extend(noise.one_in(8).then(|| noise.word() & unit.words.max));
        add(&mut suite, x, words, format!("noise: {purpose}"));
        if suite.len() >= BUDGET {
            break;
        }
    }
    suite.truncate(BUDGET);
    let entries = suite.into_iter().map(|(stimulus, purpose)| (unit.row(stimulus), purpose));
    Directed { list: List::new(&unit.spec.signature(), entries), required, limit: BUDGET }
}

/// A bin's weight stands for the share of faults that need it.
impl Weights<Group> for Model {
    fn of(&self, group: Group) -> u32 {
        match group {
            Group::Class(_) => 150,
            Group::Gap(_) | Group::Cancellation { .. } | Group::Payload { .. } => 30,
            Group::Window(_) => 20,
            Group::TermSticky { .. } => 15,
            Group::AlignBit { .. } | Group::PartialProduct { .. } => 2,
            Group::BesideSpecial { .. } => 1,
            Group::Rounding { bin, .. } => match bin {
                RoundingBin::Edge { .. } | RoundingBin::Increment => 20,
                RoundingBin::Sticky
                | RoundingBin::Tie
                | RoundingBin::Remainder { .. }
                | RoundingBin::Via { .. } => 15,
                RoundingBin::RandomBit { .. } | RoundingBin::Flag { .. } => 4,
                RoundingBin::ValueBit { .. } => 2,
                _ => 10,
            },
            _ => 10,
        }
    }

    /// The first hit of each group counts for more than its other members, and so does each member
    /// at whichever gap or shift it is first hit.
    fn coarse(&self, group: Group) -> Option<CoarseGroup<Group>> {
        let each = |group, weight| Some(CoarseGroup { group, by_member: true, weight });
        match group {
            Group::TermSticky { subtracts, .. } => {
                each(Group::TermSticky { gap: None, subtracts, smaller: 0 }, 200)
            }
            Group::AlignBit { .. } | Group::Rounding { bin: RoundingBin::ValueBit { .. }, .. } => {
                Some(CoarseGroup { group, by_member: false, weight: 40 })
            }
            Group::Rounding { bin, .. } => match bin {
                RoundingBin::Flag { .. }
                | RoundingBin::RandomBit { .. }
                | RoundingBin::Increment => each(group, 20),
                RoundingBin::Sticky
                | RoundingBin::Tie
                | RoundingBin::Remainder { .. }
                | RoundingBin::Via { .. }
                | RoundingBin::Edge { .. } => {
                    each(Group::Rounding { bin, cross: Cross::Nothing, negative: None }, 200)
                }
                _ => None,
            },
            Group::ExactZero { .. } => each(Group::ExactZero { exponent: 0 }, 400),
            _ => None,
        }
    }
}
