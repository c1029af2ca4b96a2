//! The test plan of a converter, plain or packed.

mod bins;
mod codes;
mod directed;

mod fields;
mod probe;
mod random;
#[cfg(test)]
mod tests;

use sr_spec::Spec;

use crate::plan::{Directed, Error, Grader, Grading, List, Plan, Source};
use bins::instruction::Instruction;

pub(super) struct Converter<'a>(pub &'a Spec);

impl Plan for Converter<'_> {
    fn spec(&self) -> &Spec {
        self.0
    }

    fn own_grader(&self, has_flags: bool) -> Box<dyn Grader> {
        Box::new(Grading::new(Instruction::new(self.0, has_flags)))
    }

    fn own_directed(&self) -> Directed {
        directed::directed(self.0)
    }

    fn random(&self, seed: u64) -> Box<dyn Source> {
        Box::new(random::Random::new(self.0, seed))
    }

    fn probe(&self, is_repeated: bool) -> Result<List, Error> {
        let probes = if is_repeated { probe::repeated(self.0) } else { probe::probe(self.0) };
        Ok(fields::list(self.0, probes))
    }
}
