//! Gathers the operands that the solver finds.

use crate::units::arithmetic::{
    dyadic::Dyadic,
    operation::{Operands, Operation},
    solver::{Goals, Shape},
    unit::Unit,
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
    pub fn solve(&mut self, goal: impl FnOnce(&mut Goals) -> Option<Operands>) -> bool {
        let found = goal(&mut self.goals);
        self.found.extend(found);
        found.is_some()
    }

    /// `count` operands of one shape, of either sign in turn.
    pub fn draw(&mut self, shape: Shape, count: usize) {
        for negative in [false, true].into_iter().cycle().take(count) {
            self.solve(|goals| goals.solver.draw(Shape { negative: Some(negative), ..shape }));
        }
    }

    /// A result with each kind of remainder, under an even bit and an odd one.
    pub fn remainders(&mut self, shape: Shape) {
        for (eighths, is_odd) in [0, 1, 3, 4, 6].into_iter().flat_map(|it| [(it, 0), (it, 8)]) {
            self.solve(|goals| {
                goals.tail(shape, |goals, lead| {
                    let floor = goals.unit.floor(lead);
                    (floor + 1, Dyadic { units: is_odd + eighths, last: floor - 3 })
                })
            });
        }
        for eighths in
            [-4, -3, -1, 0, 1, 4, 8].into_iter().filter(|_| self.unit.spec.via().is_some())
        {
            self.solve(|goals| {
                goals.tail(shape, |goals, lead| {
                    let (cut, point) = goals.turning_point(lead);
                    let last = goals.unit.via_place(lead).unwrap_or(cut) - 3;
                    (cut + i32::from(eighths == 8), point + Dyadic { units: eighths, last })
                })
            });
        }
    }

    /// The widest term's count of bits.
    pub fn widest(&self) -> i32 {
        self.operation.width(0).max(self.operation.width(1))
    }
}
