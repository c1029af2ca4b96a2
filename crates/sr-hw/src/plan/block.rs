//! The parameters of a block's circuits.

use sr_spec::{Align, Format, Scaling, Spec, Tininess};

use super::front::{Operand, least_normalized};
use crate::circuit::Input;

/// The comparator that finds the greater of two magnitudes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Larger {
    pub source: Format,
}

/// The circuit that makes a scale of the greatest magnitude.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Scaler {
    pub scaling: Scaling,
    pub maximum: Operand,
    pub target: Format,
}

/// The front end of one element.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Element {
    pub scaling: Scaling,
    pub x: Operand,
    /// Under a recipe, the binary32 that the last cast is given.
    pub scaled: Operand,
    /// Whether +0 takes the place of a scaled −0.
    pub clears_zeros: bool,
}

impl Scaler {
    /// `None` unless the block finds its own scale.
    pub fn new(spec: &Spec) -> Option<Self> {
        let scaling = spec.scaling().filter(|&scaling| scaling != Scaling::Given)?;
        let (source, target) = (spec.source(), spec.target());
        let has_scales_for_subnormals = source.min_exponent() + Scaling::E8M0_BIAS
            > target.max_exponent()
            || target.max_exponent() <= 0;
        let maximum = match scaling.is_recipe() {
            true => widened(spec),
            false => {
                Operand::new(spec, source, if has_scales_for_subnormals { i32::MAX } else { 0 })
            }
        };
        Some(Self { scaling, maximum, target })
    }
}

impl Element {
    pub fn new(spec: &Spec, scaling: Scaling) -> Self {
        let source = spec.source();
        // The least scale lifts a subnormal this far into the target's normal range.
        let reach = source.min_exponent() + Scaling::E8M0_BIAS - least_normalized(spec.target());
        let x = match spec.align() {
            _ if scaling.is_recipe() => widened(spec),
            Align::Source => Operand::new(spec, source, i32::MAX),
            _ => Operand::new(spec, source, reach + i32::from(spec.tininess() == Tininess::After)),
        };
        let scaled = Operand::converted(&spec.lane());
        Self { scaling, x, scaled, clears_zeros: spec.clears_scaled_zeros() }
    }

    /// The port that all elements share.
    #[inline(always)]
    pub fn shared_port(&self) -> Input {
        match self.scaling {
            Scaling::Given => Input::port("scale", Format::BINARY32.width()),
            scaling if scaling.is_recipe() => Input::port("factor", Format::BINARY32.width()),
            _ => Input::port("scale", Scaling::CODE_BITS),
        }
    }
}

/// The source, on its way into binary32.
fn widened(spec: &Spec) -> Operand {
    Operand::new(
        spec,
        spec.source(),
        spec.source().min_exponent() - Format::BINARY32.min_exponent(),
    )
}
