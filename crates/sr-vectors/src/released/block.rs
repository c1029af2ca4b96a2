//! Many of a converter's vectors at once, in columns.

use sr_spec::{Flags, Role};

use super::vector::Record;
use crate::Logged;

/// What [`Records::next_batch`](crate::Records::next_batch) gives.
#[derive(Debug, Clone, Copy)]
pub enum Batch<'a> {
    /// Vectors on consecutive lines.
    Block(&'a Block),
    /// One vector.
    One(Record),
}

/// Vectors on consecutive lines, whose fields fit 32 bits and have no X or Z.
#[derive(Debug, Clone, Default)]
pub struct Block {
    first_line: u64,
    /// `x`, `r` and `y`.
    words: [Vec<u32>; 3],
    flags: Vec<u8>,
}

impl Block {
    /// How many vectors there are.
    pub fn len(&self) -> usize {
        self.x().len()
    }

    /// Whether there are none. A reader gives no such block.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The inputs.
    pub fn x(&self) -> &[u32] {
        &self.words[0]
    }

    /// The random words; empty if the log has none.
    pub fn r(&self) -> &[u32] {
        &self.words[1]
    }

    /// The results; empty if only inputs were asked for and the lines have no more.
    pub fn y(&self) -> &[u32] {
        &self.words[2]
    }

    /// The flags, if the log has them.
    pub fn flags(&self) -> Option<&[u8]> {
        (!self.flags.is_empty()).then_some(&self.flags)
    }

    /// Vector `index`, which must be below [`len`](Self::len).
    pub fn record(&self, index: usize) -> Record {
        Record {
            line: self.first_line + index as u64,
            x: self.x()[index].into(),
            r: self.r().get(index).map(|&r| r.into()),
            y: self.y().get(index).map(|&y| y.into()).unwrap_or_default(),
            flags: self.flags().map(|flags| Flags::from_bits_retain(flags[index])),
            ..Record::default()
        }
    }

    /// Takes as many vectors of `logged`, from index `first` on, as make a block.
    pub(super) fn copy_from(&mut self, logged: &Logged, first: usize) {
        let signature = logged.signature();
        let is_narrow = signature.column_count() == signature.fields().len();
        let rows = first..if is_narrow { logged.end_of_run(first) } else { first };
        let column = |role| {
            let field = signature.with_role(role).filter(|field| !logged.absent().contains(field));
            field.map_or(&[][..], |field| &logged.batch().field(field)[0][rows.clone()])
        };
        for (words, role) in self.words.iter_mut().zip([Role::Operand, Role::Random, Role::Result])
        {
            column(role).clone_into(words);
        }
        self.flags.clear();
        self.flags.extend(column(Role::Flags).iter().map(|&flags| flags as u8));
        self.first_line = logged.line(first);
    }
}
