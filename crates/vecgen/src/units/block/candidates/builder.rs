//! Makes a block around a maximum, with the other elements at their thresholds.

use sr_ref::Scale;
use sr_spec::{Format, Row, Scaling, Unit};

use crate::{
    plan::Noise,
    units::block::{
        bins::Side,
        quantiser::{Quantiser, exponent, least},
    },
};

const SIDES: [Side; 3] = [Side::Exact, Side::Below, Side::At];

/// A code of the source, and where its word is to stand.
pub(super) type Element = (u64, Side);

pub(super) struct Builder<'a> {
    pub unit: &'a Quantiser,
    pub noise: Noise,
    pub rows: Vec<Row>,
    /// Runs through every code, side and sign, as elements are made.
    turn: u32,
}

impl<'a> Builder<'a> {
    pub fn new(unit: &'a Quantiser) -> Self {
        Self { unit, noise: Noise::new(0), rows: Vec::new(), turn: 0 }
    }

    pub fn add(&mut self, elements: &[Element], operand: u32) {
        let (unit, mut row) = (self.unit, Row::new(self.unit.reference.signature()));
        (0..).zip(elements).for_each(|(lane, &(x, _))| row.set_lane(0, lane, x.into()));
        if unit.scaling.operand().is_some() {
            row.set_word(1, operand.into());
        }
        if let Some(r) = unit.random_field() {
            (0..row.signature()[r].lanes())
                .for_each(|lane| row.set_lane(r, lane, self.noise.word()));
            let scale = unit.reference.scale(&unit.elements(&row), operand);
            // Where lanes share bits, the last to be set has its way.
            let mut lanes: Vec<_> = elements.iter().enumerate().collect();
            self.noise.shuffle(&mut lanes);
            for (lane, &(x, side)) in lanes {
                let mut pushes = unit.pushes.boundary(&unit.response(x, &scale)).take(2);
                let push = if side == Side::At { pushes.last() } else { pushes.next() };
                unit.set_push(&mut row, lane, push.unwrap_or_default());
            }
        }
        self.rows.push(row);
    }

    /// `b` in `lane`, among elements of at most `most` that take their turns.
    pub fn around(&mut self, (b, lane): (u64, usize), most: u64, operand: u32) -> Vec<Element> {
        let scale = self.unit.scale(b, operand);
        let mut elements: Vec<_> = (1..self.unit.size()).map(|_| self.next(&scale, most)).collect();
        elements.insert(lane, (b, self.side()));
        elements
    }

    /// A block whose greatest magnitude is `b`, with either sign and in any lane.
    pub fn add_around(&mut self, b: u64, operand: u32) {
        let maximum = (self.signed(b), self.lane());
        let elements = self.around(maximum, b, operand);
        self.add(&elements, operand);
    }

    /// How many turns there are.
    pub fn turns(&self) -> u32 {
        ((self.unit.spec.target().max_code() >> self.unit.rank_shift()) + 1)
            * 2
            * SIDES.len() as u32
    }

    /// The element whose turn it is, or else any of at most `most`.
    pub fn next(&mut self, scale: &Scale, most: u64) -> Element {
        let (turn, shift) = (self.turn, self.unit.rank_shift());
        self.turn = (turn + 1) % self.turns();
        let rank = (turn / 6) << shift | self.noise.below(1 << shift);
        let (sign, side) =
            (u64::from(turn % 2) * self.unit.source.sign_bit(), SIDES[turn as usize % 3]);
        match self.in_gap(scale, rank.min(self.unit.spec.target().max_code()), sign, side) {
            x if x - sign <= most => (x, side),
            _ => (
                sign | self
                    .between(most.saturating_sub(4 << self.unit.source.fraction_bits()), most),
                side,
            ),
        }
    }

    /// An element at `side` of the gap above the target's magnitude `rank`.
    pub fn in_gap(&mut self, scale: &Scale, rank: u32, sign: u64, side: Side) -> u64 {
        let (unit, (steps, last_place)) = (self.unit, self.unit.spec.target().magnitude(rank));
        let code =
            |steps: u32| unit.code_below(f64::from(steps) * 2f64.powi(last_place) * scale.unit());
        let (lo, hi) = (code(steps), code(steps + 1));
        sign | match side {
            Side::Exact => lo,
            _ if unit.spec.rule().is_stochastic() => {
                self.between((lo + 1).min(hi), hi.saturating_sub(1))
            }
            _ => {
                // A recipe's own rounding can move an end of the gap a little.
                let (lo, hi) = (lo.saturating_sub(2), (hi + 2).min(unit.source.max_magnitude()));
                least(lo, hi, |x| unit.rank(sign | x, scale) > rank)
                    .saturating_sub((side == Side::Below).into())
            }
        }
    }

    /// An operand under which a block whose greatest magnitude is `b` spans the target's range.
    pub fn operand_for(&mut self, b: u64) -> u32 {
        let binade = exponent(self.unit.source.split(b).value());
        let binade = match self.unit.scaling {
            Scaling::Given => binade - self.unit.spec.target().max_exponent(),
            _ => binade + 1 + self.noise.below(12) as i32,
        };
        let field = (binade + Format::BINARY32.bias()).clamp(0, 254) as u32;
        field << Format::BINARY32.fraction_bits()
            | self.noise.below(Format::BINARY32.min_normal_code())
    }

    /// A normal magnitude not far from 1, with room for a block below it.
    pub fn moderate(&mut self) -> u64 {
        let source = self.unit.source;
        let top = source.max_exponent().min(16) - self.noise.below(source.exponent_bits()) as i32;
        let power = self.unit.code_below(2f64.powi(top.max(source.min_exponent())));
        self.between(power, (power + (1 << source.fraction_bits()) - 1).min(source.max_magnitude()))
    }

    pub fn between(&mut self, low: u64, high: u64) -> u64 {
        low + self.noise.word().low_u64() % (high.saturating_sub(low) + 1)
    }

    pub fn signed(&mut self, magnitude: u64) -> u64 {
        let has_sign = magnitude > 0 || self.unit.source.has_negative_zero();
        magnitude | if has_sign && self.noise.one_in(2) { self.unit.source.sign_bit() } else { 0 }
    }

    pub fn side(&mut self) -> Side {
        SIDES[1 + self.noise.below(2) as usize]
    }

    pub fn lane(&mut self) -> usize {
        self.noise.below(self.unit.size() as u32) as usize
    }
}
