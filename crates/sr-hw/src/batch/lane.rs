//! One lane's datapath, over columns.

use sr_spec::{Spec, Word};

use super::{
    engine::{Engine, Programs},
    instruction_set::InstructionSet,
    kernel::Job,
    shape::{self, Loop},
};
use crate::{
    Wire,
    backends::bits,
    plan::{Dot, Plan},
};

#[derive(Debug, Clone)]
#[expect(clippy::large_enum_variant, reason = "a datapath has one, and seldom moves")]
pub(crate) enum Lane {
    /// A circuit of a few operands, with its compiled loops: for results alone, and with flags.
    Plain(Engine<Plan>, [Option<Loop>; 2]),
    /// A dot product has too many operands for a loop's registers, so it always runs as a program.
    Dot(Dot, Programs),
}

impl Lane {
    pub fn new(spec: &Spec) -> Self {
        let Some(plan) = Plan::new(spec) else {
            return Self::Dot(Dot::new(spec), Programs::default());
        };
        let engine = Engine::new(plan);
        let loops = [false, true].map(|needs_flags| shape::find(&plan, engine.widest, needs_flags));
        Self::Plain(engine, loops)
    }

    /// Fills `job`'s results and flags. Returns how many elements a compiled loop did.
    pub fn run(&self, on: InstructionSet, job: &mut Job<'_>) -> usize {
        match self {
            Self::Plain(engine, loops) => {
                let compiled = loops[usize::from(job.second.is_some())];
                let done = compiled.map_or(0, |compiled| compiled(on, &engine.circuit, job));
                engine.finish(on, job, done);
                done
            }
            Self::Dot(dot, programs) => {
                programs.run(dot, on, job, 0);
                0
            }
        }
    }

    /// The result and the flags of one vector.
    #[inline]
    pub fn one(&self, operands: &[Word], r: Word) -> [u64; 2] {
        match self {
            Self::Plain(engine, _) => engine.one(operands, r),
            Self::Dot(..) => self.trace(operands, r).0.map(u64::from),
        }
    }

    /// The same, with every wire on the way to them.
    pub fn trace(&self, operands: &[Word], r: Word) -> ([u32; 2], Vec<Wire>) {
        match self {
            Self::Plain(engine, _) => bits::trace(&engine.circuit, operands, r),
            Self::Dot(dot, _) => bits::trace(dot, operands, r),
        }
    }
}
