//! An adder, a multiplier or an FMA as its test plan sees it. Every result comes from `sr-ref`.

use sr_ref::{Reference, Response};
use sr_spec::{Align, Batch, Role, Row, Signature, Spec, Word};

use super::{
    dyadic::Dyadic,
    landmark::landmarks,
    operation::{Operands, Operation},
};
use crate::plan::{self, Pushes};

pub(super) type Stimulus = plan::Stimulus<Operands>;
pub(super) type Decision = plan::Decision<Operands>;

/// No gap beyond this has bins for single bits: the suite has no room for more.
const MOST_REACH: i32 = 64;

pub(super) struct Unit {
    pub spec: Spec,
    pub operation: Operation,
    pub pushes: Pushes,
    /// Those of each operand.
    pub landmarks: Vec<Vec<(u32, String)>>,
    /// The least and the greatest gap at which the smaller term's bits can do more than stick. If
    /// the formats lie too far apart for any such gap, the first is the greater.
    pub near_gaps: [i32; 2],
    is_plain: bool,
    signature: Signature,
    reference: Reference,
}

impl Unit {
    pub fn new(spec: &Spec) -> Self {
        let operation = Operation::new(spec);
        let seen = [
            spec.target().precision() + spec.bits(),
            spec.via().map_or(0, |via| via.precision()),
            spec.window().unwrap_or(0),
        ];
        let seen = seen.into_iter().fold(0, u32::max) as i32;
        let reach = |larger| (seen.max(operation.width(larger)) + 3).min(MOST_REACH);
        let [least, greatest] = operation.gaps();
        Self {
            spec: spec.clone(),
            pushes: Pushes::new(spec),
            landmarks: spec.operands().iter().map(|&format| landmarks(format)).collect(),
            near_gaps: [least.max(-reach(1)), greatest.min(reach(0))],
            is_plain: spec.is_plain(),
            signature: spec.signature(),
            reference: Reference::new(spec),
            operation,
        }
    }

    pub fn response(&self, operands: Operands) -> Response {
        self.reference.respond(&operands.map(u64::from))
    }

    /// The code that `push` would give if the exact result were `value`.
    pub fn rounded(&self, value: Dyadic, push: Word) -> Word {
        let significand = value.units.unsigned_abs().into();
        let response =
            self.reference.respond_to_result(value.is_negative(), significand, value.last);
        response.at(self.pushes.turned(push)).y
    }

    /// The pushes that pin the exact result down as tightly as any can: those on both sides of each
    /// threshold, or else the greatest and the least.
    pub fn bracket(&self, response: &Response) -> Vec<Word> {
        let mut pushes: Vec<Word> = self.pushes.boundary(response).collect();
        if response.threshold().is_none() && self.spec.bits() > 0 {
            pushes.push(pushes[pushes.len() - 1] ^ self.pushes.most);
        }
        pushes
    }

    /// The position of the lowest bit that meets the random word, or else of the last place, for a
    /// result whose leading one is at `lead`.
    pub fn floor(&self, lead: i32) -> i32 {
        let anchor = match self.spec.align() {
            Align::Source => lead - self.spec.target().fraction_bits() as i32,
            _ => self.operation.last_place(lead),
        };
        anchor - self.spec.bits() as i32
    }

    /// The position of the last place of `via`.
    pub fn via_place(&self, lead: i32) -> Option<i32> {
        self.spec.via().map(|via| lead.max(via.min_exponent()) - via.fraction_bits() as i32)
    }

    /// How far a subnormal result can be shifted before only a sticky bit is left of it.
    pub fn most_shift(&self) -> i32 {
        ((self.spec.target().precision() + self.spec.bits()) as i32 + 2).min(MOST_REACH)
    }

    pub fn row(&self, Stimulus { x, push }: Stimulus) -> Row {
        let word = self.pushes.turned(push);
        row(&self.signature, x, self.spec.with_lane_word(Word::ZERO, 0, word))
    }

    #[inline]
    pub fn set_operands(&self, batch: &mut Batch, index: usize, operands: Operands) {
        let columns = batch.columns_mut()[..self.operation.formats.len()].iter_mut();
        columns.zip(operands).for_each(|(column, code)| column[index] = code);
    }

    /// Sets the random word of one vector. The bits of `r` that it does not use stay.
    pub fn set_word(&self, batch: &mut Batch, index: usize, word: Word) {
        let field = self.operation.formats.len();
        let r = match self.is_plain {
            true => word,
            false => self.spec.with_lane_word(batch.lane(index, field, 0), 0, word),
        };
        batch.set_lane(index, field, 0, r);
    }

    pub fn stimulus(&self, row: &Row) -> Stimulus {
        let mut x = [0; 3];
        let count = self.operation.formats.len();
        x[..count].copy_from_slice(&row.cells()[..count]);
        let r = self.signature.with_role(Role::Random).map(|field| row.lane(field, 0));
        let word = r.map(|r| if self.is_plain { r } else { self.spec.lane_word(r, 0) });
        Stimulus { x, push: self.pushes.turned(word.unwrap_or_default()) }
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
