//! A fixed-point target.

use sr_spec::{Flags, Format, RoundOn, Spec};

use super::model::TargetModel;
use crate::diagnose::{
    rounder::{
        behaviours::{self, Entry},
        fixed_point,
        rounding::{Injection, Rounder},
    },
    types::{
        behaviour::{
            Behaviour, Condition,
            cost::{PLAIN, UNUSUAL},
        },
        change::Change,
        fault::Fault,
        magnitude::power,
    },
};

/// The faults that only fixed point has.
pub(super) const FAULTS: [Fault; 4] = [
    Fault::SignExtensionLost,
    Fault::RoundingOverflows,
    Fault::ClampOffByOne,
    Fault::WordSignExtended,
];

pub(super) struct FixedPoint(pub Format);

impl TargetModel for FixedPoint {
    fn landmarks(&self) -> Vec<(f64, &'static str)> {
        let (max, ulp) = (self.0.decode(self.0.max_code()), power(self.0.least_exponent()));
        let named = [(ulp / 2.0, "half an ulp"), (ulp, "1 ulp"), (max, "max")];
        // Two's complement reaches one ulp further below zero than above it.
        let beyond = [0.5, 1.0, 1.5, 2.0].map(|ulps| (max + ulps * ulp, ""));
        [&named[..], &beyond].concat()
    }

    /// Under `overflow: ieee`, an integer that overflows raises invalid alone.
    fn out_of_range(&self) -> [Condition; 2] {
        Condition::pair(["that is out of range", "that is in range"], PLAIN, |case| {
            case.right().flags.intersects(Flags::OVERFLOW | Flags::INVALID)
        })
    }

    fn nearby_results(&self) -> Vec<Behaviour> {
        let target = self.0;
        type Move = fn(i64) -> i64;
        let changes: [(&str, u32, Move); 4] = [
            ("loses its sign", PLAIN + 2, i64::abs),
            ("gets the wrong sign", PLAIN + 3, i64::wrapping_neg),
            ("comes out 1 ulp too high", UNUSUAL, |integer| integer + 1),
            ("comes out 1 ulp too low", UNUSUAL, |integer| integer - 1),
        ];
        let behaviour = |(text, cost, change): (&str, u32, Move)| {
            Behaviour::of_result(text, cost, move |case| {
                let right = target.split(case.right().y.low_u64());
                let integer =
                    change(right.significand as i64 * if right.negative { -1 } else { 1 });
                target.code_of(integer < 0, integer.unsigned_abs()) as u32
            })
        };
        changes.map(behaviour).into()
    }

    fn separate_sign(&self) -> Option<u32> {
        None
    }

    fn value_text(&self, code: u32) -> String {
        self.0.decode(code).to_string()
    }

    fn variants(&self, rounder: &Rounder, fault: Fault) -> Vec<Injection> {
        fixed_point::variants(rounder, fault)
    }

    fn behaviours(&self, rounder: &Rounder) -> Vec<Entry> {
        behaviours::neighbours().into_iter().chain(behaviours::scalings(rounder)).collect()
    }
}

/// The known fault that `change` amounts to, if any. An operand or a product may be fixed-point
/// where the target is not, so this is asked of every spec.
pub(crate) fn fault_of_change(spec: &Spec, change: &Change) -> Option<Fault> {
    let (key, value) = (change.settings[0].0, change.value());
    match key {
        "round-on" if spec.round_on() == RoundOn::Value => Some(Fault::RoundsOnMagnitude),
        "round-on" => Some(Fault::RoundsOnValue),
        // Each of these pairs is one circuit, on two's complement or on a magnitude.
        "rule" if spec.target().is_fixed() => match (spec.rule().name(), value) {
            ("rdn", "rtz") | ("rnu", "rna") => Some(Fault::RoundsOnMagnitude),
            ("rtz", "rdn") | ("rna", "rnu") => Some(Fault::RoundsOnValue),
            _ => None,
        },
        _ => {
            let operand =
                [["from", "a"], ["b"; 2], ["c"; 2]].iter().position(|keys| keys.contains(&key))?;
            let (own, other) = (spec.operands()[operand], Format::parse_source(value).ok()?);
            let loses_sign = own.is_fixed() && own.is_signed() && !other.is_signed();
            loses_sign.then_some(Fault::SignExtensionLost)
        }
    }
}
