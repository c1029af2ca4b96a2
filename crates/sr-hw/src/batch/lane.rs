//! One lane's datapath, over columns.

use super::{
    engine::Engine,
    instruction_set::InstructionSet,
    kernel::Job,
    shape::{self, Loop},
};
use crate::plan::Plan;

#[derive(Debug, Clone)]
pub(crate) struct Lane {
    pub engine: Engine<Plan>,
    /// For results alone, and with flags.
    loops: [Option<Loop>; 2],
}

impl Lane {
    pub fn new(plan: Plan) -> Self {
        let engine = Engine::new(plan);
        let find = |needs_flags| shape::find(&plan, engine.widest, needs_flags);
        Self { loops: [false, true].map(find), engine }
    }

    pub fn plan(&self) -> &Plan {
        &self.engine.circuit
    }

    /// Fills `job`'s results and flags. Returns how many elements a compiled loop did.
    pub fn run(&self, on: InstructionSet, job: &mut Job<'_>) -> usize {
        let compiled = self.loops[usize::from(job.second.is_some())];
        let done = compiled.map_or(0, |compiled| compiled(on, self.plan(), job));
        self.engine.finish(on, job, done);
        done
    }
}
