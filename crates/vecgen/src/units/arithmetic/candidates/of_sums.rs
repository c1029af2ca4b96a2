//! Candidates for the bins of alignment, carries and cancellation.

use sr_spec::Rule;

use super::pool::Pool;
use crate::units::arithmetic::{
    bins::is_chain_binned,
    dyadic::{Dyadic, ones},
    solver::{Route, Shape},
};

impl Pool<'_> {
    /// Every bin of one gap and one effective operation.
    pub fn gap(&mut self, gap: i32, subtracts: bool) {
        let shape = Shape { gap: Some(gap), subtracts, ..Shape::default() };
        let (smaller, [least, greatest]) = (usize::from(gap >= 0), self.unit.near_gaps);
        self.draw(shape, 2);
        if !(least..=greatest).contains(&gap) {
            // The gaps just beyond reach, and the last, stand for all that are far.
            if [least - 1, greatest + 1].contains(&gap) || self.operation.gaps().contains(&gap) {
                self.lone_bits(shape, smaller);
                self.subnormals(shape);
            }
            return;
        }
        self.draw(shape, 6);
        self.draw(Shape { spills: true, ..shape }, 4);
        self.subnormals(shape);
        for (negative, spills) in [(false, false), (true, false), (false, true), (true, true)] {
            let shape = Shape { negative: Some(negative), spills, ..shape };
            let exact = |lead| (self.operation.last_place(lead), Dyadic::default());
            self.solve(|goals| goals.tail(shape, |_, lead| exact(lead)));
        }
        self.remainders(shape);
        self.lone_bits(shape, smaller);
        if self.operation.has_product() && (-2..self.widest()).contains(&gap) {
            self.lone_bits(shape, 1 - smaller);
        }
        for term in 0..2 {
            self.bits_by_turning_points(shape, term);
        }
        for length in (1..=gap.abs() + 2).filter(|&it| is_chain_binned(it as u32)) {
            if gap.abs() <= self.widest() + 3 {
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
            for shape in [shape, Shape { spills: true, ..shape }, subnormal] {
                if self.solve(|goals| goals.lone_bit(shape, smaller, bit)) {
                    break;
                }
            }
        }
    }

    /// A bit under the floor shows only if the sum lies no further than its weight from a turning
    /// point, on the one side as a 1 and on the other as a 0.
    fn bits_by_turning_points(&mut self, shape: Shape, term: usize) {
        let (operation, gap) = (self.operation, shape.gap.unwrap_or(0));
        // Positions from here on are counted from the larger exponent.
        let last = [gap.min(0), -gap.max(0)][term] - operation.fraction_bits(term);
        let seen = (operation.target.precision() + self.unit.spec.bits()) as i32;
        let seen = self.unit.spec.via().map_or(seen, |via| seen.min(via.precision() as i32));
        let breaks_ties = matches!(self.unit.spec.rule(), Rule::SrC | Rule::Rne | Rule::Rto);
        let parities: &[_] = if breaks_ties { &[Some(false), Some(true)] } else { &[None] };
        for bit in (0..operation.width(term)).filter(|bit| last + bit <= 2 - seen) {
            for (is_below, parity) in parities.iter().flat_map(|&it| [(false, it), (true, it)]) {
                let solve = |pool: &mut Self, shape: Shape| {
                    pool.solve(|goals| {
                        goals.beside_turning_point(shape, (term, bit), is_below, parity)
                    })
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
        for start in 0..=self.widest() + 2 {
            for length in (1..=start + 1).filter(|&it| is_chain_binned(it as u32)) {
                let span = |[top, _]: [i32; 2]| top - start..top - start + length;
                (0..6).any(|_| {
                    self.solve(|goals| {
                        let most =
                            if goals.solver.noise.one_in(2) { start } else { start - length + 2 };
                        let gap =
                            Some(goals.solver.between(-most - 1, most).max(least).min(greatest));
                        goals.chain(Shape { gap, subtracts, ..Shape::default() }, span)
                    })
                });
            }
        }
    }

    pub fn cancellations(&mut self) {
        let (target, widest) = (self.operation.target, self.widest());
        for depth in 1..=widest + 1 {
            let route = Route::Sum { subtracts: true, depth };
            let highest =
                self.operation.exponents(0)[1].min(self.operation.exponents(1)[1]) - depth;
            for turn in 0..36 {
                self.solve(|goals| {
                    let lead = goals.solver.between(
                        target.min_exponent().min(highest),
                        highest.min(target.max_exponent()),
                    );
                    let width = (widest - depth - turn % 3).max(0);
                    let mut value = goals.value(lead, width);
                    let units = [1 << width, ones(width + 1) as i128, value.units.abs()];
                    value.units = units[turn as usize / 3 % 3] * value.units.signum();
                    goals.result(value, lead - if turn / 3 % 3 == 2 { 0 } else { width }, route)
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
        for exponent in second.least_exponent()..=second.max_exponent() {
            for negative in [false, true] {
                self.solve(|goals| goals.exact_zero(exponent, negative));
            }
        }
    }

    pub fn anticipations(&mut self) {
        let widest = self.widest();
        let binned = |most: i32| (0..=most).filter(|&it| is_chain_binned(it as u32));
        for (first, is_short) in (0..widest).flat_map(|it| [(it, false), (it, true)]) {
            // With `first` as the depth in the second kind, which is split at random.
            let by_run = binned(widest - first).flat_map(|run| [(Some(run), None); 3]);
            for (run, distance) in by_run.chain(binned(widest - first).map(|it| (None, Some(it)))) {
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
