//! The shapes of plan that have a compiled loop.
//!
//! A shape overwrites some fields of a plan with constants, so that the compiler drops the options
//! not taken. It serves just those plans that it leaves unchanged, so it cannot alter a result.

use std::marker::PhantomData;

use sr_spec::{Format, Op, Rule};

use super::{
    instruction_set::InstructionSet,
    kernel::{Job, Kernel, Vector},
};
use crate::{
    plan::{Element, Front, Operand, Plan, Rounder},
    readings::words::Words,
};

/// A loop, compiled for each instruction set. It returns how many elements it has done.
pub(super) type Loop = fn(InstructionSet, &Plan, &mut Job<'_>) -> usize;

/// The fastest loop for `plan`, if any serves it. Its widest bus has `widest` bits.
pub(super) fn find(plan: &Plan, widest: u32, needs_flags: bool) -> Option<Loop> {
    let loops = [
        Shape::<Binary32, Sr, false>::serve,
        Shape::<Binary32, Sr, true>::serve,
        Shape::<Conversion, Any, true>::serve,
        Shape::<Mx, Sr, false>::serve,
        Shape::<Mx, Rne, false>::serve,
        Shape::<Recipe, Sr, false>::serve,
        Shape::<Recipe, Rne, false>::serve,
        Shape::<Fp16Add, Sr, true>::serve,
        Shape::<Fp16Mul, Sr, true>::serve,
        Shape::<Fp16Fma, Sr, true>::serve,
        Shape::<Operation, Any, true>::serve,
        Shape::<Binary32, Sr, true, 64>::serve,
        Shape::<Conversion, Any, true, 64>::serve,
    ];
    loops.iter().find_map(|serve| serve(plan, widest, needs_flags))
}

/// A front end and a rounder, with each bus in `BITS` bits: 32 or 64.
struct Shape<F, R, const FLAGS: bool, const BITS: u32 = 32>(PhantomData<(F, R)>);

impl<F: Fix, R: Fix, const FLAGS: bool, const BITS: u32> Shape<F, R, FLAGS, BITS> {
    fn serve(plan: &Plan, widest: u32, needs_flags: bool) -> Option<Loop> {
        let has_room = widest <= BITS && (FLAGS || !needs_flags);
        let serves = has_room && R::fix(F::fix(*plan)) == *plan && F::allows(plan);
        serves.then_some(|on, plan, job| on.run(&mut Shaped(Self(PhantomData), *plan, job)))
    }
}

struct Shaped<'a, 'b, S>(S, Plan, &'a mut Job<'b>);

impl<F: Fix, R: Fix, const FLAGS: bool, const BITS: u32> Kernel
    for Shaped<'_, '_, Shape<F, R, FLAGS, BITS>>
{
    #[inline(always)]
    fn run<V: Vector>(&mut self, vector: V) -> usize {
        if const { V::ELEMENTS == 1 && !F::IS_PORTABLE } {
            return 0;
        }
        let plan = R::fix(F::fix(self.1));
        let multiplies = plan.element.is_some_and(|it| it.scaling.is_recipe());
        if !F::allows(&plan) || multiplies && !vector.has_ieee_mode() {
            0
        } else if const { BITS == 32 } {
            self.2.run::<V, FLAGS>(vector, &plan)
        } else {
            self.2.run::<_, FLAGS>(Words::<u64>(PhantomData), &plan)
        }
    }
}

/// The constants of a front end, or of a rounder.
trait Fix {
    /// Whether the loop beats a program even one element at a time.
    const IS_PORTABLE: bool = false;

    fn fix(plan: Plan) -> Plan;

    /// What else the loop may take for granted.
    #[inline(always)]
    fn allows(_plan: &Plan) -> bool {
        true
    }
}

/// Declares each `$name`, which makes `$fixed` of a `$plan`.
macro_rules! shapes {
    ($($(#[$doc:meta])* $name:ident($plan:ident) = $fixed:expr, {$($item:item)*})*) => {$(
        $(#[$doc])*
        struct $name;

        impl Fix for $name {
            $($item)*

            #[inline(always)]
            fn fix($plan: Plan) -> Plan {
                $fixed
            }
        }
    )*};
}

shapes! {
    /// Any rounder.
    Any(plan) = plan, {}
    /// The rule `sr`, with the usual options.
    Sr(plan) = Plan { rounder: Rounder { rule: Rule::Sr, ..usual(plan.rounder) }, ..plan }, {}
    /// The rule `rne`, with the usual options.
    Rne(plan) = Plan { rounder: Rounder { rule: Rule::Rne, bits: 0, ..usual(plan.rounder) }, ..plan }, {}

    /// Any operation, rounded once.
    Operation(plan) = Plan { element: None, via: None, ..plan }, {}
    Fp16Add(plan) = fp16(plan, Op::Add), {}
    Fp16Mul(plan) = fp16(plan, Op::Mul), {}
    Fp16Fma(plan) = fp16(plan, Op::Fma), {}
    /// Any conversion, rounded once.
    Conversion(plan) = Plan { front: Front { op: Op::Convert, ..plan.front }, ..Operation::fix(plan) }, {
        const IS_PORTABLE: bool = true;
    }
    /// A conversion from binary32 to a narrower range.
    Binary32(plan) = from_binary32(plan), {
        const IS_PORTABLE: bool = true;

        #[inline(always)]
        fn allows(plan: &Plan) -> bool {
            plan.rounder.target.min_exponent() + Format::BINARY32.bias() > 0
        }
    }
    /// A binary32 element under an MX scale.
    Mx(plan) = element(plan, |it| it), {
        #[inline(always)]
        fn allows(plan: &Plan) -> bool {
            plan.element.is_some_and(|it| it.scaling.is_mx())
        }
    }
    /// A binary32 element under an NVFP4 recipe.
    Recipe(plan) = element(plan, |it| Element { x: binary32(it.x), ..it }), {
        #[inline(always)]
        fn allows(plan: &Plan) -> bool {
            plan.element.is_some_and(|it| it.scaling.is_recipe())
        }
    }
}

/// An operation whose operands and result are all fp16.
#[inline(always)]
fn fp16(plan: Plan, op: Op) -> Plan {
    let plain = Operand { format: Format::FP16, flushes: false, normalizer_stages: 0, point: 0 };
    let c = if op == Op::Fma { Operand::normalized(Format::FP16) } else { plain };
    let front = Front {
        op,
        operands: [plain, plain, c],
        normalizes_terms: op == Op::Fma,
        window: None,
        cancels_to_negative: false,
        nan_keeps_sign: false,
        payload_bits: 0,
        ..plan.front
    };
    Plan {
        front,
        rounder: Rounder { target: Format::FP16, ..plan.rounder },
        ..Operation::fix(plan)
    }
}

#[inline(always)]
fn usual(rounder: Rounder) -> Rounder {
    Rounder {
        flush_at: None,
        relu: false,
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
    Operand { format: Format::BINARY32, flushes: false, normalizer_stages: 0, ..operand }
}

#[inline(always)]
fn from_binary32(plan: Plan) -> Plan {
    let (plan, [source, b, c]) = (Conversion::fix(plan), plan.front.operands);
    Plan { front: Front { operands: [binary32(source), b, c], ..plan.front }, ..plan }
}

#[inline(always)]
fn element(plan: Plan, fix: impl Fn(Element) -> Element) -> Plan {
    let element = plan.element.map(|it| {
        let x = Operand { normalizer_stages: it.x.normalizer_stages, ..binary32(it.x) };
        fix(Element { x, scaled: binary32(it.scaled), ..it })
    });
    Plan { element, ..from_binary32(plan) }
}
