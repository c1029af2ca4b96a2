//! Operands for a chosen result, which comes about in a chosen way.

use super::{draw::Shape, goals::Goals};
use crate::units::arithmetic::{
    dyadic::{Dyadic, ones, shifted},
    operation::{Operands, encode},
};

const ATTEMPTS: usize = 16;

/// How a result is to come about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Route {
    /// From this term, beside a zero.
    Alone(usize),
    /// With its leading one so many places under the larger term's; −1 for a carry.
    Sum { subtracts: bool, depth: i32 },
}

impl Goals<'_> {
    /// Each route that the operation has. A product alone comes twice, as it may carry.
    pub fn routes(&self) -> Vec<Route> {
        let sums = [(false, 0), (false, -1), (true, 0), (true, 1), (true, 2)];
        let mut routes = vec![Route::Alone(0); 1 + usize::from(self.unit.operation.has_product())];
        if self.unit.operation.op.is_sum() {
            routes.push(Route::Alone(1));
            routes.extend(sums.map(|(subtracts, depth)| Route::Sum { subtracts, depth }));
        }
        routes
    }

    /// A result that has the bits of `value` from `position` up.
    pub fn result(&mut self, value: Dyadic, position: i32, route: Route) -> Option<Operands> {
        let operation = &self.unit.operation;
        let reach =
            operation.width(0).max(operation.width(1)).max(operation.target.precision() as i32) + 4;
        let first = self.solver.between(0, reach - 1);
        (0..reach.max(ATTEMPTS as i32)).find_map(|attempt| {
            // Each distance between the terms has its turn.
            let mut operands =
                self.start(value, route, (first + attempt) % reach, attempt % 4 == 3)?;
            self.solver.set_sum(&mut operands, value);
            let ([first, second], sum) = (operation.terms(operands), operation.sum(operands));
            let is_routed = match route {
                Route::Sum { depth, .. } => first.lead().max(second.lead()) - depth == value.lead(),
                Route::Alone(_) => true,
            };
            let is_met = sum.is_negative() == value.is_negative()
                && sum.lead() == value.lead()
                && sum.bits_from(position) == value.bits_from(position);
            (is_met && is_routed).then_some(operands)
        })
    }

    /// A result with its leading one at `lead`, whose magnitude is `tail` modulo 2^`cut`.
    pub fn result_with_tail(
        &mut self,
        lead: i32,
        route: Route,
        cut: i32,
        tail: Dyadic,
    ) -> Option<Operands> {
        (0..ATTEMPTS / 4).find_map(|_| {
            let value = self.value(lead, 24);
            let mut operands = self.result(value, lead, route)?;
            self.solver.set_tail(&mut operands, cut, tail).then_some(operands)
        })
    }

    /// Terms that cancel exactly, with their leading ones at `lead`. `negative` is the first's sign.
    pub fn exact_zero(&mut self, lead: i32, negative: bool) -> Option<Operands> {
        let operation = &self.unit.operation;
        (0..ATTEMPTS).find_map(|attempt| {
            let mut operands = self.term(0, lead, negative, attempt % 2 == 1)?;
            let (first, second) = (operation.term(operands, 0), operation.factors(1).start);
            let format = operation.formats[second];
            let cut = lead.max(format.min_exponent()) - format.fraction_bits() as i32;
            self.solver.mould(&mut operands, 0, 0, ones(cut - first.last));
            let first = operation.term(operands, 0);
            operands[second] = encode(format, first.negated_if(!operation.is_negative([0; 3], 1)))?;
            (first.lead() == lead).then_some(operands)
        })
    }

    /// A value with its leading one at `lead`, and `width` bits of texture under that.
    pub fn value(&mut self, lead: i32, width: i32) -> Dyadic {
        let units = (shifted(1, width) | self.solver.texture(width)) as i128;
        let odds = if self.solver.prefers_positive { 16 } else { 2 };
        Dyadic { units, last: lead - width }.negated_if(self.solver.noise.one_in(odds))
    }

    /// Operands whose signs and exponents suit a result near `value`, with the terms' leading ones
    /// `apart` unless they are to cancel.
    fn start(
        &mut self,
        value: Dyadic,
        route: Route,
        apart: i32,
        is_subnormal: bool,
    ) -> Option<Operands> {
        let (solver, operation) = (&mut self.solver, &self.unit.operation);
        let (larger, apart, subtracts, depth) = match route {
            Route::Alone(term) => (term, 0, false, 0),
            Route::Sum { subtracts, depth } => {
                let apart = if depth >= 2 { apart % 2 } else { apart };
                (solver.between(0, 1) as usize, apart, subtracts, depth)
            }
        };
        let mut leads = [value.lead() + depth - apart; 2];
        leads[larger] += apart;

        let mut operands = [0; 3];
        for (term, &lead) in leads[..1 + usize::from(operation.op.is_sum())].iter().enumerate() {
            let negative = value.is_negative() != (subtracts && term != larger);
            let drawn = self.term(term, lead, negative, is_subnormal)?;
            let factors = operation.factors(term);
            operands[factors.clone()].copy_from_slice(&drawn[factors]);
        }
        if route == Route::Alone(larger) && operation.op.is_sum() {
            let others = operation.factors(1 - larger);
            let zero = self.solver.between(others.start as i32, others.end as i32 - 1) as usize;
            let format = operation.formats[zero];
            let is_negative = format.has_negative_zero() && self.solver.noise.one_in(2);
            operands[zero] = if is_negative { format.sign_mask() } else { 0 };
        }
        Some(operands)
    }

    /// Operands in which `term` has its leading one at `lead`, or as near as can be.
    fn term(
        &mut self,
        term: usize,
        lead: i32,
        negative: bool,
        is_subnormal: bool,
    ) -> Option<Operands> {
        let (solver, operation) = (&mut self.solver, &self.unit.operation);
        let (mut shape, factors) = (Shape::default(), operation.factors(term));
        if factors.len() == 1 {
            shape.leads[factors.start] = Some(lead);
        } else {
            let total = lead - solver.between(0, 1);
            let [a, b] = [0, 1].map(|operand| operation.formats[operand]);
            let needs_subnormal = is_subnormal || total < operation.exponents(0)[0];
            let [least_a, least_b] = [a, b].map(|format| match needs_subnormal {
                true => format.least_exponent(),
                false => format.min_exponent(),
            });
            let (low, high) =
                (least_a.max(total - b.max_exponent()), a.max_exponent().min(total - least_b));
            let of_a = solver.between(low, high);
            shape.leads = [Some(of_a), Some(total - of_a), None];
        }
        solver.draw(Shape { negative: Some(negative), ..shape })
    }
}
