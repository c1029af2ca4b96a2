//! Guesses that give every vector of the sample by themselves.

use std::{collections::HashSet, sync::Arc};

use sr_lists::parallel;
use sr_spec::{Role, Unit};

use super::{
    base::Base,
    guess::{Defect, Evidence, Guess},
};
use crate::diagnose::{
    common,
    types::{
        behaviour::Behaviour,
        change::Variant,
        vectors::{RESULT, Vectors},
    },
    units::model::differences_under,
};

/// Fewer wrong inputs fit some mechanism by chance.
const MIN_FOR_A_MECHANISM: usize = 3;

/// Tries guesses on more and more of the sample, since most fail on the first wrong vector.
pub(super) struct Causes {
    base: Arc<Base>,
    stages: [Vectors; 5],
    wrong_vectors: usize,
    /// How many of those differ in more than their random word.
    wrong_inputs: usize,
    has_wrong_results: bool,
}

impl Causes {
    pub fn new(base: Arc<Base>, sample: &Vectors) -> Self {
        let cases = base.model.cases(sample);
        let blame = cases.blame(&cases.right);
        let stage = |counts: [(bool, usize); 2]| {
            let indices = counts.into_iter().flat_map(|(is_wrong, count)| {
                let all = (0..cases.len()).filter(|&index| (blame[index] != 0) == is_wrong);
                base.landmarks.varied(&cases, all, count)
            });
            sample.select(&indices.map(|case| case / cases.lanes).collect::<Vec<_>>())
        };
        let [one, few, some, many] = [(1, 0), (4, 0), (64, 64), (512, 512)]
            .map(|(wrong, right)| stage([(true, wrong), (false, right)]));
        let signature = cases.right.signature();
        let operands = |index: usize| {
            let fields = signature.inputs().iter().filter(|field| field.role() == Role::Operand);
            Vec::from_iter(
                fields
                    .flat_map(|field| field.columns())
                    .map(|column| cases.right.columns()[column][index]),
            )
        };
        let wrong_inputs: HashSet<_> =
            (0..cases.len()).filter(|&index| blame[index] != 0).map(operands).collect();
        Self {
            wrong_inputs: wrong_inputs.len(),
            stages: [one, few, some, many, sample.clone()],
            wrong_vectors: blame
                .chunks(cases.lanes)
                .filter(|lanes| lanes.iter().any(|&outputs| outputs != 0))
                .count(),
            has_wrong_results: blame.iter().any(|blame| blame & RESULT != 0),
            base,
        }
    }

    /// Those of `variants` that give the sample as they are.
    pub fn among(&self, mut variants: Vec<Variant>) -> Vec<Guess> {
        let fits = |variant: &Variant| {
            let gives =
                |stage| differences_under(&variant.spec, stage).iter().all(|&wrong| wrong == 0);
            self.stages.iter().all(gives)
        };
        let guess = |variant| Guess { base: Base::new(variant), defect: Defect::None };
        parallel::retain(&mut variants, fits);
        variants.into_iter().map(guess).collect()
    }

    /// The base with one known fault, or with one miswiring.
    pub fn with_one_defect(&self) -> Vec<Guess> {
        let faults = self.faults().into_iter().map(|fault| Defect::Faults(fault, None));
        let wirings = common::miswirings(&self.base.model, true).into_iter().map(Defect::Wiring);
        self.survivors(faults.chain(wirings))
    }

    /// The base with two different faults, between which every case is given.
    pub fn with_two_faults(&self) -> Vec<Guess> {
        let [_, _, some, ..] = &self.stages;
        let cases = self.base.model.cases(some);
        let results = |misses: Vec<u8>| {
            let misses = misses.into_iter().take(u128::BITS as usize);
            misses.fold(0u128, |all, miss| all << 1 | u128::from(miss & RESULT != 0))
        };
        let blame = cases.blame(&cases.right);
        let with_misses = |fault: &Behaviour| {
            let misses = cases.misses(&fault.predict(&cases));
            let fixes = |(&before, &after): (&u8, &u8)| {
                before & !after & RESULT != 0 || (before != 0 && after == 0)
            };
            blame.iter().zip(&misses).any(fixes).then(|| (results(misses), fault.clone()))
        };
        let faults: Vec<_> =
            parallel::map(&self.faults(), with_misses).into_iter().flatten().collect();
        let pairs = faults.iter().enumerate().flat_map(|(index, (misses, first))| {
            let later = faults[index..]
                .iter()
                .filter(move |other| other.1.fault != first.fault && other.0 & misses == 0);
            later.map(|(_, second)| Defect::Faults(first.clone(), Some(second.clone())))
        });
        self.survivors(pairs)
    }

    fn faults(&self) -> Vec<Behaviour> {
        let mut faults = self.base.model.unit.faults();
        // The others leave some flags open, which must not pass for explaining wrong flags.
        faults.retain(|variant| {
            self.has_wrong_results || variant.fault.is_some_and(|fault| fault.fixes_flags())
        });
        faults
    }

    fn survivors(&self, defects: impl Iterator<Item = Defect>) -> Vec<Guess> {
        let mut guesses: Vec<_> =
            defects.map(|defect| Guess { base: self.base.clone(), defect }).collect();
        guesses.retain(|guess| {
            let signature = self.base.model.whole.signature();
            let is_in_word = match &guess.defect {
                Defect::Wiring(wiring) => wiring.is_in(Role::Random, signature),
                Defect::None | Defect::Faults(..) => false,
            };
            let evidence = if is_in_word { self.wrong_vectors } else { self.wrong_inputs };
            evidence >= if guess.is_mechanism() { MIN_FOR_A_MECHANISM } else { 1 }
        });
        for stage in &self.stages {
            let evidence = Evidence::new(&self.base, stage);
            let survives = |guess: &Guess| guess.gives(&evidence).into_iter().all(|gives| gives);
            parallel::retain(&mut guesses, survives);
        }
        guesses
    }
}
