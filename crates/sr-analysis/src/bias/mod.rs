//! What converting a tensor costs, computed from each element's probabilities and not sampled.
//!
//! ```
//! use sr_analysis::{Rounding, bias::Costs};
//!
//! // 1.03125 is a quarter of the way from 1 to 1.125: one random bit never lifts it, and two do.
//! let roundings = [Rounding::sr(1)?, Rounding::sr(2)?];
//! let costs = Costs::new(&"to: e4m3".parse()?, &[1.03125], &roundings)?;
//! assert_eq!((costs.rows[0].bias, costs.rows[0].never_up), (-0.03125, 1.0));
//! assert_eq!((costs.rows[1].bias, costs.rows[1].variance), (0.0, 0.125 * 0.125 * 3.0 / 16.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod source;
mod tally;

use rayon::prelude::*;
use serde::Serialize;
use source::Source;
use sr_spec::{Blocking, Scaling, Spec, UnitKind};
use tally::{Tallier, Tally};

use crate::{Error, Rounding, error::require};

/// A tensor's conversion under several roundings. A share is a part of all the elements.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Costs {
    /// How many elements there are.
    pub elements: u64,
    /// The share that the source does not hold, and that was first rounded to nearest in it.
    pub rounded_to_source: f64,
    /// The share beyond the target's range. It would drown the effect of r, so each row's bias and
    /// variance leave it out.
    pub out_of_range: f64,
    /// The part of Σ|x| that lies beyond the target's range, which saturation loses.
    pub clipped: f64,
    /// The share that is not zero and is below the target's least normal value; in fixed point,
    /// below its last place.
    pub subnormal: f64,
    /// One for each rounding.
    pub rows: Vec<Cost>,
}

/// The conversion of x to y under one rounding, over uniform and independent random words.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// The rounding.
    #[serde(flatten)]
    pub rounding: Rounding,
    /// The mean of E\[y\] − x. Elements of opposite signs cancel in it.
    pub bias: f64,
    /// Σ(E|y| − |x|) / Σ|x|: below zero if the tensor shrinks.
    pub relative_bias: f64,
    /// The mean of Var\[y\].
    pub variance: f64,
    /// √(ΣVar\[y\] / Σx²).
    pub relative_noise: f64,
    /// The share that lies between two of the target's values and that no word rounds away from zero.
    pub never_up: f64,
    /// The share that is expected to raise the overflow flag.
    pub overflow: f64,
    /// Σ(E|y| − |x|) / Σ|x| over all elements, with those out of range saturated. Of this,
    /// clipping causes −[`Costs::clipped`], and the rounding the rest.
    pub total_bias: f64,
    /// √(ΣE(y − x)² / Σx²) over all elements, likewise.
    pub total_error: f64,
}

impl Costs {
    /// The costs of a tensor that is all in memory. See [`Census`].
    pub fn new(spec: &Spec, values: &[f64], roundings: &[Rounding]) -> Result<Self, Error> {
        let mut census = Census::new(spec, roundings)?;
        census.add(values)?;
        census.finish()
    }
}

/// Gathers [`Costs`] a part of the tensor at a time, so that a whole model need not fit in memory.
#[derive(Debug)]
pub struct Census {
    spec: Spec,
    roundings: Vec<Rounding>,
    tallier: Tallier,
    total: Tally,
    elements: u64,
}

impl Census {
    /// For one lane of `spec`, with each of `roundings` in place of its own. Under `relu`, a
    /// negative element counts as an exact zero.
    pub fn new(spec: &Spec, roundings: &[Rounding]) -> Result<Self, Error> {
        match spec.kind() {
            UnitKind::Converter => {}
            UnitKind::Operation(_) | UnitKind::Dot => {
                let op = spec.op();
                let cause =
                    format!("`op: {op}` converts no tensor; `sr-analysis advise` measures sums");
                return Err(Error(cause));
            }
            UnitKind::Block(scaling) => require!(
                scaling != Scaling::Given,
                "a tensor brings no scales for `scaling: given`; choose a rule that finds them"
            ),
        }
        Ok(Self {
            spec: spec.clone(),
            roundings: roundings.to_vec(),
            tallier: Tallier::new(spec, roundings)?,
            total: Tally::new(roundings.len()),
            elements: 0,
        })
    }

    /// Takes in more elements, on all threads. Under a block format they are a tensor of one row.
    pub fn add(&mut self, values: &[f64]) -> Result<(), Error> {
        let amax = if self.spec.scaling().is_some() { self.amax(values) } else { 0.0 };
        self.add_rows(values, values.len(), amax)
    }

    /// Takes in whole rows of a tensor whose greatest magnitude is `amax`. Only blocks, which run
    /// along the rows, have a use for either.
    pub(crate) fn add_rows(
        &mut self,
        values: &[f64],
        row_length: usize,
        amax: f32,
    ) -> Result<(), Error> {
        Source::new(self.spec.source()).require_all_held(values, self.elements)?;
        // Fixed batches, added in order, give the same bits at any number of threads.
        let tallies: Vec<_> = if self.spec.scaling().is_some() {
            require!(values.len().is_multiple_of(row_length), "the last row is not whole");
            let blocking = Blocking::new(self.spec.lane_count(), row_length as u64);
            let blocks = (0..blocking.count(values.len() as u64)).map(|block| {
                let held = blocking.elements(block..block + 1);
                &values[held.start as usize..held.end as usize]
            });
            let tally = |batch: &[&[f64]]| self.tallier.tally_blocks(batch, amax.to_bits());
            blocks.collect::<Vec<_>>().par_chunks(1 << 7).map(tally).collect()
        } else {
            values.par_chunks(1 << 12).map(|batch| self.tallier.tally(batch)).collect()
        };
        tallies.iter().for_each(|batch| self.total.add(batch));
        self.elements += values.len() as u64;
        Ok(())
    }

    /// The greatest finite magnitude of `values`, once they are in the spec's source.
    pub fn amax(&self, values: &[f64]) -> f32 {
        let finite = values.iter().filter(|value| value.is_finite());
        let greatest = finite.fold(0.0, |greatest, value| value.abs().max(greatest));
        let (code, _) = Source::new(self.spec.source()).nearest(greatest);
        f32::from_bits(Blocking::amax(self.spec.source(), [code]))
    }

    /// The costs of all that was added.
    pub fn finish(self) -> Result<Costs, Error> {
        let Self { spec, roundings, total, .. } = self;
        require!(self.elements > 0, "the tensor is empty; give one with at least one element");
        require!(
            total.magnitude > 0.0,
            "every element is zero or beyond the range of {}, so nothing is rounded; scale the \
             tensor into that range",
            spec.target()
        );

        let elements = self.elements as f64;
        let in_range = elements - total.out_of_range;
        let rows = roundings.iter().zip(&total.rows).map(|(&rounding, row)| Cost {
            rounding,
            bias: row.bias / in_range,
            relative_bias: row.growth / total.magnitude,
            variance: row.variance / in_range,
            relative_noise: (row.variance / total.squares).sqrt(),
            never_up: row.never_up / elements,
            overflow: row.overflow / elements,
            total_bias: (row.growth - total.excess)
                / (total.magnitude + total.magnitude_out_of_range),
            total_error: ((row.growth_squares + row.variance + total.excess_squares)
                / (total.squares + total.squares_out_of_range))
                .sqrt(),
        });
        Ok(Costs {
            elements: self.elements,
            rounded_to_source: total.rounded_to_source / elements,
            out_of_range: total.out_of_range / elements,
            clipped: total.excess / (total.magnitude + total.magnitude_out_of_range),
            subnormal: total.subnormal / elements,
            rows: rows.collect(),
        })
    }
}
