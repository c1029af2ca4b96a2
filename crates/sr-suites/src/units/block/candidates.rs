//! Blocks that are aimed at the bins. A bin counts as reachable if one of them hits it.
//!
//! A block is built around its maximum, which sets the scale. The other elements are then wanted
//! values times that scale, each with a word at its threshold.

use sr_lists::least;
use sr_ref::{Dyadic, Scale};
use sr_spec::{Format, Row, Rule, Scaling, Specials, Unit, Word};

use super::{
    bins::Side,
    quantiser::{Quantiser, exponent},
};
use crate::plan::{
    Noise,
    rounding::{Fill, Layout, Pattern, edge_values, sample_exponents},
};

pub(super) fn candidates(unit: &Quantiser) -> Vec<Row> {
    let mut builder = Builder::new(unit);
    builder.special_blocks();
    builder.operands();
    builder.scales();
    builder.thresholds();
    builder.depths();
    builder.subnormals();
    builder.lone_elements();
    builder.lone_values();
    builder.low_bits_in_every_lane();
    builder.rounded_values();
    builder.broken_carries();
    builder.rows
}

/// Blocks beyond the bins, for faults of one lane that need several conditions at once.
pub(super) fn filler(unit: &Quantiser, count: usize) -> Vec<Row> {
    let mut builder = Builder { noise: Noise::new(1), ..Builder::new(unit) };
    let layouts = builder.layouts();
    builder.faint_subnormals();
    builder.rows.truncate(count / 2);
    (builder.rows.len()..count).for_each(|_| builder.any_block(&layouts));
    builder.rows
}

const SIDES: [Side; 3] = [Side::Exact, Side::Below, Side::At];

/// A code of the source, and where its word is to stand.
type Element = (u64, Side);

/// A scale that is a power of two, so that it moves an element's bits and changes none.
struct ExactScale {
    scale: Scale,
    /// A maximum that is exact under it, and the greatest maximum that gives it.
    b: u64,
    widest: u64,
    operand: u32,
}

struct Builder<'a> {
    unit: &'a Quantiser,
    noise: Noise,
    rows: Vec<Row>,
    /// Runs through every code, side and sign, as elements are made.
    cursor: u32,
}

impl<'a> Builder<'a> {
    fn new(unit: &'a Quantiser) -> Self {
        Self { unit, noise: Noise::new(0), rows: Vec::new(), cursor: 0 }
    }

    fn add(&mut self, elements: &[Element], operand: u32) {
        let (unit, mut row) = (self.unit, Row::new(self.unit.rounder.reference.signature()));
        (0..).zip(elements).for_each(|(lane, &(x, _))| row.set_lane(0, lane, x.into()));
        if unit.scaling.operand().is_some() {
            row.set_word(1, operand.into());
        }
        if let Some(r) = unit.random_field() {
            (0..row.signature()[r].lanes())
                .for_each(|lane| row.set_lane(r, lane, self.noise.word()));
            let scale = unit.rounder.reference.scale(&unit.elements(&row), operand);
            // Where lanes share bits, the last to be set wins.
            let mut lanes: Vec<_> = elements.iter().enumerate().collect();
            self.noise.shuffle(&mut lanes);
            for (lane, &(x, side)) in lanes {
                let mut words = unit.words.boundary(&unit.response(x, &scale)).take(2);
                let word = if side == Side::At { words.last() } else { words.next() };
                unit.set_word(&mut row, lane, word.unwrap_or_default());
            }
        }
        self.rows.push(row);
    }

    /// `b` in `lane`, among elements of at most `limit` that run through the codes.
    fn around(&mut self, (b, lane): (u64, usize), limit: u64, operand: u32) -> Vec<Element> {
        let scale = self.unit.scale(b, operand);
        let mut elements: Vec<_> =
            (1..self.unit.size()).map(|_| self.next(&scale, limit)).collect();
        elements.insert(lane, (b, self.side()));
        elements
    }

    /// A block whose greatest magnitude is `b`, with either sign and in any lane.
    fn add_around(&mut self, b: u64, operand: u32) {
        let maximum = (self.signed(b), self.lane());
        let elements = self.around(maximum, b, operand);
        self.add(&elements, operand);
    }

    /// How many combinations of code, side and sign there are.
    fn cycle_length(&self) -> u32 {
        ((self.unit.spec.target().max_code() >> self.unit.rank_shift()) + 1)
            * 2
            * SIDES.len() as u32
    }

    /// The next combination of code, side and sign, or else any of at most `limit`.
    fn next(&mut self, scale: &Scale, limit: u64) -> Element {
        let (index, shift) = (self.cursor, self.unit.rank_shift());
        self.cursor = (index + 1) % self.cycle_length();
        let rank = (index / 6) << shift | self.noise.below(1 << shift);
        let (sign, side) =
            (u64::from(index % 2) * self.unit.source.sign_bit(), SIDES[index as usize % 3]);
        match self.in_gap(scale, rank.min(self.unit.spec.target().max_code()), sign, side) {
            x if x - sign <= limit => (x, side),
            _ => (
                sign | self
                    .between(limit.saturating_sub(4 << self.unit.source.fraction_bits()), limit),
                side,
            ),
        }
    }

    /// An element at `side` of the threshold above the target's magnitude `rank`.
    fn in_gap(&mut self, scale: &Scale, rank: u32, sign: u64, side: Side) -> u64 {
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
                // A recipe's own rounding can move the ends a little.
                let (lo, hi) = (lo.saturating_sub(2), (hi + 2).min(unit.source.max_magnitude()));
                least(lo, hi, |x| unit.rank(sign | x, scale) > rank)
                    .saturating_sub((side == Side::Below).into())
            }
        }
    }

    /// An operand under which a block whose greatest magnitude is `b` spans the target's range.
    fn operand_for(&mut self, b: u64) -> u32 {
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
    fn moderate(&mut self) -> u64 {
        let source = self.unit.source;
        let top = source.max_exponent().min(16) - self.noise.below(source.exponent_bits()) as i32;
        let power = self.unit.code_below(2f64.powi(top.max(source.min_exponent())));
        self.between(power, (power + (1 << source.fraction_bits()) - 1).min(source.max_magnitude()))
    }

    fn between(&mut self, low: u64, high: u64) -> u64 {
        low + self.noise.word().low_u64() % (high.saturating_sub(low) + 1)
    }

    fn signed(&mut self, magnitude: u64) -> u64 {
        let has_sign = magnitude > 0 || self.unit.source.has_negative_zero();
        magnitude | if has_sign && self.noise.one_in(2) { self.unit.source.sign_bit() } else { 0 }
    }

    fn side(&mut self) -> Side {
        SIDES[1 + self.noise.below(2) as usize]
    }

    fn lane(&mut self) -> usize {
        self.noise.below(self.unit.size() as u32) as usize
    }

    fn special_blocks(&mut self) {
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

    fn operands(&mut self) {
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

    fn scales(&mut self) {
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
            let (limit, operand) =
                (b.saturating_sub(1 << source.fraction_bits()), self.operand_for(b));
            let elements = self.around((b | sign, lane), limit, operand);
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
            for (index, &(b, rival, operand)) in
                pairs.iter().cycle().take(EDGES_PER_BIT).enumerate()
            {
                let later = 1 + self.noise.below(self.unit.size() as u32 - 1) as usize;
                let earlier = self.noise.below(later as u32) as usize;
                let (own, other) = if index % 2 == 0 { (earlier, later) } else { (later, earlier) };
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

    /// The greatest maximum that has the scale of `b`, so that every element that can be, fits.
    fn widest(&self, b: u64, operand: u32) -> u64 {
        let (unit, code) = (self.unit, self.unit.scale(b, operand).code());
        least(b, unit.source.max_magnitude() + 1, |b| unit.scale(b, operand).code() != code) - 1
    }

    fn thresholds(&mut self) {
        let size = self.unit.size() as u32;
        for index in 0..(4 * self.cycle_length()).div_ceil(size).max(MIN_BLOCKS) {
            let b = self.moderate();
            let is_exact = self.unit.scaling.is_recipe() && index % 2 == 0;
            let operand =
                if is_exact { (EXACT_AMAX * 64.0).to_bits() } else { self.operand_for(b) };
            let (scale, limit) = (self.unit.scale(b, operand), self.widest(b, operand));
            let mut elements: Vec<_> = (0..size).map(|_| self.next(&scale, limit)).collect();
            self.noise.shuffle(&mut elements);
            if self.unit.scaling != Scaling::Given {
                elements[self.lane()].0 = self.signed(limit);
            }
            self.add(&elements, operand);
        }
    }

    /// Elements ever further below the maximum. Those that a word can just lift try its low bits.
    fn depths(&mut self) {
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

    fn subnormals(&mut self) {
        for bit in 0..self.unit.source.fraction_bits() {
            let b = self.between(1 << bit, (2 << bit) - 1);
            let amax = self.unit.source.split(b).value() as f32;
            let operand =
                if self.unit.scaling.is_recipe() { amax.to_bits() } else { self.operand_for(b) };
            self.add_around(b, operand);
            // A recipe's factor is finite only beside a normal maximum, and this is nearly the least.
            let b = 7 << self.unit.source.fraction_bits() >> 2;
            let amax = self.unit.source.split(b).value() as f32 * 2048.0;
            self.add_lone(((2 << bit) - 1, Side::At), 0, b, amax.to_bits());
        }
    }

    /// In every lane, each subnormal with its leading one at each place that the rounder reads, and
    /// just below the last. That takes a scale near the least, and the normalizer's longest shifts.
    /// The lowest places come first, since the fewest other blocks reach them.
    fn faint_subnormals(&mut self) {
        let (unit, target) = (self.unit, self.unit.spec.target());
        let last_read = target.least_exponent() - unit.spec.bits().max(1) as i32;
        for place in last_read - 1..target.least_exponent() {
            for bit in 0..unit.source.fraction_bits() {
                let scale = unit.source.least_exponent() + bit as i32 - place;
                if scale < -Scaling::E8M0_BIAS && place > last_read {
                    continue;
                }
                let b = unit.code_below(2f64.powi(scale + target.max_exponent())).max(2 << bit);
                // The maximum moves, so that each lane has a lone one, and one with bits below it.
                for (lane, greatest) in [1 << bit, (2 << bit) - 1].repeat(2).into_iter().enumerate()
                {
                    let element = |_| {
                        let magnitude = self.between(1 << bit, greatest);
                        (self.signed(magnitude), Side::At)
                    };
                    let mut elements: Vec<_> = (0..unit.size()).map(element).collect();
                    elements[lane % unit.size()].0 = b;
                    let operand = self.operand_for(b);
                    self.add(&elements, operand);
                }
            }
        }
    }

    /// In each lane, the only element that is inexact, tiny or too large.
    fn lone_elements(&mut self) {
        let (unit, target) = (self.unit, self.unit.spec.target());
        let ExactScale { b, operand, scale, .. } = self.exact_scale();
        for lane in 0..unit.size() {
            for (rank, side) in [
                (0, Side::Below),
                (target.min_normal_code(), Side::At),
                (target.max_code(), Side::At),
            ] {
                let sign = self.signed(1) - 1;
                let x = self.in_gap(&scale, rank, sign, side);
                self.add_lone((x, side), lane, b, operand);
            }
            // Under `floor`, a given scale and a recipe's greatest, this overflows.
            let huge = unit.code_below(2f64.powi(14) - 1e-9);
            let small =
                if unit.scaling.is_recipe() { 1f32.to_bits() } else { self.operand_for(huge / 2) };
            for sign in [0, unit.source.sign_bit()] {
                self.add_lone((huge | sign, Side::At), lane, 0, small);
            }
        }
    }

    fn exact_scale(&mut self) -> ExactScale {
        let (unit, places) = (self.unit, self.unit.source.fraction_bits());
        let (b, operand) = if unit.scaling.is_recipe() {
            (unit.code_below(6.0), EXACT_AMAX.to_bits())
        } else {
            let b = self.moderate() >> places << places;
            (b, self.operand_for(b))
        };
        let widest = match unit.scaling {
            Scaling::Given => unit.source.max_magnitude(),
            _ => self.widest(b, operand),
        };
        ExactScale { b, operand, scale: unit.scale(b, operand), widest }
    }

    /// An element of either sign that gives `magnitude`, or the nearest that the block can hold.
    fn element_for(&mut self, magnitude: Dyadic, under: &ExactScale) -> u64 {
        self.signed(self.unit.code_below(magnitude.to_f64() * under.scale.unit()).min(under.widest))
    }

    /// One binade for each way of cutting a scaled element, least first.
    fn layouts(&self) -> Vec<Layout> {
        let (unit, target) = (self.unit, self.unit.spec.target());
        let least = target.least_exponent() - unit.spec.bits() as i32 - 1;
        let mut exponents = sample_exponents(least..=target.max_exponent(), &[target]);
        let is_shifted = |lead| target.is_fixed() || lead <= target.min_exponent() + 1;
        exponents.retain(|&lead| is_shifted(lead) || lead == target.max_exponent());
        let layout = |lead| Layout::new(&unit.rounder, lead, unit.fraction_bits);
        exponents.into_iter().map(layout).filter(Layout::is_rounded).collect()
    }

    /// The values that the bins of rounding need, dealt to the lanes as they come.
    fn rounded_values(&mut self) {
        let mut values = Vec::new();
        for layout in self.layouts() {
            let mut patterns = layout.single_bits();
            // Under the least subnormal, one binade's remainders and carries stand for them all.
            if layout.shift <= layout.width + 1 || layout.floor < layout.width / 2 {
                patterns.extend(layout.remainders().into_iter().chain(layout.carries()));
            }
            for pattern in patterns {
                values.push(self.value_of(&layout, pattern));
                values.extend((pattern.fill == Fill::Noise).then(|| layout.value(pattern.bits)));
            }
        }

        let sides = if self.unit.spec.bits() > 0 { &SIDES[1..] } else { &SIDES[..1] };
        let wanted: Vec<_> =
            sides.iter().flat_map(|&side| values.iter().map(move |&value| (value, side))).collect();
        for values in wanted.chunks(self.free_lanes()) {
            self.add_values(values);
        }
    }

    /// The same bit under the window in every lane, since no other value shows such a bit.
    fn low_bits_in_every_lane(&mut self) {
        let target = self.unit.spec.target();
        let layout =
            Layout::new(&self.unit.rounder, target.min_exponent(), self.unit.fraction_bits);
        let truncates = matches!(self.unit.spec.rule(), Rule::Sr | Rule::SrCompare | Rule::Rtz);
        for pattern in layout.single_bits() {
            if !truncates
                && pattern.fill == Fill::Noise
                && pattern.bits & layout.span(0, layout.floor) != 0
            {
                // The last kept bit is even, since a bit cannot break a tie that goes up anyway.
                let pattern = Pattern { free: pattern.free & !layout.bit(layout.shift), ..pattern };
                for side in [Side::At, Side::At, Side::Below, Side::At] {
                    let lanes = 0..self.free_lanes();
                    let values: Vec<_> =
                        lanes.map(|_| (self.value_of(&layout, pattern), side)).collect();
                    self.add_values(&values);
                }
            }
        }
    }

    /// Words that generate a carry at one bit and kill it at another, for the elements so far.
    fn broken_carries(&mut self) {
        let (unit, bits) = (self.unit, self.unit.spec.bits());
        let mut open: Vec<_> =
            (0..bits).flat_map(|generate| (0..bits).map(move |kill| (generate, kill))).collect();
        open.retain(|&(generate, kill)| {
            generate != kill && unit.words.is_chain_binned(generate.abs_diff(kill))
        });
        for mut row in self.rows.clone().into_iter().rev() {
            let (x, before) = (unit.elements(&row), open.len());
            let scale = unit.rounder.reference.scale(&x, unit.operand(&row));
            for (lane, &x) in x.iter().enumerate() {
                let Some(value) = unit.scaled(x, &scale) else { continue };
                let window = unit.rounder.window(value);
                let is_clipped =
                    unit.rounder.lower_code(value) >= unit.spec.target().max_code().into();
                let fits =
                    |&(generate, kill): &(u32, u32)| window.bit(generate) && !window.bit(kill);
                if let Some(index) = open.iter().position(fits).filter(|_| !is_clipped) {
                    let (generate, kill) = open.swap_remove(index);
                    unit.set_word(
                        &mut row,
                        lane,
                        unit.words.breaking_carry(window, generate, kill),
                    );
                }
            }
            if open.len() < before {
                self.rows.push(row);
            } else if open.is_empty() {
                break;
            }
        }
    }

    /// Any maximum. Half of the time its rival has the same exponent or the next, since a tree of
    /// comparators is tried only by values that lie close.
    fn any_block(&mut self, layouts: &[Layout]) {
        let (unit, places) = (self.unit, self.unit.source.fraction_bits());
        let b = match self.noise.below(8) {
            0 => self.between(1, (24 << places).min(unit.source.max_magnitude())),
            1 | 2 => self.moderate(),
            _ => self.between(1, unit.source.max_magnitude()),
        };
        let operand = self.operand_for(b);
        let scale = unit.scale(b, operand);
        let mut elements: Vec<_> =
            (0..unit.size()).map(|_| self.any_element(layouts, &scale, b)).collect();
        if self.noise.one_in(2) {
            let rival = b & !(1 << (places + self.noise.below(unit.source.exponent_bits())));
            elements[self.lane()].0 = self.signed(rival);
        }
        if unit.scaling != Scaling::Given || self.noise.one_in(4) {
            elements[self.lane()].0 = self.signed(b);
        }
        self.add(&elements, operand);
    }

    /// An element of at most `b`. Most lie where the target has codes, and some anywhere under that.
    fn any_element(&mut self, layouts: &[Layout], scale: &Scale, b: u64) -> Element {
        let (target, choice) = (self.unit.spec.target(), self.noise.below(16));
        let layout = match choice {
            0..3 => self.noise.pick(layouts).copied(),
            _ => {
                let binades = (target.max_exponent() - target.least_exponent() + 3) as u32;
                let lead = target.max_exponent() - self.noise.below(binades) as i32;
                Some(Layout::new(&self.unit.rounder, lead, self.unit.fraction_bits))
            }
        };
        let magnitude = match layout.filter(|_| choice < 14) {
            Some(layout) => {
                let value = layout.value(layout.random_fraction(&mut self.noise));
                self.unit.code_below(value.to_f64() * scale.unit())
            }
            None if self.noise.one_in(4) => self.between(0, 1 << self.unit.source.fraction_bits()),
            None => self.between(0, b),
        };
        (self.signed(magnitude.min(b)), self.side())
    }

    fn value_of(&mut self, layout: &Layout, pattern: Pattern) -> Dyadic {
        layout.value(pattern.bits | self.noise.word().low_u64() & pattern.free)
    }

    /// How many lanes are left beside the maximum.
    fn free_lanes(&self) -> usize {
        self.unit.size() - usize::from(self.unit.scaling != Scaling::Given)
    }

    /// A block whose elements give these magnitudes. Its maximum is one lane further on than the
    /// last block's, so that two such blocks leave no lane out.
    fn add_values(&mut self, values: &[(Dyadic, Side)]) {
        let under = self.exact_scale();
        let mut elements: Vec<_> =
            values.iter().map(|&(value, side)| (self.element_for(value, &under), side)).collect();
        elements.resize(self.unit.size(), (self.signed(under.widest), self.side()));
        elements.rotate_left(self.rows.len() % self.unit.size());
        self.add(&elements, under.operand);
    }

    /// Each edge of the range and each sticky bit, in the block's only inexact element.
    fn lone_values(&mut self) {
        let (target, under) = (self.unit.spec.target(), self.exact_scale());
        let mut values: Vec<_> = edge_values(target).into_iter().map(|(value, _)| value).collect();
        for lead in [target.min_exponent(), target.min_exponent() - 1, target.least_exponent()] {
            let layout = Layout::new(&self.unit.rounder, lead, self.unit.fraction_bits);
            values.extend(
                (0..layout.shift.min(layout.width)).map(|bit| layout.value(layout.bit(bit))),
            );
        }
        for value in values {
            for side in [Side::Below, Side::At] {
                let (element, lane) = ((self.element_for(value, &under), side), self.lane());
                self.add_lone(element, lane, under.b, under.operand);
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

/// How many edges are tried for each bit of the comparators.
const EDGES_PER_BIT: usize = 6;

/// So many blocks leave no bit of any lane's word untried.
const MIN_BLOCKS: u32 = 160;
/// The `amax` under which a recipe's steps are exact.
const EXACT_AMAX: f32 = 2688.0;
