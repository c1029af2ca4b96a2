//! Sets a lane's random word in a batch, a run of bits at a time.

use sr_spec::{Column, Spec, Word};

/// How one lane's random word lies in the columns of `r`.
pub(crate) struct LaneWiring(Vec<BitRange>);

/// Neighbouring bits of the word that are neighbours in one column too.
struct BitRange {
    /// The lowest of them in the word.
    first: u32,
    length: u32,
    is_reversed: bool,
    column: usize,
    /// The lowest of them in the column.
    shift: u32,
}

impl LaneWiring {
    /// That of each lane.
    pub fn all(spec: &Spec) -> Vec<Self> {
        (0..spec.lane_count()).map(|lane| Self::new(spec.wiring(lane))).collect()
    }

    fn new(wiring: &[u32]) -> Self {
        // No bit repeats, so a run of neighbours never turns round.
        let runs = wiring.chunk_by(|a, b| a.abs_diff(*b) == 1 && a / u32::BITS == b / u32::BITS);
        let runs = runs.scan(0, |next, bits| {
            let (first, length) = (*next, bits.len() as u32);
            let low = bits[0].min(bits[bits.len() - 1]);
            let (column, shift) = ((low / u32::BITS) as usize, low % u32::BITS);
            *next += length;
            Some(BitRange { first, length, is_reversed: low != bits[0], column, shift })
        });
        Self(runs.collect())
    }

    /// Gives the lane the low bits of `word`, in vector `index`. Lanes that share bits change too.
    #[inline]
    pub fn set(&self, r: &mut [Column], index: usize, word: Word) {
        for run in &self.0 {
            let (mut bits, excess) = ((word >> run.first).low_u32(), u32::BITS - run.length);
            if run.is_reversed {
                bits = bits.reverse_bits() >> excess;
            }
            let cell = &mut r[run.column][index];
            *cell ^= (*cell ^ bits << run.shift) & (u32::MAX >> excess) << run.shift;
        }
    }
}
