//! A guess at what a design is, which each vector of its log can refute.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;
use sr_spec::{Batch, Format, Role, Unit};

use super::base::Base;
use crate::diagnose::{
    common::Miswiring,
    types::{
        behaviour::{Behaviour, cost},
        cases::{Cases, Prediction},
        fault::Fault,
        summary::Cause,
        vectors::{Outputs, RESULT, Vectors, flags},
    },
    units::model::{Model, predicted},
};

/// What a guess has wrong, besides its spec.
#[derive(Clone)]
pub(super) enum Defect {
    None,
    /// One known fault, or two. The second acts on the cases that the first leaves alone.
    Faults(Behaviour, Option<Behaviour>),
    Wiring(Miswiring),
}

#[derive(Clone)]
pub(crate) struct Guess {
    pub base: Arc<Base>,
    pub(super) defect: Defect,
}

/// Vectors, made ready for the guesses of one base.
pub(crate) struct Evidence<'a> {
    model: &'a Model,
    vectors: Vectors,
    /// Their inputs, with the model's outputs.
    right: Batch,
    cases: OnceLock<Cases>,
}

impl<'a> Evidence<'a> {
    pub fn new(base: &'a Base, vectors: &Vectors) -> Self {
        let (model, cases) = (&base.model, OnceLock::new());
        let vectors = vectors.recast(model.whole.signature());
        Self { model, right: predicted(&model.whole, &vectors), vectors, cases }
    }

    pub fn cases(&self) -> &Cases {
        self.cases.get_or_init(|| self.model.cases(&self.vectors))
    }
}

impl Guess {
    /// For each vector, whether a design that is this guess could have given it.
    pub fn gives(&self, evidence: &Evidence) -> Vec<bool> {
        let Evidence { model, vectors, right, .. } = evidence;
        let differences = match &self.defect {
            Defect::None => vectors.differences(right),
            Defect::Wiring(wiring) if wiring.is_between_operand_and_lanes() => {
                let cases = evidence.cases();
                return by_vector(cases, &wiring.predict_cases(&model.lane, cases).into());
            }
            Defect::Wiring(wiring) => vectors.differences(&wiring.predict(&model.whole, right)),
            Defect::Faults(first, second) => {
                let (cases, mut prediction) = (evidence.cases(), first.predict(evidence.cases()));
                second
                    .iter()
                    .for_each(|second| fill_in(&mut prediction, &second.predict(cases), cases));
                return by_vector(cases, &prediction);
            }
        };
        differences.into_iter().map(|difference| difference == 0).collect()
    }

    /// The variants of known faults that it has.
    fn variants(&self) -> Vec<&Behaviour> {
        match &self.defect {
            Defect::Faults(first, second) => [first].into_iter().chain(second).collect(),
            Defect::None | Defect::Wiring(_) => Vec::new(),
        }
    }

    fn faults(&self) -> Vec<Fault> {
        self.variants().iter().filter_map(|variant| variant.fault).collect()
    }

    /// Whether the two differ at most in the variants of their faults.
    fn is_same_cause(&self, other: &Self) -> bool {
        self.base.variant.spec == other.base.variant.spec
            && match (&self.defect, &other.defect) {
                (Defect::Wiring(own), Defect::Wiring(other)) => {
                    own.description == other.description
                }
                (Defect::Wiring(_), _) | (_, Defect::Wiring(_)) => false,
                _ => self.faults() == other.faults(),
            }
    }

    /// What it has wrong besides its spec, as a clause. Where other variants of its faults are
    /// among `all` that fit, it says only what they have in common.
    pub fn defect_text(&self, all: &[Self]) -> Option<String> {
        if let Defect::Wiring(wiring) = &self.defect {
            return Some(wiring.description.clone());
        }
        let mut texts = Vec::new();
        for (place, (own, fault)) in self.variants().into_iter().zip(self.faults()).enumerate() {
            let rivals = all.iter().filter(|other| self.is_same_cause(other));
            let rivals: Vec<&str> =
                rivals.map(|other| other.variants()[place].text.as_str()).collect();
            let without_detail = own.text.split(':').next().unwrap_or_default();
            let mut shared = [own.text.as_str(), without_detail].into_iter();
            let shared = shared.find(|text| rivals.iter().all(|rival| rival.starts_with(text)));
            texts.push(shared.map_or_else(|| fault.to_string(), str::to_owned));
        }
        (!texts.is_empty()).then(|| texts.join(", and "))
    }

    fn cause(&self, all: &[Self]) -> Cause {
        let variant = &self.base.variant;
        let keys =
            variant.predicates("matches").into_iter().map(|text| format!("the design {text}"));
        let mut faults = self.faults();
        faults.extend(variant.changes.iter().filter_map(|change| change.fault));
        faults.dedup();
        // This key and that fault are one thing.
        if variant.changes_key("via")
            && matches!(variant.spec.via(), Some(Format::FP16 | Format::BF16))
        {
            faults.push(Fault::DoubleRounding);
        }
        Cause {
            description: keys.chain(self.defect_text(all)).collect::<Vec<_>>().join(", and "),
            spec: (!variant.changes.is_empty()).then(|| variant.spec.clone()),
            faults,
        }
    }

    /// Whether it says how the design is built, and not just what it does.
    pub(super) fn is_mechanism(&self) -> bool {
        let signature = self.base.model.whole.signature();
        matches!(&self.defect, Defect::Wiring(wiring) if !wiring.is_in(Role::Flags, signature))
            || self.faults().iter().any(|fault| fault.is_mechanism())
    }

    pub(super) fn cost(&self) -> u32 {
        self.base.cost()
            + match &self.defect {
                Defect::None => 0,
                Defect::Wiring(_) => cost::MECHANISM,
                Defect::Faults(first, second) => {
                    first.cost + second.as_ref().map_or(0, |second| second.cost)
                }
            }
    }
}

/// One guess for each cause: the variants of one fault are one cause.
fn representatives(guesses: &[Guess]) -> Vec<&Guess> {
    let mut firsts: Vec<&Guess> = Vec::new();
    for guess in guesses {
        if !firsts.iter().any(|first| first.is_same_cause(guess)) {
            firsts.push(guess);
        }
    }
    firsts
}

pub(crate) fn causes(guesses: &[Guess]) -> Vec<Cause> {
    representatives(guesses).into_iter().map(|guess| guess.cause(guesses)).collect()
}

/// How many causes there are, if several values of the same keys count as one.
pub(super) fn count_distinct(guesses: &[Guess]) -> usize {
    let kind = |guess: &Guess| {
        let keys =
            Vec::from_iter(guess.base.variant.changes.iter().map(|change| change.settings[0].0));
        let wiring = if let Defect::Wiring(wiring) = &guess.defect {
            wiring.description.clone()
        } else {
            String::new()
        };
        (keys, guess.faults(), wiring)
    };
    guesses.iter().map(kind).collect::<FxHashSet<_>>().len()
}

/// Gives `first` the outputs of `second` for each case that it leaves as the spec has it.
fn fill_in(first: &mut Prediction, second: &Prediction, cases: &Cases) {
    first.open.resize(cases.len(), Default::default());
    for index in 0..cases.len() {
        let mut columns = first.batch.columns().iter().zip(cases.right.columns());
        if columns.all(|(own, right)| own[index] == right[index]) {
            let columns = first.batch.columns_mut().iter_mut().zip(second.batch.columns());
            columns.for_each(|(own, other)| own[index] = other[index]);
            first.open[index] = second.open.get(index).copied().unwrap_or_default();
        }
    }
}

/// Whether the predictions for its cases make up each vector.
fn by_vector(cases: &Cases, prediction: &Prediction) -> Vec<bool> {
    let differences = cases.got.differences(&prediction.batch);
    let gives = |first: usize| {
        let (mut sure, mut possible) = (0, 0);
        for index in first..first + cases.lanes {
            let open = prediction.open.get(index).map_or(0, |open| open.bits());
            let own = flags(&prediction.batch)[index] as Outputs;
            (sure, possible) = (sure | own & !open, possible | own | open);
        }
        let got = flags(&cases.got.batch)[first] as Outputs;
        differences[first..first + cases.lanes].iter().all(|outputs| outputs & RESULT == 0)
            && (sure & !got | got & !possible) & cases.got.compared_flags() == 0
    };
    (0..cases.len()).step_by(cases.lanes).map(gives).collect()
}
