//! Candidates for the elements: thresholds, shifts, and blocks in which one element is inexact.

use sr_ref::Scale;
use sr_spec::{Scaling, Word};

use super::builder::{Builder, Element};
use crate::units::block::{
    bins::Side,
    quantiser::{exponent, least},
};

/// So many blocks leave no bit of any lane's word untried.
const LEAST_BLOCKS: u32 = 160;
/// The `amax` under which a recipe's steps are exact.
const EXACT_AMAX: f32 = 2688.0;

impl Builder<'_> {
    /// The greatest maximum that has the scale of `b`, so that every element that can be, fits.
    fn widest(&self, b: u64, operand: u32) -> u64 {
        let (unit, code) = (self.unit, self.unit.scale(b, operand).code());
        least(b, unit.source.max_magnitude() + 1, |b| unit.scale(b, operand).code() != code) - 1
    }

    pub(super) fn thresholds(&mut self) {
        let size = self.unit.size() as u32;
        for turn in 0..(4 * self.turns()).div_ceil(size).max(LEAST_BLOCKS) {
            let b = self.moderate();
            let is_exact = self.unit.scaling.is_recipe() && turn % 2 == 0;
            let operand =
                if is_exact { (EXACT_AMAX * 64.0).to_bits() } else { self.operand_for(b) };
            let (scale, most) = (self.unit.scale(b, operand), self.widest(b, operand));
            let mut elements: Vec<_> = (0..size).map(|_| self.next(&scale, most)).collect();
            self.noise.shuffle(&mut elements);
            if self.unit.scaling != Scaling::Given {
                elements[self.lane()].0 = self.signed(most);
            }
            self.add(&elements, operand);
        }
    }

    /// Elements ever further below the maximum. Those that a word can just lift try its low bits.
    pub(super) fn depths(&mut self) {
        let (unit, target) = (self.unit, self.unit.spec.target());
        let lifted = (target.max_exponent() - target.least_exponent()) as u32 + unit.spec.bits();
        let steps =
            (0..lifted.min(400)).flat_map(|depth| [(depth, 0); 3]).filter(|_| unit.spec.bits() > 0);
        let runs =
            (0..Word::BITS).step_by(unit.size().div_ceil(2)).flat_map(|depth| [(depth, 1); 2]);
        for (first, step) in steps.chain(runs) {
            let b = unit.code_below(2f64.powi(126));
            let operand = self.operand_for(b);
            let top = unit.scale(b, operand).unit() * 2f64.powi(target.max_exponent());
            let element = |lane: u32| {
                let fraction = 1.0 + f64::from(self.noise.bits()) / 2f64.powi(32);
                let x = unit.code_below(top * fraction / 2f64.powi((first + step * lane) as i32));
                (self.signed(x.min(b)), self.side())
            };
            let mut elements: Vec<_> = (0..unit.size() as u32).map(element).collect();
            if unit.scaling != Scaling::Given {
                elements[unit.size() - 1].0 = b;
            }
            elements.rotate_left(self.lane());
            self.add(&elements, operand);
        }
    }

    pub(super) fn subnormals(&mut self) {
        for bit in 0..self.unit.source.fraction_bits() {
            let b = self.between(1 << bit, (2 << bit) - 1);
            let amax = self.unit.source.split(b).value() as f32;
            let operand =
                if self.unit.scaling.is_recipe() { amax.to_bits() } else { self.operand_for(b) };
            self.add_around(b, operand);
        }
    }

    /// Blocks of exact elements, but for one.
    pub(super) fn lone_elements(&mut self) {
        let (unit, target) = (self.unit, self.unit.spec.target());
        let (b, operand) = match unit.scaling.is_recipe() {
            true => (unit.code_below(6.0), EXACT_AMAX.to_bits()),
            false => {
                let b =
                    self.moderate() >> unit.source.fraction_bits() << unit.source.fraction_bits();
                (b, self.operand_for(b))
            }
        };
        let scale = unit.scale(b, operand);
        let (least_normal, max) = (target.min_normal_code(), target.max_code());
        let ranks =
            [0, least_normal.saturating_sub(2), least_normal - 1, least_normal, max - 1, max];
        for lane in 0..unit.size() {
            for (rank, side) in ranks.into_iter().flat_map(|it| [(it, Side::Below), (it, Side::At)])
            {
                let sign = self.signed(1) - 1;
                let x = self.in_gap(&scale, rank, sign, side);
                self.add_lone((x, side), lane, b, operand);
            }
            // Under `floor`, a given scale and a recipe's greatest, this overflows.
            let huge = unit.code_below(2f64.powi(14) - 1e-9);
            let tame =
                if unit.scaling.is_recipe() { 1f32.to_bits() } else { self.operand_for(huge / 2) };
            for sign in [0, unit.source.sign_bit()] {
                self.add_lone((huge | sign, Side::At), lane, 0, tame);
            }
        }
        if !unit.scaling.is_recipe() {
            self.lone_bits(&scale, b, operand);
        }
    }

    fn lone_bits(&mut self, scale: &Scale, b: u64, operand: u32) {
        let (unit, target) = (self.unit, self.unit.spec.target());
        for below_normal in 0..=target.precision() {
            let value = scale.unit() * 2f64.powi(target.min_exponent() - below_normal as i32);
            let power = unit.code_below(value);
            let is_normal = exponent(value) >= unit.source.min_exponent();
            let tie = unit.source.fraction_bits() + below_normal - target.precision();
            for bit in (0..=tie.min(unit.source.fraction_bits() - 1)).filter(|_| is_normal) {
                let after_tie = if tie < unit.source.fraction_bits() { 1 << tie } else { 0 };
                for x in [power, power | 1 << bit, power | after_tie | 1 << bit] {
                    let (element, lane) = ((self.signed(x), self.side()), self.lane());
                    self.add_lone(element, lane, b, operand);
                }
            }
        }
    }

    /// `element` in `lane`, among zeros and copies of the exact maximum `b`.
    fn add_lone(&mut self, element: Element, lane: usize, b: u64, operand: u32) {
        let size = self.unit.size();
        let other = |other: usize| {
            let is_maximum = other == (lane + 1) % size || self.noise.one_in(4);
            (self.signed(if is_maximum { b } else { 0 }), Side::Exact)
        };
        let mut elements: Vec<_> = (0..size).map(other).collect();
        elements[lane] = element;
        self.add(&elements, operand);
    }
}
