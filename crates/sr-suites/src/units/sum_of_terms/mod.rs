//! The test plan of dot products, and of every unit with fixed point or a conversion that widens.
//!
//! All of these are one kind of unit to a solver. The exact result is a sum of **terms**, each an
//! operand or the product of two: a conversion has one term, an adder two, and a dot product many.
//! No format is taken apart into fields, so any mix of formats will do.
//!
//! | file | says |
//! |---|---|
//! | `unit` | the terms of a spec, and where their codes lie in a vector |
//! | `solver` | how to find codes whose terms add up to a wanted value |
//! | `candidates`, `dot_candidates` | which values are wanted; a `pool` gathers their operands |
//! | `bins`, `dot_bins` | which bins a vector hits |
//! | `model` | the coverage model, and the suite that closes it |
//! | `random`, `probe` | the other suites |

mod bins;
mod candidates;
mod dot_bins;
mod dot_candidates;
mod landmarks;
mod model;
mod pool;
mod probe;
mod random;
mod solver;
mod unit;

use sr_spec::Spec;

use crate::plan::{Directed, Error, Grader, Grading, List, Plan, Source};
use model::Model;
use unit::Unit;

pub(super) struct SumOfTerms<'a>(pub &'a Spec);

impl Plan for SumOfTerms<'_> {
    fn spec(&self) -> &Spec {
        self.0
    }

    fn own_grader(&self, has_flags: bool) -> Box<dyn Grader> {
        Box::new(Grading::new(Model::new(self.0, has_flags)))
    }

    fn own_directed(&self) -> Directed {
        Model::new(self.0, true).directed()
    }

    fn random(&self, seed: u64) -> Box<dyn Source> {
        Box::new(random::Random::new(&Unit::new(self.0), seed))
    }

    fn probe(&self, is_repeated: bool) -> Result<List, Error> {
        Ok(if is_repeated { probe::repeated(self.0) } else { probe::probe(self.0) })
    }
}
