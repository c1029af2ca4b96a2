//! Compares what a sample suggests with every vector of the log, and counts.

use std::{panic::AssertUnwindSafe, sync::Arc};

use sr_lists::parallel;
use sr_vectors::Logged;

use super::{
    diagnosis::{Basis, Diagnosis},
    search::{Evidence, Findings, Guess, MAX_DEVIATIONS, causes},
    stream::sample::Pool,
    types::{
        example::example,
        summary::{Account, Exception, Residue},
        vectors::{RESULT, Vectors},
    },
    units::model::differences,
};

pub(crate) struct Audit {
    findings: Findings,
    /// How many vectors the explanation's spec does not give.
    mismatches: u64,
    /// How many of those the explanation gives, by the set of deviations that it takes.
    explained: [u64; 1 << MAX_DEVIATIONS],
    /// How the others are wrong.
    residue: Residue,
    /// The deviations that some vector contradicts.
    refuted: u8,
    has_lost_a_guess: bool,
    /// Vectors that the findings did not foresee.
    pub surprises: Pool,
    /// Whether it reports a deviation that no vector needs.
    reports_unused: bool,
}

impl Audit {
    pub fn new(findings: Findings) -> Self {
        let surprises = Pool::new(&findings.explanation.base.model, 8);
        Self {
            findings,
            mismatches: 0,
            explained: [0; 1 << MAX_DEVIATIONS],
            residue: Residue::default(),
            refuted: 0,
            has_lost_a_guess: false,
            surprises,
            reports_unused: false,
        }
    }

    /// Whether a search that knew the surprises might do better. `sample` gave these findings.
    pub fn is_in_doubt(&self, sample: &Vectors) -> bool {
        let Findings { guesses, explanation, .. } = &self.findings;
        if let Some(first) = guesses.first() {
            return first.base.variant.spec != explanation.base.variant.spec;
        }
        let was_whole = || {
            let cases = explanation.base.model.cases(sample);
            explanation.evaluate(&cases).blame.iter().all(|&blame| blame == 0)
        };
        self.has_lost_a_guess || self.refuted != 0 || (self.surprises.len() > 0 && was_whole())
    }

    pub fn has_lost_every_guess(&self) -> bool {
        self.has_lost_a_guess && self.findings.guesses.is_empty()
    }

    pub fn take(&mut self, vectors: &Vectors) {
        let had_guesses = !self.findings.guesses.is_empty();
        self.sift(vectors);
        let explanation = &self.findings.explanation;
        let model = &explanation.base.model;
        let wrong = differences(&model.whole, vectors);
        self.mismatches += wrong.iter().filter(|&&outputs| outputs != 0).count() as u64;
        if had_guesses || self.has_lost_a_guess {
            return;
        }
        let cases = model.cases(vectors);
        let evaluation = explanation.evaluate(&cases);
        let any = |all: &[u8], index: usize| {
            all[index * model.lanes()..][..model.lanes()].iter().fold(0, |a, b| a | b)
        };
        let mut surprises = Vec::new();
        for (index, &wrong) in wrong.iter().enumerate() {
            let (blame, refuted) = (any(&evaluation.blame, index), any(&evaluation.refuted, index));
            // Lanes can contradict a deviation together, in a flag that they share.
            let spoilt = wrong == 0 && blame != 0;
            self.refuted |= refuted | if spoilt { any(&evaluation.used, index) } else { 0 };
            if blame | refuted != 0 {
                surprises.push(index);
            }
            if wrong != 0 && blame == 0 {
                self.explained[usize::from(any(&evaluation.used, index))] += 1;
            }
            if wrong != 0 && blame != 0 {
                let lanes = index * model.lanes()..(index + 1) * model.lanes();
                let wrong_results = lanes.filter(|&case| evaluation.blame[case] & RESULT != 0);
                self.residue.add(wrong_results.map(|case| cases.error_in_ulps(case)));
            }
        }
        self.surprises.offer(vectors, surprises);
    }

    /// Drops each guess that one of `vectors` refutes.
    fn sift(&mut self, vectors: &Vectors) {
        let same_base = |a: &Guess, b: &Guess| Arc::ptr_eq(&a.base, &b.base);
        let refuters = |guesses: &[Guess]| {
            let evidence = Evidence::new(&guesses[0].base, vectors);
            let refuter = |guess: &Guess| guess.gives(&evidence).iter().position(|gives| !gives);
            parallel::map(guesses, refuter)
        };
        let refuters: Vec<_> =
            self.findings.guesses.chunk_by(same_base).flat_map(refuters).collect();
        self.has_lost_a_guess |= refuters.iter().any(Option::is_some);
        self.surprises.offer(vectors, refuters.iter().flatten().copied());
        let mut refuters = refuters.into_iter();
        self.findings.guesses.retain(|_| refuters.next().flatten().is_none());
    }

    pub fn conclude(self, sample: Vectors) -> Diagnosis {
        let Findings { guesses, explanation, .. } = &self.findings;
        let variant = &explanation.base.variant;
        let deviations = match guesses.iter().find(|guess| guess.base.variant.spec == variant.spec)
        {
            Some(guess) => self.as_deviation(guess, &sample).into_iter().collect(),
            None => self.deviations(),
        };
        let unexplained =
            self.mismatches - deviations.iter().map(|deviation| deviation.count).sum::<u64>();
        let summary = Account {
            spec: variant.spec.clone(),
            partial: unexplained > 0 || !deviations.iter().all(Exception::predicts),
            exceptions: deviations,
            unexplained,
            differences: variant.predicates("follows"),
            residue: self.residue_of(unexplained, &sample),
        };
        let (causes, tied) = (causes(guesses), self.findings.tied);
        let (mut findings, mut places) = (self.findings, 0..);
        findings
            .explanation
            .deviations
            .retain(|_| places.next().is_some_and(|place| self.refuted >> place & 1 == 0));
        let basis = Basis { sample, findings: Arc::new(AssertUnwindSafe(findings)) };
        Diagnosis { causes, unfinished: None, tied, account: Some(summary), basis: Some(basis) }
    }

    fn as_deviation(&self, guess: &Guess, sample: &Vectors) -> Option<Exception> {
        let cases = guess.base.model.cases(sample);
        let blame = cases.blame(&cases.right);
        let example = example(&cases, (0..cases.len()).filter(|&index| blame[index] != 0));
        let region = format!("any {}", guess.base.noun);
        Some(Exception::new(
            self.mismatches,
            region,
            guess.defect_text(&self.findings.guesses)?,
            example,
        ))
    }

    /// The plain facts about the `unexplained` vectors, if the audit has seen them all as such.
    fn residue_of(&self, unexplained: u64, sample: &Vectors) -> Residue {
        if unexplained == 0 {
            return Residue::default();
        }
        let explanation = &self.findings.explanation;
        let cases = explanation.base.model.cases(sample);
        let (blame, spec_blame) = (explanation.evaluate(&cases).blame, cases.blame(&cases.right));
        let left = (0..cases.len()).filter(|&index| blame[index] != 0 && spec_blame[index] != 0);
        let counts = if self.residue.count() == unexplained {
            self.residue.clone()
        } else {
            Residue::default()
        };
        Residue { example: example(&cases, left), ..counts }
    }

    /// A vector that takes several deviations counts for the last of them, which is the rarest. One
    /// that is left with no vector is told together with the deviation that counts its vectors.
    fn deviations(&self) -> Vec<Exception> {
        let explanation = &self.findings.explanation;
        let mut reported: Vec<(usize, Exception)> = Vec::new();
        for (place, deviation) in explanation.deviations.iter().enumerate().rev() {
            // The vectors that need this deviation, and whose last is the one at `last`.
            let count_under = |last: usize| {
                let sets = (1usize << last..2 << last).filter(|set| set >> place & 1 == 1);
                sets.filter(|set| set & usize::from(self.refuted) == 0)
                    .map(|set| self.explained[set])
                    .sum::<u64>()
            };
            let (region, text) =
                (deviation.region_text(&explanation.base), deviation.behaviour.text.clone());
            let own = Exception {
                tentative: deviation.is_tentative(&explanation.base),
                only_locates: deviation.behaviour.only_locates,
                ..Exception::new(count_under(place), region, text, deviation.example.clone())
            };
            if own.count > 0 || (self.reports_unused && self.refuted >> place & 1 == 0) {
                reported.insert(0, (place, own));
            } else if let Some((_, other)) =
                reported.iter_mut().find(|(last, _)| count_under(*last) > 0)
            {
                other.absorb(own);
            }
        }
        reported.into_iter().map(|(_, deviation)| deviation).collect()
    }
}

impl Diagnosis {
    /// Its summary, compared with `more` vectors of the same design and counted on those alone. A
    /// deviation that they contradict is left out. `None` if the search was not finished.
    ///
    /// # Panics
    /// If they have another signature than the log.
    pub fn recount(&self, more: &Logged) -> Option<Account> {
        let Basis { sample, findings } = self.basis.as_ref()?;
        assert_eq!(more.signature(), sample.batch.signature());
        let mut audit = Audit { reports_unused: true, ..Audit::new(findings.0.clone()) };
        audit.take(&Vectors::of_logged(more, sample.options));
        audit.conclude(sample.clone()).account
    }
}
