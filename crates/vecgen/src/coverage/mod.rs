//! Grades vectors against a coverage model that is derived from the spec.
//!
//! A vector hits a bin only if a fault there would change its result or its flags. Each hole comes
//! with a vector that fills it.
//!
//! ```
//! use vecgen::coverage::Coverage;
//!
//! let mut coverage = Coverage::new(&"{to: e4m3, bits: 8}".parse()?);
//! coverage.record(0x3f88_0000u32, 0x80u32)?;
//! let before = coverage.report();
//! assert!(before.covered > 0 && !before.is_closed());
//!
//! let hole = &before.holes[0];
//! coverage.record(hole.x, hole.r)?;
//! assert!(coverage.report().covered > before.covered);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod binade;
pub(crate) mod bins;
pub(crate) mod candidates;
pub(crate) mod describe;
mod html;
pub(crate) mod instruction;
mod landmark;
pub(crate) mod lane;
pub(crate) mod noise;
pub(crate) mod observe;
mod report;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use rayon::prelude::*;
use sr_spec::{Spec, WidthError, Word};

use bins::{Group, Hits};
use instruction::Instruction;
pub use report::{FamilyCount, Hole, Report};

/// The bins that the vectors so far have hit.
pub struct Coverage {
    instruction: Instruction,
    tally: Tally,
    vectors: u64,
}

impl Coverage {
    /// No vectors yet, for a design whose result and flags are both checked.
    pub fn new(spec: &Spec) -> Self {
        Self { instruction: Instruction::new(spec), tally: Tally::default(), vectors: 0 }
    }

    /// The same for a design whose flags are not checked: what only they can show has no bin.
    pub fn without_flags(spec: &Spec) -> Self {
        let mut coverage = Self::new(spec);
        coverage.instruction.has_flags = false;
        coverage
    }

    /// Counts one vector.
    pub fn record(&mut self, x: impl Into<Word>, r: impl Into<Word>) -> Result<(), WidthError> {
        let (x, r) = (x.into(), r.into());
        self.instruction.spec.check_inputs(x, r)?;
        self.tally.add(self.instruction.observe(x, r));
        self.vectors += 1;
        Ok(())
    }

    /// Counts many pairs of `x` and `r` on all cores, or none of them if one is too wide.
    pub fn record_all(&mut self, vectors: &[(Word, Word)]) -> Result<(), WidthError> {
        let instruction = &self.instruction;
        vectors.iter().try_for_each(|&(x, r)| instruction.spec.check_inputs(x, r))?;
        let tally = |chunk: &[(Word, Word)]| {
            let mut tally = Tally::default();
            chunk.iter().for_each(|&(x, r)| tally.add(instruction.observe(x, r)));
            tally
        };
        for tally in vectors.par_chunks(4096).map(tally).collect::<Vec<_>>() {
            self.tally.add(Hits(tally.0.into_iter().collect()));
        }
        self.vectors += vectors.len() as u64;
        Ok(())
    }

    /// The grade so far.
    pub fn report(&self) -> Report {
        Report::new(self)
    }
}

/// A set of bins.
#[derive(Debug, Default)]
struct Tally(HashMap<Group, Word>);

impl Tally {
    fn add(&mut self, hits: Hits) {
        for (group, members) in hits.0 {
            self.insert(group, members);
        }
    }

    /// Gives the members that were not there before.
    fn insert(&mut self, group: Group, members: Word) -> Word {
        let known = self.0.entry(group).or_default();
        let new = members & !*known;
        *known = *known | new;
        new
    }

    fn members(&self, group: Group) -> Word {
        self.0.get(&group).copied().unwrap_or_default()
    }
}
