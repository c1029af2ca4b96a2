//! Sweeps a stretch of a conversion's inputs, a gap at a time.

use multiversion::multiversion;
use sr_hw::Converter;
use sr_ref::{Reference, Response, Run};
use sr_spec::{Flags, Outcome, Word};

use super::{
    report::{Checked, Difference},
    words::{self, Probe},
};

/// Inputs converted at a time: all their columns stay in the first-level cache.
const CHUNK: usize = 1024;

/// What is swept: the datapath, or in tests a faulty copy of it.
pub(super) trait Subject: Sync {
    /// `r` is empty under a deterministic rule.
    fn slice(&self, x: &[u32], r: &[u32], y: &mut [u32], flags: &mut [u8]);
    fn one(&self, x: u32, r: Word) -> Outcome;
}

impl Subject for Converter {
    fn slice(&self, x: &[u32], r: &[u32], y: &mut [u32], flags: &mut [u8]) {
        self.convert_slice(x, r, y, Some(flags)).expect("the sweep makes only words that fit");
    }

    fn one(&self, x: u32, r: Word) -> Outcome {
        self.convert(x, r).expect("the sweep makes only words that fit")
    }
}

#[repr(align(64))]
struct Columns {
    x: [u32; CHUNK],
    /// The word at which each input's outcome turns, from 0 to 2^r.
    turns: [u32; CHUNK],
    r: [u32; CHUNK],
    y: [u32; CHUNK],
    flags: [u8; CHUNK],
}

pub(super) struct Worker<'a> {
    reference: &'a Reference,
    subject: &'a dyn Subject,
    columns: Box<Columns>,
}

impl<'a> Worker<'a> {
    pub fn new(reference: &'a Reference, subject: &'a dyn Subject) -> Self {
        let columns = Columns {
            x: [0; CHUNK],
            turns: [0; CHUNK],
            r: [0; CHUNK],
            y: [0; CHUNK],
            flags: [0; CHUNK],
        };
        Self { reference, subject, columns: Box::new(columns) }
    }

    pub fn check(&mut self, first: u32, last: u32) -> Checked {
        let (mut next, end, mut pairs) = (u64::from(first), u64::from(last) + 1, 0);
        while next < end {
            let (x, run) = (next as u32, self.reference.run(next as u32));
            let count = u64::from(run.count()).min(end - next) as u32;
            if run.is_simple() && count > 1 && self.reference.spec().bits() < u32::BITS {
                for index in (0..count).step_by(CHUNK) {
                    pairs +=
                        self.check_chunk(&run, x, index, CHUNK.min((count - index) as usize))?;
                }
            } else {
                for index in 0..count {
                    pairs += self.check_one(x + index, &run.response(index))?;
                }
            }
            next += u64::from(count);
        }
        Ok(pairs)
    }

    fn check_one(&self, x: u32, response: &Response) -> Checked {
        let mut pairs = 0;
        for r in words::telling(self.reference.spec().bits(), response) {
            let (definition, datapath) = (response.at(r), self.subject.one(x, r));
            if definition != datapath {
                return Err(Box::new(Difference { x, r, definition, datapath }));
            }
            pairs += 1;
        }
        Ok(pairs)
    }

    /// `count` inputs of a simple run that starts at the code `x`, from its input number `index` on.
    fn check_chunk(&mut self, run: &Run, x: u32, index: u32, count: usize) -> Checked {
        let (bits, response) = (self.reference.spec().bits(), run.response(index));
        let greatest = Word::ones(bits).low_u32();
        let columns = &mut *self.columns;
        run.away_counts(index, &mut columns.turns[..count]);
        let has_thresholds = start(columns, count, x + index, greatest, run.low_words_round_away());
        let outcomes = match run.low_words_round_away() {
            true => [response.away(), response.toward()],
            false => [response.toward(), response.away()],
        };

        let probes = Probe::all(bits, has_thresholds);
        let pairs = probes.len() * count;
        for probe in probes {
            words::set_words(probe, &columns.turns, &mut columns.r[..count]);
            let Columns { x, r, y, flags, .. } = columns;
            self.subject.slice(
                &x[..count],
                &r[..if bits > 0 { count } else { 0 }],
                &mut y[..count],
                &mut flags[..count],
            );
            if !agrees(columns, count, outcomes.map(|it| (it.y.low_u32(), it.flags.bits().into())))
            {
                return Err(first_difference(columns, count, outcomes));
            }
        }
        Ok(pairs as u64)
    }
}

/// Numbers the inputs, and makes turning words of the counts of words that round away. Returns
/// whether any input has words on both sides of its turn.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn start(
    columns: &mut Columns,
    count: usize,
    first: u32,
    greatest: u32,
    low_words_round_away: bool,
) -> bool {
    let mut inner = 0;
    for (index, (x, turn)) in columns.x[..count].iter_mut().zip(&mut columns.turns).enumerate() {
        *x = first.wrapping_add(index as u32);
        *turn = if low_words_round_away { *turn } else { (greatest + 1).wrapping_sub(*turn) };
        inner |= *turn & greatest;
    }
    inner != 0
}

/// `outcomes` holds the result and flags below the turning word, then those from it up.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn agrees(columns: &Columns, count: usize, outcomes: [(u32, u32); 2]) -> bool {
    let ([below, above], mut wrong_bits) = (outcomes, 0);
    for index in 0..count.min(CHUNK) {
        // A mask, since an `if` would compile to a gather from `outcomes`.
        let is_below = u32::from(columns.r[index] < columns.turns[index]).wrapping_neg();
        let y = above.0 ^ ((above.0 ^ below.0) & is_below);
        let flags = above.1 ^ ((above.1 ^ below.1) & is_below);
        wrong_bits |= (columns.y[index] ^ y) | (u32::from(columns.flags[index]) ^ flags);
    }
    wrong_bits == 0
}

fn first_difference(columns: &Columns, count: usize, outcomes: [Outcome; 2]) -> Box<Difference> {
    let mut all = (0..count).map(|index| Difference {
        x: columns.x[index],
        r: columns.r[index].into(),
        definition: outcomes[usize::from(columns.r[index] >= columns.turns[index])],
        datapath: Outcome {
            y: columns.y[index].into(),
            flags: Flags::from_bits_retain(columns.flags[index]),
        },
    });
    Box::new(all.find(|it| it.definition != it.datapath).expect("`agrees` found one"))
}
