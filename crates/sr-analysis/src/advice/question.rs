//! A sum or an inner product, in one format.

use super::{
    choice::{Advice, Criteria, Row, Workload, advise},
    words::Words,
};
use crate::{
    Arithmetic, Bounds, Error, Reduction, Rounding,
    bounds::require_proportional,
    rule_of_thumb,
    study::{Accumulation, ErrorPoint, Plan, Progress, Terms, after_each_run},
};

/// What the hardware will compute.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Question {
    /// What is computed.
    pub reduction: Reduction,
    /// The format, its options and the rule. If it has an r, that r gets a row.
    pub arithmetic: Arithmetic,
    /// λ, the probability with which a bound may fail: by default 0.1.
    pub lambda: f64,
    /// By how much the mean error may exceed ideal SR's, as a share. The default is 0.41, or
    /// √2 − 1: bias and noise add in quadrature, so there they balance, as in the rule of thumb.
    pub tolerance: f64,
    /// How much signed bias r may add to ideal SR's, as a share of the result: by default any.
    pub max_bias: f64,
    /// A generator's own words, to try at the arithmetic's rule.
    pub words: Option<Words>,
    /// How many runs to measure. By default it is 500, and fewer or none for a very long sum.
    pub runs: Option<u64>,
    /// The seed: by default 0.
    pub seed: u64,
    n: u64,
    /// `None` if no uniform terms fit the format.
    terms: Option<Terms>,
}

impl Question {
    /// For `n` terms uniform on \[0, 1\], as in the paper. Where their total would come near the
    /// format's limit, they are scaled down by a power of two.
    pub fn new(reduction: Reduction, arithmetic: Arithmetic, n: u64) -> Self {
        let format = arithmetic.format();
        let factors = if reduction == Reduction::Dot { 2 } else { 1 };
        let room = format.decode(format.max_code()) / 4.0;
        // With fewer than four steps to a term, its rounding into the format would be the story.
        let mut tops = (0..64).map(|halvings| 0.5f64.powi(halvings));
        let high = (tops.find(|high| n as f64 * (high / 2.0).powi(factors) <= room))
            .filter(|high| high.powi(factors) >= 4.0 * format.decode(1));
        let terms = high.map(|high| Terms::Uniform { n, low: 0.0, high });
        Self {
            reduction,
            arithmetic,
            lambda: 0.1,
            tolerance: 0.41,
            max_bias: f64::INFINITY,
            words: None,
            runs: None,
            seed: 0,
            n,
            terms,
        }
    }

    /// For the caller's own terms.
    pub fn about(reduction: Reduction, arithmetic: Arithmetic, terms: Terms) -> Self {
        let question = Self::new(reduction, arithmetic, terms.count());
        Self { terms: Some(terms), ..question }
    }

    /// n, the number of terms.
    pub fn n(&self) -> u64 {
        self.n
    }

    /// The terms and the number of runs that will be measured, if any will.
    pub fn measurement(&self) -> Option<(&Terms, u64)> {
        // About this many terms in all take seconds. The caller's own are worth a wait.
        let affordable = 20_000_000 / self.n.max(1);
        let is_uniform = matches!(self.terms, Some(Terms::Uniform { .. }));
        let default = (affordable >= 10 || !is_uniform).then_some(affordable.clamp(20, 500));
        self.terms.as_ref().zip(self.runs.or(default))
    }

    /// How many random words one run takes.
    pub fn words_per_run(&self) -> u64 {
        self.n.saturating_mul(if self.reduction == Reduction::Dot { 2 } else { 1 })
    }

    /// Measures, and recommends. `progress` is called after each run.
    pub fn answer(&self, progress: impl Fn() + Sync) -> Result<Advice, Error> {
        self.answer_by_terms(&after_each_run(progress))
    }

    /// As [`answer`](Self::answer), but a long run reports on the way.
    pub(crate) fn answer_by_terms(&self, progress: Progress<'_>) -> Result<Advice, Error> {
        require_proportional(self.arithmetic.rounding())?;
        // Bounds are cheap, and they refuse an n or a λ that makes no sense.
        self.bounds(self.arithmetic.rounding())?;
        let criteria = Criteria { tolerance: self.tolerance, max_bias: self.max_bias };
        advise(self, criteria, self.words.as_ref(), progress)
    }

    fn bounds(&self, rounding: Rounding) -> Result<Bounds, Error> {
        Bounds::new(self.reduction, self.n, self.arithmetic.format(), rounding, self.lambda, 1.0)
    }

    /// The r at which the bias n·u_{p+r} falls to ideal SR's noise. That noise is about √n·u_p, but
    /// on terms of one sign it never passes √u_p, since a step's variance is at most term·ulp.
    fn bits_for_noise(&self) -> u32 {
        let half_precision = f64::from(self.arithmetic.format().fraction_bits()) / 2.0;
        rule_of_thumb(self.n).max(((self.n as f64).log2() - half_precision).ceil() as u32)
    }

    /// A rounding loses 2^−(r+1) of a last place on average, and on average a growing sum has half
    /// its final size. So the relative bias is up to n·u_{p+r}/4.
    fn bits_for_bias(&self) -> u32 {
        let fraction_bits = f64::from(self.arithmetic.format().fraction_bits());
        ((self.n as f64 / (4.0 * self.max_bias)).log2() - fraction_bits).ceil() as u32
    }
}

impl Workload for Question {
    fn rounding(&self) -> Rounding {
        self.arithmetic.rounding()
    }

    fn roundings_per_result(&self) -> u64 {
        self.n
    }

    fn estimate(&self) -> u32 {
        self.bits_for_noise().max(self.bits_for_bias())
    }

    fn measure(
        &self,
        roundings: &[Rounding],
        words: Option<&Words>,
        progress: Progress<'_>,
    ) -> Result<Vec<Row>, Error> {
        let Some((terms, mut runs)) = self.measurement() else {
            let row =
                |&rounding| Row { rounding, bounds: self.bounds(rounding).ok(), measured: None };
            return Ok(roundings.iter().map(row).collect());
        };
        if let Some(words) = words {
            let streams = words.streams(self.words_per_run())?;
            // The same terms on the same words would only repeat a run.
            if !matches!(terms, Terms::Uniform { .. }) {
                runs = runs.min(streams);
            }
        }
        let study = Accumulation {
            lambda: self.lambda,
            plan: Plan { roundings: roundings.to_vec(), runs, seed: self.seed, points: 1 },
            ..Accumulation::new(self.reduction, self.arithmetic, terms.clone())
        };
        let length = self.words_per_run();
        let stream = |run| words.map(|words| words.stream(run, length).collect());
        let rows = study.run_on(&stream, progress)?.into_iter().map(|curve| Row {
            rounding: curve.rounding,
            bounds: curve.last().bounds,
            measured: Some(*curve.last()),
        });
        Ok(rows.collect())
    }

    fn reason_for_estimate(&self, ideal: Option<ErrorPoint>) -> String {
        let format = self.arithmetic.format();
        let cause = match (ideal, &self.terms) {
            (Some(_), _) => format!("the terms overflow {format}; scale them down"),
            (None, None) => format!("{format} has too little range to add up so many terms"),
            (None, Some(_)) => {
                "so many terms are measured only if you choose a number of runs".to_owned()
            }
        };
        let balance = "about n·u·2^-r, falls to ideal SR's noise";
        let bias = if self.bits_for_bias() > self.bits_for_noise() {
            format!("up to n·u·2^-r/4, falls to {}%", (100.0 * self.max_bias) as f32)
        } else if self.bits_for_noise() == rule_of_thumb(self.n) {
            format!("{balance}, about √n·u")
        } else {
            format!(
                "{balance}, which at this length has levelled off near √u, below the rule of \
                 thumb's √n·u"
            )
        };
        format!("There the bias, {bias}. No measurement backs this, because {cause}.")
    }
}
