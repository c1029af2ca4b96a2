//! The fields of a spec's vectors, and the lanes within them.

use crate::{Field, Flags, Format, Outcome, Role, Scaling, Signature, Spec, Word};

/// Lane 0 is lowest. A method that takes a `lane` expects one below
/// [`lane_count`](Self::lane_count).
impl Spec {
    /// The fields of a vector: the operands, `r` under a stochastic rule, `y`, the `scale` that
    /// a block finds, and `flags`. Each lane of `r` is one [random operand](Self::operand_of), or
    /// one of a dot product's [words](Self::word_count). Its `a` and `b` have a lane for each term.
    pub fn signature(&self) -> Signature {
        let operands = self.operands.iter().enumerate().map(|(index, &format)| {
            let field = Field::new(self.op.operands()[index], Role::Operand, format.width());
            field.with_lanes(self.lane_count() * self.codes_per_result(index)).with_format(format)
        });
        let result = Field::new("y", Role::Result, self.lane_bits).with_format(self.target);
        let binary32 = |name| Field::new(name, Role::Operand, 32).with_format(Format::BINARY32);
        let random = Field::new("r", Role::Random, self.operand_bits);
        // No `Format` is E8M0, which lacks a zero.
        let scale = Field::new("scale", Role::Scale, Scaling::CODE_BITS);
        let rest = [
            self.scaling.and_then(Scaling::operand).map(binary32),
            (self.operand_bits > 0).then(|| random.with_lanes(self.operand_count())),
            Some(result.with_lanes(self.lane_count())),
            self.scaling.and_then(|scaling| match scaling {
                Scaling::Given => None,
                _ if scaling.is_recipe() => Some(scale.with_format(Format::E4M3)),
                _ => Some(scale),
            }),
            Some(Field::new("flags", Role::Flags, Flags::WIDTH)),
        ];
        Signature::new(operands.chain(rest.into_iter().flatten()))
            .expect("a spec's fields are sound")
    }

    /// The field and the lane of each code that the result in `lane` is made from: each operand
    /// in turn, and in a dot product every term of `a`, then of `b`, and then `c`.
    pub fn operand_lanes(&self, lane: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..self.operands.len()).flat_map(move |field| {
            (0..self.codes_per_result(field)).map(move |term| (field, lane + term))
        })
    }

    fn codes_per_result(&self, operand: usize) -> usize {
        if operand < 2 { self.terms() } else { 1 }
    }

    /// The width of `r`, which holds the random operands; 0 under a deterministic rule.
    #[inline]
    pub fn r_bits(&self) -> u32 {
        self.operand_bits * self.operand_count() as u32
    }

    /// The width of `y`.
    #[inline]
    pub fn y_bits(&self) -> u32 {
        self.lane_bits * self.lane_count() as u32
    }

    /// The width of one random operand: the key `operand-bits`.
    #[inline]
    pub fn operand_bits(&self) -> u32 {
        self.operand_bits
    }

    fn operand_count(&self) -> usize {
        self.lane_count().div_ceil(self.lanes.len()) * self.word_count()
    }

    /// Which random operand a lane draws on. Only a block has several: its wiring repeats over them.
    #[inline]
    pub fn operand_of(&self, lane: usize) -> usize {
        lane / self.lanes.len()
    }

    /// How many results are made at once: the lanes of an instruction, or the elements of a block.
    #[inline]
    pub fn lane_count(&self) -> usize {
        self.block().unwrap_or(self.lanes.len())
    }

    /// The bits of `y` that each lane fills; those above the target's code are zero.
    pub fn lane_bits(&self) -> u32 {
        self.lane_bits
    }

    /// Whether there is one lane, whose code is `y`, and whose random words are all of `r`.
    pub fn is_plain(&self) -> bool {
        self.scaling.is_none() && !self.is_wired() && self.lane_bits == self.target.width()
    }

    pub(crate) fn is_wired(&self) -> bool {
        self.lanes.len() > 1 || !self.lanes[0].iter().copied().eq(0..self.operand_bits)
    }

    /// For each bit of a lane's random word, lowest first, the bit of its operand that drives it.
    pub fn wiring(&self, lane: usize) -> &[u32] {
        &self.lanes[lane % self.lanes.len()]
    }

    /// A lane's random word, from [its operand](Self::operand_of) `r`.
    pub fn lane_word(&self, r: Word, lane: usize) -> Word {
        (self.wiring(lane).iter().zip(0..))
            .fold(Word::ZERO, |word, (&from, to)| word.with_bit(to, r.bit(from)))
    }

    /// `r` with one lane's random word replaced. Lanes that share those bits change too.
    pub fn with_lane_word(&self, r: Word, lane: usize, word: Word) -> Word {
        (self.wiring(lane).iter().zip(0..)).fold(r, |r, (&to, from)| r.with_bit(to, word.bit(from)))
    }

    /// Packs the lanes' outcomes, lane 0 first, into the instruction's.
    pub fn pack(&self, lanes: impl IntoIterator<Item = Outcome>) -> Outcome {
        lanes.into_iter().zip(0..).fold(Outcome::default(), |all, (lane, index)| Outcome {
            y: all.y | (lane.y << (index * self.lane_bits)),
            flags: all.flags | lane.flags,
        })
    }
}
