//! A guess that a whole log bears out.

use serde::Serialize;
use sr_spec::Spec;

use super::fault::Fault;

/// One way to get every vector of a log.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cause {
    /// The cause, as a clause.
    pub description: String,
    /// The spec that the design follows, if it is not the one that it was held to.
    pub spec: Option<Spec>,
    /// The known faults that the design has.
    pub faults: Vec<Fault>,
}
