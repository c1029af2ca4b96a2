//! One term of a step: a product, or c. None is normalized.

use sr_spec::Format;

use crate::{hardware::Hardware, stages::value::Value};

pub(super) struct Term<H: Hardware> {
    pub value: Value<H>,
    /// The number of a product; `None` for c.
    pub number: Option<usize>,
    /// How many places the significand's top bit lies above the term's exponent. An exact product
    /// has two bits before its point, and so one such place.
    pub headroom: u32,
    /// The least and the greatest weight of that top bit, as exponents of two.
    pub reach: [i32; 2],
}

impl<H: Hardware> Term<H> {
    pub fn addend(value: Value<H>, format: Format) -> Self {
        Self { value, number: None, headroom: 0, reach: reach(format) }
    }

    pub fn rounded_product(value: Value<H>, number: usize, format: Format) -> Self {
        Self { value, number: Some(number), headroom: 0, reach: reach(format) }
    }

    pub fn exact_product(value: Value<H>, number: usize, factors: [Format; 2]) -> Self {
        let [a, b] = factors.map(reach);
        Self { value, number: Some(number), headroom: 1, reach: [a[0] + b[0] + 1, a[1] + b[1] + 1] }
    }
}

fn reach(format: Format) -> [i32; 2] {
    match format.is_fixed() {
        true => [format.least_exponent() + format.width() as i32 - 1; 2],
        false => [format.min_exponent(), format.max_exponent()],
    }
}
