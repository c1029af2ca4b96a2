//! Picks the greater of two magnitudes. Less their signs, codes are in the order of their values,
//! with infinity above every number and NaN above that.

use sr_spec::Format;

use crate::hardware::{Bus, Hardware};

#[inline(always)]
pub(super) fn larger<H: Hardware>(h: H, source: Format, a: Bus<H>, b: Bus<H>) -> Bus<H> {
    h.stage("compare");
    let a = magnitude(source, a).wire("a_magnitude", "a, less its sign");
    let b = magnitude(source, b).wire("b_magnitude", "b, less its sign");
    let greater = a.is_above(b).select(a, b).wire("greater", "of the two");
    greater.resized(source.width()).wire("larger", "as a code of the source")
}

#[inline(always)]
fn magnitude<H: Hardware>(source: Format, x: Bus<H>) -> Bus<H> {
    let magnitude = x.slice(0, source.magnitude_bits());
    if source.is_signed() && !source.has_negative_zero() {
        // The code of −0 is the NaN, so its top bit stays.
        (x.top_bit() & !magnitude.any()).bus().append(magnitude)
    } else {
        magnitude
    }
}
