//! Recommends an r for a long sum or inner product.
//!
//! ```
//! use sr_analysis::{Arithmetic, Reduction, Rounding, advice::Question};
//!
//! let fp16 = Arithmetic::new("fp16".parse()?, Rounding::IDEAL);
//! let advice = Question::new(Reduction::Sum, fp16, 500).answer(|| ())?;
//! assert_eq!((advice.rule_of_thumb, advice.recommended), (5, 5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use sr_spec::Word;

use crate::{
    Arithmetic, Bounds, Error, Reduction, Rounding,
    bounds::require_proportional,
    error::require,
    rule_of_thumb,
    study::{Accumulation, ErrorPoint, Plan, Terms},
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
    /// How many runs to measure. By default it is 500, and fewer or none for a very long sum.
    pub runs: Option<u64>,
    /// The seed: by default 0.
    pub seed: u64,
    n: u64,
    /// `None` if no uniform terms fit the format.
    terms: Option<Terms>,
}

/// A recommendation, and the table that it rests on.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Advice {
    /// ⌈log₂(n)/2⌉.
    pub rule_of_thumb: u32,
    /// The r to build. It is never below the rule of thumb.
    pub recommended: u32,
    /// Why, in sentences.
    pub reason: String,
    /// Rounding to nearest, each r from 1 up, and ideal SR.
    pub rows: Vec<Row>,
}

/// The evidence for one rounding.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The rounding.
    pub rounding: Rounding,
    /// Its bounds, at the measured κ or else at 1. Rounding to nearest has none.
    pub bounds: Option<Bounds>,
    /// Its error at the full length, if that was measured.
    pub measured: Option<ErrorPoint>,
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
        Self { reduction, arithmetic, lambda: 0.1, tolerance: 0.41, runs: None, seed: 0, n, terms }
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

    /// Measures, and recommends. `progress` is called after each run.
    pub fn answer(&self, progress: impl Fn() + Sync) -> Result<Advice, Error> {
        require_proportional(self.arithmetic.rounding())?;
        require!(
            self.tolerance > 0.0 && self.tolerance.is_finite(),
            "the tolerance is {}; choose a share above 0, such as 0.25",
            self.tolerance
        );
        // Bounds are cheap, and they refuse an n or a λ that makes no sense.
        self.bounds(self.arithmetic.rounding())?;

        let mut top = (self.n.ilog2() + 2).max(self.estimate() + 2);
        loop {
            let rows = self.rows(top, &progress)?;
            if let Some((recommended, reason)) = self.choose(&rows[1..=top as usize], &rows) {
                let rule_of_thumb = rule_of_thumb(self.n);
                return Ok(Advice { rule_of_thumb, recommended, reason, rows });
            }
            // All roundings share their random bits, so a long enough word gives ideal SR's errors.
            require!(top < Word::BITS, "no r up to 256 comes within the tolerance of ideal SR");
            top = Word::BITS.min(2 * top);
        }
    }

    fn bounds(&self, rounding: Rounding) -> Result<Bounds, Error> {
        Bounds::new(self.reduction, self.n, self.arithmetic.format(), rounding, self.lambda, 1.0)
    }

    fn rows(&self, top: u32, progress: impl Fn() + Sync) -> Result<Vec<Row>, Error> {
        let own = self.arithmetic.rounding();
        let widths = (1..=top).chain(own.bits().filter(|&bits| bits > top));
        let limited = widths.flat_map(|bits| Rounding::new(own.rule(), bits));
        let roundings = [Rounding::NEAREST].into_iter().chain(limited).chain([own.unlimited()]);
        let Some((terms, runs)) = self.measurement() else {
            let row =
                |rounding| Row { rounding, bounds: self.bounds(rounding).ok(), measured: None };
            return Ok(roundings.map(row).collect());
        };
        let study = Accumulation {
            lambda: self.lambda,
            plan: Plan { roundings: roundings.collect(), runs, seed: self.seed, points: 1 },
            ..Accumulation::new(self.reduction, self.arithmetic, terms.clone())
        };
        let rows = study.run(progress)?.into_iter().map(|curve| Row {
            rounding: curve.rounding,
            bounds: curve.last().bounds,
            measured: Some(*curve.last()),
        });
        Ok(rows.collect())
    }

    /// `limited` is the rows for r = 1, 2 and so on. `None` if the last of them is not good enough.
    fn choose(&self, limited: &[Row], rows: &[Row]) -> Option<(u32, String)> {
        let ideal = match rows.last()?.measured {
            Some(ideal) if ideal.overflowed == 0.0 => ideal.error,
            measured => return Some((self.estimate(), self.reason_unmeasured(measured))),
        };
        let errors: Vec<f64> = limited.iter().flat_map(|row| Some(row.measured?.error)).collect();
        let is_poor = |&error: &f64| error > ideal * (1.0 + self.tolerance);
        let enough = errors.iter().rposition(is_poor).map_or(1, |last_poor| last_poor + 2);
        let thumb = rule_of_thumb(self.n) as usize;
        let bits = enough.max(thumb);

        let (error, percent) = (errors.get(bits - 1)?, (100.0 * self.tolerance) as f32);
        let mut reason = format!(
            "Its mean error, {error:.2e}, is at most {percent}% above ideal SR's, {ideal:.2e}. ",
        );
        reason += &if enough < thumb {
            format!(
                "These terms would do with r = {enough}, but the rule of thumb leaves a margin for \
                 others."
            )
        } else if bits > 1 {
            format!("With one bit less, the error is {:.2e}.", errors[bits - 2])
        } else {
            "No word is shorter.".to_owned()
        };
        if enough > thumb {
            reason += " The rule of thumb is too low for these terms.";
        }
        if ideal > 0.1 {
            reason += " Even ideal SR is off by over 10% here: consider a wider accumulator.";
        }
        Some((bits as u32, reason))
    }

    /// The r at which the bias n·u_{p+r} falls to ideal SR's noise. That noise is about √n·u_p, but
    /// on terms of one sign it never passes √u_p, since a step's variance is at most term·ulp.
    fn estimate(&self) -> u32 {
        let half_precision = f64::from(self.arithmetic.format().fraction_bits()) / 2.0;
        rule_of_thumb(self.n).max(((self.n as f64).log2() - half_precision).ceil() as u32)
    }

    fn reason_unmeasured(&self, ideal: Option<ErrorPoint>) -> String {
        let format = self.arithmetic.format();
        let cause = match (ideal, &self.terms) {
            (Some(_), _) => format!("the terms overflow {format}; scale them down"),
            (None, None) => format!("{format} has too little range to add up so many terms"),
            (None, Some(_)) => {
                "so many terms are measured only if you choose a number of runs".to_owned()
            }
        };
        let mut reason = "There the bias, about n·u·2^-r, falls to ideal SR's noise, ".to_owned();
        reason += if self.estimate() == rule_of_thumb(self.n) {
            "about √n·u."
        } else {
            "which at this length has levelled off near √u, below the rule of thumb's √n·u."
        };
        reason + &format!(" No measurement backs this, because {cause}.")
    }
}
