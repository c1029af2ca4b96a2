//! Compares the datapath with the definition on every input.
//!
//! Each input is tried at the least and the greatest random word, and on both sides of each word at
//! which the definition's outcome changes. That pins both ends of every stretch on which the
//! definition is constant. The lemma that `sr-eda` proves, that the datapath is constant between
//! two words with equal outputs, extends the result to every word.
//!
//! ```
//! use sr_check::sweep::Sweep;
//!
//! let report = Sweep::new(&"{from: fp16, to: e4m3, bits: 16}".parse()?).run(|_| ());
//! assert_eq!((report.inputs, report.difference), (1 << 16, None));
//! # Ok::<(), sr_spec::Error>(())
//! ```

mod block;
#[cfg(test)]
mod tests;

use std::{
    ops::Range,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use rayon::prelude::*;
use sr_hw::{Converter, InstructionSet};
use sr_ref::Reference;
use sr_spec::{Outcome, Spec, Word};
use sr_vectors::Shard;

use self::block::{Subject, Worker};

/// The inputs that one thread takes at a time.
const BLOCK: u64 = 1 << 16;

/// A sweep of one lane's conversion.
#[derive(Debug, Clone)]
pub struct Sweep {
    converter: Converter,
    shard: Shard,
}

/// What a sweep found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Report {
    /// How many inputs agreed.
    pub inputs: u64,
    /// How many pairs (x, R) that took.
    pub pairs: u64,
    /// The first disagreement, at which the sweep stopped.
    pub difference: Option<Difference>,
}

/// A pair on which the datapath and the definition disagree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The input.
    pub x: u32,
    /// The random word.
    pub r: Word,
    /// What `sr-ref` gives.
    pub definition: Outcome,
    /// What `sr-hw` gives.
    pub datapath: Outcome,
}

impl Sweep {
    /// A sweep of every input of `spec`; for a packed instruction, of one lane.
    pub fn new(spec: &Spec) -> Self {
        Self { converter: Converter::new(&spec.lane()), shard: Shard::WHOLE }
    }

    /// Only one shard of the inputs. Shards are about equally costly.
    #[must_use]
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// On this instruction set instead of the best one.
    #[must_use]
    pub fn instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self { converter: self.converter.with_instruction_set(instruction_set), ..self }
    }

    /// How many inputs will be tried.
    pub fn inputs(&self) -> u64 {
        self.positions().end - self.positions().start
    }

    /// Runs on rayon's threads. `progress` hears of each batch of inputs done.
    pub fn run(&self, progress: impl Fn(u64) + Sync) -> Report {
        self.run_on(&self.converter, &progress)
    }

    fn total(&self) -> u64 {
        1 << self.converter.spec().source().width()
    }

    fn positions(&self) -> Range<u64> {
        self.shard.range(self.total())
    }

    /// The first and last inputs of this shard's part of a block. Blocks are dealt out by an odd
    /// multiplier, which permutes them, so that each shard gets its share of every kind of input.
    fn block(&self, index: u64) -> (u32, u32) {
        let (positions, start) = (self.positions(), index * BLOCK);
        let base = index * 40_503 % (self.total() / BLOCK) * BLOCK;
        let input = |position: u64| (base + position - start) as u32;
        (input(positions.start.max(start)), input(positions.end.min(start + BLOCK) - 1))
    }

    fn run_on(&self, subject: &dyn Subject, progress: &(dyn Fn(u64) + Sync)) -> Report {
        let reference = Reference::new(self.converter.spec());
        let positions = self.positions();
        let blocks = if positions.is_empty() {
            0..0
        } else {
            positions.start / BLOCK..positions.end.div_ceil(BLOCK)
        };
        let (inputs, pairs) = (AtomicU64::new(0), AtomicU64::new(0));
        let results = blocks.into_par_iter().map_init(
            || Worker::new(&reference, subject),
            |worker, index| {
                let (first, last) = self.block(index);
                pairs.fetch_add(worker.check(first, last)?, Relaxed);
                inputs.fetch_add(u64::from(last - first) + 1, Relaxed);
                progress(u64::from(last - first) + 1);
                Ok::<(), Box<Difference>>(())
            },
        );
        let difference = results.find_map_first(Result::err).map(|difference| *difference);
        Report { inputs: inputs.into_inner(), pairs: pairs.into_inner(), difference }
    }
}
