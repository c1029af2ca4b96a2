//! The order in which arguments are tried, from the strongest claim to the weakest.

use std::time::Duration;

use super::{pair::Miter, run::Run};
use crate::{
    Error,
    proof::{logic::Bit, verdict::Outcome},
};

/// The most that a bounded search covers, and the time that it gets.
const BOUND_CYCLES: usize = 16;
const BOUND_TIME: Duration = Duration::from_secs(5);
/// How much longer than stated a pipeline may be, for us to notice.
const MOST_EXTRA_CYCLES: usize = 8;

impl Miter {
    /// The outcome, and whether it is about the runs that start from reset, and not about any state.
    pub(crate) fn prove(&mut self) -> Result<(Outcome, bool), Error> {
        let Some(latency) = self.setup.latency else { return Ok((self.prove_from_reset()?, true)) };
        let run = self.run_from_any_state(latency)?;
        if self.design.registers.is_empty() {
            return Ok((self.refute(&run)?.map_or(Outcome::Proved, Outcome::Refuted), false));
        }
        if self.solver.find(&self.graph, run.goals())?.is_none() {
            return Ok((Outcome::Proved, false));
        }
        if let Some(refutation) = self.refute_with_no_x(&run)? {
            return Ok((Outcome::Refuted(refutation), false));
        }
        let outcome = self.prove_from_reset();
        if !matches!(outcome, Ok(Outcome::Proved)) {
            for longer in latency + 1..=latency + MOST_EXTRA_CYCLES {
                let run = self.run_from_any_state(longer)?;
                if self.solver.find(&self.graph, run.goals())?.is_none() {
                    return Err(Error::Unprovable(format!(
                        "the result depends on state older than --latency {latency}; try --latency \
                         {longer}, at which it is right"
                    )));
                }
            }
        }
        Ok((outcome?, true))
    }

    fn run_from_any_state(&mut self, latency: usize) -> Result<Run, Error> {
        let mut run = Run::new(&vec![Bit::X; self.design.initial.len()]);
        self.flush(&mut run, latency, 0).map(|()| run)
    }

    fn prove_from_reset(&mut self) -> Result<Outcome, Error> {
        let mut start = self.start();
        if self.setup.latency.is_none() {
            start.resize(start.len() + 1 + self.comparison.input_bits(), Bit::ZERO);
        }
        if let Some(outcome) = self.induct(&start)? {
            return Ok(outcome);
        }
        let mut cycles = 0;
        let allowed = self.solver.hurry(BOUND_TIME);
        let found = self.search(&start, BOUND_CYCLES, &mut cycles);
        self.solver.relax(allowed);
        match found {
            Ok(Some(refutation)) => Ok(Outcome::Refuted(refutation)),
            Ok(None) | Err(Error::TimedOut { .. }) => Ok(Outcome::Bounded { cycles }),
            Err(error) => Err(error),
        }
    }
}
