//! Deals the inputs out to shards and threads.

use std::{
    ops::Range,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use rayon::prelude::*;
use sr_hw::{Datapath, InstructionSet};
use sr_ref::Reference;
use sr_spec::{Field, Role, Spec, Unit, UnitKind};
use sr_vectors::Shard;

use super::{
    operands,
    report::{Checked, Difference, Report, TooManyInputs},
    runs,
};

/// The inputs that one thread takes at a time.
const BLOCK: u64 = 1 << 16;

type Progress<'a> = &'a (dyn Fn(u64) + Sync);

/// A sweep of one lane of a unit.
#[derive(Debug, Clone)]
pub struct Sweep {
    pub(super) spec: Spec,
    /// The width of the operands together.
    input_bits: u32,
    instruction_set: InstructionSet,
    shard: Shard,
}

impl Sweep {
    /// A sweep of every input of `spec`; for a packed instruction, of one lane.
    pub fn try_new(spec: &Spec) -> Result<Self, TooManyInputs> {
        let signature = spec.signature();
        let operands = signature.fields().iter().filter(|field| field.role() == Role::Operand);
        // Lanes that share a scale, or a sum, cannot be swept one at a time.
        let has_own_lanes = match spec.kind() {
            UnitKind::Converter | UnitKind::Operation(_) => true,
            UnitKind::Dot | UnitKind::Block(_) => false,
        };
        let bits = |field: &Field| if has_own_lanes { field.lane_bits() } else { field.bits() };
        match operands.map(bits).sum() {
            input_bits @ ..=32 if has_own_lanes => Ok(Self {
                spec: spec.lane(),
                input_bits,
                instruction_set: InstructionSet::best(),
                shard: Shard::WHOLE,
            }),
            input_bits => Err(TooManyInputs(input_bits)),
        }
    }

    /// As [`try_new`](Self::try_new).
    ///
    /// # Panics
    /// Where that fails, which it does for no plain conversion from 32 bits or fewer.
    pub fn new(spec: &Spec) -> Self {
        Self::try_new(spec).unwrap_or_else(|error| panic!("{error}"))
    }

    /// Only one shard of the inputs. Shards are about equally costly.
    #[must_use]
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// On this instruction set instead of the best one.
    #[must_use]
    pub fn instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self { instruction_set, ..self }
    }

    /// How many inputs will be tried.
    pub fn inputs(&self) -> u64 {
        self.positions().end - self.positions().start
    }

    /// Runs on rayon's threads. `progress` hears of each batch of inputs done.
    pub fn run(&self, progress: impl Fn(u64) + Sync) -> Report {
        self.run_on(
            &Datapath::new(&self.spec).with_instruction_set(self.instruction_set),
            &progress,
        )
    }

    fn total(&self) -> u64 {
        1 << self.input_bits
    }

    fn positions(&self) -> Range<u64> {
        self.shard.range(self.total())
    }

    /// The first and last inputs of this shard's part of a block. Blocks are dealt out by an odd
    /// multiplier, which permutes them, so that each shard gets its share of every kind of input.
    pub(super) fn block(&self, index: u64) -> (u32, u32) {
        let (positions, start) = (self.positions(), index * BLOCK);
        let base = index * 40_503 % self.total().div_ceil(BLOCK) * BLOCK;
        let input = |position: u64| (base + position - start) as u32;
        (input(positions.start.max(start)), input(positions.end.min(start + BLOCK) - 1))
    }

    /// `subject` is the datapath, or in tests a faulty copy of it.
    pub(super) fn run_on(&self, subject: &dyn Unit, progress: Progress<'_>) -> Report {
        let reference = &Reference::new(&self.spec);
        match (self.spec.kind(), self.spec.via()) {
            (UnitKind::Converter, None) if self.spec.narrows_a_float() => {
                self.deal(|| runs::Worker::new(reference, subject), runs::Worker::check, progress)
            }
            (UnitKind::Converter | UnitKind::Operation(_), _) => {
                let worker = || operands::Worker::new(reference, subject);
                self.deal(worker, operands::Worker::check, progress)
            }
            (UnitKind::Dot | UnitKind::Block(_), _) => unreachable!("`try_new` refuses these"),
        }
    }

    fn deal<Worker>(
        &self,
        worker: impl Fn() -> Worker + Send + Sync,
        check: impl Fn(&mut Worker, u32, u32) -> Checked + Sync,
        progress: Progress<'_>,
    ) -> Report {
        let positions = self.positions();
        let blocks = if positions.is_empty() {
            0..0
        } else {
            positions.start / BLOCK..positions.end.div_ceil(BLOCK)
        };
        let (inputs, pairs) = (AtomicU64::new(0), AtomicU64::new(0));
        let results = blocks.into_par_iter().map_init(worker, |worker, index| {
            let (first, last) = self.block(index);
            pairs.fetch_add(check(worker, first, last)?, Relaxed);
            inputs.fetch_add(u64::from(last - first) + 1, Relaxed);
            progress(u64::from(last - first) + 1);
            Ok::<(), Box<Difference>>(())
        });
        let difference = results.find_map_first(Result::err).map(|difference| *difference);
        Report { inputs: inputs.into_inner(), pairs: pairs.into_inner(), difference }
    }
}
