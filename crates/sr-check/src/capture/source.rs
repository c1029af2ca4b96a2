//! The lines of a log as records, whose `x` holds all operands side by side.

use sr_spec::{Flags, Word};
use sr_vectors::{Batches, Error, Logged, Record, Records};

pub(super) trait Source: Iterator<Item = Result<Record, Error>> {
    /// The most hex digits that an `r` has had so far.
    fn r_digits(&self) -> u32;

    /// Whether a wide `x` may be several lanes.
    fn may_be_packed(&self) -> bool;
}

impl Source for Records {
    fn r_digits(&self) -> u32 {
        self.r_digits()
    }

    fn may_be_packed(&self) -> bool {
        true
    }
}

/// For batches of some operands and then `r y flags`.
pub(super) struct Entries<'a> {
    batches: &'a mut Batches,
    waiting: std::vec::IntoIter<Record>,
    operands: usize,
}

impl<'a> Entries<'a> {
    pub fn new(batches: &'a mut Batches) -> Self {
        Self { batches, waiting: Vec::new().into_iter(), operands: 1 }
    }
}

impl Iterator for Entries<'_> {
    type Item = Result<Record, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.waiting.len() == 0 {
            let logged = match self.batches.next_batch().transpose()? {
                Ok(logged) => logged,
                Err(error) => return Some(Err(error)),
            };
            self.operands = logged.signature().inputs().len() - 1;
            let records = (0..logged.len()).map(|index| record(logged, index, self.operands));
            self.waiting = records.collect::<Vec<_>>().into_iter();
        }
        self.waiting.next().map(Ok)
    }
}

impl Source for Entries<'_> {
    fn r_digits(&self) -> u32 {
        self.batches.most_digits(self.operands) as u32
    }

    fn may_be_packed(&self) -> bool {
        self.operands == 1
    }
}

fn record(logged: &Logged, index: usize, operands: usize) -> Record {
    let word = |field| logged.batch().lane(index, field, 0);
    let given = |field| (!logged.absent().contains(&field)).then(|| word(field));
    let is_unknown = |field| logged.unknown_fields(index).any(|it| it == field);
    let beside =
        |x: Word, field: usize| x << logged.signature()[field].bits().min(u64::BITS) | word(field);
    let (r, y, flags) = (operands, operands + 1, operands + 2);
    Record {
        line: logged.line(index),
        x: (0..operands).rev().fold(Word::ZERO, beside),
        r: given(r),
        y: word(y),
        flags: given(flags).map(|it| Flags::from_bits_retain(it.low_u32() as u8)),
        y_unknown: is_unknown(y),
        flags_unknown: is_unknown(flags),
    }
}
