//! Sums each element's mean and variance, for many roundings in one pass.
//!
//! `sr-ref` gives an element's two results and its place ν between them once. Each stochastic
//! rounding then needs only ν, and binary64 holds its probability exactly.

use sr_ref::{Choice, Reference, Response, Scale};
use sr_spec::{Flags, Outcome, Rule, Spec};

use super::source::Source;
use crate::{Arithmetic, Error, Rounding, error::require};

/// Sums over elements. Counts are exact in binary64, as no tensor has 2^53 elements.
#[derive(Debug, Clone, Default)]
pub(super) struct Tally {
    pub rounded_to_source: f64,
    pub subnormal: f64,
    pub out_of_range: f64,
    pub magnitude_out_of_range: f64,
    /// Σ(|x| − max), out of range.
    pub excess: f64,
    /// Σx² and Σ(|x| − max)², out of range.
    pub squares_out_of_range: f64,
    pub excess_squares: f64,
    /// Σ|x|, in range.
    pub magnitude: f64,
    /// Σx², in range.
    pub squares: f64,
    pub rows: Vec<Row>,
}

/// Sums under one rounding.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Row {
    pub bias: f64,
    /// Σ(E|y| − |x|).
    pub growth: f64,
    /// Σ(E|y| − |x|)².
    pub growth_squares: f64,
    pub variance: f64,
    pub never_up: f64,
    pub overflow: f64,
}

impl Tally {
    pub fn new(rows: usize) -> Self {
        Self { rows: vec![Row::default(); rows], ..Self::default() }
    }

    pub fn add(&mut self, other: &Self) {
        self.rounded_to_source += other.rounded_to_source;
        self.subnormal += other.subnormal;
        self.out_of_range += other.out_of_range;
        self.magnitude_out_of_range += other.magnitude_out_of_range;
        self.excess += other.excess;
        self.squares_out_of_range += other.squares_out_of_range;
        self.excess_squares += other.excess_squares;
        self.magnitude += other.magnitude;
        self.squares += other.squares;
        for (row, other) in self.rows.iter_mut().zip(&other.rows) {
            row.bias += other.bias;
            row.growth += other.growth;
            row.growth_squares += other.growth_squares;
            row.variance += other.variance;
            row.never_up += other.never_up;
            row.overflow += other.overflow;
        }
    }
}

/// A code of the source, with its block's scale if it has one.
#[derive(Clone, Copy)]
struct Element<'a> {
    code: u64,
    is_negative: bool,
    scale: Option<&'a Scale>,
    /// What a result of 1 stands for.
    unit: f64,
}

impl Element<'_> {
    #[inline]
    fn response(&self, reference: &Reference) -> Response {
        match self.scale {
            Some(scale) => reference.respond_in_block(self.code, scale),
            None => reference.respond(&[self.code]),
        }
    }
}

/// How one rounding finds the probability of rounding away.
#[derive(Debug)]
enum Chance {
    /// From ν alone, for a positive and for a negative element.
    Stochastic([Choice; 2]),
    Ideal,
    Deterministic(Box<Reference>),
}

impl Chance {
    #[inline]
    fn of(&self, x: Element<'_>, place: f64) -> f64 {
        match *self {
            Self::Stochastic(choices) => choices[usize::from(x.is_negative)].probability(place),
            Self::Ideal => place,
            Self::Deterministic(ref reference) => x.response(reference).probability(),
        }
    }
}

#[derive(Debug)]
pub(super) struct Tallier {
    /// The spec with so many bits that its probability is ν.
    finest: Reference,
    source: Source,
    target: Arithmetic,
    chances: Vec<Chance>,
}

impl Tallier {
    pub fn new(spec: &Spec, roundings: &[Rounding]) -> Result<Self, Error> {
        let source = spec.source();
        require!(
            source.width() <= u32::BITS || !source.is_fixed(),
            "a tensor's values are floats, which do not hold all of {source}; choose a source of up \
             to 32 bits"
        );
        // In fixed point, only saturation and wrapping tell an overflow by its flag.
        let saturating =
            spec.with("overflow", "saturate").map_err(|error| Error(error.to_string()))?;
        let spec = if spec.target().is_fixed() { &saturating } else { spec };
        let under = |rule| Ok(Reference::new(&Rounding::new(rule, 256)?.applied_to(spec, 256)?));
        let choice =
            |rule, bits, negative| Choice::new(rule, bits, negative, false).on(spec.round_on());
        let chances = roundings.iter().map(|rounding| match rounding.bits() {
            None => Ok(Chance::Ideal),
            Some(0) => Ok(Chance::Deterministic(Box::new(under(rounding.rule())?))),
            Some(bits) => Ok(Chance::Stochastic(
                [false, true].map(|negative| choice(rounding.rule(), bits, negative)),
            )),
        });
        Ok(Self {
            finest: under(Rule::Sr)?,
            source: Source::new(source),
            target: spec.into(),
            chances: chances.collect::<Result<_, Error>>()?,
        })
    }

    pub fn tally(&self, values: &[f64]) -> Tally {
        let mut tally = Tally::new(self.chances.len());
        values.iter().for_each(|&value| self.take(value, None, 1.0, &mut tally));
        tally
    }

    /// Padding changes no scale, so a short block needs none. `amax` is a binary32's bits.
    pub fn tally_blocks(&self, blocks: &[&[f64]], amax: u32) -> Tally {
        let (mut tally, mut codes) = (Tally::new(self.chances.len()), Vec::new());
        for block in blocks {
            codes.clear();
            codes.extend(block.iter().map(|&value| self.source.nearest(value).0));
            let scale = self.finest.scale(&codes, amax);
            let unit = scale.unit();
            block.iter().for_each(|&value| self.take(value, Some(&scale), unit, &mut tally));
        }
        tally
    }

    fn take(&self, value: f64, scale: Option<&Scale>, unit: f64, tally: &mut Tally) {
        let (code, is_rounded) = self.source.nearest(value);
        tally.rounded_to_source += count(is_rounded);
        let element = Element { code, is_negative: value < 0.0, scale, unit };
        let response = element.response(&self.finest);
        if overflows(response.away()) {
            self.add_out_of_range(element, &response, tally);
        } else if !(self.finest.spec().relu() && value < 0.0) {
            self.add(element, &response, tally);
        }
    }

    fn add(&self, element: Element<'_>, response: &Response, tally: &mut Tally) {
        let x = self.source.value(element.code);
        let magnitude_of = |code: u32| self.target.value(code).abs() * element.unit;
        let [lo, hi] =
            [response.toward(), response.away()].map(|outcome| magnitude_of(outcome.y.low_u32()));
        let least_normal = magnitude_of(self.target.format().min_normal_code());
        tally.subnormal += count(x != 0.0 && x.abs() < least_normal);
        tally.magnitude += x.abs();
        tally.squares += x * x;
        if lo == x.abs() && hi == lo {
            return;
        }
        for (row, chance) in tally.rows.iter_mut().zip(&self.chances) {
            let q = chance.of(element, response.probability());
            let growth = (lo - x.abs()) + q * (hi - lo);
            row.bias += growth * x.signum();
            row.growth += growth;
            row.growth_squares += growth * growth;
            row.variance += (hi - lo) * (hi - lo) * q * (1.0 - q);
            // Flushing can make both results zero.
            row.never_up += count(q == 0.0 || hi == lo);
        }
    }

    fn add_out_of_range(&self, element: Element<'_>, response: &Response, tally: &mut Tally) {
        let (x, format) = (self.source.value(element.code), self.target.format());
        let end = format.code_of(x < 0.0, self.finest.spec().max_rank(x < 0.0));
        tally.out_of_range += 1.0;
        tally.magnitude_out_of_range += x.abs();
        let excess = x.abs() - self.target.value(end as u32).abs() * element.unit;
        tally.excess += excess;
        tally.excess_squares += excess * excess;
        tally.squares_out_of_range += x * x;
        for (row, chance) in tally.rows.iter_mut().zip(&self.chances) {
            let always = overflows(response.toward());
            row.overflow += if always { 1.0 } else { chance.of(element, response.probability()) };
        }
    }
}

fn overflows(outcome: Outcome) -> bool {
    outcome.flags.contains(Flags::OVERFLOW)
}

fn count(condition: bool) -> f64 {
    u8::from(condition).into()
}
