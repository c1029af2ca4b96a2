//! Whether an exact result lies within the target's normal range.

use sr_spec::Spec;

use crate::{
    Reference, Scale,
    dyadic::BigDyadic,
    exact::Exact,
    operation::{self, Value, ValueKind},
};

/// Where the magnitude of an exact result lies, before it is rounded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ResultRange {
    /// Above zero, and below a floating-point target's least normal.
    Underflow,
    /// In the normal range; or zero, an infinity or a NaN.
    Within,
    /// Finite, and above the target's max. In fixed point, beyond either end of the range.
    Overflow,
}

#[doc(hidden)]
impl Reference {
    /// The range of what [`exact`](Self::exact) gives.
    pub fn result_range(&self, operands: &[u64]) -> ResultRange {
        let spec = &self.spec;
        match self.fits_binary64 {
            true => range(spec, &operation::result::<f64>(spec, operands)),
            false => range(spec, &self.big_result(operands)),
        }
    }

    /// The range of what [`scaled`](Self::scaled) gives. A finite `x` that a recipe scales to
    /// infinity overflows.
    pub fn element_range(&self, x: u64, scale: &Scale) -> ResultRange {
        match self.fits_binary64 {
            true => self.scaled_range::<f64>(x, scale),
            false => self.scaled_range::<BigDyadic>(x, scale),
        }
    }

    fn scaled_range<N: Exact>(&self, x: u64, scale: &Scale) -> ResultRange {
        let Some(scaled) = scale.apply::<N>(&self.spec, x) else { return ResultRange::Within };
        match (operation::operand::<N>(&self.spec, 0, x).kind, &scaled.kind) {
            (ValueKind::Finite(_), ValueKind::Infinite) => ResultRange::Overflow,
            _ => range(&self.spec, &scaled),
        }
    }
}

fn range<N: Exact>(spec: &Spec, value: &Value<N>) -> ResultRange {
    let ValueKind::Finite(magnitude) = &value.kind else { return ResultRange::Within };
    let target = spec.target();
    let is_lower_end = value.negative && target.is_fixed();
    let end = target.split(target.code_of(is_lower_end, spec.max_rank(is_lower_end)));
    if *magnitude == N::integer(0) {
        ResultRange::Within
    } else if magnitude.exponent() < target.min_exponent() && !target.is_fixed() {
        ResultRange::Underflow
    } else if magnitude.exponent() < target.max_exponent() && !is_lower_end {
        ResultRange::Within
    } else if *magnitude > N::integer(end.significand).scaled(end.exponent) {
        ResultRange::Overflow
    } else {
        ResultRange::Within
    }
}
