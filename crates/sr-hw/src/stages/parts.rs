//! Which parts of the datapath are compiled.

use crate::plan::Plan;

/// The parts that a lane is compiled with. A compiled loop inlines them all, so it takes only those
/// that its plans have: to prune the others later costs the compiler several times as long.
pub(crate) trait Parts {
    const CONVERSION: bool = false;
    const OPERATION: bool = false;
    /// An element under a scale that is a power of two, and one under a recipe.
    const ELEMENT: bool = false;
    const RECIPE: bool = false;
    const INTEGERS: bool = false;
    /// Without `via`, a lane has one rounder: to fixed point, or else to a float.
    const VIA: bool = false;
    const FIXED_POINT: bool = false;
}

/// A plan can have any part.
impl Parts for Plan {
    const CONVERSION: bool = true;
    const OPERATION: bool = true;
    const ELEMENT: bool = true;
    const RECIPE: bool = true;
    const INTEGERS: bool = true;
    const VIA: bool = true;
}
