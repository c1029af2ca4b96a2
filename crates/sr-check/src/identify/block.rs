//! Finds the spec of a block's quantiser, once its ports are known.

use sr_spec::Spec;
use sr_vectors::Batches;

use super::{
    block_ports::nearest,
    diagnosed::fit_from,
    report::{Answer, Fit},
};
use crate::{
    capture::{Capture, Error},
    scope::Options,
};

/// Finds a spec that gives every line of `log`, and what else would. Of `ports`, only the keys that
/// shape the signature count.
pub fn identify_block(
    log: &mut Batches,
    ports: &Spec,
    options: Options,
) -> Result<Answer<Fit>, Error> {
    fit(&Capture::read_batches(log, ports.target(), options, true)?, ports)
}

pub(super) fn fit(log: &Capture, ports: &Spec) -> Result<Answer<Fit>, Error> {
    if log.is_empty() {
        return Err(Error::Empty);
    }
    Ok(fit_from(log, nearest(log, ports)?.0))
}
