//! Sweeps a stretch of inputs that need not share a gap: an operation's operands, side by side.

use multiversion::multiversion;
use sr_ref::{Reference, Turn, Turns};
use sr_spec::{Batch, Flags, Outcome, Row, Unit, Word};

use super::{
    report::{Checked, Difference},
    words::{self, Probe},
};

/// Inputs tried at a time: all their columns stay in the first-level cache.
const CHUNK: usize = 512;

/// A [`Turn`] for each vector of the batch, in columns.
#[derive(Default)]
struct Expected {
    x: Vec<u32>,
    turns: Vec<u32>,
    /// The result below the turning word and from it up, and then the same of the flags.
    outcomes: [Vec<u32>; 4],
}

pub(super) struct Worker<'a> {
    reference: &'a Reference,
    subject: &'a dyn Unit,
    turns: Turns<'a>,
    batch: Batch,
    expected: Expected,
}

impl<'a> Worker<'a> {
    pub fn new(reference: &'a Reference, subject: &'a dyn Unit) -> Self {
        let (turns, batch) = (Turns::new(reference), Batch::new(subject.signature(), 0));
        Self { reference, subject, turns, batch, expected: Expected::default() }
    }

    pub fn check(&mut self, first: u32, last: u32) -> Checked {
        let mut pairs = 0;
        for start in (first..=last).step_by(CHUNK) {
            pairs += self.check_chunk(start, CHUNK.min((last - start) as usize + 1))?;
        }
        Ok(pairs)
    }

    fn check_chunk(&mut self, first: u32, count: usize) -> Checked {
        let (mut codes, mut found) = ([[0; 3]; CHUNK], [None; CHUNK]);
        let mut low = 0;
        for (operand, format) in self.reference.spec().operands().iter().enumerate().rev() {
            let mask = (1 << format.width()) - 1;
            let inputs = codes.iter_mut().zip(u64::from(first)..);
            inputs.for_each(|(codes, x)| codes[operand] = x >> low & mask);
            low += format.width();
        }
        self.turns.find(&codes[..count], &mut found);

        let (mut pairs, mut simple) = (0, 0);
        self.resize(count);
        for (index, (codes, turn)) in codes.iter().zip(&found[..count]).enumerate() {
            let x = first + index as u32;
            match turn {
                Some(turn) => {
                    self.set(simple, x, codes, turn);
                    simple += 1;
                }
                None => pairs += self.check_one(x, codes)?,
            }
        }
        self.resize(simple);
        Ok(pairs + if simple > 0 { self.check_batch()? } else { 0 })
    }

    fn resize(&mut self, count: usize) {
        let Expected { x, turns, outcomes } = &mut self.expected;
        [x, turns].into_iter().chain(outcomes).for_each(|column| column.resize(count, 0));
        self.batch.resize(count);
    }

    #[inline(always)]
    fn set(&mut self, index: usize, x: u32, codes: &[u64; 3], turn: &Turn) {
        let operands = &mut self.batch.columns_mut()[..self.reference.spec().operands().len()];
        operands.iter_mut().zip(codes).for_each(|(column, &code)| column[index] = code as u32);
        let (Turn { below, above, .. }, expected) = (turn, &mut self.expected);
        (expected.x[index], expected.turns[index]) = (x, turn.word);
        let outcomes = [below.0, above.0, below.1.bits().into(), above.1.bits().into()];
        expected.outcomes.iter_mut().zip(outcomes).for_each(|(column, it)| column[index] = it);
    }

    fn check_batch(&mut self) -> Checked {
        let (spec, expected) = (self.reference.spec(), &self.expected);
        let inner = expected.turns.iter().fold(0, |all, turn| all | turn) % (1 << spec.bits());
        let (mut words, mut pairs) = ([0; CHUNK], 0);
        let words = &mut words[..self.batch.len()];
        for probe in Probe::all(spec.bits(), inner != 0) {
            words::set_words(probe, &expected.turns, words);
            if spec.bits() > 0 {
                self.batch.field_mut(spec.operands().len())[0].copy_from_slice(words);
            }
            self.subject.fill(&mut self.batch);
            let (_, [y, flags]) = self.batch.split() else {
                unreachable!("a lane has two outputs")
            };
            if !agrees(expected, words, y, flags) {
                return Err(first_difference(expected, words, y, flags));
            }
            pairs += words.len() as u64;
        }
        Ok(pairs)
    }

    fn check_one(&self, x: u32, codes: &[u64; 3]) -> Checked {
        let (spec, response) = (self.reference.spec(), self.reference.respond(codes));
        let (mut row, operands) = (Row::new(self.subject.signature()), spec.operands().len());
        (0..operands).for_each(|field| row.set_word(field, codes[field].into()));
        let (y, mut pairs) = (row.signature().inputs().len(), 0);
        for r in words::telling(spec.bits(), &response) {
            if spec.bits() > 0 {
                row.set_word(operands, r);
            }
            let got = self.subject.complete(&row);
            let datapath = outcome(got.word(y).low_u32(), got.word(y + 1).low_u32());
            if datapath != response.at(r) {
                return Err(Box::new(Difference { x, r, definition: response.at(r), datapath }));
            }
            pairs += 1;
        }
        Ok(pairs)
    }
}

fn outcome(y: u32, flags: u32) -> Outcome {
    Outcome { y: y.into(), flags: Flags::from_bits_retain(flags as u8) }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn agrees(expected: &Expected, words: &[u32], y: &[u32], flags: &[u32]) -> bool {
    let mut wrong_bits = 0;
    let [y_below, y_above, flags_below, flags_above] = &expected.outcomes;
    for (got, below, above) in [(y, y_below, y_above), (flags, flags_below, flags_above)] {
        let sides = words.iter().zip(&expected.turns).zip(below.iter().zip(above));
        for (got, ((word, turn), (&below, &above))) in got.iter().zip(sides) {
            wrong_bits |= got ^ if word < turn { below } else { above };
        }
    }
    wrong_bits == 0
}

fn first_difference(
    expected: &Expected,
    words: &[u32],
    y: &[u32],
    flags: &[u32],
) -> Box<Difference> {
    let mut all = (0..words.len()).map(|index| {
        let side = usize::from(words[index] >= expected.turns[index]);
        Difference {
            x: expected.x[index],
            r: Word::from(words[index]),
            definition: outcome(expected.outcomes[side][index], expected.outcomes[2 + side][index]),
            datapath: outcome(y[index], flags[index]),
        }
    });
    Box::new(all.find(|it| it.definition != it.datapath).expect("`agrees` found one"))
}
