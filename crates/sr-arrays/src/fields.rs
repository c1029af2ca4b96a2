//! What both bindings ask about fields.

use sr_ref::{Reference, Response};
use sr_spec::{Row, Signature, UnitKind};

use crate::error::Error;

/// The index of the field `name`, or an error that lists the fields.
pub fn field_index(signature: &Signature, name: &str) -> Result<usize, Error> {
    signature.named(name).ok_or_else(|| {
        let names: Vec<_> = signature.fields().iter().map(|field| field.name()).collect();
        let (name, names) = (name.escape_debug(), names.join(", "));
        Error::Unsuited(format!("this spec has no field `{name}`; it has {names}"))
    })
}

/// The width of the field `name`, or 0 if there is none.
#[doc(hidden)]
pub fn field_bits(signature: &Signature, name: &str) -> u32 {
    signature.named(name).map_or(0, |index| signature[index].bits())
}

/// What one lane of `row` gives, at every random word. Where a dot product rounds several times,
/// that is the last rounding's word, and the earlier ones are those of `row`.
pub fn respond(reference: &Reference, row: &Row, lane: usize) -> Response {
    let spec = reference.spec();
    let code = |field, lane| row.lane(field, lane).low_u64();
    let operands =
        || Vec::from_iter(spec.operand_lanes(lane).map(|(field, lane)| code(field, lane)));
    match spec.kind() {
        UnitKind::Converter | UnitKind::Operation(_) => reference.respond(&operands()),
        UnitKind::Dot => {
            let r = row.signature().inputs().len() - 1;
            let earlier: Vec<_> =
                (1..spec.word_count()).map(|word| row.lane(r, word - 1)).collect();
            reference.respond_after(&operands(), &earlier)
        }
        UnitKind::Block(scaling) => {
            let x: Vec<_> = (0..spec.lane_count()).map(|lane| code(0, lane)).collect();
            let amax_or_scale = scaling.operand().map_or(0, |_| code(1, 0) as u32);
            reference.respond_in_block(x[lane], &reference.scale(&x, amax_or_scale))
        }
    }
}
