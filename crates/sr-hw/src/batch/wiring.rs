//! Makes a lane's random words from the columns of the random operand.

use multiversion::multiversion;
use sr_spec::Column;

/// Neighbouring bits of one column of the operand, which go to neighbouring bits of one column of
/// the word.
#[derive(Debug, Clone, Copy)]
struct Run {
    /// The lowest of them in the operand, and in the word.
    from: u32,
    to: u32,
    length: u32,
    is_reversed: bool,
}

/// One lane's wiring, as a few shifts and masks.
#[derive(Debug, Clone)]
pub(crate) struct Wiring {
    runs: Vec<Run>,
}

impl Wiring {
    /// `bits` has, for each bit of the word, the bit of the operand that drives it.
    pub fn new(bits: &[u32]) -> Self {
        let pairs: Vec<(u32, u32)> = bits.iter().copied().zip(0..).collect();
        // No bit repeats, so a run of neighbours never turns round.
        let runs = pairs.chunk_by(|&(from, to), &(next_from, next_to)| {
            from.abs_diff(next_from) == 1 && (from / 32, to / 32) == (next_from / 32, next_to / 32)
        });
        let runs = runs.map(|run| {
            let ((first, to), (last, _)) = (run[0], run[run.len() - 1]);
            Run { from: first.min(last), to, length: run.len() as u32, is_reversed: first > last }
        });
        Self { runs: runs.collect() }
    }

    /// The word's lowest bit in the operand, if it lies in order within one column.
    pub fn in_place(&self) -> Option<u32> {
        match self.runs[..] {
            [] => Some(0),
            [run] if !run.is_reversed => Some(run.from),
            _ => None,
        }
    }

    /// The columns of the words, lowest first.
    pub fn gather(&self, operand: &[Column]) -> Vec<Vec<u32>> {
        let columns = self.runs.last().map_or(0, |top| top.to as usize / 32 + 1);
        let mut words = vec![vec![0; operand.first().map_or(0, |column| column.len())]; columns];
        for &run in &self.runs {
            place(run, &operand[run.from as usize / 32], &mut words[run.to as usize / 32]);
        }
        words
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn place(run: Run, operand: &[u32], words: &mut [u32]) {
    let (from, to, mask) = (run.from % 32, run.to % 32, u32::MAX >> (32 - run.length));
    let pairs = words.iter_mut().zip(operand);
    if run.is_reversed {
        let from = 32 - from - run.length;
        pairs.for_each(|(word, bits)| *word |= (bits.reverse_bits() >> from & mask) << to);
    } else {
        pairs.for_each(|(word, bits)| *word |= (bits >> from & mask) << to);
    }
}
