//! Makes an E8M0 scale of the greatest magnitude b: its exponent, less that of the target's max.
//!
//! | `scaling` | one more, if b's fraction |
//! |---|---|
//! | `floor` | never |
//! | `ceil` | is not zero |
//! | `even` | has only ones in the target's places and in the one after |
//! | `rceil` | exceeds that of the target's max |

use sr_spec::Scaling;

use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::Scaler,
    stages::front,
};

const MAX_CODE: u32 = 254;

#[inline(always)]
pub(super) fn scale<H: Hardware>(h: H, plan: &Scaler, maximum: Bus<H>) -> Bus<H> {
    let b = front::unpack(h, &plan.maximum, maximum);
    h.stage("scale");
    let emax = plan.target.max_exponent();
    let mut exponent = b.exponent;
    if let Some(steps_up) = steps_up(plan, b.significand.slice(0, b.significand.width - 1)) {
        exponent = exponent.plus(steps_up.wire("steps_up", "the rule takes the next scale").bus());
    }
    let offset = Scaling::E8M0_BIAS - b.bias - emax;
    let mut code = match h.number(offset.unsigned_abs()) {
        distance if offset < 0 => exponent.saturating_sub(distance),
        distance => exponent.plus(distance),
    }
    .wire("unclamped", "the exponent less the target's greatest, in E8M0's bias");

    // binary32's exponent field stops at 0. That shows only in a target whose max is below 2.
    let least = i32::from(plan.scaling == Scaling::Ceil) - emax;
    if least > 0 && plan.scaling != Scaling::Rceil {
        code = code
            .exceeds(least as u32)
            .select(code, h.number(least as u32))
            .wire("raised", "as for binary32's exponent field 0");
    }
    let clamped =
        code.exceeds(MAX_CODE).select(h.number(MAX_CODE), code.resized(Scaling::CODE_BITS));
    let finite = b.significand.top_bit().select(clamped, h.number(0));
    let finite = finite.wire("finite_scale", "at most 254; 0 if b is zero or too small to count");
    b.is_special.select(h.number(plan.scaling.nan_code()), finite).wire("scale", "E8M0")
}

#[inline(always)]
fn steps_up<H: Hardware>(plan: &Scaler, fraction: Bus<H>) -> Option<Bit<H>> {
    let (target, places) = (plan.target, plan.target.precision() - 1);
    // A fixed-point target may have more places than the source.
    let fraction = match fraction.width > places {
        true => fraction,
        false => {
            fraction.append_zeros(places + 1 - fraction.width).wire("fraction", "of b, padded")
        }
    };
    match plan.scaling {
        Scaling::Ceil => Some(fraction.any()),
        Scaling::Even => Some(fraction.top(places + 1).equals(u32::MAX >> (31 - places))),
        Scaling::Rceil if places > 0 => {
            let (top, rest) = (fraction.top(places), fraction.slice(0, fraction.width - places));
            let of_max = target.max_code() % (1 << places);
            Some(top.exceeds(of_max) | (top.equals(of_max) & rest.any()))
        }
        Scaling::Rceil => Some(fraction.any()),
        _ => None,
    }
}
