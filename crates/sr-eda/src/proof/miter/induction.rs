//! Proves that no run from reset goes wrong, however long.
//!
//! A pipeline must answer the next input rightly from every state that it can reach. For a
//! handshake, the argument is Burch and Dill's flushing: what a state *holds* is the list of results
//! that a drain would bring out of it. After reset that must be empty, and every cycle must change
//! it as it would change a queue.
//!
//! ```text
//!      state ───── one cycle ─────► next state
//!        │ drain                        │ drain
//!        ▼                              ▼
//!     results ─── push and pop ────► results
//! ```

use rustc_hash::FxHashSet;

use super::{
    handshake::Results,
    pair::Miter,
    run::{Run, Stalls},
    states::{Level, WIDEST_CONTROL},
};
use crate::{
    Error,
    proof::{
        logic::{Bit, Lit},
        verdict::{Outcome, Refutation},
    },
};

const MOST_SETS: usize = 5000;
/// A set may hold states that no run reaches. After this many faults in such states, we give up.
const MOST_FALSE_ALARMS: usize = 8;
/// The width of a state machine's register.
const NARROW: usize = 4;

/// A set of states, and the last cycle of a run that may lead into it.
struct Reached {
    levels: Vec<Level>,
    from: Option<(usize, Stalls)>,
}

impl Miter {
    /// `None` says that it could neither prove nor refute.
    pub(super) fn induct(&mut self, start: &[Bit]) -> Result<Option<Outcome>, Error> {
        let control = self.control_bits();
        if self.setup.latency.is_none() {
            let mut run = Run::new(start);
            let is_silent = self.drain(&mut run, &control, Results::Judge)?;
            let refutation = self.refute(&run)?;
            if refutation.is_some() || !is_silent {
                return Ok(refutation.map(Outcome::Refuted));
            }
        }
        let any = Stalls { offer: self.graph.input(), take: self.graph.input() };
        let summary = self.summary(start, |miter, state| {
            let mut run = Run::new(state);
            miter.advance(&mut run, any).map(|()| run.state)
        })?;
        let widths = self.data_widths();
        let tracked = |widest: usize| -> Vec<usize> {
            let is_control = |&bit: &usize| match widths.get(bit) {
                Some(&width) => width == 0 || (width <= widest && control[bit]),
                None => bit == widths.len(),
            };
            let varies = |&bit: &usize| matches!(summary[bit], Level::Defined | Level::Any);
            (0..summary.len()).filter(is_control).filter(varies).collect()
        };
        // With its control tracked, a handshake's two sides are the same gates, and need no solver.
        let mut plans = [tracked(NARROW), Vec::new(), tracked(WIDEST_CONTROL)];
        if self.setup.latency.is_some() {
            plans.swap(0, 1);
        }
        for (index, plan) in plans.iter().enumerate() {
            if !plans[..index].contains(plan)
                && let Some(outcome) = self.explore(start, &summary, plan, &control)?
            {
                return Ok(Some(outcome));
            }
        }
        Ok(None)
    }

    /// One cycle, with the next vector on the inputs.
    fn advance(&mut self, run: &mut Run, stalls: Stalls) -> Result<(), Error> {
        match self.setup.latency {
            Some(latency) => self.feed(run, latency, false),
            None => self.exchange(run, stalls, run.cycles.len()),
        }
    }

    /// Goes on until the last input is answered. Returns whether that came to an end.
    pub(super) fn finish(&mut self, run: &mut Run, control: &[bool]) -> Result<bool, Error> {
        match self.setup.latency {
            Some(latency) => {
                let last = run.cycles.len() - 1;
                if latency == 0 {
                    let wanted = self.vector(last)?;
                    self.judge(run, Lit::TRUE, &wanted);
                }
                self.flush(run, latency, last).map(|()| true)
            }
            None => self.drain(run, control, Results::Judge),
        }
    }

    fn explore(
        &mut self,
        start: &[Bit],
        summary: &[Level],
        tracked: &[usize],
        control: &[bool],
    ) -> Result<Option<Outcome>, Error> {
        let first = self.cases(start, summary, tracked, MOST_SETS)?;
        let mut seen: FxHashSet<_> = first.iter().cloned().collect();
        let mut sets: Vec<_> =
            first.into_iter().map(|levels| Reached { levels, from: None }).collect();
        let (mut next, mut false_alarms) = (0, 0);
        while next < sets.len() && sets.len() <= MOST_SETS && false_alarms <= MOST_FALSE_ALARMS {
            let state = self.member(&sets[next].levels);
            let mut held = Run::new(&state);
            let is_known =
                self.setup.latency.is_some() || self.drain(&mut held, control, Results::Collect)?;
            for stalls in self.choices(&state) {
                let mut run = Run { owed: held.owed.clone(), ..Run::new(&state) };
                self.advance(&mut run, stalls)?;
                for levels in self.cases(&run.state, summary, tracked, MOST_SETS)? {
                    if seen.insert(levels.clone()) {
                        sets.push(Reached { levels, from: Some((next, stalls)) });
                    }
                }
                let ends = is_known && self.finish(&mut run, control)?;
                if !ends || self.solver.find(&self.graph, run.goals())?.is_some() {
                    let steps =
                        std::iter::successors(Some((next, stalls)), |(set, _)| sets[*set].from);
                    let path: Vec<_> = steps.map(|(_, stalls)| stalls).collect();
                    if let Some(refutation) = self.replay(start, &path, control)? {
                        return Ok(Some(Outcome::Refuted(refutation)));
                    }
                    false_alarms += 1;
                }
            }
            next += 1;
        }
        Ok((next == sets.len() && false_alarms == 0).then_some(Outcome::Proved))
    }

    /// All that the two sides of a handshake may do in `state`.
    fn choices(&self, state: &[Bit]) -> Vec<Stalls> {
        if self.setup.latency.is_some() {
            return vec![Stalls::NONE];
        }
        let both =
            |is_free: bool| if is_free { &[Lit::TRUE, Lit::FALSE][..] } else { &[Lit::TRUE] };
        let offers = both(state[self.waiting_bit()] != Bit::ONE).iter();
        let takes = both(self.design.has("out_ready"));
        offers.flat_map(|&offer| takes.iter().map(move |&take| Stalls { offer, take })).collect()
    }

    /// Looks for a true fault along `path`, which is given last cycle first.
    fn replay(
        &mut self,
        start: &[Bit],
        path: &[Stalls],
        control: &[bool],
    ) -> Result<Option<Refutation>, Error> {
        let mut run = Run::new(start);
        path.iter().rev().try_for_each(|&stalls| self.advance(&mut run, stalls))?;
        self.finish(&mut run, control)?;
        self.refute(&run)
    }

    /// The first fault in any run of up to `most` cycles. `done` counts the cycles that are clear.
    pub(super) fn search(
        &mut self,
        start: &[Bit],
        most: usize,
        done: &mut usize,
    ) -> Result<Option<Refutation>, Error> {
        let (mut run, control) = (Run::new(start), self.control_bits());
        while *done < most {
            let stalls = Stalls { offer: self.graph.input(), take: self.graph.input() };
            self.advance(&mut run, stalls)?;
            let mut whole = run.clone();
            self.finish(&mut whole, &control)?;
            if let Some(refutation) = self.refute(&whole)? {
                return Ok(Some(refutation));
            }
            *done += 1;
        }
        Ok(None)
    }
}
