//! What both bindings ask about fields.

use sr_spec::Signature;

use crate::error::Error;

/// The index of the field `name`, or an error that lists the fields.
pub fn field_index(signature: &Signature, name: &str) -> Result<usize, Error> {
    signature.named(name).ok_or_else(|| {
        let names: Vec<_> = signature.fields().iter().map(|field| field.name()).collect();
        let (name, names) = (name.escape_debug(), names.join(", "));
        Error::Unsuited(format!("this spec has no field `{name}`; it has {names}"))
    })
}

/// Whether the vector is `x [r] y flags` from a source of up to 32 bits, as `sr_hw::Converter` takes.
pub fn is_conversion(signature: &Signature) -> bool {
    let names: Vec<_> = signature.fields().iter().map(|field| field.name()).collect();
    matches!(names[..], ["x", "r", "y", "flags"] | ["x", "y", "flags"])
        && signature[0].lane_bits() <= u32::BITS
}
