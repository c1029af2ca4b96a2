//! An adder, a multiplier or an FMA as its test plan sees it.

use sr_ref::Response;
use sr_spec::{Operator, Role, Row, Signature, Spec, Word};

use super::{
    landmark::landmarks,
    operation::{Operands, Operation},
};
use crate::plan::rounding::{self, EffectiveWords, Rounder};

pub(super) type Stimulus = rounding::Stimulus<Operands>;
pub(super) type Decision = rounding::Decision<Operands>;

/// No gap beyond this has bins for single bits: the suite has no room for more.
const MAX_REACH: i32 = 64;

pub(super) struct Unit {
    pub spec: Spec,
    pub operation: Operation,
    pub words: EffectiveWords,
    /// Those of each operand.
    pub landmarks: Vec<Vec<(u32, String)>>,
    /// The least and the greatest gap at which the smaller term's bits can do more than stick. If
    /// the formats lie too far apart for any such gap, the first is the greater.
    pub near_gaps: [i32; 2],
    is_plain: bool,
    signature: Signature,
    pub rounder: Rounder,
}

impl Unit {
    pub fn new(spec: &Spec, op: Operator) -> Self {
        let operation = Operation::new(spec, op);
        let seen = [
            spec.target().precision() + spec.bits(),
            spec.via().map_or(0, |via| via.precision()),
            spec.window().unwrap_or(0),
        ];
        let seen = seen.into_iter().fold(0, u32::max) as i32;
        let reach = |larger| (seen.max(operation.width(larger)) + 3).min(MAX_REACH);
        let [least, greatest] = operation.gaps();
        Self {
            spec: spec.clone(),
            words: EffectiveWords::new(spec),
            landmarks: spec.operands().iter().map(|&format| landmarks(format)).collect(),
            near_gaps: [least.max(-reach(1)), greatest.min(reach(0))],
            is_plain: spec.is_plain(),
            signature: spec.signature(),
            rounder: Rounder::new(spec),
            operation,
        }
    }

    pub fn response(&self, operands: Operands) -> Response {
        self.rounder.reference.respond(&operands.map(u64::from)[..self.operation.formats.len()])
    }

    /// The words that pin the exact result down as tightly as any can: those on both sides of each
    /// threshold, or else the greatest and the least.
    pub fn bracket(&self, response: &Response) -> Vec<Word> {
        let mut words: Vec<Word> = self.words.boundary(response).collect();
        if response.threshold().is_none() && self.spec.bits() > 0 {
            words.push(words[words.len() - 1] ^ self.words.max);
        }
        words
    }

    /// Whether `gap` is among the [`near_gaps`](Self::near_gaps).
    pub fn is_near(&self, gap: i32) -> bool {
        (self.near_gaps[0]..=self.near_gaps[1]).contains(&gap)
    }

    /// How far a subnormal result can be shifted before only a sticky bit is left of it.
    pub fn max_shift(&self) -> i32 {
        ((self.spec.target().precision() + self.spec.bits()) as i32 + 2).min(MAX_REACH)
    }

    /// How many bits under the exact result's leading one have bins. The smaller term of a sum can
    /// hold a tie and, as far under it as the term is wide, the bit that breaks it.
    pub fn binned_bits(&self) -> i32 {
        let widest = self.operation.widest();
        let bits =
            if self.operation.op.is_sum() { self.max_shift() + widest - 1 } else { widest + 1 };
        bits.min(62)
    }

    pub fn row(&self, Stimulus { x, word }: Stimulus) -> Row {
        row(&self.signature, x, self.spec.with_lane_word(Word::ZERO, 0, self.words.raw(word)))
    }

    pub fn stimulus(&self, row: &Row) -> Stimulus {
        let mut x = [0; 3];
        let count = self.operation.formats.len();
        x[..count].copy_from_slice(&row.cells()[..count]);
        let r = self.signature.with_role(Role::Random).map(|field| row.lane(field, 0));
        let raw = r.map(|r| if self.is_plain { r } else { self.spec.lane_word(r, 0) });
        Stimulus { x, word: self.words.effective(raw.unwrap_or_default()) }
    }
}

/// The inputs of one vector.
pub(super) fn row(signature: &Signature, operands: Operands, r: Word) -> Row {
    let mut row = Row::new(signature);
    for (index, field) in signature.inputs().iter().enumerate() {
        let is_random = field.role() == Role::Random;
        row.set_lane(index, 0, if is_random { r } else { operands[index].into() });
    }
    row
}
