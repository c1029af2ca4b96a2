//! The operands that are solved for, family by family.

use sr_lists::Order;
use sr_ref::Dyadic;
use sr_spec::{Format, Rule, Specials};

use super::{
    bins::{is_chain_binned, is_near_an_end},
    operation::{Operands, Operation, code, exponents},
    solver::{Goals, Route, Shape},
    unit::Unit,
};
use crate::plan::{
    low_bits,
    rounding::{Fill, Layout, edge_values},
};

pub(super) struct Pool<'a> {
    pub unit: &'a Unit,
    pub operation: &'a Operation,
    pub goals: Goals<'a>,
    pub found: Vec<Operands>,
}

impl<'a> Pool<'a> {
    pub fn new(unit: &'a Unit, seed: u64) -> Self {
        Self { unit, operation: &unit.operation, goals: Goals::new(unit, seed), found: Vec::new() }
    }

    /// Keeps what `goal` finds, and says whether it found anything.
    fn solve(&mut self, goal: impl FnOnce(&mut Goals) -> Option<Operands>) -> bool {
        let found = goal(&mut self.goals);
        self.found.extend(found);
        found.is_some()
    }

    /// `count` operands of one shape, with alternating signs.
    fn draw(&mut self, shape: Shape, count: usize) {
        for negative in [false, true].into_iter().cycle().take(count) {
            self.solve(|goals| goals.solver.draw(Shape { negative: Some(negative), ..shape }));
        }
    }

    /// A result with each kind of remainder, under an even bit and an odd one.
    fn remainders(&mut self, shape: Shape) {
        for (eighths, is_odd) in [0, 1, 3, 4, 6].into_iter().flat_map(|tail| [(tail, 0), (tail, 8)])
        {
            self.solve(|goals| {
                goals.tail(shape, |goals, lead| {
                    let floor = goals.unit.rounder.floor(lead);
                    (floor + 1, Dyadic { units: is_odd + eighths, last: floor - 3 })
                })
            });
        }
        for eighths in
            [-4, -3, -1, 0, 1, 4, 8].into_iter().filter(|_| self.unit.spec.via().is_some())
        {
            self.solve(|goals| {
                goals.tail(shape, |goals, lead| {
                    let (cut, point) = goals.rounding_boundary(lead);
                    let last = goals.unit.rounder.via_place(lead).unwrap_or(cut) - 3;
                    (cut + i32::from(eighths == 8), point + Dyadic { units: eighths, last })
                })
            });
        }
    }

    pub fn special_values(&mut self) {
        let mut tuples = vec![[0; 3]];
        for (operand, landmarks) in self.unit.landmarks.iter().enumerate() {
            let with_each = |&tuple: &[u32; 3]| {
                landmarks.iter().map(move |&(code, _)| {
                    std::array::from_fn(|index| if index == operand { code } else { tuple[index] })
                })
            };
            tuples = tuples.iter().flat_map(with_each).collect();
        }
        self.found.extend(tuples);

        for (operand, format) in self.operation.formats.iter().enumerate() {
            let quiet = format.min_normal_code() >> 1;
            let bits = (0..format.fraction_bits()).filter(|_| format.specials() == Specials::Ieee);
            for payload in bits.flat_map(|bit| [1 << bit, 1 << bit | quiet]) {
                self.solve(|goals| {
                    let mut operands = goals.solver.draw(Shape::default())?;
                    operands[operand] &= format.sign_mask();
                    operands[operand] |= (format.max_code() + 1) | payload;
                    Some(operands)
                });
            }
        }
    }

    /// A zero, an infinity and a NaN in each operand, beside each exponent of the others.
    pub fn beside_specials(&mut self) {
        let formats = &self.operation.formats;
        let least = formats.iter().map(|format| format.min_exponent()).fold(i32::MAX, i32::min);
        let greatest = formats.iter().map(|format| format.max_exponent()).fold(least, i32::max);
        for exponent in self.operation.sample(least..=greatest) {
            let is_crossed = formats.iter().any(|&format| is_near_an_end(format, exponent));
            for member in 0..if is_crossed { 8 } else { 1 } {
                for (special, format) in formats.iter().enumerate() {
                    let magnitudes = [Some(0), format.infinity_code(), format.nan_code()];
                    for magnitude in magnitudes.into_iter().flatten() {
                        let noise = &mut self.goals.solver.noise;
                        let member = if is_crossed { member } else { noise.below(4) };
                        let mut operands = [0; 3];
                        for (operand, &other) in operands.iter_mut().zip(formats) {
                            let [least, greatest] = exponents(other);
                            let fraction = if member & 4 == 0 { noise.bits() | 1 } else { 0 };
                            let exponent = Some(exponent.clamp(least, greatest));
                            *operand = code(other, member & 2 != 0, exponent, fraction);
                        }
                        operands[special] = magnitude | ((member & 1) * format.sign_mask());
                        self.found.push(operands);
                    }
                }
            }
        }
    }

    pub fn operand_exponents(&mut self) {
        for (operand, format) in self.operation.formats.iter().enumerate() {
            for lead in self.operation.sample(format.least_exponent()..=format.max_exponent()) {
                let mut shape = Shape::default();
                shape.leads[operand] = Some(lead);
                for (sign, subtracts) in [(0, false), (1, false), (0, true), (1, true)] {
                    self.solve(|goals| {
                        let mut operands = goals.solver.draw(Shape { subtracts, ..shape })?;
                        operands[operand] &= format.magnitude_mask();
                        operands[operand] |= sign * format.sign_mask();
                        Some(operands)
                    });
                }
            }
        }
    }

    /// A low partial product shows only where the result is within its weight of a rounding boundary.
    pub fn partial_products(&mut self) {
        let ([a, b, ..], true) = (&self.operation.formats[..], self.operation.op.has_product())
        else {
            return;
        };
        let gap = self.operation.op.is_sum().then_some(2).filter(|_| self.unit.near_gaps[1] >= 2);
        for width in 0..self.operation.width(0) {
            for attempt in 0..if width < 4 { 32 } else { 12 } {
                self.solve(|goals| {
                    let subtracts = goals.solver.noise.one_in(2);
                    goals.tail(Shape { gap, subtracts, ..Shape::default() }, |goals, lead| {
                        let (cut, point) = goals.rounding_boundary(lead);
                        let last =
                            lead - goals.unit.operation.width(0) + goals.solver.between(1, 2);
                        let units = goals.solver.random_bits(width) as i128 + attempt % 2;
                        (cut, point + Dyadic { units, last }.negated_if(attempt % 2 == 1))
                    })
                });
            }
        }
        for zeros_of_a in 0..=a.fraction_bits() as i32 {
            for zeros_of_b in 0..=b.fraction_bits() as i32 {
                let lead =
                    |format: &Format, zeros| (zeros > 0).then(|| format.min_exponent() - zeros);
                let leads = [lead(a, zeros_of_a), lead(b, zeros_of_b), None];
                self.draw(Shape { leads, ..Shape::default() }, 2);
                // A product this small shows only beside a zero, or as a borrow.
                self.solve(|goals| {
                    let [a, b, _] = goals.solver.draw(Shape { leads, ..Shape::default() })?;
                    Some([a, b, 0])
                });
                self.draw(Shape { leads, subtracts: true, ..Shape::default() }, 1);
            }
        }
    }

    /// Each exponent, by each route.
    pub fn result_exponents(&mut self) {
        let (target, operation) = (self.operation.target, self.operation);
        let terms = 0..1 + usize::from(operation.op.is_sum());
        let least =
            terms.clone().map(|term| operation.exponents(term)[0] - operation.fraction_bits(term));
        let greatest = terms.map(|term| operation.exponents(term)[1] + 2).max().unwrap_or(0);
        let rounded = target.min_exponent() - self.unit.max_shift()..=target.max_exponent() + 1;
        for lead in operation.sample(least.min().unwrap_or(0)..=greatest) {
            let routes = self.goals.routes();
            let count = if rounded.contains(&lead) { routes.len() } else { routes.len().min(5) };
            for (index, &route) in routes[..count].iter().enumerate() {
                for attempt in 0..if matches!(route, Route::Alone(_)) { 2 } else { 1 } {
                    self.solve(|goals| {
                        let value = goals.value(lead, 24).abs();
                        goals.result(value.negated_if((index + attempt) % 2 == 1), lead, route)
                    });
                }
            }
        }
    }

    /// Each place above each edge of the range, by each route and with each sign.
    pub fn edges(&mut self) {
        for (value, has_low_bits) in edge_values(self.operation.target) {
            for route in self.goals.routes() {
                for negative in [false, true, false, true] {
                    let noise = self.goals.solver.random_bits(16) as i128;
                    let (value, position) = match has_low_bits {
                        true => {
                            (value + Dyadic { units: noise, last: value.last - 16 }, value.last + 2)
                        }
                        false => (value, value.last - 56),
                    };
                    self.solve(|goals| goals.result(value.negated_if(negative), position, route));
                }
            }
        }
    }

    /// The bits, the lone bits and the remainders of the result, at each subnormal shift.
    pub fn shifts(&mut self) {
        let target = self.operation.target;
        for shift in 0..=self.unit.max_shift() {
            let lead = match shift {
                0 => (target.min_exponent() + target.max_exponent()) / 2,
                _ => target.min_exponent() - shift,
            };
            for (index, route) in self.goals.routes().into_iter().enumerate() {
                let mut is_reached = false;
                for _ in 0..6 {
                    let value = self.goals.value(lead, 48);
                    is_reached |= self.solve(|goals| goals.result(value, lead, route));
                }
                if is_reached && (shift == 0 || index < 2) {
                    self.discarded_bits(lead, route);
                }
            }
        }
    }

    /// Each pattern of discarded bits that the rounder's bins need, under a leading one at `lead`.
    fn discarded_bits(&mut self, lead: i32, route: Route) {
        let layout = Layout::new(&self.unit.rounder, lead, self.operation.widest() + 1);
        let (last, floor) = (lead - layout.width, self.unit.rounder.floor(lead));
        for pattern in layout.single_bits() {
            if pattern.fill == Fill::Noise && pattern.bits & layout.kept() == 0 {
                // The last kept bit is made even, since a bit cannot break a tie that goes up anyway.
                let tail = layout.value(pattern.bits).below(last + layout.shift);
                self.with_tail(lead, route, last + layout.shift + 1, tail);
            }
        }
        for eighths in [0, 1, 3, 4, 6, 8, 9, 11, 12, 14] {
            self.with_tail(lead, route, floor + 1, Dyadic { units: eighths, last: floor - 3 });
        }
        for bit in last..floor.min(lead) {
            let (cut, point) = self.goals.rounding_boundary(lead);
            self.with_tail(lead, route, cut, point + Dyadic::power(bit));
        }
    }

    /// Each bit under the guard bit as the only sticky bit, beside a tie, on each path.
    pub fn ties(&mut self, subtracts: bool) {
        let (spec, operation) = (&self.unit.spec, self.operation);
        let ignores_sticky =
            matches!(spec.rule(), Rule::Sr | Rule::SrB | Rule::SrCompare | Rule::Rna | Rule::Rtz);
        if ignores_sticky && spec.via().is_none() {
            return;
        }
        let negative =
            matches!(spec.rule(), Rule::Rup | Rule::Rdn).then_some(spec.rule() == Rule::Rdn);
        let seen =
            spec.via().map_or(spec.target().precision() + spec.bits(), |via| via.precision());
        let min_carry = -i32::from(subtracts);
        let max_carry =
            min_carry + i32::from(operation.op.is_sum()) + i32::from(operation.op.has_product());
        let mut gaps: Vec<i32> = (self.unit.near_gaps[0]..=self.unit.near_gaps[1]).collect();
        gaps.order_by_key(|gap| gap.abs());
        for depth in seen as i32 + 1..=self.unit.binned_bits() {
            for carry in min_carry..=max_carry {
                // The nearest gaps at which a term has a bit that low, counted from the larger exponent.
                let lowest_bit = |gap: i32| {
                    (gap.min(0) - operation.fraction_bits(0))
                        .min(-gap.max(0) - operation.fraction_bits(1))
                };
                let near: Vec<_> =
                    gaps.iter().filter(|&&gap| lowest_bit(gap) <= carry - depth).take(5).collect();
                for leaves_binade in [false, true] {
                    let shape = Shape {
                        subtracts,
                        negative,
                        leaves_binade,
                        carry_places: Some(carry),
                        ..Shape::default()
                    };
                    near.iter().cycle().take(15).any(|&&gap| {
                        self.solve(|goals| {
                            goals.tail(Shape { gap: Some(gap), ..shape }, |goals, lead| {
                                // The bit above the cut is made even, or the tie would go up anyway.
                                let (cut, point) = goals.rounding_boundary(lead);
                                (cut + 1, point + Dyadic::power(lead - depth))
                            })
                        })
                    });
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
                        let noise = goals.solver.noise.below(limit + 1)
                            & !(low_bits(length as i32 + 1) as u32);
                        let code = noise | low_bits(length as i32) as u32;
                        let (units, last) = target.magnitude(code);
                        let units =
                            i128::from(units) << 8 | 0x81 | goals.solver.random_bits(8) as i128;
                        let value = Dyadic { units, last: last - 8 };
                        let is_wanted = code <= limit && (!is_subnormal || length <= fraction_bits);
                        is_wanted.then(|| goals.result(value, last - 1, route))?
                    });
                }
            }
        }
        // A carry from each bit of the word.
        let [least, greatest] = self.operation.gaps();
        for (start, length) in (1..=self.unit.spec.bits() as i32)
            .flat_map(|start| (0..4).map(move |length| (start, length)))
        {
            (0..4).any(|_| {
                self.solve(|goals| {
                    let apart = goals.solver.between(start, start + fraction_bits as i32);
                    let gap = Some(
                        if goals.solver.noise.one_in(2) { apart } else { -apart }
                            .clamp(least, greatest),
                    );
                    goals.tail(Shape { gap, ..Shape::default() }, |goals, lead| {
                        let last = goals.unit.operation.target.last_place(lead);
                        (
                            last + length + 1,
                            Dyadic { units: low_bits(length) as i128, last }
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

    /// Every bin of one gap and one effective operation.
    pub fn gap(&mut self, gap: i32, subtracts: bool) {
        let shape = Shape { gap: Some(gap), subtracts, ..Shape::default() };
        let (smaller, [least, greatest]) = (usize::from(gap >= 0), self.unit.near_gaps);
        self.draw(shape, 2);
        if !self.unit.is_near(gap) {
            // The gaps just beyond reach, and the last, stand for all that are far.
            if [least - 1, greatest + 1].contains(&gap) || self.operation.gaps().contains(&gap) {
                self.lone_bits(shape, smaller);
                self.subnormals(shape);
            }
            return;
        }
        self.draw(shape, 6);
        self.draw(Shape { leaves_binade: true, ..shape }, 4);
        self.subnormals(shape);
        for (negative, leaves_binade) in
            [(false, false), (true, false), (false, true), (true, true)]
        {
            let shape = Shape { negative: Some(negative), leaves_binade, ..shape };
            let exact = |lead| (self.operation.target.last_place(lead), Dyadic::default());
            self.solve(|goals| goals.tail(shape, |_, lead| exact(lead)));
        }
        self.remainders(shape);
        self.lone_bits(shape, smaller);
        if self.operation.op.has_product() && (-2..self.operation.widest()).contains(&gap) {
            self.lone_bits(shape, 1 - smaller);
        }
        for term in 0..2 {
            self.bits_beside_boundary(shape, term);
        }
        for length in (1..=gap.abs() + 2).filter(|&length| is_chain_binned(length as u32)) {
            if gap.abs() <= self.operation.widest() + 3 {
                let span = |[_, smaller]: [i32; 2]| smaller..smaller + length;
                self.solve(|goals| goals.chain(shape, span));
                // One that starts lower can end at the smaller term's leading one.
                self.solve(|goals| goals.chain(shape, |leads| leads[1] - 1..span(leads).end));
            }
        }
    }

    /// A subnormal operand with each count of leading zeros.
    fn subnormals(&mut self, shape: Shape) {
        for (operand, format) in self.operation.formats.iter().enumerate() {
            for lead in format.least_exponent()..format.min_exponent() {
                let mut shape = shape;
                shape.leads[operand] = Some(lead);
                self.solve(|goals| goals.solver.draw(shape));
            }
        }
    }

    fn lone_bits(&mut self, shape: Shape, smaller: usize) {
        let overhang = shape.gap.unwrap_or(0).abs() + self.operation.width(smaller);
        let count = overhang + 2 - self.operation.target.precision() as i32;
        for bit in 0..count.min(self.operation.width(smaller)) {
            let subnormal = self.with_lead_at(shape, smaller, bit);
            for shape in [shape, Shape { leaves_binade: true, ..shape }, subnormal] {
                if self.solve(|goals| goals.lone_bit(shape, smaller, bit)) {
                    break;
                }
            }
        }
    }

    /// A bit under the floor shows only if the sum lies no further than its weight from a rounding
    /// boundary, on the one side as a 1 and on the other as a 0.
    fn bits_beside_boundary(&mut self, shape: Shape, term: usize) {
        let (operation, gap) = (self.operation, shape.gap.unwrap_or(0));
        // Positions from here on are counted from the larger exponent.
        let last = [gap.min(0), -gap.max(0)][term] - operation.fraction_bits(term);
        let seen = (operation.target.precision() + self.unit.spec.bits()) as i32;
        let seen = self.unit.spec.via().map_or(seen, |via| seen.min(via.precision() as i32));
        let breaks_ties = matches!(self.unit.spec.rule(), Rule::SrC | Rule::Rne | Rule::Rto);
        let parities: &[_] = if breaks_ties { &[Some(false), Some(true)] } else { &[None] };
        for bit in (0..operation.width(term)).filter(|bit| last + bit <= 2 - seen) {
            for (is_below, parity) in
                parities.iter().flat_map(|&parity| [(false, parity), (true, parity)])
            {
                let solve = |pool: &mut Self, shape: Shape| {
                    pool.solve(|goals| goals.beside_boundary(shape, (term, bit), is_below, parity))
                };
                if !solve(self, shape) && is_below == shape.subtracts {
                    let shape = self.with_lead_at(shape, term, bit);
                    solve(self, shape);
                }
            }
        }
    }

    /// `shape` with subnormal operands that put the leading one of `term` at its bit `bit`.
    fn with_lead_at(&mut self, mut shape: Shape, term: usize, bit: i32) -> Shape {
        let mut zeros = self.operation.fraction_bits(term) - bit;
        let mut factors: Vec<usize> = self.operation.factors(term).collect();
        self.goals.solver.noise.shuffle(&mut factors);
        for operand in factors {
            let format = self.operation.formats[operand];
            let own = zeros.min(format.fraction_bits() as i32);
            shape.leads[operand] = (own > 0).then(|| format.min_exponent() - own);
            zeros -= own;
        }
        shape
    }

    pub fn chains(&mut self, subtracts: bool) {
        let [least, greatest] = self.unit.near_gaps;
        for start in 0..=self.operation.widest() + 2 {
            for length in (1..=start + 1).filter(|&length| is_chain_binned(length as u32)) {
                let span = |[top, _]: [i32; 2]| top - start..top - start + length;
                (0..6).any(|_| {
                    self.solve(|goals| {
                        let farthest =
                            if goals.solver.noise.one_in(2) { start } else { start - length + 2 };
                        let gap = Some(
                            goals.solver.between(-farthest - 1, farthest).max(least).min(greatest),
                        );
                        goals.chain(Shape { gap, subtracts, ..Shape::default() }, span)
                    })
                });
            }
        }
    }

    pub fn cancellations(&mut self) {
        let (target, widest) = (self.operation.target, self.operation.widest());
        for depth in 1..=widest + 1 {
            let route = Route::Sum { subtracts: true, depth };
            let highest =
                self.operation.exponents(0)[1].min(self.operation.exponents(1)[1]) - depth;
            for attempt in 0..36 {
                self.solve(|goals| {
                    let lead = goals.solver.between(
                        target.min_exponent().min(highest),
                        highest.min(target.max_exponent()),
                    );
                    let width = (widest - depth - attempt % 3).max(0);
                    let mut value = goals.value(lead, width);
                    let units = [1 << width, low_bits(width + 1) as i128, value.units.abs()];
                    value.units = units[attempt as usize / 3 % 3] * value.units.signum();
                    goals.result(value, lead - if attempt / 3 % 3 == 2 { 0 } else { width }, route)
                });
            }
            for lead in target.min_exponent() - depth..=target.min_exponent() {
                self.solve(|goals| {
                    let value = goals.value(lead, (widest - depth).max(0));
                    goals.result(value, lead, route)
                });
            }
        }
        let second = self.operation.formats[self.operation.factors(1).start];
        for exponent in self.operation.sample(second.least_exponent()..=second.max_exponent()) {
            for negative in [false, true] {
                self.solve(|goals| goals.exact_zero(exponent, negative));
            }
        }
    }

    pub fn anticipations(&mut self) {
        let widest = self.operation.widest();
        let binned = |longest: i32| (0..=longest).filter(|&length| is_chain_binned(length as u32));
        for (first, is_short) in (0..widest).flat_map(|first| [(first, false), (first, true)]) {
            // With `first` as the depth in the second kind, which is split at random.
            let by_run = binned(widest - first).flat_map(|run| [(Some(run), None); 3]);
            for (run, distance) in
                by_run.chain(binned(widest - first).map(|distance| (None, Some(distance))))
            {
                (0..4).any(|_| {
                    self.solve(|goals| {
                        let solver = &mut goals.solver;
                        let split = solver.between(0, first.min(4));
                        let [first, run] = run.map_or([first - split, split], |run| [first, run]);
                        let room = (widest - first - run - 1).clamp(0, 4);
                        let distance =
                            distance.unwrap_or_else(|| solver.between(room.min(2), room));
                        goals.anticipation([first, run, distance], is_short)
                    })
                });
            }
        }
    }
}
