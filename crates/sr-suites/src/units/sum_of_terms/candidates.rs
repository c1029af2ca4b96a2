//! The operands that the directed suite is chosen from, for any sum of terms.

use sr_lists::parallel;
use sr_ref::Dyadic;
use sr_spec::Class;

use super::{
    dot_candidates,
    landmarks::{landmarks, ripple_points, wrap_points},
    pool::{Candidate, Job, Pool},
    solver::{Way, toward_zero},
    unit::{Codes, Unit, Words},
};
use crate::plan::rounding::{Fill, Layout, Pattern, Zone, edge_values, sample_exponents};

/// Where the operands have no more bits than this together, all of them are tried.
const FEW_BITS: u32 = 12;
/// Of the landmarks of three or more slots, so many combinations are drawn.
const LANDMARK_DRAWS: usize = 1500;
/// So many values are drawn for each pair of bits of the random word.
const CHAIN_DRAWS: u32 = 12;

pub(super) fn candidates(unit: &Unit) -> Vec<Candidate> {
    let mut jobs: Vec<Job> = vec![
        ("special and extreme operands", |pool| pool.landmarks()),
        ("by an end of the range", |pool| pool.edges()),
        ("a result in each binade", |pool| pool.binades()),
        ("a pattern of discarded bits", |pool| pool.patterns()),
        ("a carry that is generated and killed", |pool| pool.carry_chains()),
        ("beyond the range", |pool| pool.high_bits()),
        ("each bit of an operand", |pool| pool.operand_bits()),
    ];
    if unit.is_dot() {
        jobs.extend(dot_candidates::JOBS);
    }
    let run = |seed: usize| {
        let (purpose, job) = jobs[seed];
        let mut pool = Pool::new(unit, seed as u64, purpose);
        job(&mut pool);
        pool.found
    };
    parallel::times(jobs.len(), run).into_iter().flatten().collect()
}

/// `count` operands beyond the bins, for faults that need several conditions at once.
pub(super) fn filler(unit: &Unit, seed: u64, count: usize) -> Vec<Candidate> {
    let mut pool = Pool::new(unit, !seed, "any operands");
    while pool.found.len() < count {
        pool.any();
    }
    pool.found
}

impl Pool<'_> {
    fn landmarks(&mut self) {
        let formats = &self.unit().formats;
        let bits: u32 = formats.iter().map(|format| format.width()).sum();
        let choices = formats.iter().map(|&format| match bits <= FEW_BITS {
            true => (0..1 << format.width()).collect(),
            false => landmarks(format),
        });
        let choices: Vec<Vec<u64>> = choices.collect();
        if formats.len() <= 2 || bits <= FEW_BITS {
            for mut number in 0..choices.iter().map(Vec::len).product() {
                let pick = |codes: &Vec<u64>| {
                    let code = codes[number % codes.len()];
                    number /= codes.len();
                    code
                };
                self.push(choices.iter().map(pick).collect());
            }
            return;
        }
        for _ in 0..LANDMARK_DRAWS {
            let mut codes = self.solver.zeros();
            for _ in 0..3 {
                let term = self.solver.noise.below(self.unit().terms.len() as u32) as usize;
                for slot in self.unit().terms[term].slots() {
                    codes[slot] = self.solver.noise.pick(&choices[slot]).copied().unwrap_or(0);
                }
            }
            self.push(codes);
        }
    }

    fn edges(&mut self) {
        let target = self.unit().spec.target();
        let mut values = edge_values(target);
        // Two's complement reaches one ulp further below zero.
        let ulp = Dyadic::power(target.least_exponent());
        values.extend(
            values
                .clone()
                .into_iter()
                .filter(|_| target.is_fixed())
                .map(|(value, is_open)| (value + ulp, is_open)),
        );
        for (value, is_open) in values {
            let tail = self.solver.any_value(value.last - 1, 24);
            for value in [value].into_iter().chain(is_open.then_some(value + tail)) {
                self.aim(value);
                self.aim(-value);
            }
        }
    }

    fn binades(&mut self) {
        for lead in self.leads() {
            let layout = self.layout(lead);
            let noise = layout.random_fraction(&mut self.solver.noise);
            let mut fractions = vec![0, noise, layout.fraction()];
            fractions.extend(layout.is_rounded().then_some(noise & layout.kept()));
            for fraction in fractions {
                self.aim(layout.value(fraction));
                self.aim(-layout.value(fraction));
            }
        }
    }

    /// Single bits at every shift of the rounder, and remainders and carries at a few.
    fn patterns(&mut self) {
        let (leads, rounder) = (self.rounded_leads(), self.unit().rounder(false));
        let normal: Vec<_> =
            leads.iter().copied().filter(|&lead| rounder.zone(lead) == Zone::Normal).collect();
        let middle = normal.iter().copied().min_by_key(|lead| lead.abs());
        let chosen =
            [middle, normal.first().copied(), normal.last().copied(), leads.last().copied()];
        for lead in leads {
            let (layout, mut patterns) = (self.layout(lead), Vec::new());
            let is_chosen = chosen.contains(&Some(lead));
            if is_chosen || self.unit().has_own_shift(lead) {
                patterns.extend(layout.single_bits());
            }
            if is_chosen || lead == self.unit().spec.target().min_exponent() - 1 {
                patterns.extend(
                    [layout.remainders(), layout.carries(), layout.first_roundings()].concat(),
                );
            }
            for pattern in patterns {
                let value = self.filled(&layout, pattern);
                self.aim_at_each_sign(value);
            }
        }
    }

    /// `magnitude`, its negative and, where that differs, the negative that has its low bits in
    /// two's complement.
    fn aim_at_each_sign(&mut self, magnitude: Dyadic) {
        self.aim(magnitude);
        self.aim(-magnitude);
        if self.unit().spec.target().is_fixed() {
            self.aim(
                magnitude - Dyadic::power(magnitude.lead() + 1) - Dyadic::power(magnitude.lead()),
            );
        }
    }

    fn filled(&mut self, layout: &Layout, Pattern { bits, free, fill }: Pattern) -> Dyadic {
        let noise = if fill == Fill::Exact { 0 } else { self.solver.noise.code(true) };
        layout.value((bits | noise & free) & layout.fraction())
    }

    /// Noise in the window, in the middle of the range and at each end of a fixed-point one.
    fn carry_chains(&mut self) {
        let (spec, target) = (&self.unit().spec, self.unit().spec.target());
        let middle = self.rounded_leads().into_iter().min_by_key(|lead| lead.abs()).unwrap_or(0);
        self.words = Words::BrokenChain;
        for _ in 0..CHAIN_DRAWS * spec.bits().min(16).pow(2) {
            let layout = self.layout(middle);
            let value = layout.value(self.solver.noise.code(true) & layout.fraction());
            let negative = self.solver.sign();
            self.aim(value.negated_if(negative));
            for negative in [false, true].into_iter().filter(|_| target.is_fixed()) {
                let end = spec.max_rank(negative);
                for code in [end.saturating_sub(1), end] {
                    let value = self.with_any_fraction(code.into());
                    self.aim(value.negated_if(negative));
                }
            }
        }
    }

    /// So many ulps of a fixed-point target, and noise under them.
    fn with_any_fraction(&mut self, ulps: i128) -> Dyadic {
        let spec = &self.unit().spec;
        let [_, least] = spec.exact_range();
        let ulp = spec.target().least_exponent();
        let bits = (ulp - least).clamp(0, spec.bits().min(30) as i32 + 2);
        let fraction = self.solver.noise.code(true) % (1 << bits);
        Dyadic { units: (ulps << bits) + i128::from(fraction), last: ulp - bits }
    }

    /// `high` above the bits of a fixed-point target, which are `point`.
    fn aim_above(&mut self, high: i128, point: u64) {
        let width = self.unit().spec.target().width();
        let value = self.with_any_fraction((high << width) + i128::from(point));
        self.aim(value);
    }

    /// One bit above a fixed-point range, over bits that alone would lie within it.
    fn high_bits(&mut self) {
        let target = self.unit().spec.target();
        let beyond =
            |lead: &i32| target.is_fixed() && (1..64).contains(&(lead - target.max_exponent()));
        for lead in self.leads().into_iter().filter(beyond) {
            for _ in 0..4 {
                let top = self.solver.between(target.least_exponent(), target.max_exponent());
                let low = self.solver.any_value(top, top - target.least_exponent() + 4);
                self.aim(Dyadic::power(lead) + low);
                self.aim(-Dyadic::power(lead) - low);
                self.aim(low - Dyadic::power(lead));
            }
        }
        for bit in 0..self.bits_above_the_target() {
            for point in ripple_points(target) {
                self.aim_above(1 << bit, point);
                self.aim_above(!(1 << bit), point);
            }
        }
    }

    /// How many bits a two's complement result has above the target's. A comparator reads them.
    fn bits_above_the_target(&self) -> u32 {
        let (spec, target) = (&self.unit().spec, self.unit().spec.target());
        let [top, _] = spec.exact_range();
        let bits = top + 1 - target.least_exponent() - target.width() as i32;
        let is_twos_complement = target.is_fixed() && spec.has_only_fixed_operands();
        if is_twos_complement { bits.clamp(0, 48) as u32 } else { 0 }
    }

    /// Each term alone with noise in all its bits, and each exponent of each operand.
    fn operand_bits(&mut self) {
        let (unit, leads) = (self.unit(), self.rounded_leads());
        for (number, term) in unit.terms.iter().enumerate() {
            for slot in term.slots() {
                let format = unit.formats[slot];
                let exponents =
                    sample_exponents(format.least_exponent()..=format.max_exponent(), &[format]);
                // The terms of a long dot product share the exponents out.
                let share = exponents.len().div_ceil(1200 / unit.formats.len());
                for lead in exponents.into_iter().skip(slot % share).step_by(share) {
                    let mut codes = self.solver.zeros();
                    let value = self
                        .solver
                        .any_value(lead, format.precision() as i32)
                        .negated_if(self.solver.sign());
                    codes[slot] = toward_zero(format, value);
                    let result = self.solver.noise.pick(&leads).copied().unwrap_or(0);
                    for other in term.slots().filter(|&other| other != slot) {
                        let format = unit.formats[other];
                        let lead =
                            (result - lead).clamp(format.least_exponent(), format.max_exponent());
                        codes[other] = toward_zero(
                            format,
                            self.solver.any_value(lead, format.precision() as i32),
                        );
                    }
                    self.push(codes.clone());
                    self.add_neighbour(codes, number);
                }
            }
        }
    }

    /// `codes`, with another term about as large as `term`.
    fn add_neighbour(&mut self, mut codes: Codes, term: usize) {
        let unit = self.unit();
        let other = self.solver.noise.below(unit.terms.len() as u32) as usize;
        let value = unit.term_value(term, &codes).filter(|value| other != term && !value.is_zero());
        if let Some(value) = value {
            let lead = value.lead() + self.solver.between(-3, 3);
            self.solver.place_noise(&mut codes, other, lead);
            self.push(codes);
        }
    }

    fn any(&mut self) {
        let (unit, [top, least]) = (self.unit(), self.unit().spec.exact_range());
        let target = unit.spec.target();
        if unit.is_dot() && self.solver.noise.one_in(8) {
            return self.growth();
        }
        let above = self.bits_above_the_target();
        if above > 0 && self.solver.noise.one_in(3) {
            let [noise, point] = [(); 2].map(|()| self.solver.noise.code(true));
            let high = (noise as i64) >> (i64::BITS - 1 - self.solver.noise.below(above + 1));
            return self.aim_above(high.into(), wrap_points(target)[point as usize % 4]);
        }
        let lowest = (target.least_exponent() - 3).clamp(least, top);
        let highest = (target.max_exponent() + 1).clamp(lowest, top);
        let lead = match self.solver.noise.below(16) {
            0 => self.solver.between(least, top),
            1..4 => highest - self.solver.between(0, 2),
            4..7 => lowest + self.solver.between(0, target.precision() as i32 + 3),
            _ => self.solver.between(lowest, highest),
        };
        if self.solver.noise.one_in(if unit.terms.len() > 1 { 3 } else { 1 }) {
            let layout = self.layout(lead);
            let value = layout.value(layout.random_fraction(&mut self.solver.noise));
            let negative = self.solver.sign();
            return self.aim(value.negated_if(negative));
        }

        let (mut codes, mut sum) = (self.solver.zeros(), Dyadic::default());
        let spread = [0, 2, 6, 16, 40][self.solver.noise.below(5) as usize];
        let (sparse, one_sign) = (self.solver.noise.one_in(3), self.solver.noise.one_in(6));
        let (negative, mut order) = (self.solver.sign(), Vec::from_iter(0..unit.terms.len()));
        self.solver.noise.shuffle(&mut order);
        order.truncate(if sparse { 3 } else { order.len() });
        let cancels = self.solver.noise.one_in(4);
        for (turn, &term) in order.iter().enumerate() {
            let term_lead = lead - self.solver.between(0, spread);
            let negative = if one_sign { negative } else { self.solver.sign() };
            let mut part =
                self.solver.any_value(term_lead, unit.precision(term)).negated_if(negative);
            if cancels && turn > 0 && turn == (order.len() - 1).min(1 + spread as usize) {
                part = -sum;
            }
            sum = sum + self.solver.place(&mut codes, term, part, Way::Quotient);
        }
        if self.solver.noise.one_in(12) {
            let slot = self.solver.noise.below(codes.len() as u32) as usize;
            let format = unit.formats[slot];
            let any = self.solver.noise.code(true) >> (u64::BITS - format.width());
            let is_special = matches!(format.split(any).class, Class::Nan);
            codes[slot] = if is_special {
                any
            } else {
                *self.solver.noise.pick(&landmarks(format)).unwrap_or(&0)
            };
        }
        let focus = self.solver.noise.below(unit.spec.word_count() as u32) as usize;
        self.push_for(codes, Some(focus));
    }
}
