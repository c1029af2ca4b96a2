//! The seam between a kind of unit and the commands.

use sr_spec::Spec;
use sr_vectors::Tensor;

use super::{
    error::Error,
    exhaustive::Exhaustive,
    grader::Grader,
    ports::{Directed, PortBins, WithPortBins},
    source::{List, Source, TensorSource},
};

/// The test plan of one spec. It gives inputs only: the generator adds the results.
pub(crate) trait Plan {
    fn spec(&self) -> &Spec;

    /// No vectors yet, against the bins of this unit's front end and of its rounding: a
    /// [`Grading`](super::Grading) of its [`Bins`](super::Bins).
    fn own_grader(&self, has_flags: bool) -> Box<dyn Grader>;

    /// Vectors that close those bins.
    fn own_directed(&self) -> Directed;

    /// No vectors yet, against all bins. Without `has_flags`, what only flags can show has no bin.
    fn grader(&self, has_flags: bool) -> Box<dyn Grader> {
        let ports = PortBins::new(self.spec(), has_flags);
        Box::new(WithPortBins::new(self.own_grader(has_flags), ports, &self.own_directed().list))
    }

    /// Vectors that close every reachable bin. Any prefix is the best smoke test of its size.
    fn directed(&self) -> List {
        PortBins::new(self.spec(), true).complete(self.own_directed())
    }

    /// Endless seeded inputs. A seed must give the same ones in every later release.
    fn random(&self, seed: u64) -> Box<dyn Source>;

    /// Inputs for `identify`, which depend on the signature and on no key that it is to find.
    /// `is_repeated` says that each will be given many times, to a unit whose word is hidden.
    fn probe(&self, is_repeated: bool) -> Result<List, Error>;

    /// Every input, or [`Error::Unsuited`] if there are too many.
    fn exhaustive(&self) -> Result<Box<dyn Source>, Error> {
        Exhaustive::of(self.spec())
    }

    /// Inputs from a tensor. By default its values fill the lanes of the operands in order.
    fn tensor(&self, tensor: Tensor, seed: u64) -> Result<Box<dyn Source>, Error> {
        Ok(Box::new(TensorSource::new(&self.spec().signature(), tensor, seed)))
    }
}
