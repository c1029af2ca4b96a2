//! Reads [`Record`]s and [`Block`]s.

use sr_spec::{Role, Signature};

use super::{
    block::{Batch, Block},
    layout::Layout,
    vector::Record,
};
use crate::{Batches, Error, Reader};

/// The vectors of a file, in order. Nothing follows an error. [`Batches`] says what is one.
#[derive(Debug)]
pub struct Records {
    batches: Batches,
    /// How many vectors of the latest batch are yet to be given.
    left: usize,
    block: Block,
}

impl Reader {
    /// The vectors, each with the fields of `layout`.
    pub fn records(self, layout: Layout) -> Records {
        Records { batches: self.batches(layout.form()), left: 0, block: Block::default() }
    }
}

impl Records {
    /// The next vectors: a block wherever lines are regular, which is many times faster than
    /// iterating. It waits for more input only when it has no whole line.
    pub fn next_batch(&mut self) -> Result<Option<Batch<'_>>, Error> {
        let Some(first) = self.next_index()? else { return Ok(None) };
        self.block.copy_from(&self.batches.logged, first);
        self.left -= self.block.len().max(1);
        Ok(Some(match self.block.is_empty() {
            true => Batch::One(self.batches.logged.entry(first).record()),
            false => Batch::Block(&self.block),
        }))
    }

    /// The rest of the vectors as batches of `signature`, if it has the layout's widths and no
    /// record has been read.
    pub fn as_batches(&mut self, signature: &Signature) -> Option<&mut Batches> {
        (self.left == 0 && self.batches.adopt(signature)).then_some(&mut self.batches)
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        self.batches.name()
    }

    /// How many vectors have been given.
    pub fn count_read(&self) -> u64 {
        self.batches.count_read() - self.left as u64
    }

    /// How many lines were no vector, header, comment, blank or row of names.
    pub fn skipped(&self) -> u64 {
        self.batches.skipped()
    }

    /// A sentence on the skipped lines, if there were any.
    pub fn skipped_note(&self) -> Option<String> {
        self.batches.skipped_note()
    }

    /// The most hex digits that an `r` has had, leading zeros included.
    pub fn r_digits(&self) -> u32 {
        self.digits(Role::Random)
    }

    /// The most hex digits that a `y` has had; 0 if the lines hold only inputs.
    pub fn y_digits(&self) -> u32 {
        self.digits(Role::Result)
    }

    /// Whether the next call may have to wait for the other end of a pipe. A program that answers
    /// line by line should flush its output then.
    pub fn may_wait(&self) -> bool {
        self.left == 0 && self.batches.may_wait()
    }

    fn digits(&self, role: Role) -> u32 {
        let field = self.batches.form.signature.with_role(role);
        field.map_or(0, |field| self.batches.most_digits(field) as u32)
    }

    fn next_index(&mut self) -> Result<Option<usize>, Error> {
        if self.left == 0 {
            self.left = self.batches.next_batch()?.map_or(0, |logged| logged.len());
        }
        Ok((self.left > 0).then(|| self.batches.logged.len() - self.left))
    }
}

impl Iterator for Records {
    type Item = Result<Record, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let index = self.next_index().transpose()?;
        self.left = self.left.saturating_sub(1);
        Some(index.map(|index| self.batches.logged.entry(index).record()))
    }
}
