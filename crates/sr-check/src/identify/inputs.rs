//! The kinds of input that units treat apart, and so get wrong apart.

use sr_spec::{Class, Spec};

use crate::capture::Line;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// No key but the rule, `via` and `window` has a say in how it rounds, save `relu`.
    Ordinary,
    Tiny,
    Huge,
    Nan,
}

/// A conversion is judged by its input. An operation is judged by its operands and by the result
/// that the log has, since its exact result depends on the spec that is being looked for.
pub(super) fn kind(frame: &Spec, line: &Line, lane: usize) -> Kind {
    let (operands, target) = (line.operands(frame, lane), frame.target());
    let has = |class| operands.has(frame, class);
    let magnitude = match frame.is_conversion() {
        true => frame.source().split(operands.0[0]).value().abs(),
        false => target.decode(frame.lane_result(line.y, lane)).abs(),
    };
    let (least, max) = (target.decode(target.min_normal_code()), target.decode(target.max_code()));
    let is_at_edge = |edge| magnitude == edge && !frame.is_conversion();
    match magnitude {
        _ if has(Class::Nan) || magnitude.is_nan() => Kind::Nan,
        _ if has(Class::Infinite) || magnitude > max || is_at_edge(max) => Kind::Huge,
        _ if has(Class::Zero)
            || has(Class::Subnormal)
            || magnitude < least
            || is_at_edge(least) =>
        {
            Kind::Tiny
        }
        _ => Kind::Ordinary,
    }
}
