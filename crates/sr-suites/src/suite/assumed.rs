//! A suite under assumptions.
//!
//! | suite | a vector that breaks a clause |
//! |---|---|
//! | exhaustive, or a tensor | is left out |
//! | random | is [repaired](super::repair), so that counts and shards work as ever |
//! | directed, probe | is left out. Admitted vectors are added at the end, to keep the suite strong |

use std::collections::HashSet;

use sr_check::scope::Assumptions;
use sr_lists::parallel;
use sr_ref::Reference;
use sr_spec::{Batch, Role, Row, Word};

use super::repair::Repairer;
use crate::plan::{Error, List, Noise, Plan, Source};

/// How many inputs are looked at in one step.
const CHUNK: u64 = 4096;
/// A directed suite keeps this many vectors, or half of its own, while there are distinct ones.
const MIN_DIRECTED: usize = 1000;
/// How many random lanes are tried for the bins that the left-out vectors would have hit.
const CANDIDATES: u64 = 4096;
const STAND_IN: &str = "stands in for a vector that the assumptions leave out";

/// Inputs, each with its purpose.
type Entries = Vec<(Row, String)>;

/// Inputs that all meet the assumptions.
pub(super) struct Admitted {
    pub source: Box<dyn Source>,
    pub left_out: u64,
}

/// The directed suite's admitted vectors, and then others that hit the bins which those miss.
pub(super) fn directed(
    all: &dyn Source,
    plan: &dyn Plan,
    repairer: &Repairer,
) -> Result<Admitted, Error> {
    let spec = &repairer.spec;
    let (mut kept, rejected) = split(all, repairer);
    if rejected.is_empty() {
        return listed(kept, 0, repairer);
    }
    let min_count = MIN_DIRECTED.min((kept.len() + rejected.len()) / 2);
    let mut grader = plan.grader(true);
    for (row, _) in &kept {
        grader.record_row(row);
    }

    let fillers = grader.grade().holes.into_iter().map(|(_, _, filler)| filler);
    let random = plan
        .random(0)
        .first_inputs(&spec.signature(), CANDIDATES.div_ceil(spec.lane_count() as u64));
    let (reference, mut noise) = (Reference::new(spec), Noise::new(0));
    let mut seen: HashSet<Row> = kept.iter().map(|(row, _)| row.clone()).collect();
    let mut spare = Vec::new();
    for row in rejected.iter().cloned().chain(fillers).chain(random.rows()) {
        let Some(repaired) = repairer.repair(&row, &mut noise) else { continue };
        let [below, at] =
            [true, false].map(|is_below| at_threshold(&reference, &repaired, is_below));
        for candidate in [repaired, below, at] {
            if !seen.insert(candidate.clone()) {
                continue;
            }
            if grader.record_row(&candidate) {
                kept.push((candidate, STAND_IN.to_owned()));
            } else if spare.len() < min_count {
                spare.push((candidate, STAND_IN.to_owned()));
            }
        }
    }
    spare.truncate(min_count.saturating_sub(kept.len()));
    kept.extend(spare);
    listed(kept, rejected.len(), repairer)
}

/// The admitted probes. Where that is less than half of them, the others are repaired.
pub(super) fn probes(all: &dyn Source, repairer: &Repairer) -> Result<Admitted, Error> {
    let (mut kept, rejected) = split(all, repairer);
    if kept.len() < rejected.len() {
        let mut noise = Noise::new(0);
        let repaired = rejected.iter().filter_map(|row| repairer.repair(row, &mut noise));
        kept.extend(repaired.map(|row| (row, STAND_IN.to_owned())));
    }
    listed(kept, rejected.len(), repairer)
}

/// The admitted vectors of `list`, with their purposes, and the others.
fn split(list: &dyn Source, repairer: &Repairer) -> (Entries, Vec<Row>) {
    let batch = list.first_inputs(&repairer.spec.signature(), u64::MAX);
    let (mut kept, mut rejected) = (Vec::new(), Vec::new());
    for (row, number) in batch.rows().zip(0..) {
        if repairer.assumptions.admits_row(&row) {
            kept.push((row, list.purpose(number).unwrap_or_default().to_owned()));
        } else {
            rejected.push(row);
        }
    }
    (kept, rejected)
}

fn listed(kept: Entries, left_out: usize, repairer: &Repairer) -> Result<Admitted, Error> {
    if kept.is_empty() {
        return Err(none_left(&repairer.assumptions));
    }
    let source = Box::new(List::new(&repairer.spec.signature(), kept));
    Ok(Admitted { source, left_out: left_out as u64 })
}

/// `row` with each lane's random word at the threshold where its result changes, or just below it.
fn at_threshold(reference: &Reference, row: &Row, is_below: bool) -> Row {
    let (spec, mut row) = (reference.spec(), row.clone());
    let Some(random) = row.signature().with_role(Role::Random) else { return row };
    let scale = spec.scaling().map(|scaling| {
        let elements: Vec<_> =
            (0..spec.lane_count()).map(|lane| row.lane(0, lane).low_u64()).collect();
        reference.scale(&elements, scaling.operand().map_or(0, |_| row.lane(1, 0).low_u32()))
    });
    for lane in 0..spec.lane_count() {
        let operands: Vec<_> =
            spec.operand_lanes(lane).map(|(field, lane)| row.lane(field, lane).low_u64()).collect();
        let earlier: Vec<_> =
            (1..spec.word_count()).map(|word| row.lane(random, word - 1)).collect();
        let response = match &scale {
            Some(scale) => reference.respond_in_block(operands[0], scale),
            None => reference.respond_after(&operands, &earlier),
        };
        if let Some(threshold) = response.threshold() {
            let word = if is_below { threshold - Word::ONE } else { threshold };
            let operand = spec.operand_of(lane) + earlier.len();
            row.set_lane(
                random,
                operand,
                spec.with_lane_word(row.lane(random, operand), lane, word),
            );
        }
    }
    row
}

/// The random suite, with each vector that breaks a clause repaired.
pub(super) fn random(
    source: Box<dyn Source>,
    seed: u64,
    repairer: Repairer,
) -> Result<Admitted, Error> {
    let mut noise = Noise::new(seed);
    let first = source.first_inputs(&repairer.spec.signature(), CHUNK);
    let spare: Vec<Row> =
        first.rows().filter_map(|row| repairer.repair(&row, &mut noise)).take(256).collect();
    if spare.is_empty() {
        return Err(none_left(&repairer.assumptions));
    }
    Ok(Admitted { source: Box::new(Repaired { source, seed, repairer, spare }), left_out: 0 })
}

struct Repaired {
    source: Box<dyn Source>,
    seed: u64,
    repairer: Repairer,
    /// Admitted vectors, for the few that cannot be repaired.
    spare: Vec<Row>,
}

impl Source for Repaired {
    fn count(&self) -> Option<u64> {
        self.source.count()
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        self.source.fill(first, batch)?;
        let admitted = self.repairer.assumptions.admitted(batch);
        for index in (0..batch.len()).filter(|&index| !admitted[index]) {
            // Seeded by the vector's number, so that neither shards nor threads change it.
            let number = first + index as u64;
            let mut noise = Noise::new(self.seed.rotate_left(32) ^ number);
            let repaired = self.repairer.repair(&batch.row(index), &mut noise);
            let row = repaired.as_ref().unwrap_or(&self.spare[number as usize % self.spare.len()]);
            for (column, &cell) in batch.columns_mut().iter_mut().zip(row.cells()) {
                column[index] = cell;
            }
        }
        Ok(())
    }
}

/// The admitted inputs of a source that ends, or the first `wanted` of them.
///
/// A header needs their count, and a shard must find its first one. So they are counted beforehand.
pub(super) fn filtered(
    source: Box<dyn Source>,
    wanted: Option<u64>,
    repairer: Repairer,
) -> Result<Admitted, Error> {
    const CHUNKS_AT_ONCE: u64 = 256;
    let (total, wanted) = (source.count().unwrap_or(0), wanted.unwrap_or(u64::MAX));
    let mut filtered = Filtered { source, repairer, chunks: Vec::new(), count: 0 };
    let mut scanned = 0;
    while scanned < total && filtered.count < wanted {
        let starts: Vec<u64> =
            (scanned..total).step_by(CHUNK as usize).take(CHUNKS_AT_ONCE as usize).collect();
        let chunks: Result<Vec<_>, Error> =
            parallel::map(&starts, |&start| Ok(filtered.chunk(start)?.1)).into_iter().collect();
        for (start, admitted) in starts.into_iter().zip(chunks?) {
            let before = filtered.count;
            for is_admitted in admitted {
                if filtered.count < wanted {
                    scanned += 1;
                    filtered.count += u64::from(is_admitted);
                }
            }
            if filtered.count > before {
                filtered.chunks.push(Chunk { start, admitted_before: before });
            }
        }
    }
    if filtered.count == 0 && scanned > 0 {
        return Err(none_left(&filtered.repairer.assumptions));
    }
    Ok(Admitted { left_out: scanned - filtered.count, source: Box::new(filtered) })
}

struct Filtered {
    source: Box<dyn Source>,
    repairer: Repairer,
    /// The chunks of the source that have an admitted input.
    chunks: Vec<Chunk>,
    count: u64,
}

struct Chunk {
    start: u64,
    admitted_before: u64,
}

impl Filtered {
    /// The source's inputs from `start` on, and which of them are admitted.
    fn chunk(&self, start: u64) -> Result<(Batch, Vec<bool>), Error> {
        let len = CHUNK.min(self.source.count().unwrap_or(0) - start);
        let mut batch = Batch::new(&self.repairer.spec.signature(), len as usize);
        self.source.fill(start, &mut batch)?;
        let admitted = self.repairer.assumptions.admitted(&batch);
        Ok((batch, admitted))
    }
}

impl Source for Filtered {
    fn count(&self) -> Option<u64> {
        Some(self.count)
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        let wanted = first..first + batch.len() as u64;
        let opening = self.chunks.partition_point(|chunk| chunk.admitted_before <= first) - 1;
        batch.resize(0);
        for chunk in
            self.chunks[opening..].iter().take_while(|chunk| chunk.admitted_before < wanted.end)
        {
            let (inputs, admitted) = self.chunk(chunk.start)?;
            let indices = (0..inputs.len()).filter(|&index| admitted[index]);
            for (index, number) in indices.zip(chunk.admitted_before..) {
                if wanted.contains(&number) {
                    batch.extend_from(&inputs, index..index + 1);
                }
            }
        }
        Ok(())
    }
}

fn none_left(assumptions: &Assumptions) -> Error {
    Error::Unsuited(format!(
        "the assumptions ({assumptions}) leave no vector, so nothing would be checked"
    ))
}
