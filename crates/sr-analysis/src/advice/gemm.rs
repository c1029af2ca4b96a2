//! A sample of a real matrix product, through a dot product's unit.
//!
//! With Y the exact product and Ŷ the unit's, the **error** is ‖Ŷ − Y‖ / ‖Y‖. The **signed bias**
//! is the gain error, ⟨Ŷ − Y, Y⟩ / ‖Y‖²: the share by which the product has grown as a whole.
//!
//! A few rows and columns of a real model hold most of ‖Y‖, and a uniform sample would often miss
//! them. So a row or a column is drawn in proportion to its squared norm, and each result is
//! weighted by the inverse of its chance. Every rounding gets the same results, and the top bits of
//! the same random words. So they share most of their noise; where ideal SR is known to be unbiased,
//! its sampled bias is that noise alone, and is taken off (a control variate).

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use rayon::prelude::*;
use sr_arrays::{Chain, Instruction};
use sr_hw::Datapath;
use sr_spec::{Align, Batch, Flags, Flush, Role, Spec};

use super::{
    choice::{Advice, Criteria, Row, Workload, advise},
    matrix::Matrix,
    words::Words,
};
use crate::{
    Error, Rounding,
    bounds::require_proportional,
    error::require,
    rule_of_thumb,
    study::{ErrorPoint, Estimate, Progress},
};

/// The r that stands for ideal SR. Its bias is some 10^−10 of a last place.
const IDEAL_BITS: u32 = 32;
/// The terms of a factor that one batch gathers, and the least and the most results that it has.
const BATCH_TERMS: usize = 1 << 22;
const MIN_BATCH: usize = 16;
const MAX_BATCH: usize = 1024;

/// The product of two matrices, as one spec computes it.
///
/// ```
/// use sr_analysis::advice::{Gemm, Matrix};
///
/// let spec: sr_spec::Spec = "{op: dot, terms: 4, a: e4m3, to: bf16, bits: 8}".parse()?;
/// let ones = |rows, columns| Matrix::new(spec.operands()[0], rows, columns, &vec![1.0; 4096]);
/// let mut gemm = Gemm::new(&spec, ones(1, 4096)?, ones(4096, 1)?)?;
/// gemm.samples = 16;
/// let advice = gemm.answer()?;
/// // Nearest rounding stagnates at 1,024, and SR counts on.
/// assert_eq!(advice.rows[0].measured.map(|nearest| nearest.signed_error), Some(-0.75));
/// assert_eq!(advice.recommended, 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Gemm {
    /// By how much the error may exceed ideal SR's, as a share: by default 0.41.
    pub tolerance: f64,
    /// How much signed bias r may add to ideal SR's: by default 0.01.
    pub max_bias: f64,
    /// How many results to compute: by default 2,048, and fewer if K is over 4,096.
    pub samples: u64,
    /// The seed of the sample and of the random words: by default 0.
    pub seed: u64,
    /// A generator's own words, to try at the spec's rule.
    pub words: Option<Words>,
    spec: Spec,
    a: Matrix,
    /// Transposed, so that a result reads a row of each.
    b: Matrix,
}

/// One result of the product.
struct Sample {
    row: usize,
    column: usize,
    weight: f64,
    exact: f64,
    /// Σ|a·b|.
    magnitude: f64,
}

/// Some samples, with their operands as a unit's batches take them.
struct Gathered<'a> {
    samples: &'a [Sample],
    /// The number of the first.
    first: u64,
    /// For `a` and for `b`: term 0 of every sample, then term 1, and so on.
    factors: [Vec<u32>; 2],
}

/// What the unit gave for a sample.
#[derive(Clone, Copy)]
struct Computed {
    error: f64,
    has_overflowed: bool,
}

impl Gemm {
    /// `a` is M × K and `b` is K × N, each in its operand's format. The spec is a dot product or an
    /// FMA. If its rule is deterministic, the advice is for `sr`.
    pub fn new(spec: &Spec, a: Matrix, b: Matrix) -> Result<Self, Error> {
        let (length, b_rows) = (a.columns(), b.rows());
        require!(length == b_rows, "a has {length} columns and b has {b_rows} rows");
        Chain::new(spec, Datapath::new)
            .and_then(|chain| chain.instructions(length))
            .map_err(cause)?;
        require!(
            spec.operands()[..2] == [a.format(), b.format()],
            "the matrices are not in the formats of the spec's `a` and `b`"
        );
        require!(!spec.relu(), "`relu` drops results that are no error; leave it out");
        let gemm = Self {
            tolerance: 0.41,
            max_bias: 0.01,
            samples: ((1 << 23) / length as u64).clamp(64, 2048),
            seed: 0,
            words: None,
            spec: spec.clone(),
            a,
            b: b.transposed(),
        };
        require_proportional(gemm.rounding())?;
        Ok(gemm)
    }

    /// M, K and N.
    pub fn shape(&self) -> [usize; 3] {
        [self.a.rows(), self.a.columns(), self.b.rows()]
    }

    /// How many random words one result takes.
    pub fn words_per_result(&self) -> Result<u64, Error> {
        let spec = self.spec_under(self.rounding())?;
        let draws =
            Chain::new(&spec, Datapath::new).and_then(|chain| chain.draws(self.a.columns()));
        Ok((draws.map_err(cause)? * spec.word_count()) as u64)
    }

    /// Measures, and recommends.
    pub fn answer(&self) -> Result<Advice, Error> {
        self.answer_by_terms(&|_, _| ())
    }

    pub(crate) fn answer_by_terms(&self, progress: Progress<'_>) -> Result<Advice, Error> {
        require!(self.samples > 0, "runs is 0, so there is nothing to average; choose 1 or more");
        let criteria = Criteria { tolerance: self.tolerance, max_bias: self.max_bias };
        advise(self, criteria, self.words.as_ref(), progress)
    }

    /// The unit under another rounding, with its words side by side.
    pub(crate) fn spec_under(&self, rounding: Rounding) -> Result<Spec, Error> {
        rounding.applied_to(&self.spec, IDEAL_BITS)
    }

    /// Whether every rounding is stochastic, and nothing is cut or flushed.
    pub(crate) fn is_unbiased_under_ideal_sr(&self) -> bool {
        let spec = &self.spec;
        let is_cut = spec.window().is_some() || spec.keep().is_some() || spec.via().is_some();
        !is_cut && spec.flush() == Flush::None && spec.align() == Align::Target
    }

    fn draw_samples(&self) -> Result<Vec<Sample>, Error> {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        let [rows, _, columns] = self.shape();
        let (results, wanted) = (rows * columns, self.samples as usize);
        let places: Vec<_> = if results <= wanted {
            // A small product is computed whole, and again with other words.
            let each = (0..wanted / results * results).map(|index| index % results);
            each.map(|index| (index / columns, index % columns, 1.0)).collect()
        } else {
            let rows = self.a.draw_rows(wanted, &mut rng);
            let pairs = rows.into_iter().zip(self.b.draw_rows(wanted, &mut rng));
            pairs.map(|((row, p), (column, q))| (row, column, 1.0 / (p * q))).collect()
        };
        let sample = |(row, column, weight)| {
            let products = self.a.values(row).zip(self.b.values(column)).map(|(a, b)| a * b);
            let (exact, magnitude) = products.fold((0.0, 0.0), |(sum, magnitude), product| {
                (sum + product, magnitude + f64::abs(product))
            });
            Sample { row, column, weight, exact, magnitude }
        };
        let samples: Vec<_> = places.into_par_iter().map(sample).collect();
        require!(
            samples.iter().any(|sample| sample.exact != 0.0),
            "the exact product is zero once the values are in {} and {}, so it has no relative \
             error; scale them into those formats' ranges",
            self.a.format(),
            self.b.format()
        );
        Ok(samples)
    }

    /// For each rounding, each sample's result. The first rounding takes `words`, in streams of the
    /// length that comes with them.
    fn compute_all(
        &self,
        samples: &[Sample],
        roundings: &[Rounding],
        words: Option<(&Words, u64)>,
        progress: Progress<'_>,
    ) -> Result<Vec<Vec<Computed>>, Error> {
        let chain =
            |&rounding| Chain::new(&self.spec_under(rounding)?, Datapath::new).map_err(cause);
        let chains: Vec<_> = roundings.iter().map(chain).collect::<Result<_, _>>()?;
        let mut computed = vec![Vec::new(); chains.len()];
        let batch = (BATCH_TERMS / self.a.columns()).clamp(MIN_BATCH, MAX_BATCH);
        for (samples, first) in samples.chunks(batch).zip((0..).step_by(batch)) {
            let gathered = self.gather(samples, first);
            let terms_after =
                |done: usize| (samples.len() * self.a.columns() * done / chains.len()) as u64;
            computed.par_iter_mut().enumerate().try_for_each(|(index, results)| {
                results.extend(self.compute(
                    &chains[index],
                    &gathered,
                    words.filter(|_| index == 0),
                )?);
                progress(terms_after(index + 1) - terms_after(index), false);
                Ok(())
            })?;
        }
        Ok(computed)
    }

    fn gather<'a>(&self, samples: &'a [Sample], first: u64) -> Gathered<'a> {
        let factors = [
            self.a.side_by_side(samples.iter().map(|sample| sample.row)),
            self.b.side_by_side(samples.iter().map(|sample| sample.column)),
        ];
        Gathered { samples, first, factors }
    }

    fn compute(
        &self,
        chain: &Chain<Datapath>,
        gathered: &Gathered<'_>,
        words: Option<(&Words, u64)>,
    ) -> Result<Vec<Computed>, Error> {
        let &Gathered { samples, first, ref factors } = gathered;
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream(1 + first);
        let mut streams: Vec<_> = (words.iter())
            .flat_map(|(words, length)| {
                (first..).take(samples.len()).map(|run| words.stream(run, *length))
            })
            .collect();
        let feed = |instruction: &Instruction, batch: &mut Batch| {
            for (lane, k) in instruction.products.clone().enumerate() {
                for (field, codes) in factors.iter().enumerate() {
                    let term = &codes[k * samples.len()..][..samples.len()];
                    batch.field_mut(field)[lane].copy_from_slice(term);
                }
            }
            match words {
                None => fill_words(batch, |_, bits| rng.next_u64() >> (u64::BITS - bits)),
                Some(_) => fill_words(batch, |index, _| streams[index].next().unwrap_or_default()),
            }
            Ok(())
        };
        let batch = chain
            .for_finite_factors()
            .run(samples.len(), self.a.columns(), true, feed)
            .map_err(cause)?;
        let y = batch.signature().inputs().len();
        let outputs = batch.field(y)[0].iter().zip(batch.field(y + 1)[0].iter());
        let computed = samples.iter().zip(outputs).map(|(sample, (&code, &flags))| Computed {
            error: self.spec.target().decode(code) - sample.exact,
            // In fixed point, `overflow: ieee` raises invalid.
            has_overflowed: Flags::from_bits_retain(flags as u8)
                .intersects(Flags::OVERFLOW | Flags::INVALID),
        });
        Ok(computed.collect())
    }

    fn point(
        &self,
        samples: &[Sample],
        computed: &[Computed],
        yardstick: &[Computed],
    ) -> ErrorPoint {
        let error = |index: usize| computed[index].error;
        let squared = share_of_norm(samples, |index| error(index).powi(2));
        let gain = share_of_norm(samples, |index| error(index) * samples[index].exact);
        let excess = |index: usize| (error(index) - yardstick[index].error) * samples[index].exact;
        let overflows = computed.iter().filter(|result| result.has_overflowed).count();
        let relative_error = squared.value.sqrt();
        ErrorPoint {
            n: self.a.columns() as u64,
            runs: samples.len() as u64,
            error: relative_error,
            standard_error: squared.standard_error / (2.0 * relative_error).max(f64::MIN_POSITIVE),
            signed_error: gain.value,
            signed_standard_error: gain.standard_error,
            excess_bias: share_of_norm(samples, excess),
            kappa: share_of_norm(samples, |index| samples[index].magnitude.powi(2)).value.sqrt(),
            bounds: None,
            over_azuma_hoeffding: None,
            over_chebyshev: None,
            overflowed: overflows as f64 / samples.len() as f64,
        }
    }
}

impl Workload for Gemm {
    fn rounding(&self) -> Rounding {
        if self.spec.rule().is_stochastic() { (&self.spec).into() } else { Rounding::IDEAL }
    }

    /// Under `via`, only an instruction's last rounding takes a word.
    fn roundings_per_result(&self) -> u64 {
        let instructions = self.a.columns().div_ceil(self.spec.terms());
        match self.spec.via() {
            Some(_) => self.words_per_result().unwrap_or(1),
            None => (instructions * self.spec.groups().len()) as u64,
        }
    }

    fn estimate(&self) -> u32 {
        rule_of_thumb(self.roundings_per_result())
    }

    fn reason_for_estimate(&self, _: Option<ErrorPoint>) -> String {
        format!(
            "That is the rule of thumb. No measurement backs it, because the sums overflow {}; \
             scale the matrices down.",
            self.spec.target()
        )
    }

    fn measure(
        &self,
        roundings: &[Rounding],
        words: Option<&Words>,
        progress: Progress<'_>,
    ) -> Result<Vec<Row>, Error> {
        let mut samples = self.draw_samples()?;
        let length = self.words_per_result()?;
        if let Some(words) = words {
            // A result that came again on the same words would count as new evidence.
            let results = self.a.rows() * self.b.rows();
            samples.truncate(results.max(words.streams(length)? as usize / results * results));
        }
        // A word comes from one draw of 64 bits, so a longer one is not measured.
        let is_measured = |rounding: &&Rounding| rounding.bits() <= Some(u64::BITS);
        let measured: Vec<_> = roundings.iter().filter(is_measured).copied().collect();
        let computed =
            self.compute_all(&samples, &measured, words.map(|words| (words, length)), progress)?;

        let yardstick = &computed[computed.len() - 1];
        let is_noise_known = self.is_unbiased_under_ideal_sr()
            && roundings.last().is_some_and(|last| last.bits().is_none())
            && !yardstick.iter().any(|result| result.has_overflowed);
        let mut points = computed.iter().zip(&measured).map(|(own, rounding)| {
            let mut point = self.point(&samples, own, yardstick);
            if is_noise_known && rounding.rule().is_stochastic() {
                point.signed_error = point.excess_bias.value;
                point.signed_standard_error = point.excess_bias.standard_error;
            }
            point
        });
        let row = |rounding: &Rounding| Row {
            rounding: *rounding,
            bounds: None,
            measured: if is_measured(&rounding) { points.next() } else { None },
        };
        Ok(roundings.iter().map(row).collect())
    }
}

fn cause(error: sr_arrays::Error) -> Error {
    Error(error.to_string())
}

/// Fills `r`, if there is one. `word` is given a vector's index and a width of at most 64 bits.
fn fill_words(batch: &mut Batch, mut word: impl FnMut(usize, u32) -> u64) {
    let Some(r) = batch.signature().with_role(Role::Random) else { return };
    let (field, count) = (batch.signature()[r].clone(), batch.len());
    for lane in 0..field.lanes() {
        let words: Vec<_> = (0..count).map(|index| word(index, field.lane_bits())).collect();
        for (part, cells) in batch.columns_mut()[field.lane_columns(lane)].iter_mut().enumerate() {
            cells
                .iter_mut()
                .zip(&words)
                .for_each(|(cell, word)| *cell = (word >> (32 * part)) as u32);
        }
    }
}

/// Σ`term` / ‖Y‖², over the whole product, as the samples estimate it. It is infinite if a result
/// is not finite.
fn share_of_norm(samples: &[Sample], term: impl Fn(usize) -> f64) -> Estimate {
    let weighted = |(index, sample): (usize, &Sample)| {
        (sample.weight * term(index), sample.weight * sample.exact.powi(2))
    };
    let pairs: Vec<_> = samples.iter().enumerate().map(weighted).collect();
    let norm: f64 = pairs.iter().map(|(_, square)| square).sum();
    let value = pairs.iter().map(|(term, _)| term).sum::<f64>() / norm;
    if !value.is_finite() {
        return Estimate { value: f64::INFINITY, standard_error: f64::INFINITY };
    }
    // The standard error of a ratio of two sums, to first order.
    let residuals = pairs.iter().map(|(term, square)| (term - value * square).powi(2));
    Estimate { value, standard_error: residuals.sum::<f64>().sqrt() / norm }
}
