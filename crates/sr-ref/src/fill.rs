//! The definition as a [`Unit`]: a vector at a time, and in it a lane at a time.

use sr_spec::{Batch, Flags, Role, Signature, Unit, Word};

use crate::Reference;

impl Unit for Reference {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn fill(&self, batch: &mut Batch) {
        let (spec, signature) = (&self.spec, &self.signature);
        let (r, y) = (signature.with_role(Role::Random), signature.inputs().len());
        for index in 0..batch.len() {
            let scale = spec.scaling().map(|scaling| {
                let code = |lane| batch.lane(index, 0, lane).low_u64();
                let x: Vec<_> = (0..spec.lane_count()).map(code).collect();
                self.scale(&x, scaling.operand().map_or(0, |_| batch.field(1)[0][index]))
            });
            let mut flags = Flags::empty();
            for lane in 0..spec.lane_count() {
                let mut codes = [0; 3];
                for (field, code) in codes[..spec.operands().len()].iter_mut().enumerate() {
                    *code = batch.lane(index, field, lane).low_u64();
                }
                let operand = r.map_or(Word::ZERO, |r| batch.lane(index, r, spec.operand_of(lane)));
                let word = if self.is_plain { operand } else { spec.lane_word(operand, lane) };
                let outcome = match &scale {
                    Some(scale) => self.respond_in_block(codes[0], scale).at(word),
                    None => self.outcome(codes, word),
                };
                batch.field_mut(y)[lane][index] = outcome.y.low_u32();
                flags |= outcome.flags;
            }
            if let Some((field, scale)) = signature.with_role(Role::Scale).zip(scale) {
                batch.field_mut(field)[0][index] = scale.code();
            }
            batch.field_mut(signature.fields().len() - 1)[0][index] = flags.bits().into();
        }
    }
}
