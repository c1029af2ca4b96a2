//! Runs of a design whose latency is fixed.

use super::{
    pair::{Drive, Miter},
    run::Run,
};
use crate::{Error, proof::logic::Lit};

impl Miter {
    /// One cycle with a new input. If it `judges`, the outputs answer the input of `latency` ago.
    pub(super) fn feed(
        &mut self,
        run: &mut Run,
        latency: usize,
        judges: bool,
    ) -> Result<(), Error> {
        let cycle = run.cycles.len();
        let drive =
            Drive { inputs: self.stimulus(cycle), in_valid: Lit::TRUE, out_ready: Lit::TRUE };
        run.state = self.step(&run.state, &drive, false);
        run.cycles.push(drive);
        if let Some(answered) = cycle.checked_sub(latency).filter(|_| judges) {
            let wanted = self.vector(answered)?;
            self.judge(run, Lit::TRUE, &wanted);
        }
        self.solver.check_limits(&self.graph)
    }

    /// Goes on until the answer to the input of cycle `number` is out, and judges only that.
    pub(super) fn flush(
        &mut self,
        run: &mut Run,
        latency: usize,
        number: usize,
    ) -> Result<(), Error> {
        let last = number + latency;
        (run.cycles.len()..=last).try_for_each(|cycle| self.feed(run, latency, cycle == last))
    }
}
