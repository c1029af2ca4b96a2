//! The specs near the one that a log was checked against.

use sr_hw::Datapath;
use sr_lists::{Order, parallel};
use sr_spec::Spec;

use super::base::Base;
use crate::diagnose::{
    common,
    types::{
        behaviour::Behaviour,
        change::{Change, Key, Variant},
        vectors::{FLAGS, RESULT, Vectors},
    },
    units::model::{Model, differences_under, predicted},
};

/// How many wrong vectors every change is tried on, and how many of each key then meet them all.
const SCREENED: usize = 128;
const FINALISTS: usize = 3;
/// About how many values weigh a spec that has a fault.
const WEIGHED: usize = 2048;

pub(super) struct Variants<'a> {
    spec: &'a Spec,
    keys: Vec<Key>,
    sample: &'a Vectors,
}

impl<'a> Variants<'a> {
    pub fn new(checked: &'a Base, sample: &'a Vectors) -> Self {
        let keys = common::keys(&checked.model, &checked.model.cases(sample));
        Self { spec: checked.model.spec(), keys, sample }
    }

    /// Each valid spec whose changes come to `size`.
    pub fn of_size(&self, size: usize) -> Vec<Variant> {
        fn choose(keys: &[Key], size: usize) -> Vec<Vec<Change>> {
            let with = |(index, change): (usize, &Change)| {
                let rest = choose(&keys[index + 1..], size - change.size).into_iter();
                rest.map(|rest| [vec![change.clone()], rest].concat()).collect::<Vec<_>>()
            };
            let changes = keys
                .iter()
                .enumerate()
                .flat_map(|(at, key)| key.iter().map(move |change| (at, change)));
            match size {
                0 => vec![Vec::new()],
                _ => changes.filter(|(_, change)| change.size <= size).flat_map(with).collect(),
            }
        }
        let variant = |changes: &Vec<Change>| Variant::new(self.spec, changes.clone());
        parallel::map(&choose(&self.keys, size), variant).into_iter().flatten().collect()
    }

    /// Each valid spec that differs from `variant` in one key, key by key.
    pub fn around(&self, variant: &Variant) -> Vec<Vec<Variant>> {
        let with = |index: usize, change: Option<&Change>| {
            let own =
                |key: &Key| variant.changes.iter().find(|change| key.contains(change)).cloned();
            let keys = self.keys.iter().enumerate();
            let changes =
                keys.filter_map(|(at, key)| if at == index { change.cloned() } else { own(key) });
            Variant::new(self.spec, changes.collect()).filter(|other| other.spec != variant.spec)
        };
        let of_key = |index: usize| {
            let changes = [None].into_iter().chain(self.keys[index].iter().map(Some));
            changes.filter_map(|change| with(index, change)).collect::<Vec<_>>()
        };
        parallel::times(self.keys.len(), of_key)
    }

    /// `variant` without each of its changes in turn.
    pub fn short_of(&self, variant: &Variant) -> Vec<Variant> {
        let without = |change: &Change| {
            let others = variant.changes.iter().filter(|other| *other != change);
            Variant::new(self.spec, others.cloned().collect())
        };
        variant.changes.iter().filter_map(without).collect()
    }

    /// Those [around](Self::around) `variant` that come closer to the sample, the closest first.
    pub fn closer(&self, variant: &Variant) -> Vec<Variant> {
        let base = Base::new(variant.clone());
        let cases = base.model.cases(self.sample);
        let blame = cases.blame(&cases.right);
        let wrong = base.landmarks.varied(
            &cases,
            (0..cases.len()).filter(|&index| blame[index] != 0),
            SCREENED,
        );
        let wrong =
            self.sample.select(&wrong.iter().map(|case| case / cases.lanes).collect::<Vec<_>>());

        let best = |rivals: Vec<Variant>, vectors: &Vectors, count: usize| {
            let own = (distance(variant, vectors), variant.size());
            let scores = parallel::map(&rivals, |rival| (distance(rival, vectors), rival.size()));
            let scored = scores.into_iter().zip(rivals);
            let mut scored: Vec<_> = scored.filter(|(score, _)| *score < own).collect();
            scored.order_by_key(|(score, _)| *score);
            scored.into_iter().take(count).map(|(_, rival)| rival).collect::<Vec<_>>()
        };
        let finalists =
            self.around(variant).into_iter().flat_map(|key| best(key, &wrong, FINALISTS));
        best(finalists.collect(), self.sample, usize::MAX)
    }

    /// Where a descent from `variant` ends, which takes the best change of one key at each step.
    pub fn closest(&self, mut variant: Variant) -> Variant {
        while let Some(closer) = self.closer(&variant).into_iter().next() {
            variant = closer;
        }
        variant
    }

    /// Where a descent from `start` ends if each spec has the known fault that suits `start` best.
    /// A fault that upsets most results hides the keys from a plain descent, which ends at `plain`.
    /// `None` unless the fault leaves a quarter fewer wrong results than that.
    pub fn closest_with_a_fault(&self, start: &Variant, plain: &Variant) -> Option<Variant> {
        let (count, lanes) = (self.sample.len(), self.spec.lane_count());
        let some = self
            .sample
            .select(&Vec::from_iter((0..count).step_by(count * lanes.min(16) / WEIGHED + 1)));
        let results =
            |misses: Vec<u8>| misses.into_iter().filter(|outputs| outputs & RESULT != 0).count();
        // With each variant of a fault that `is_wanted`, how many of the `vectors` are still wrong.
        let best_fault =
            |variant: &Variant,
             vectors: &Vectors,
             is_wanted: &(dyn Fn(&Behaviour) -> bool + Sync)| {
                let model = Model::new(&variant.spec);
                let (cases, faults) = (model.cases(vectors), model.unit.faults().into_iter());
                let scored = faults
                    .filter(is_wanted)
                    .map(|fault| (results(cases.misses(&fault.predict(&cases))), fault));
                scored.min_by_key(|(misses, _)| *misses)
            };
        let few = some.select(&Vec::from_iter((0..some.len()).step_by(8)));
        let (_, fault) = best_fault(start, &few, &|_| true)?;
        let is_same = |other: &Behaviour| other.text == fault.text;
        let (mut least, _) = best_fault(start, &some, &is_same)?;
        let cases = Model::new(&plain.spec).cases(&some);
        if 4 * least >= 3 * results(cases.blame(&cases.right)) {
            return None;
        }
        let mut variant = start.clone();
        loop {
            let rivals = self.around(&variant).concat();
            let misses =
                parallel::map(&rivals, |rival| Some(best_fault(rival, &some, &is_same)?.0));
            let scored =
                misses.into_iter().zip(rivals).filter_map(|(misses, rival)| Some((misses?, rival)));
            match scored.min_by_key(|(misses, rival)| (*misses, rival.size())) {
                Some((misses, rival)) if 2 * misses < least => (least, variant) = (misses, rival),
                _ => return Some(variant),
            }
        }
    }

    /// `variant`, less each change that the sample does not bear out. Where a change makes a
    /// difference, it must be right far more often than a coin.
    pub fn supported(&self, variant: Variant) -> Variant {
        let unit = Datapath::new(&variant.spec);
        let own = Vectors { batch: predicted(&unit, self.sample), ..self.sample.clone() };
        let wrong = self.sample.differences(&own.batch);
        let is_as_good = |rival: &Variant| {
            let changed = differences_under(&rival.spec, &own).into_iter().zip(&wrong);
            let changed = changed.filter(|(changed, _)| *changed != 0);
            let verdicts = changed.map(|(changed, wrong)| {
                wrong & if changed & RESULT == 0 { changed } else { RESULT }
            });
            let (all, misses) = verdicts
                .fold((0, 0), |(all, misses), miss| (all + 1, misses + usize::from(miss != 0)));
            5 * misses >= all
        };
        match self.short_of(&variant).into_iter().find(is_as_good) {
            Some(shorter) => self.supported(shorter),
            None => variant,
        }
    }
}

/// How far `vectors` are from what `variant` gives. A result weighs more than the flags.
pub(super) fn distance(variant: &Variant, vectors: &Vectors) -> usize {
    let weight =
        |outputs: u8| 4 * usize::from(outputs & RESULT != 0) + usize::from(outputs & FLAGS != 0);
    differences_under(&variant.spec, vectors).into_iter().map(weight).sum()
}
