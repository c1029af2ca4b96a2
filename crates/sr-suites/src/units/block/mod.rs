//! The test plan of a block's quantiser.

mod bins;
mod candidates;
mod model;
mod probe;
mod quantiser;
mod random;
mod tensor;
#[cfg(test)]
mod tests;

use sr_spec::{Scaling, Spec};
use sr_vectors::Tensor;

use super::{converter::Converter, sum_of_terms::SumOfTerms};
use crate::plan::{Directed, Error, Grader, Grading, List, Plan, Source, with_same_ports};
use model::Model;

pub(super) struct Block<'a>(pub &'a Spec, pub Scaling);

impl Plan for Block<'_> {
    fn spec(&self) -> &Spec {
        self.0
    }

    fn own_grader(&self, has_flags: bool) -> Box<dyn Grader> {
        Box::new(Grading::new(Model::new(self.0, self.1, has_flags)))
    }

    fn own_directed(&self) -> Directed {
        Model::new(self.0, self.1, true).directed()
    }

    fn random(&self, seed: u64) -> Box<dyn Source> {
        Box::new(random::Random::new(self.0, self.1, seed))
    }

    fn probe(&self, is_repeated: bool) -> Result<List, Error> {
        if is_repeated {
            return probe::repeated(self.0, self.1, |cast| match cast.narrows_a_float() {
                true => Converter(cast).probe(true),
                false => SumOfTerms(cast).probe(true),
            });
        }
        let (spec, scaling) = plainest(self.0, self.1);
        Ok(Block(&spec, scaling).directed())
    }

    fn exhaustive(&self) -> Result<Box<dyn Source>, Error> {
        let cause = "a block has no exhaustive suite; use the directed suite and then the random \
                     one, or `vecgen prove` on a small block";
        Err(Error::Unsuited(cause.to_owned()))
    }

    fn tensor(&self, tensor: Tensor, seed: u64) -> Result<Box<dyn Source>, Error> {
        Ok(Box::new(tensor::Blocks::new(self.0, tensor, seed)?))
    }
}

/// The spec with the same ports, and with each other key at its default.
fn plainest(spec: &Spec, scaling: Scaling) -> (Spec, Scaling) {
    const PORTS: [&str; 7] = ["to", "from", "block", "bits", "operand-bits", "lane-bits", "lanes"];
    let scaling = match scaling {
        scaling if scaling.is_mx() => Scaling::Floor,
        scaling if scaling.is_recipe() => Scaling::Te,
        given => given,
    };
    let plainest = with_same_ports(spec, &PORTS, &format!("scaling: {scaling}, "));
    (plainest.expect("defaults suit any ports"), scaling)
}
