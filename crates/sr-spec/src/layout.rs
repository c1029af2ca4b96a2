//! The fields of a spec's vectors, and the lanes within them.

use crate::{Field, Flags, Role, Signature, Spec, Word};

/// Lane 0 is lowest. A method that takes a `lane` expects one below
/// [`lane_count`](Self::lane_count).
impl Spec {
    /// The fields of a vector: the operands, `r` under a stochastic rule, `y` and `flags`.
    pub fn signature(&self) -> Signature {
        let codes = |name, role, bits, format| {
            Field::new(name, role, bits).with_lanes(self.lane_count()).with_format(format)
        };
        let operands = (self.op.operands().iter().zip(self.operands))
            .map(|(name, format)| codes(name, Role::Operand, format.width(), format));
        let rest = [
            (self.operand_bits > 0).then(|| Field::new("r", Role::Random, self.operand_bits)),
            Some(codes("y", Role::Result, self.lane_bits, self.target)),
            Some(Field::new("flags", Role::Flags, Flags::WIDTH)),
        ];
        Signature::new(operands.chain(rest.into_iter().flatten()))
            .expect("a spec's fields are sound")
    }

    /// The width of `r`, the random operand; 0 under a deterministic rule.
    #[inline]
    pub fn r_bits(&self) -> u32 {
        self.operand_bits
    }

    /// How many results are made at once.
    #[inline]
    pub fn lane_count(&self) -> usize {
        self.lanes.len()
    }

    /// The bits of `y` that each lane fills; those above the target's code are zero.
    pub fn lane_bits(&self) -> u32 {
        self.lane_bits
    }

    /// Whether there is one lane, whose random word is `r` and whose code is `y`.
    pub fn is_plain(&self) -> bool {
        !self.is_wired() && self.lane_bits == self.target.width()
    }

    pub(crate) fn is_wired(&self) -> bool {
        self.lanes.len() > 1 || !self.lanes[0].iter().copied().eq(0..self.operand_bits)
    }

    /// For each bit of a lane's random word, lowest first, the bit of `r` that drives it.
    pub fn wiring(&self, lane: usize) -> &[u32] {
        &self.lanes[lane]
    }

    /// A lane's random word.
    pub fn lane_word(&self, r: Word, lane: usize) -> Word {
        (self.lanes[lane].iter().zip(0..))
            .fold(Word::ZERO, |word, (&from, to)| word.with_bit(to, r.bit(from)))
    }

    /// `r` with one lane's random word replaced. Lanes that share those bits change too.
    pub fn with_lane_word(&self, r: Word, lane: usize, word: Word) -> Word {
        (self.lanes[lane].iter().zip(0..)).fold(r, |r, (&to, from)| r.with_bit(to, word.bit(from)))
    }
}
