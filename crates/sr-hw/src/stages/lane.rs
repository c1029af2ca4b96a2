//! One lane: a front end, and then its rounding.

use super::{
    block,
    ending::{self, ports},
    front,
    parts::Parts,
    rounder,
};
use crate::{
    circuit::{Circuit, Input},
    hardware::{Bus, Hardware},
    plan::{FrontEnd, Plan},
};

/// Its outputs are `y` and `flags`.
impl Circuit for Plan {
    const MAX_BITS: u32 = 1024;

    #[inline(always)]
    fn operand(&self, index: usize) -> Option<Input> {
        let (name, format) = match (&self.front, index) {
            (FrontEnd::Conversion(x), 0) => ("x", x.format),
            (FrontEnd::Operation(operation), 0) => ("a", operation.a.format),
            (FrontEnd::Operation(operation), 1) => ("b", operation.b.format),
            (FrontEnd::Operation(operation), 2) => ("c", operation.c?.format),
            (FrontEnd::Integers(integers), _) if index < integers.operand_count => {
                let name = if integers.operator.is_some() { ["a", "b", "c"][index] } else { "x" };
                (name, integers.formats[index])
            }
            (FrontEnd::Element(element), 0) => ("x", element.x.format),
            (FrontEnd::Element(element), 1) => return Some(element.shared_port()),
            (FrontEnd::Conversion(_) | FrontEnd::Operation(_), _) => return None,
            (FrontEnd::Integers(_) | FrontEnd::Element(_), _) => return None,
        };
        Some(Input::port(name, format.width()))
    }

    #[inline(always)]
    fn random_bits(&self) -> u32 {
        self.ending.rounder.bits
    }

    #[inline(always)]
    fn build<H: Hardware>(&self, operand: impl Fn(usize) -> Bus<H>, r: Bus<H>) -> [Bus<H>; 2] {
        lane::<Self, H>(self, operand, r)
    }
}

#[inline(always)]
pub(crate) fn lane<P: Parts, H: Hardware>(
    plan: &Plan,
    operand: impl Fn(usize) -> Bus<H>,
    r: Bus<H>,
) -> [Bus<H>; 2] {
    let h = r.hardware;
    let (value, void) = match &plan.front {
        FrontEnd::Conversion(x) if P::CONVERSION => (front::unpack(h, x, operand(0)), None),
        FrontEnd::Operation(operation) if P::OPERATION => {
            (front::operation(h, operation, operand), None)
        }
        FrontEnd::Element(element) if P::ELEMENT || P::RECIPE => {
            block::element::<P, H>(h, element, operand(0), operand(1))
        }
        FrontEnd::Integers(integers) if P::INTEGERS => {
            let exact = front::integer_operation(h, integers, operand);
            return ports(rounder::round_integer(h, &plan.ending.rounder, &exact, r));
        }
        FrontEnd::Conversion(_)
        | FrontEnd::Operation(_)
        | FrontEnd::Element(_)
        | FrontEnd::Integers(_) => unreachable!("a loop serves only plans with its front end"),
    };
    let last = &plan.ending.rounder;
    let rounded = match &last.fixed {
        _ if P::VIA => ending::round(h, &plan.ending, value, r),
        Some(fixed) if P::FIXED_POINT => rounder::to_fixed_point(h, last, fixed, &value, r),
        None if !P::FIXED_POINT => rounder::to_float(h, last, &value, r),
        _ => unreachable!("a loop serves only plans with its rounder"),
    };
    ports(if let Some(void) = &void { block::void(h, void, rounded) } else { rounded })
}
