//! A vector: as the model makes it, as a file gives it, and in columns.

use sr_spec::{Flags, Outcome, Word};

/// One conversion: `x r y flags`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Vector {
    /// The input.
    pub x: Word,
    /// The random word; zero under a deterministic rule.
    pub r: Word,
    /// The result.
    pub y: Word,
    /// The exception flags.
    pub flags: Flags,
}

impl Vector {
    /// The inputs `x` and `r` with what they give.
    pub fn new(x: impl Into<Word>, r: impl Into<Word>, outcome: Outcome) -> Self {
        Self { x: x.into(), r: r.into(), y: outcome.y, flags: outcome.flags }
    }

    /// The result with its flags.
    pub fn outcome(&self) -> Outcome {
        Outcome { y: self.y, flags: self.flags }
    }
}

/// What one line of a log says.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Record {
    /// The line, from 1. In a `bin` file, the number of the record.
    pub line: u64,
    /// The input.
    pub x: Word,
    /// The random word, if the log has one.
    pub r: Option<Word>,
    /// The result; zero if only inputs were asked for and the line has no more.
    pub y: Word,
    /// The flags, if the log has them.
    pub flags: Option<Flags>,
    /// Whether `y` has X or Z digits. They read as 0.
    pub y_unknown: bool,
    /// Whether `flags` has X or Z digits. They read as 0.
    pub flags_unknown: bool,
}

impl Record {
    /// A line that has every field of `vector`.
    pub fn new(line: u64, vector: Vector) -> Self {
        let Vector { x, r, y, flags } = vector;
        Self { line, x, r: Some(r), y, flags: Some(flags), ..Self::default() }
    }

    /// As a vector, with zero for an absent field.
    pub fn vector(&self) -> Vector {
        let (r, flags) = (self.r.unwrap_or_default(), self.flags.unwrap_or_default());
        Vector { x: self.x, r, y: self.y, flags }
    }
}

/// Vectors whose fields fit 32 bits, a field to a column. An absent field's column is empty.
#[derive(Debug, Clone, Copy)]
pub struct Columns<'a> {
    /// The inputs.
    pub x: &'a [u32],
    /// The random words.
    pub r: &'a [u32],
    /// The results.
    pub y: &'a [u32],
    /// The flags.
    pub flags: &'a [u8],
}
