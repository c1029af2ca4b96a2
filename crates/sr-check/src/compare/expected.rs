//! Compares a log with the file of vectors that the design was given.

use sr_vectors::{Batches, Error, Logged};

use crate::{hash::mix, scope::Assumptions};

/// A vector's line, and a digest of its inputs.
type Stimulus = (u64, u64);

/// What a file of vectors has next.
pub(super) enum Next {
    Stretch(Vec<Stimulus>),
    End { missing_shards: Option<String> },
}

/// How many vectors there were, and a digest of their inputs that does not depend on their order.
#[derive(Default, PartialEq)]
struct Inputs {
    count: u64,
    digest: u64,
}

impl Inputs {
    fn add(&mut self, digests: impl ExactSizeIterator<Item = u64>) {
        self.count += digests.len() as u64;
        self.digest = digests.fold(self.digest, u64::wrapping_add);
    }
}

/// A log is whole if it has the file's inputs in order, among others, or just those in any order.
pub(super) struct Expected {
    name: String,
    read: Box<dyn FnMut() -> Result<Next, Error> + Send>,
    /// The file's next vectors that the log has not reached, the first of them last.
    awaited: Vec<Stimulus>,
    in_file: Inputs,
    in_log: Inputs,
    /// Which shards of its run the file lacks, once it has been read to its end.
    pub missing_shards: Option<String>,
}

impl Expected {
    /// Only the inputs that `assumptions` admit are due.
    pub fn new(mut file: Batches, assumptions: Assumptions) -> Result<Self, Error> {
        Self::of_stretches(file.name().to_owned(), move || match file.next_batch()? {
            Some(logged) => Ok(Next::Stretch(stimuli(&assumptions.filter(logged)))),
            None => Ok(Next::End { missing_shards: file.missing_shards() }),
        })
    }

    pub fn of_stretches(
        name: String,
        read: impl FnMut() -> Result<Next, Error> + Send + 'static,
    ) -> Result<Self, Error> {
        let mut expected = Self {
            name,
            read: Box::new(read),
            awaited: Vec::new(),
            in_file: Inputs::default(),
            in_log: Inputs::default(),
            missing_shards: None,
        };
        expected.refill()?;
        Ok(expected)
    }

    fn refill(&mut self) -> Result<(), Error> {
        self.awaited = loop {
            match (self.read)()? {
                // Assumptions may have left nothing of a stretch, and that is not the end of the file.
                Next::Stretch(stretch) if stretch.is_empty() => {}
                Next::Stretch(stretch) => break stretch,
                Next::End { missing_shards } => {
                    self.missing_shards = missing_shards;
                    break Vec::new();
                }
            }
        };
        self.awaited.reverse();
        self.in_file.add(self.awaited.iter().map(|&(_, digest)| digest));
        Ok(())
    }

    /// Takes the log's next vectors.
    pub fn meet(&mut self, logged: &Logged) -> Result<(), Error> {
        let digests = digests(logged);
        self.in_log.add(digests.iter().copied());
        for digest in digests {
            if self.awaited.pop_if(|next| next.1 == digest).is_some() && self.awaited.is_empty() {
                self.refill()?;
            }
        }
        Ok(())
    }

    /// What the log lacks, if anything.
    pub fn shortfall(&mut self) -> Result<Option<String>, Error> {
        let Some(&(line, _)) = self.awaited.last() else { return Ok(None) };
        while !self.awaited.is_empty() {
            self.refill()?;
        }
        let Self { name, in_file, in_log, .. } = self;
        let what = if in_log.count < in_file.count {
            format!("the log has {} of the {} vectors in {name}", in_log.count, in_file.count)
        } else {
            format!("the log's inputs are not those of {name}")
        };
        let place = format!("the first that it does not reach is on line {line} there");
        Ok((in_log != in_file).then(|| format!("{what}; {place}")))
    }
}

pub(super) fn stimuli(logged: &Logged) -> Vec<Stimulus> {
    digests(logged)
        .into_iter()
        .enumerate()
        .map(|(index, digest)| (logged.line(index), digest))
        .collect()
}

/// A digest of the inputs of each vector.
fn digests(logged: &Logged) -> Vec<u64> {
    let mut digests = vec![0_u64; logged.len()];
    for column in &logged.batch().columns()[..logged.signature().input_column_count()] {
        for (digest, &cell) in digests.iter_mut().zip(column.iter()) {
            *digest = mix(*digest, cell);
        }
    }
    digests
}
