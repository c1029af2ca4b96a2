//! Vectors as a log gives them: with their lines, and with what the log leaves open.

use sr_spec::{Batch, Row, Signature};

/// One vector of a log.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Entry {
    /// The line, from 1; in a `bin` file, the number of the record. 0 stands for no line.
    pub line: u64,
    /// The fields. One that is absent is zero, and so is each X or Z digit.
    pub row: Row,
    /// The fields that the log lacks, such as the flags.
    pub absent: Vec<usize>,
    /// The outputs that have X or Z digits.
    pub unknown: Vec<usize>,
}

impl Entry {
    /// A line that has every field of `row`.
    pub fn new(line: u64, row: Row) -> Self {
        Self { line, row, absent: Vec::new(), unknown: Vec::new() }
    }
}

/// A stretch of a log, in columns. All of its vectors have the same fields.
///
/// An `index` is that of a vector, and a `field` is an index into the signature.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Logged {
    pub(crate) batch: Batch,
    pub(crate) absent: Vec<usize>,
    /// The index and the line of each vector that does not stand on the line after the last.
    jumps: Vec<(usize, u64)>,
    pub(crate) unknown: Vec<(usize, usize)>,
}

impl Logged {
    /// The vectors of `batch`, on the lines from `first_line` on.
    pub fn new(batch: Batch, first_line: u64) -> Self {
        Self { batch, absent: Vec::new(), jumps: vec![(0, first_line)], unknown: Vec::new() }
    }

    /// These vectors, from a log that lacks `fields`.
    #[must_use]
    pub fn without(self, fields: &[usize]) -> Self {
        Self { absent: fields.to_vec(), ..self }
    }

    /// The values. A field that is absent is zero, and so is each X or Z digit.
    pub fn batch(&self) -> &Batch {
        &self.batch
    }

    /// The fields.
    pub fn signature(&self) -> &Signature {
        self.batch.signature()
    }

    /// How many vectors there are.
    pub fn len(&self) -> usize {
        self.batch.len()
    }

    /// Whether there are none. A reader gives no such stretch.
    pub fn is_empty(&self) -> bool {
        self.batch.is_empty()
    }

    /// The fields that the log lacks, such as the flags.
    pub fn absent(&self) -> &[usize] {
        &self.absent
    }

    /// The index and the field of each output that has X or Z digits, in order.
    pub fn unknown(&self) -> &[(usize, usize)] {
        &self.unknown
    }

    /// The outputs of one vector that have X or Z digits.
    pub fn unknown_fields(&self, index: usize) -> impl Iterator<Item = usize> {
        let later = &self.unknown[self.unknown.partition_point(|mark| mark.0 < index)..];
        later.iter().take_while(move |mark| mark.0 == index).map(|mark| mark.1)
    }

    /// The line of one vector.
    pub fn line(&self, index: usize) -> u64 {
        let (first, line) = self.jumps[self.jumps.partition_point(|jump| jump.0 <= index) - 1];
        line + (index - first) as u64
    }

    /// One vector.
    pub fn entry(&self, index: usize) -> Entry {
        let (absent, unknown) = (self.absent.clone(), self.unknown_fields(index).collect());
        Entry { line: self.line(index), row: self.batch.row(index), absent, unknown }
    }

    /// The vectors, in order.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry> {
        (0..self.len()).map(|index| self.entry(index))
    }

    /// Adds a vector. The first one settles which fields are absent.
    ///
    /// # Panics
    /// If it has another signature, or lacks other fields than the first.
    pub fn push(&mut self, entry: &Entry) {
        if self.is_empty() {
            self.absent.clone_from(&entry.absent);
        }
        assert_eq!(entry.absent, self.absent);
        let index = self.len();
        self.set_line(index, entry.line);
        self.unknown.extend(entry.unknown.iter().map(|&field| (index, field)));
        self.batch.push(&entry.row);
    }

    /// The vectors for which `keep` is true, each with its line.
    ///
    /// # Panics
    /// If `keep` has not one entry for each vector.
    #[must_use]
    pub fn filtered(&self, keep: &[bool]) -> Self {
        assert_eq!(keep.len(), self.len());
        let kept: Vec<usize> = (0..self.len()).filter(|&index| keep[index]).collect();
        let mut filtered = Self::new(self.batch.select(&kept), 0).without(&self.absent);
        for (place, &index) in kept.iter().enumerate() {
            filtered.set_line(place, self.line(index));
            filtered.unknown.extend(self.unknown_fields(index).map(|field| (place, field)));
        }
        filtered
    }

    /// Drops every vector, and keeps the room.
    pub fn clear(&mut self) {
        self.batch.resize(0);
        self.jumps.truncate(1);
        self.unknown.clear();
    }

    /// The index after the vectors from `first` on that stand on consecutive lines, with no X or Z.
    pub(crate) fn end_of_run(&self, first: usize) -> usize {
        let jump = self.jumps.get(self.jumps.partition_point(|jump| jump.0 <= first));
        let unknown = self.unknown.get(self.unknown.partition_point(|mark| mark.0 < first));
        let ends = jump.map(|jump| jump.0).into_iter().chain(unknown.map(|mark| mark.0));
        ends.fold(self.len(), usize::min)
    }

    /// Numbers the vectors from `index` on, which must come after all that were numbered.
    pub(crate) fn set_line(&mut self, index: usize, line: u64) {
        if index == 0 {
            self.jumps[0].1 = line;
        } else if self.line(index) != line {
            self.jumps.push((index, line));
        }
    }
}
