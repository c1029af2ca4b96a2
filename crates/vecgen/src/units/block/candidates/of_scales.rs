//! Candidates for a block as a whole: special values, the operand, the maximum and the scale.

use sr_spec::{Format, Scaling, Specials};

use super::builder::Builder;
use crate::units::block::{bins::Side, quantiser::least};

/// How many edges are tried for each bit of the comparators.
const EDGES_PER_BIT: usize = 6;

impl Builder<'_> {
    pub(super) fn special_blocks(&mut self) {
        let (source, size) = (self.unit.source, self.unit.size());
        let (sign, infinity) = (source.sign_bit(), source.max_magnitude() + 1);
        let mut specials = vec![0];
        specials.extend(source.has_infinity().then_some(infinity));
        match source.specials() {
            Specials::Ieee => {
                specials.extend([infinity | 1 << (source.fraction_bits() - 1), infinity | 1])
            }
            _ => specials.extend(source.nan_code().map(u64::from)),
        }
        for &special in &specials {
            for (lane, sign) in (0..size).flat_map(|lane| [(lane, 0), (lane, sign)]) {
                let b = self.moderate();
                let (operand, place) = (self.operand_for(b), self.lane());
                let mut elements = self.around((b, place), b, operand);
                elements
                    .iter_mut()
                    .filter(|(x, _)| x & !source.sign_bit() == 0)
                    .for_each(|(x, _)| *x |= 1);
                elements[lane].0 = special | sign;
                self.add(&elements, operand);
            }
            for other in specials.iter().flat_map(|&other| [other, other | sign]) {
                let mut elements = vec![(special, Side::Exact); size];
                elements.iter_mut().step_by(2).for_each(|(x, _)| *x = other);
                for operand in [0, 1f32.to_bits()] {
                    self.add(&elements, operand);
                    self.add(&vec![(other, Side::Exact); size], operand);
                }
            }
        }
    }

    pub(super) fn operands(&mut self) {
        if self.unit.scaling.operand().is_none() {
            return;
        }
        let tiny = [0.0, 1e-44, 1e-39, 2e-38, 1e-35];
        for value in tiny.into_iter().chain([1.0, 5.3, -5.3, 3e38, f32::INFINITY, f32::NAN]) {
            for ratio in [0.7, 1.0, 9.0] {
                let magnitude = if value.is_finite() && value != 0.0 { value.abs() } else { 1.0 };
                let b = self.unit.code_below(f64::from(magnitude) * ratio).max(1);
                self.add_around(b, value.to_bits());
            }
        }
    }

    pub(super) fn scales(&mut self) {
        if self.unit.scaling == Scaling::Given {
            return (0..=0xff).for_each(|field| self.given(field));
        }
        let edges = self.edges();
        for &(edge, operand) in &edges {
            self.add_around(edge - 1, operand);
            self.add_around(edge, operand);
        }
        self.add_around(self.unit.source.max_magnitude(), 1f32.to_bits());
        self.positions();
        self.comparisons(&edges);
        if self.unit.scaling.is_mx() {
            self.landmarks(&edges);
        }
    }

    fn given(&mut self, field: u32) {
        let target = self.unit.spec.target();
        let max = target.decode(target.max_code()) * Scaling::Given.scale_value(field.min(254));
        let rest = self.noise.bits() & !(0xff << Format::BINARY32.fraction_bits());
        self.add_around(
            self.unit.code_below(max),
            field << Format::BINARY32.fraction_bits() | rest,
        );
    }

    /// For each scale, the least maximum that gives it, with the `amax` under which it does.
    fn edges(&mut self) -> Vec<(u64, u32)> {
        let (unit, mut edges) = (self.unit, Vec::new());
        for code in 1..unit.scaling.nan_code() {
            let amax = unit.source.split(self.moderate()).value() as f32;
            // Under one recipe, a scale that vanishes becomes 1.
            let low =
                if unit.scaling.is_recipe() { unit.code_below(f64::from(amax) / 1e9) } else { 0 };
            let reaches = |b| unit.scale(b, amax.to_bits()).code() >= code;
            let edge = least(low.max(1), unit.source.max_magnitude(), reaches);
            if reaches(edge) && edges.last().is_none_or(|&(last, _)| last != edge) {
                edges.push((edge, amax.to_bits()));
            }
        }
        edges
    }

    fn positions(&mut self) {
        let source = self.unit.source;
        for (lane, sign) in
            (0..self.unit.size()).flat_map(|lane| [(lane, 0), (lane, source.sign_bit())])
        {
            let b = self.moderate();
            let (most, operand) =
                (b.saturating_sub(1 << source.fraction_bits()), self.operand_for(b));
            let elements = self.around((b | sign, lane), most, operand);
            self.add(&elements, operand);
        }
    }

    /// A maximum and a rival on the two sides of an edge, which differ first in one bit.
    fn comparisons(&mut self, edges: &[(u64, u32)]) {
        let source = self.unit.source;
        for bit in 0..source.magnitude_bits() {
            let pairs = |&(edge, operand): &(u64, u32)| {
                [
                    (edge, edge.saturating_sub(1 << bit), operand),
                    (edge - 1 + (1 << bit), edge - 1, operand),
                ]
            };
            let mut pairs: Vec<_> = edges.iter().flat_map(pairs).collect();
            pairs
                .retain(|&(b, rival, _)| b <= source.max_magnitude() && (b ^ rival).ilog2() == bit);
            self.noise.shuffle(&mut pairs);
            for (turn, &(b, rival, operand)) in pairs.iter().cycle().take(EDGES_PER_BIT).enumerate()
            {
                let later = 1 + self.noise.below(self.unit.size() as u32 - 1) as usize;
                let earlier = self.noise.below(later as u32) as usize;
                let (own, other) = if turn % 2 == 0 { (earlier, later) } else { (later, earlier) };
                let maximum = (self.signed(b), own);
                let mut elements = self.around(maximum, rival, operand);
                elements[other].0 = self.signed(rival);
                self.add(&elements, operand);
            }
        }
    }

    fn landmarks(&mut self, edges: &[(u64, u32)]) {
        let (source, places) = (self.unit.source, self.unit.source.fraction_bits());
        let low_fields = edges.iter().take(2).map(|(edge, _)| edge >> places);
        let fields = [0, 1, self.moderate() >> places, source.max_magnitude() >> places];
        for field in fields.into_iter().chain(low_fields.flat_map(|field| [field, field + 1])) {
            for fraction in self.unit.landmarks() {
                self.add_around((field << places | fraction).min(source.max_magnitude()), 0);
            }
        }
    }
}
