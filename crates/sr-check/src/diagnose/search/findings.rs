//! The whole search: causes in rounds, the simplest first, and failing those a summary.

use std::{cell::OnceCell, sync::Arc};

use sr_lists::Order;
use sr_spec::Spec;

use super::{
    base::Base,
    causes::Causes,
    deviations::explain,
    explanation::Explanation,
    guess::{Defect, Guess, count_distinct},
    variants::{Variants, distance},
};
use crate::diagnose::types::{behaviour::cost, change::Variant, vectors::Vectors};

/// How many specs are given deviations, to see whose summary is the shortest.
const MAX_BASES: usize = 4;
/// How many changes of one key are tried together with each known fault and miswiring.
const MAX_WITH_A_DEFECT: usize = 6;
/// What a vector that a summary leaves unexplained costs it.
const COST_OF_UNEXPLAINED: u64 = 10;

/// The cost of the behaviours that need no number, and claim nothing of a design's insides.
const MAX_PLAIN_COST: u32 = cost::UNUSUAL - 2;
/// If more causes than this fit a log, it is too short to show any.
const MAX_TIED: usize = 5;

/// What a sample suggests. The whole log has yet to bear it out.
#[derive(Clone)]
pub(crate) struct Findings {
    /// Each gives every vector by itself.
    pub guesses: Vec<Guess>,
    /// If there are guesses, just the spec of the first.
    pub explanation: Explanation,
    /// How many causes fit, if they are too many to name.
    pub tied: Option<usize>,
}

struct Search<'a> {
    checked: &'a Arc<Base>,
    sample: &'a Vectors,
    variants: Variants<'a>,
    closest: OnceCell<Variant>,
    /// The cost of the shortest whole summary that names no mechanism, if there is one.
    plain_cost: OnceCell<Option<u32>>,
}

impl Findings {
    /// Searches a `sample` of distinct vectors, some of which are wrong under `spec`.
    pub fn new(spec: &Spec, sample: &Vectors) -> Self {
        let checked = &Base::new(Variant::unchanged(spec));
        let (variants, (closest, plain_cost)) =
            (Variants::new(checked, sample), Default::default());
        let search = Search { checked, sample, variants, closest, plain_cost };
        // No guess gives X or Z.
        let mut guesses = if sample.unknown.contains(&true) { Vec::new() } else { search.causes() };
        let tied = Some(count_distinct(&guesses)).filter(|&count| count > MAX_TIED);
        if tied.is_some() {
            // Another spec is a fact about the log, and no guess at what is inside the design.
            guesses.retain(|guess| matches!(guess.defect, Defect::None));
            if count_distinct(&guesses) > MAX_TIED {
                guesses.clear();
            }
        }
        let explanation = match guesses.first() {
            Some(first) => Explanation::bare(first.base.clone()),
            None if tied.is_some() => search.summary_on(checked.clone(), MAX_PLAIN_COST).0,
            None => search.fullest_summary(),
        };
        Self { tied: tied.filter(|_| guesses.is_empty()), guesses, explanation }
    }
}

impl Search<'_> {
    fn causes(&self) -> Vec<Guess> {
        let Self { checked, sample, variants, .. } = self;
        let causes = Causes::new((*checked).clone(), sample);
        let rounds: [&dyn Fn() -> Vec<Guess>; 4] = [
            &|| [causes.among(variants.of_size(1)), causes.with_one_defect()].concat(),
            &|| causes.among(variants.of_size(2)),
            &|| self.many_changes(&causes),
            &|| {
                let one_key = variants.closer(&checked.variant).into_iter().take(MAX_WITH_A_DEFECT);
                let with_defect =
                    |variant| Causes::new(Base::new(variant), sample).with_one_defect();
                one_key.flat_map(with_defect).chain(causes.with_two_faults()).collect()
            },
        ];
        let found =
            rounds.iter().map(|round| self.shown(round())).find(|guesses| !guesses.is_empty());
        found.unwrap_or_default()
    }

    /// The closest spec if it gives the sample, and others that do with one change for another.
    fn many_changes(&self, causes: &Causes) -> Vec<Guess> {
        let closest = self.closest();
        if causes.among(vec![closest.clone()]).is_empty() {
            return Vec::new();
        }
        let shorter = self.variants.short_of(closest);
        let rivals = shorter.iter().flat_map(|variant| self.variants.around(variant)).flatten();
        let rivals =
            rivals.filter(|rival| rival.size() == closest.size() && rival.spec != closest.spec);
        causes.among([closest.clone()].into_iter().chain(rivals).collect())
    }

    /// `guesses`, less each that tells how the design does what a plainer summary says it does.
    fn shown(&self, mut guesses: Vec<Guess>) -> Vec<Guess> {
        let has_spec = guesses.iter().any(|guess| matches!(guess.defect, Defect::None));

        let plain_cost = || {
            let (summary, unexplained) = self.summary(MAX_PLAIN_COST);
            (unexplained == 0).then(|| summary.cost())
        };
        guesses.retain(|guess| match guess.defect {
            Defect::None => true,
            // Wires that amount to another spec are one circuit with it, and a way to fix it.
            Defect::Wiring(_) if has_spec => true,
            _ if !guess.is_mechanism() && guess.base.variant.changes.is_empty() => true,
            _ => self.plain_cost.get_or_init(plain_cost).is_none_or(|cost| guess.cost() < cost),
        });
        guesses
    }

    fn closest(&self) -> &Variant {
        self.closest.get_or_init(|| self.variants.closest(self.checked.variant.clone()))
    }

    /// The shortest summary by behaviours up to `max_cost`, and how many vectors that leaves.
    fn summary(&self, max_cost: u32) -> (Explanation, usize) {
        let closest = self.closest();
        let supported = self.variants.supported(closest.clone());
        let mut bases = vec![supported.clone(), closest.clone(), self.checked.variant.clone()];
        // A deviation that is needed anyway may do the work of a change that fixes little.
        let mut shorter = self.variants.short_of(&supported);
        shorter.order_by_key(|variant| distance(variant, self.sample));
        bases.extend(shorter);

        let mut tried: Vec<Spec> = Vec::new();
        let mut best: Option<(Explanation, usize)> = None;
        for base in bases.into_iter().map(Base::new) {
            let least = (false, u64::from(base.cost() + cost::DEVIATION));
            let is_beaten = best.as_ref().is_some_and(|best| score(best) <= least);
            if is_beaten || tried.len() == MAX_BASES || tried.contains(&base.variant.spec) {
                continue;
            }
            tried.push(base.variant.spec.clone());
            // A change that the sample does not bear out can only be part of a whole summary.
            let must_be_whole = base.variant.size() > supported.size();
            // Beside a whole summary, a behaviour that costs more than all of that has no chance.
            let whole = best.as_ref().filter(|(_, left)| *left == 0);
            let spare = whole.map(|(summary, _)| summary.cost() - base.cost() - cost::DEVIATION);
            let rival = Some(self.summary_on(base, max_cost.min(spare.unwrap_or(max_cost))))
                .filter(|rival| rival.1 == 0 || !must_be_whole);
            best = best.into_iter().chain(rival).min_by_key(score);
        }
        best.expect("the first base is always tried")
    }

    /// That by any behaviour. If it leaves more than a few vectors, a spec that a fault hides
    /// may do better.
    fn fullest_summary(&self) -> Explanation {
        let plain = self.summary(u32::MAX);
        let hidden = || self.variants.closest_with_a_fault(&self.checked.variant, self.closest());
        let hidden = (64 * plain.1 > self.sample.len()).then(hidden).flatten();
        let rival = hidden.map(|variant| self.summary_on(Base::new(variant), u32::MAX));
        rival.filter(|rival| score(rival) < score(&plain)).unwrap_or(plain).0
    }

    fn summary_on(&self, base: Arc<Base>, max_cost: u32) -> (Explanation, usize) {
        let cases = base.model.cases(self.sample);
        let summary = explain(base, &cases, max_cost);
        let blame = summary.evaluate(&cases).blame;
        let left = blame
            .chunks(cases.lanes)
            .filter(|lanes| lanes.iter().any(|&outputs| outputs != 0))
            .count();
        (summary, left)
    }
}

/// Lower is better, for a summary and the count of vectors that it leaves.
fn score((summary, left): &(Explanation, usize)) -> (bool, u64) {
    (*left > 0, u64::from(summary.cost()) + COST_OF_UNEXPLAINED * *left as u64)
}
