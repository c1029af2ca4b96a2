//! The shapes of plan that have a compiled loop.
//!
//! A shape overwrites some fields of a plan with constants, so that the compiler drops the options
//! not taken. It serves just those plans that it leaves unchanged, so it cannot alter a result.

use std::marker::PhantomData;

use sr_spec::{Format, Operator, Overflow, Rule};

use super::{instruction_set::InstructionSet, kernel::Job};
use crate::{
    backends::{
        vector::{Kernel, Vector},
        words::Words,
    },
    circuit::{Circuit, Input},
    hardware::{Bus, Hardware},
    plan::{
        Element, Ending, FixedPoint, FrontEnd, Integers, NanChoice, Operand, Operation, Plan,
        Rounder,
    },
    stages::{Parts, lane},
};

/// A loop, compiled for each instruction set. It returns how many elements it has done.
pub(super) type Loop = fn(InstructionSet, &Plan, &mut Job<'_>) -> usize;

/// The fastest loop for `plan`, if any serves it. Its widest bus has `widest` bits.
pub(super) fn find(plan: &Plan, widest: u32, needs_flags: bool) -> Option<Loop> {
    let loops = [
        Shape::<Binary32, Sr, false>::serve,
        Shape::<Binary32, Sr, true>::serve,
        Shape::<Binary32, Deterministic, true>::serve,
        Shape::<Conversion, Any, true>::serve,
        Shape::<Binary32ToInt8, FixedSr, true>::serve,
        Shape::<Binary32, FixedSr, true>::serve,
        Shape::<Integer<false>, FixedSr, true>::serve,
        Shape::<Integer<true>, FixedSr, true>::serve,
        Shape::<Mx, Sr, false>::serve,
        Shape::<Mx, Rne, false>::serve,
        Shape::<Recipe, Sr, false>::serve,
        Shape::<Recipe, Rne, false>::serve,
        Shape::<Fp16Add, Sr, true>::serve,
        Shape::<Fp16Add, Deterministic, true>::serve,
        Shape::<Fp16Mul, Sr, true>::serve,
        Shape::<Fp16Fma, Sr, true>::serve,
        Shape::<Arithmetic, Any, true>::serve,
        Shape::<Binary32, Sr, true, 64>::serve,
        Shape::<Conversion, Any, true, 64>::serve,
    ];
    loops.iter().find_map(|serve| serve(plan, widest, needs_flags))
}

/// A front end and a rounder, with each bus in `BITS` bits: 32 or 64.
struct Shape<F, R, const FLAGS: bool, const BITS: u32 = 32>(PhantomData<(F, R)>);

impl<F: Front, R: Rounding, const FLAGS: bool, const BITS: u32> Shape<F, R, FLAGS, BITS> {
    fn serve(plan: &Plan, widest: u32, needs_flags: bool) -> Option<Loop> {
        let has_room = widest <= BITS && (FLAGS || !needs_flags);
        let serves = has_room && Self::fix(plan) == Some(*plan);
        serves.then_some(|on, plan, job| on.run(&mut Shaped(Self(PhantomData), *plan, job)))
    }

    /// `plan` with this shape's constants, unless it is of another kind. No shape has a `via`.
    #[inline(always)]
    fn fix(plan: &Plan) -> Option<Plan> {
        let mut rounder = R::fix(plan.ending.rounder);
        rounder.target = F::TARGET.unwrap_or(rounder.target);
        rounder.tiny_after_rounding &= !F::HAS_EXACT_TINY_RESULTS;
        let ending = Ending { via: None, rounder };
        Some(Plan { front: F::fix(&Plan { ending, ..*plan })?, ending })
    }
}

struct Shaped<'a, 'b, S>(S, Plan, &'a mut Job<'b>);

impl<F: Front, R: Rounding, const FLAGS: bool, const BITS: u32> Kernel
    for Shaped<'_, '_, Shape<F, R, FLAGS, BITS>>
{
    #[inline(always)]
    fn run<V: Vector>(&mut self, vector: V) -> usize {
        if const { V::ELEMENTS == 1 && !F::IS_PORTABLE } {
            return 0;
        }
        let Some(plan) = Shape::<F, R, FLAGS, BITS>::fix(&self.1) else { return 0 };
        let plan = Pruned::<F, R>(plan, PhantomData);
        if F::RECIPE && !vector.has_ieee_mode() {
            0
        } else if const { BITS == 32 } {
            self.2.run::<V, FLAGS>(vector, &plan)
        } else {
            self.2.run::<_, FLAGS>(Words::<u64>(PhantomData), &plan)
        }
    }
}

/// A plan, compiled with the parts of one front end and one rounder alone.
struct Pruned<F, R>(Plan, PhantomData<(F, R)>);

impl<F: Front, R: Rounding> Parts for Pruned<F, R> {
    const CONVERSION: bool = F::CONVERSION;
    const OPERATION: bool = F::OPERATION;
    const ELEMENT: bool = F::ELEMENT;
    const RECIPE: bool = F::RECIPE;
    const INTEGERS: bool = F::INTEGERS;
    const FIXED_POINT: bool = R::IS_FIXED_POINT;
}

impl<F: Front, R: Rounding> Circuit for Pruned<F, R> {
    #[inline(always)]
    fn operand(&self, index: usize) -> Option<Input> {
        self.0.operand(index)
    }

    #[inline(always)]
    fn random_bits(&self) -> u32 {
        self.0.random_bits()
    }

    #[inline(always)]
    fn build<H: Hardware>(&self, operand: impl Fn(usize) -> Bus<H>, r: Bus<H>) -> [Bus<H>; 2] {
        lane::<Self, H>(&self.0, operand, r)
    }
}

/// The constants of a front end.
trait Front: Parts {
    /// Whether the loop beats a program even one element at a time.
    const IS_PORTABLE: bool = false;
    const TARGET: Option<Format> = None;
    const HAS_EXACT_TINY_RESULTS: bool = false;

    /// `None` for a plan that is not as the loop takes for granted.
    fn fix(plan: &Plan) -> Option<FrontEnd>;
}

/// Any conversion from floating point.
struct Conversion;

impl Parts for Conversion {
    const CONVERSION: bool = true;
}

impl Front for Conversion {
    const IS_PORTABLE: bool = true;

    #[inline(always)]
    fn fix(plan: &Plan) -> Option<FrontEnd> {
        let FrontEnd::Conversion(x) = plan.front else { return None };
        Some(FrontEnd::Conversion(float(x)))
    }
}

/// A conversion from binary32 to a narrower range.
struct Binary32;

impl Parts for Binary32 {
    const CONVERSION: bool = true;
}

impl Front for Binary32 {
    const IS_PORTABLE: bool = true;

    #[inline(always)]
    fn fix(plan: &Plan) -> Option<FrontEnd> {
        let FrontEnd::Conversion(x) = plan.front else { return None };
        let is_narrower = plan.ending.rounder.target.min_exponent() + Format::BINARY32.bias() > 0;
        is_narrower.then_some(FrontEnd::Conversion(binary32(x)))
    }
}

/// The same to `int8`.
struct Binary32ToInt8;

impl Parts for Binary32ToInt8 {
    const CONVERSION: bool = true;
}

impl Front for Binary32ToInt8 {
    const IS_PORTABLE: bool = true;
    const TARGET: Option<Format> = Some(Format::INT8);

    #[inline(always)]
    fn fix(plan: &Plan) -> Option<FrontEnd> {
        Binary32::fix(plan)
    }
}

/// A conversion or a multiplication, all in fixed point.
struct Integer<const MULTIPLIES: bool>;

impl<const MULTIPLIES: bool> Parts for Integer<MULTIPLIES> {
    const INTEGERS: bool = true;
}

impl<const MULTIPLIES: bool> Front for Integer<MULTIPLIES> {
    #[inline(always)]
    fn fix(plan: &Plan) -> Option<FrontEnd> {
        let FrontEnd::Integers(integers) = plan.front else { return None };
        let (operator, operand_count) =
            if MULTIPLIES { (Some(Operator::Mul), 2) } else { (None, 1) };
        Some(FrontEnd::Integers(Integers { operator, operand_count, ..integers }))
    }
}

/// Any operation on floating point.
struct Arithmetic;

impl Parts for Arithmetic {
    const OPERATION: bool = true;
}

impl Front for Arithmetic {
    #[inline(always)]
    fn fix(plan: &Plan) -> Option<FrontEnd> {
        let FrontEnd::Operation(operation) = plan.front else { return None };
        let (a, b, c) = (float(operation.a), float(operation.b), operation.c.map(float));
        Some(FrontEnd::Operation(Operation { a, b, c, ..operation }))
    }
}

/// An operation whose operands and result are all fp16.
struct Fp16<const MULTIPLIES: bool, const ADDS: bool>;
type Fp16Add = Fp16<false, true>;
type Fp16Mul = Fp16<true, false>;
type Fp16Fma = Fp16<true, true>;

impl<const MULTIPLIES: bool, const ADDS: bool> Parts for Fp16<MULTIPLIES, ADDS> {
    const OPERATION: bool = true;
}

impl<const MULTIPLIES: bool, const ADDS: bool> Front for Fp16<MULTIPLIES, ADDS> {
    const TARGET: Option<Format> = Some(Format::FP16);
    const HAS_EXACT_TINY_RESULTS: bool = !MULTIPLIES;

    #[inline(always)]
    fn fix(plan: &Plan) -> Option<FrontEnd> {
        let FrontEnd::Operation(Operation { rounded_places, .. }) = plan.front else { return None };
        let (operator, c) = match (MULTIPLIES, ADDS) {
            (false, _) => (Operator::Add, None),
            (true, false) => (Operator::Mul, None),
            (true, true) => (Operator::Fma, Some(Operand::normalized(Format::FP16))),
        };
        let plain = Operand { normalizer_stages: 0, ..Operand::normalized(Format::FP16) };
        Some(FrontEnd::Operation(Operation {
            operator,
            a: plain,
            b: plain,
            c,
            normalizes_terms: c.is_some(),
            rounded_places,
            window: None,
            cancels_to_negative: false,
            nan: NanChoice::new(&plan.ending.rounder),
        }))
    }
}

/// A binary32 element under an MX scale.
struct Mx;

impl Parts for Mx {
    const ELEMENT: bool = true;
}

impl Front for Mx {
    #[inline(always)]
    fn fix(plan: &Plan) -> Option<FrontEnd> {
        let FrontEnd::Element(element) = plan.front else { return None };
        let x = Operand { normalizer_stages: element.x.normalizer_stages, ..binary32(element.x) };
        element.scaling.is_mx().then_some(FrontEnd::Element(Element { x, ..element }))
    }
}

/// A binary32 element under an NVFP4 recipe.
struct Recipe;

impl Parts for Recipe {
    const RECIPE: bool = true;
}

impl Front for Recipe {
    #[inline(always)]
    fn fix(plan: &Plan) -> Option<FrontEnd> {
        let FrontEnd::Element(element) = plan.front else { return None };
        let (x, scaled) = (binary32(element.x), binary32(element.scaled));
        element.scaling.is_recipe().then_some(FrontEnd::Element(Element { x, scaled, ..element }))
    }
}

/// The constants of a rounder.
trait Rounding {
    const IS_FIXED_POINT: bool = false;

    fn fix(rounder: Rounder) -> Rounder;
}

/// Any rounder to floating point.
struct Any;

impl Rounding for Any {
    #[inline(always)]
    fn fix(rounder: Rounder) -> Rounder {
        Rounder { fixed: None, ..rounder }
    }
}

/// The rule `sr` into fixed point, which saturates.
struct FixedSr;

impl Rounding for FixedSr {
    const IS_FIXED_POINT: bool = true;

    #[inline(always)]
    fn fix(rounder: Rounder) -> Rounder {
        let (on_value, integer_places) =
            rounder.fixed.map_or((false, 0), |fixed| (fixed.on_value, fixed.integer_places));
        let fixed = FixedPoint {
            on_value,
            overflow: Overflow::Saturate,
            narrow_range: false,
            integer_places,
        };
        Rounder { rule: Rule::Sr, fixed: Some(fixed), relu: false, ..rounder }
    }
}

/// The rule `sr`, with the usual options.
struct Sr;

impl Rounding for Sr {
    #[inline(always)]
    fn fix(rounder: Rounder) -> Rounder {
        Rounder { rule: Rule::Sr, ..usual(rounder) }
    }
}

/// Any rule with no random word, with the options on which implementations of IEEE 754 differ.
struct Deterministic;

impl Rounding for Deterministic {
    #[inline(always)]
    fn fix(rounder: Rounder) -> Rounder {
        let Rounder { tiny_after_rounding, nan_keeps_sign, nan_keeps_payload, .. } = rounder;
        Rounder {
            bits: 0,
            tiny_after_rounding,
            nan_keeps_sign,
            nan_keeps_payload,
            ..usual(rounder)
        }
    }
}

/// The rule `rne`, with the usual options.
struct Rne;

impl Rounding for Rne {
    #[inline(always)]
    fn fix(rounder: Rounder) -> Rounder {
        Rounder { rule: Rule::Rne, bits: 0, ..usual(rounder) }
    }
}

#[inline(always)]
fn usual(rounder: Rounder) -> Rounder {
    Rounder {
        fixed: None,
        flush_at: None,
        relu: false,
        clears_zero_sign: false,
        tiny_after_rounding: false,
        shifts_late: false,
        bounds_exponent: false,
        is_signed: true,
        has_negative_zero: true,
        nan_keeps_sign: false,
        nan_keeps_payload: false,
        ..rounder
    }
}

#[inline(always)]
fn binary32(operand: Operand) -> Operand {
    Operand { format: Format::BINARY32, flushes: false, normalizer_stages: 0, ..float(operand) }
}

#[inline(always)]
fn float(operand: Operand) -> Operand {
    Operand { is_fixed: false, ..operand }
}
