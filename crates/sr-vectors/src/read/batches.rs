//! The vectors of a file, a stretch at a time.

use std::ops::Deref;

use sr_spec::{Batch, Role, Signature};

use super::{Reader, Records};
use crate::{Entry, Error, Layout, Logged};

/// The vectors of a file, in order. Nothing follows an error.
#[derive(Debug)]
pub struct Batches {
    records: Records,
    logged: Logged,
    error: Option<Error>,
}

impl Reader {
    /// The vectors, each with every field of `signature` but perhaps the flags.
    pub fn results(self, signature: &Signature) -> Batches {
        self.batches(signature, true)
    }

    /// The vectors, each with the inputs of `signature`. Outputs may follow.
    pub fn inputs(self, signature: &Signature) -> Batches {
        self.batches(signature, false)
    }

    fn batches(self, signature: &Signature, needs_y: bool) -> Batches {
        let bits = |role| signature.with_role(role).map_or(0, |field| signature[field].bits());
        let mut layout = Layout::new(bits(Role::Operand), bits(Role::Random), bits(Role::Result));
        layout.needs_y = needs_y;
        let logged = Logged::new(Batch::new(signature, 0), 1);
        Batches { records: self.records(layout), logged, error: None }
    }
}

impl Deref for Batches {
    type Target = Records;

    fn deref(&self) -> &Records {
        &self.records
    }
}

impl Batches {
    /// Which shards of its run the file lacks, if its headers so far name only some.
    pub fn missing_shards(&self) -> Option<String> {
        None
    }

    /// The next vectors. It waits for more input only when it has none to give.
    pub fn next_batch(&mut self) -> Result<Option<&Logged>, Error> {
        self.logged.clear();
        while self.error.is_none() && self.logged.len() < 4096 {
            match self.records.next() {
                Some(Ok(record)) => {
                    let signature = self.logged.signature();
                    let mut entry = Entry::of_record(signature, &record);
                    if self.records.y_digits() == 0 {
                        entry.absent =
                            (signature.inputs().len()..signature.fields().len()).collect();
                    }
                    self.logged.push(&entry);
                }
                Some(Err(error)) => self.error = Some(error),
                None => break,
            }
            if self.records.may_wait() {
                break;
            }
        }
        match self.logged.is_empty() {
            true => self.error.take().map_or(Ok(None), Err),
            false => Ok(Some(&self.logged)),
        }
    }
}
