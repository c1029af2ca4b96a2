//! Holds a log to the file of vectors that the design was given.

use std::hash::{DefaultHasher, Hash, Hasher};

use sr_vectors::{Record, Records};

/// How many inputs there were, and a digest of them that does not depend on their order.
#[derive(Default, PartialEq)]
struct Inputs {
    count: u64,
    digest: u64,
}

impl Inputs {
    fn add(&mut self, record: &Record) {
        let mut hasher = DefaultHasher::new();
        (record.x, record.r).hash(&mut hasher);
        self.count += 1;
        self.digest = self.digest.wrapping_add(hasher.finish());
    }
}

/// A log is whole if it has the file's inputs in order, among others, or just those in any order.
pub(super) struct Expected {
    records: Records,
    /// The file's first vector that the log has not reached.
    awaited: Option<Record>,
    in_file: Inputs,
    in_log: Inputs,
}

impl Expected {
    pub fn new(records: Records) -> Result<Self, sr_vectors::Error> {
        let (in_file, in_log) = (Inputs::default(), Inputs::default());
        let mut expected = Self { records, awaited: None, in_file, in_log };
        expected.advance()?;
        Ok(expected)
    }

    fn advance(&mut self) -> Result<(), sr_vectors::Error> {
        self.awaited = self.records.next().transpose()?;
        self.awaited.iter().for_each(|record| self.in_file.add(record));
        Ok(())
    }

    /// Takes the log's next vector.
    pub fn meet(&mut self, record: &Record) -> Result<(), sr_vectors::Error> {
        self.in_log.add(record);
        if self.awaited.is_some_and(|awaited| (awaited.x, awaited.r) == (record.x, record.r)) {
            self.advance()?;
        }
        Ok(())
    }

    /// What the log lacks, if anything.
    pub fn shortfall(mut self) -> Result<Option<String>, sr_vectors::Error> {
        let Some(missed) = self.awaited else { return Ok(None) };
        while self.awaited.is_some() {
            self.advance()?;
        }
        let (name, in_file, in_log) = (self.records.name(), self.in_file, self.in_log);
        let what = if in_log.count < in_file.count {
            format!("the log has {} of the {} vectors in {name}", in_log.count, in_file.count)
        } else {
            format!("the log's inputs are not those of {name}")
        };
        let place = format!("the first that it does not reach is on line {} there", missed.line);
        Ok((in_log != in_file).then(|| format!("{what}; {place}")))
    }
}
