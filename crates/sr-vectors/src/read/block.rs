//! Many vectors at once, in columns.

use sr_spec::Flags;

use crate::{
    Record,
    layout::{R, X, Y},
};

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
    pub(super) first_line: u64,
    /// `x`, `r` and `y`. Each column only grows, and is valid up to `len`.
    pub(super) words: [Vec<u32>; 3],
    pub(super) flags: Vec<u8>,
    pub(super) present: [bool; 4],
    pub(super) len: usize,
}

impl Block {
    /// How many vectors there are.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none. A reader gives no such block.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The inputs.
    pub fn x(&self) -> &[u32] {
        self.column(X)
    }

    /// The random words; empty if the log has none.
    pub fn r(&self) -> &[u32] {
        self.column(R)
    }

    /// The results; empty if only inputs were asked for and the lines have no more.
    pub fn y(&self) -> &[u32] {
        self.column(Y)
    }

    /// The flags, if the log has them.
    pub fn flags(&self) -> Option<&[u8]> {
        let [.., has_flags] = self.present;
        has_flags.then(|| &self.flags[..self.len])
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

    fn column(&self, field: usize) -> &[u32] {
        &self.words[field][..if self.present[field] { self.len } else { 0 }]
    }

    /// Makes room for `count` vectors.
    pub(super) fn grow_to(&mut self, count: usize) {
        if self.flags.len() < count {
            self.words.iter_mut().for_each(|column| column.resize(count, 0));
            self.flags.resize(count, 0);
        }
    }
}
