//! One lane: a front end, and then its rounding.

use super::{
    block,
    ending::{self, ports},
    front, rounder,
};
use crate::{
    circuit::{Circuit, Input},
    hardware::{Bus, Hardware},
    plan::{FrontEnd, Plan},
};

/// The parts that a lane is compiled with. A compiled loop inlines them all, so it takes only those
/// that its plans have: to prune the others later costs the compiler several times as long.
pub(crate) trait Parts {
    const CONVERSION: bool = false;
    const OPERATION: bool = false;
    const ELEMENT: bool = false;
    const INTEGERS: bool = false;
    const VIA: bool = false;
}

/// A plan can have any part.
impl Parts for Plan {
    const CONVERSION: bool = true;
    const OPERATION: bool = true;
    const ELEMENT: bool = true;
    const INTEGERS: bool = true;
    const VIA: bool = true;
}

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
        FrontEnd::Element(element) if P::ELEMENT => {
            block::element(h, element, operand(0), operand(1))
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
    let rounded = if P::VIA {
        ending::round(h, &plan.ending, value, r)
    } else {
        rounder::round(h, &plan.ending.rounder, &value, r)
    };
    ports(if let Some(void) = &void { block::void(h, void, rounded) } else { rounded })
}
