//! The terms that a study adds up, and their exact sum.

use std::sync::Arc;

use rand_chacha::rand_core::RngCore;

use crate::{
    Arithmetic, Error, Reduction,
    bounds::require_terms,
    error::require,
    input::{require_all_held, require_held},
};

/// Where the terms come from. Each value is first rounded to nearest in the format, and errors are
/// measured from the exact result on those rounded values.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Terms {
    /// `n` terms, drawn afresh for each run. An inner product draws both factors.
    Uniform {
        /// How many terms.
        n: u64,
        /// The least value.
        low: f64,
        /// The greatest value.
        high: f64,
    },
    /// The addends of a sum, the same in every run.
    Addends(Arc<[f64]>),
    /// The two vectors of an inner product, the same in every run.
    Factors(Arc<[f64]>, Arc<[f64]>),
}

impl Terms {
    /// n, the number of terms.
    pub fn count(&self) -> u64 {
        match self {
            Self::Uniform { n, .. } => *n,
            Self::Addends(values) | Self::Factors(values, _) => values.len() as u64,
        }
    }

    pub(super) fn check(&self, reduction: Reduction, arithmetic: &Arithmetic) -> Result<(), Error> {
        require_terms(self.count())?;
        match (self, reduction) {
            (&Self::Uniform { low, high, .. }, _) => {
                require!(
                    (high - low).is_finite() && low <= high,
                    "the terms run from {low} to {high}; choose finite ends, the lower first"
                );
                [low, high].into_iter().try_for_each(|end| require_held(arithmetic, end))
            }
            (Self::Addends(values), Reduction::Sum) => require_all_held(arithmetic, values, 0),
            (Self::Factors(a, b), Reduction::Dot) => {
                for (values, which) in [(a, "first"), (b, "second")] {
                    require_all_held(arithmetic, values, 0)
                        .map_err(|error| Error(format!("the {which} vector, {error}")))?;
                }
                let (a, b) = (a.len(), b.len());
                require!(a == b, "the vectors have {a} and {b} elements; give two of one length");
                Ok(())
            }
            _ => Err(Error("a sum takes one tensor, and an inner product two".to_owned())),
        }
    }

    /// One factor of term `index`; an addend is factor 0.
    #[inline]
    pub(super) fn value(&self, index: u64, factor: usize, rng: &mut impl RngCore) -> f64 {
        match self {
            Self::Uniform { low, high, .. } => {
                low + (high - low) * ((rng.next_u64() >> 11) as f64 / (1u64 << 53) as f64)
            }
            Self::Addends(values) => values[index as usize],
            Self::Factors(a, b) => [a, b][factor][index as usize],
        }
    }
}

/// A sum with no rounding error, as binary64 parts that do not overlap (Shewchuk's expansion).
/// Terms may cancel to any depth, and a sum of zero must be seen as zero.
#[derive(Debug, Clone, Default)]
pub(super) struct ExactSum {
    /// In rising order of magnitude.
    parts: Vec<f64>,
}

impl ExactSum {
    #[inline]
    pub fn add(&mut self, mut carry: f64) {
        self.parts.retain_mut(|part| {
            let sum = carry + *part;
            let from_part = sum - carry;
            *part = (carry - (sum - from_part)) + (*part - from_part);
            carry = sum;
            *part != 0.0 && sum.is_finite()
        });
        self.parts.push(carry);
    }

    pub fn value(&self) -> f64 {
        self.parts.iter().sum()
    }

    /// `value` less this sum.
    pub fn distance_to(&self, value: f64) -> f64 {
        let mut difference = self.clone();
        difference.add(-value);
        0.0 - difference.value()
    }
}

#[cfg(test)]
mod tests {
    use super::ExactSum;

    #[test]
    fn an_exact_sum_survives_cancellation() {
        let mut sum = ExactSum::default();
        [1e-60, 1e60, 1.0, -1e60, 1e-30, -1.0, -1e-30].into_iter().for_each(|term| sum.add(term));
        assert_eq!(sum.value(), 1e-60);
        assert_eq!(sum.distance_to(0.0), -1e-60);
        sum.add(-1e-60);
        assert_eq!(sum.value(), 0.0);
    }
}
