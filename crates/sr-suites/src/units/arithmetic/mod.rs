//! The test plan of an adder, a multiplier or an FMA.

mod bins;
mod candidates;
mod directed;

mod filler;
mod landmark;
mod model;
mod operation;
mod probe;
mod random;
mod solver;
mod survey;
#[cfg(test)]
mod tests;
mod unit;

use sr_spec::{Operator, Spec};

use crate::plan::{Directed, Error, Grader, Grading, List, Plan, Source};
use model::Model;
use operation::Operation;
use unit::Unit;

pub(super) struct Arithmetic<'a>(pub &'a Spec, pub Operator);

impl Plan for Arithmetic<'_> {
    fn spec(&self) -> &Spec {
        self.0
    }

    fn own_grader(&self, has_flags: bool) -> Box<dyn Grader> {
        Box::new(Grading::new(Model { unit: Unit::new(self.0, self.1), has_flags }))
    }

    fn own_directed(&self) -> Directed {
        directed::directed(&Model { unit: Unit::new(self.0, self.1), has_flags: true })
    }

    fn random(&self, seed: u64) -> Box<dyn Source> {
        Box::new(random::Random::new(Unit::new(self.0, self.1), seed))
    }

    fn probe(&self, is_repeated: bool) -> Result<List, Error> {
        let (operation, signature) = (Operation::new(self.0, self.1), self.0.signature());
        let probes = match is_repeated {
            true => probe::repeated(&operation),
            false => probe::probe(&operation, self.0.r_bits()),
        };
        let entry = |(operands, r, purpose)| (unit::row(&signature, operands, r), purpose);
        Ok(List::new(&signature, probes.into_iter().map(entry)))
    }
}
