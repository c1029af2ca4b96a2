//! Operands beyond the bins: the solver's goals, crossed at random.

use sr_ref::Dyadic;
use sr_spec::Specials;

use super::{
    operation::Operands,
    solver::{Goals, Route, Shape},
    unit::Unit,
};

type Recipe = fn(&mut Goals) -> Option<Operands>;

/// Each recipe, with how often it is used in a sum and in a product.
const RECIPES: [(&str, Recipe, [usize; 2]); 8] = [
    ("any gap", |goals| any_shape(goals).and_then(|shape| goals.solver.draw(shape)), [6, 5]),
    ("beside a rounding boundary", beside_boundary, [5, 6]),
    ("an exact result or one bit more", nearly_exact, [3, 2]),
    ("a long carry or borrow", chain, [2, 0]),
    ("a cancellation", cancellation, [3, 0]),
    ("by an edge or the top of a binade", by_an_edge, [3, 3]),
    ("a subnormal result", subnormal_result, [1, 3]),
    ("a special operand", special_operand, [1, 1]),
];

/// Operands with their purpose, from up to `count` tries. Where there are few, they are all there.
pub(super) fn filler(unit: &Unit, count: usize) -> impl Iterator<Item = (Operands, &'static str)> {
    let bits = unit.operation.operand_bits();
    let (numbers, count) =
        if 2 << bits <= count as u128 { (0..1 << bits, 0) } else { (0..0, count) };
    let all = numbers.map(|number| (unit.operation.operands_of(number), "every operand"));

    let (mut goals, kind) = (Goals::new(unit, u64::MAX), usize::from(!unit.operation.op.is_sum()));
    let schedule =
        RECIPES.iter().flat_map(move |recipe| std::iter::repeat_n(recipe, recipe.2[kind]));
    let solved = schedule.cycle().take(2 * count);
    all.chain(solved.filter_map(move |(purpose, recipe, _)| Some((recipe(&mut goals)?, *purpose))))
}

/// Most gaps are near, and most results are normal.
fn any_shape(goals: &mut Goals) -> Option<Shape> {
    let Goals { unit, solver } = goals;
    let operation = &unit.operation;
    let widest = operation.widest();
    let [least, greatest] = match solver.noise.below(8) {
        0 => operation.gaps(),
        1 | 2 => unit.near_gaps.map(|gap| gap.clamp(-widest, widest)),
        _ => unit.near_gaps,
    };
    let gap = solver.between(least, greatest);
    let mut shape = Shape { gap: Some(gap), subtracts: solver.noise.one_in(2), ..Shape::default() };
    shape.leaves_binade = operation.op.is_sum() && solver.noise.one_in(5);
    let target = operation.target;
    shape.exponent = match solver.noise.below(12) {
        0 => Some(solver.between(target.min_exponent() - 3, target.min_exponent() + 1)),
        1 => Some(solver.between(target.max_exponent() - 1, target.max_exponent() + 1)),
        2 => Some(solver.between(operation.exponents(0)[0], operation.exponents(0)[1])),
        _ => None,
    };
    for term in 0..2 {
        let is_smaller = operation.op.is_sum() && (term == 1) == (gap >= 0);
        if solver.noise.one_in(if is_smaller { 6 } else { 10 }) {
            shape = solver.with_subnormal(shape, term);
        }
    }
    Some(shape)
}

fn beside_boundary(goals: &mut Goals) -> Option<Operands> {
    let shape = any_shape(goals)?;
    let term =
        if goals.unit.operation.op.is_sum() { goals.solver.between(0, 1) as usize } else { 0 };
    if goals.solver.noise.one_in(2) {
        let width = goals.unit.operation.width(term);
        let (highest, is_below) =
            (goals.solver.between(0, width - 1), goals.solver.noise.one_in(2));
        let bit = goals.solver.between(0, highest);
        return goals.beside_boundary(shape, (term, bit), is_below, None);
    }
    goals.tail(shape, |goals, lead| {
        let ((cut, point), solver) = (goals.rounding_boundary(lead), &mut goals.solver);
        let (depth, width) = (solver.between(1, solver.operation.width(0)), solver.between(0, 4));
        let step = Dyadic { units: solver.random_bits(width) as i128, last: cut - depth - width };
        (cut, point + step.negated_if(solver.noise.one_in(2)))
    })
}

fn nearly_exact(goals: &mut Goals) -> Option<Operands> {
    let shape = any_shape(goals)?;
    let smaller = usize::from(goals.unit.operation.op.is_sum() && shape.gap >= Some(0));
    let bit = goals.solver.between(0, goals.unit.operation.width(smaller) - 1);
    let lone = goals.solver.noise.one_in(2).then(|| goals.lone_bit(shape, smaller, bit));
    lone.flatten().or_else(|| {
        goals.tail(shape, |goals, lead| {
            let last = goals.unit.operation.target.last_place(lead);
            (last, Dyadic { units: goals.solver.between(0, 1).into(), last: last - 1 })
        })
    })
}

fn chain(goals: &mut Goals) -> Option<Operands> {
    let shape = any_shape(goals)?;
    let width = goals.unit.operation.width(0);
    let (under, length) = (goals.solver.between(0, width - 1), goals.solver.between(3, 2 * width));
    goals.chain(shape, |[top, lead]| lead - under..(lead - under + length).min(top + 1))
}

fn cancellation(goals: &mut Goals) -> Option<Operands> {
    let (operation, solver) = (&goals.unit.operation, &mut goals.solver);
    let (target, widest) = (operation.target, operation.widest());
    let depth = solver.between(1, widest);
    let lead = match solver.noise.one_in(3) {
        true => solver.between(target.min_exponent() - depth, target.min_exponent() + 1),
        false => solver.between(target.min_exponent(), target.max_exponent() - depth),
    };
    let value = goals.value(lead, widest - depth);
    goals.result(value, lead, Route::Sum { subtracts: true, depth })
}

fn by_an_edge(goals: &mut Goals) -> Option<Operands> {
    let (target, routes, solver) = (goals.unit.operation.target, goals.routes(), &mut goals.solver);
    let binade = solver.noise.below(target.max_code()) | (target.min_normal_code() - 1);
    let codes = [0, target.min_normal_code() - 1, target.max_code(), binade.min(target.max_code())];
    let (units, last) = target.magnitude(*solver.noise.pick(&codes)?);
    let units = i128::from(units) + i128::from(solver.noise.one_in(4));
    let value = Dyadic { units: units << 24 | solver.random_bits(24) as i128 | 1, last: last - 24 };
    let (route, negative) = (*solver.noise.pick(&routes)?, solver.noise.one_in(2));
    goals.result(value.negated_if(negative), last, route)
}

fn subnormal_result(goals: &mut Goals) -> Option<Operands> {
    let (unit, routes) = (goals.unit, goals.routes());
    let deepest =
        goals.solver.between(1, unit.max_shift() + 2).max(unit.operation.target.precision() as i32);
    let lead = unit.operation.target.min_exponent() - goals.solver.between(1, deepest);
    let (route, (cut, point)) = (*goals.solver.noise.pick(&routes)?, goals.rounding_boundary(lead));
    let step = Dyadic::power(cut - goals.solver.between(1, unit.operation.width(0)));
    let (tail, value) =
        (point + step.negated_if(goals.solver.noise.one_in(2)), goals.value(lead, 48));
    let hard = goals.solver.noise.one_in(2).then(|| goals.result_with_tail(lead, route, cut, tail));
    hard.flatten().or_else(|| goals.result(value, lead, route))
}

/// One or two operands are a landmark or any NaN, and the others have any exponent.
fn special_operand(goals: &mut Goals) -> Option<Operands> {
    let Goals { unit, solver } = goals;
    let (formats, mut operands) = (&unit.operation.formats, [0; 3]);
    for (code, format) in operands.iter_mut().zip(formats) {
        *code = solver.noise.bits() & (format.sign_mask() | format.magnitude_mask());
    }
    for _ in 0..1 + usize::from(solver.noise.one_in(3)) {
        let operand = solver.noise.below(formats.len() as u32) as usize;
        operands[operand] =
            match formats[operand].specials() == Specials::Ieee && solver.noise.one_in(5) {
                true => operands[operand] | (formats[operand].max_code() + 1),
                false => solver.noise.pick(&unit.landmarks[operand])?.0,
            };
    }
    Some(operands)
}
