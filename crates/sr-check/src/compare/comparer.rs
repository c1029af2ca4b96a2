//! The streaming comparison: vectors in, a verdict out.

use std::{mem, path::PathBuf};

use sr_hw::Converter;
use sr_spec::{Spec, WidthError};
use sr_vectors::{Batch, Block, Record, Records};

use super::{
    Error, Group, Mismatch, Options, Verdict,
    expected::Expected,
    oracle::Oracle,
    tally::{Finding, Tally},
};
use crate::diagnose::{Class, Inquiry};

/// Single records wait until there are enough to share among threads.
const MOST_PENDING: usize = 4096;
/// A shorter block is not worth setting up the batch converter for.
const LEAST_BLOCK: usize = 64;

/// Judges vectors as they come. Its memory does not grow with their number.
///
/// A cause must explain the right vectors too, so they are all kept, in a temporary file, unless
/// [`reread_from`](Self::reread_from) says where to find them again.
pub struct Comparer {
    oracle: Oracle,
    pending: Vec<Record>,
    tally: Tally,
    vectors: u64,
    skipped: u64,
    /// The first vector, which settles whether the log has flags.
    opening: Option<Record>,
    promised: u64,
    expected: Option<Expected>,
    shortfall: Option<String>,
    inquiry: Inquiry,
}

impl Comparer {
    /// A comparison with the model of `spec`.
    pub fn new(spec: &Spec, options: Options) -> Self {
        Self {
            oracle: Oracle { converter: Converter::new(spec), options },
            pending: Vec::new(),
            tally: Tally::default(),
            vectors: 0,
            skipped: 0,
            opening: None,
            promised: 0,
            expected: None,
            shortfall: None,
            inquiry: Inquiry::new(spec, options),
        }
    }

    /// Makes fewer than `count` vectors a failure. A reader holds a log to its header by itself.
    pub fn promise(&mut self, count: u64) {
        self.promised = count;
    }

    /// Makes it a failure to lack any of the inputs in `records`. Call it before the first vector.
    pub fn expect(&mut self, records: Records) -> Result<(), Error> {
        self.expected = Some(Expected::new(records)?);
        Ok(())
    }

    /// Says that the vectors are those of the regular file at `path`, so that none need be kept.
    pub fn reread_from(&mut self, path: impl Into<PathBuf>) {
        self.inquiry.reread_from(path.into());
    }

    /// Takes every vector of a log.
    pub fn read(&mut self, records: &mut Records) -> Result<(), Error> {
        self.read_with_progress(records, |_| ())
    }

    /// As [`read`](Self::read), and now and then tells `progress` how many vectors have come.
    pub fn read_with_progress(
        &mut self,
        records: &mut Records,
        mut progress: impl FnMut(u64),
    ) -> Result<(), Error> {
        loop {
            match records.next_batch() {
                Ok(Some(Batch::Block(block))) => self.push_block(block)?,
                Ok(Some(Batch::One(record))) => self.push(&record)?,
                Ok(None) => break,
                // What a simulation gave before it died is still worth a diagnosis.
                Err(error) if error.is_incomplete() && self.vectors > 0 => {
                    self.shortfall = Some(error.to_string());
                    break;
                }
                Err(error) => return Err(error.into()),
            }
            if self.pending.is_empty() {
                progress(self.vectors);
            }
        }
        self.skipped += records.skipped();
        Ok(())
    }

    /// Takes one vector.
    pub fn push(&mut self, record: &Record) -> Result<(), Error> {
        self.admit(record)?;
        if let Some(expected) = &mut self.expected {
            expected.meet(record)?;
        }
        self.vectors += 1;
        self.pending.push(*record);
        if self.pending.len() == MOST_PENDING {
            self.judge_pending();
        }
        Ok(())
    }

    /// The verdict, with a diagnosis if any vector is wrong. It is an error if there was none.
    pub fn finish(mut self) -> Result<Verdict, Error> {
        self.judge_pending();
        let opening = self.opening.ok_or(Error::Empty)?;
        let Self { oracle, tally, vectors, promised, .. } = self;

        let unmet = self.expected.map(Expected::shortfall).transpose()?.flatten();
        let short = (vectors < promised)
            .then(|| format!("the log has {vectors} of the {promised} vectors that were due"));
        let show =
            |finding: Finding| Mismatch::judged(oracle.spec(), oracle.options, &finding.record);
        let classes = (tally.bins.iter()).map(|(&class, bin)| Group {
            class,
            count: bin.count,
            simplest: show(bin.simplest),
        });
        Ok(Verdict {
            spec: oracle.spec().clone(),
            vectors,
            mismatches: tally.count(),
            skipped: self.skipped,
            incomplete: self.shortfall.or(unmet).or(short),
            first: tally.first.map(show),
            classes: classes.collect(),
            diagnosis: tally.first.map(|_| self.inquiry.conclude(&tally.samples())),
            log_has_flags: opening.flags.is_some(),
            options: oracle.options,
        })
    }

    fn admit(&mut self, record: &Record) -> Result<(), Error> {
        check_fields(self.oracle.spec(), record)?;
        let opening = self.opening.get_or_insert(*record);
        match (opening.flags, record.flags) {
            (Some(_), None) => Err(Error::SomeFlags { with: opening.line, without: record.line }),
            (None, Some(_)) => Err(Error::SomeFlags { with: record.line, without: opening.line }),
            _ => Ok(()),
        }
    }

    fn push_block(&mut self, block: &Block) -> Result<(), Error> {
        let mut records = (0..block.len()).map(|index| block.record(index));
        let tally = (block.len() >= LEAST_BLOCK).then(|| self.oracle.block(block));
        let Some(tally) = tally.flatten() else {
            return records.try_for_each(|record| self.push(&record));
        };
        // The lines of a block all have the same fields.
        records.clone().take(1).try_for_each(|record| self.admit(&record))?;
        if let Some(expected) = &mut self.expected {
            records.try_for_each(|record| expected.meet(&record))?;
        }
        self.judge_pending();
        self.vectors += block.len() as u64;
        self.inquiry.keep_block(block);
        self.count(tally);
        Ok(())
    }

    fn judge_pending(&mut self) {
        if !self.pending.is_empty() {
            let tally = self.oracle.records(&self.pending);
            self.inquiry.keep_records(&self.pending);
            self.pending.clear();
            self.count(tally);
        }
    }

    fn count(&mut self, later: Tally) {
        if later.bins.contains_key(&Class::Unknown) {
            self.inquiry.rule_out_all();
        }
        self.tally = mem::take(&mut self.tally).then(later);
        self.inquiry.make_room(|| self.tally.samples());
    }
}

/// Fails unless `record` has the fields of `spec`, each within its width.
pub(super) fn check_fields(spec: &Spec, record: &Record) -> Result<(), Error> {
    let line = record.line;
    if record.r.is_none() && spec.r_bits() > 0 {
        return Err(Error::NoRandomWord { line });
    }
    (spec.check_inputs(record.x, record.r.unwrap_or_default()))
        .and_then(|()| WidthError::check("y", record.y, spec.y_bits()))
        .map_err(|cause| Error::Width { line, cause })
}
