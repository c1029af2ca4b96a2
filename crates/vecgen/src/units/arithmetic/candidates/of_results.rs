//! Candidates for the bins of the exact result: its exponent, its edges, and how it is rounded.

use super::pool::Pool;
use crate::units::arithmetic::{
    dyadic::{Dyadic, ones},
    solver::{Route, Shape},
};

impl Pool<'_> {
    /// Each exponent, by each route.
    pub fn result_exponents(&mut self) {
        let (target, operation) = (self.operation.target, self.operation);
        let terms = 0..1 + usize::from(operation.op.is_sum());
        let least =
            terms.clone().map(|it| operation.exponents(it)[0] - operation.fraction_bits(it));
        let greatest = terms.map(|term| operation.exponents(term)[1] + 2).max().unwrap_or(0);
        let rounded = target.min_exponent() - self.unit.most_shift()..=target.max_exponent() + 1;
        for lead in least.min().unwrap_or(0)..=greatest {
            let routes = self.goals.routes();
            let count = if rounded.contains(&lead) { routes.len() } else { routes.len().min(5) };
            for (index, &route) in routes[..count].iter().enumerate() {
                for turn in 0..if matches!(route, Route::Alone(_)) { 2 } else { 1 } {
                    self.solve(|goals| {
                        let value = goals.value(lead, 24).abs();
                        goals.result(value.negated_if((index + turn) % 2 == 1), lead, route)
                    });
                }
            }
        }
    }

    /// Each place in the gap above each edge, by each route and with each sign.
    pub fn edges(&mut self) {
        let target = self.operation.target;
        let (normal, max) = (target.min_normal_code(), target.max_code());
        let (top, top_place) = target.magnitude(max);
        let codes = [0, 1, normal - 1, normal, max.saturating_sub(1), max];
        let edges = codes.map(|code| target.magnitude(code)).into_iter();
        for (units, last) in edges.chain([(top + 1, top_place)]) {
            // Sixteenths of the gap, and whether other bits may follow.
            let places = [0, 8, 12, 4].map(|it| (it, false));
            for (place, is_rough) in
                places.into_iter().chain([1, 5, 9, 13, 15].map(|it| (it, true)))
            {
                let value = Dyadic { units: 16 * i128::from(units) + place, last: last - 4 };
                for route in self.goals.routes() {
                    for negative in [false, true, false, true] {
                        self.solve(|goals| {
                            let noise =
                                Dyadic { units: goals.solver.texture(16) as i128, last: last - 20 };
                            let value = if is_rough { value + noise } else { value };
                            let position = if is_rough { last - 2 } else { last - 60 };
                            (!value.is_zero()).then(|| {
                                goals.result(value.negated_if(negative), position, route)
                            })?
                        });
                    }
                }
            }
        }
    }

    /// The bits, the lone bits and the remainders of the result, at each subnormal shift.
    pub fn shifts(&mut self) {
        let (target, widest) = (self.operation.target, self.widest());
        for shift in 0..=self.unit.most_shift() {
            let routes = self.goals.routes();
            for (index, &route) in routes.iter().enumerate() {
                let lead = target.min_exponent() - shift;
                let lead = if shift == 0 { (lead + target.max_exponent()) / 2 } else { lead };
                let mut is_reached = false;
                for _ in 0..6 {
                    is_reached |= self.solve(|goals| {
                        let value = goals.value(lead, 48);
                        goals.result(value, lead, route)
                    });
                }
                if is_reached && (shift == 0 || index < 2) {
                    let last_place = self.operation.last_place(lead);
                    for bit in lead - widest - 1..last_place.min(lead + 1) {
                        self.with_tail(lead, route, last_place, Dyadic::power(bit));
                    }
                    let floor = self.unit.floor(lead);
                    for eighths in [0, 1, 3, 4, 6, 8, 9, 11, 12, 14] {
                        self.with_tail(
                            lead,
                            route,
                            floor + 1,
                            Dyadic { units: eighths, last: floor - 3 },
                        );
                    }
                    for bit in lead - widest - 1..floor.min(lead) {
                        let (cut, point) = self.goals.turning_point(lead);
                        self.with_tail(lead, route, cut, point + Dyadic::power(bit));
                    }
                }
            }
        }
    }

    /// An increment of each length, by each route.
    pub fn increments(&mut self) {
        let target = self.operation.target;
        let fraction_bits = target.fraction_bits();
        for length in 0..=target.magnitude_bits() {
            for is_subnormal in [false, true] {
                for route in self.goals.routes() {
                    self.solve(|goals| {
                        let limit = if is_subnormal {
                            target.min_normal_code() - 1
                        } else {
                            target.max_code()
                        };
                        let noise =
                            goals.solver.noise.below(limit + 1) & !(ones(length as i32 + 1) as u32);
                        let code = noise | ones(length as i32) as u32;
                        let (units, last) = target.magnitude(code);
                        let units = i128::from(units) << 8 | 0x81 | goals.solver.texture(8) as i128;
                        let value = Dyadic { units, last: last - 8 };
                        let is_wanted = code <= limit && (!is_subnormal || length <= fraction_bits);
                        is_wanted.then(|| goals.result(value, last - 1, route))?
                    });
                }
            }
        }
        // A carry from each bit of the word.
        let [least, greatest] = self.operation.gaps();
        for (start, length) in
            (1..=self.unit.spec.bits() as i32).flat_map(|it| (0..4).map(move |n| (it, n)))
        {
            (0..4).any(|_| {
                self.solve(|goals| {
                    let apart = goals.solver.between(start, start + fraction_bits as i32);
                    let gap = Some(
                        if goals.solver.noise.one_in(2) { apart } else { -apart }
                            .clamp(least, greatest),
                    );
                    goals.tail(Shape { gap, ..Shape::default() }, |goals, lead| {
                        let last = goals.unit.operation.last_place(lead);
                        (
                            last + length + 1,
                            Dyadic { units: ones(length) as i128, last }
                                + Dyadic::power(last - start),
                        )
                    })
                })
            });
        }
    }

    /// A result with its leading one at `lead`, that is `tail` modulo 2^`cut`.
    fn with_tail(&mut self, lead: i32, route: Route, cut: i32, tail: Dyadic) {
        self.solve(|goals| goals.result_with_tail(lead, route, cut, tail));
    }
}
