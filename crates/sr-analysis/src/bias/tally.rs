//! Sums each element's mean and variance, for many roundings in one pass.
//!
//! `sr-ref` gives an element's two results and its place ν between them once. Each stochastic
//! rounding then needs only ν, and binary64 holds its probability exactly.

use sr_ref::{Choice, Reference, Response};
use sr_spec::{Flags, Outcome, Rule, Spec};

use crate::{Arithmetic, Error, Rounding};

/// Sums over elements. Counts are exact in binary64, as no tensor has 2^53 elements.
#[derive(Debug, Clone, Default)]
pub(super) struct Tally {
    pub rounded_to_source: f64,
    pub subnormal: f64,
    pub out_of_range: f64,
    pub magnitude_out_of_range: f64,
    /// Σ(|x| − max), out of range.
    pub excess: f64,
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
        self.magnitude += other.magnitude;
        self.squares += other.squares;
        for (row, other) in self.rows.iter_mut().zip(&other.rows) {
            row.bias += other.bias;
            row.growth += other.growth;
            row.variance += other.variance;
            row.never_up += other.never_up;
            row.overflow += other.overflow;
        }
    }
}

/// How one rounding finds the probability of rounding away.
#[derive(Debug)]
enum Chance {
    /// From ν alone.
    Stochastic(Choice),
    Ideal,
    Deterministic(Box<Reference>),
}

impl Chance {
    #[inline]
    fn of(&self, x: u32, place: f64) -> f64 {
        match *self {
            Self::Stochastic(choice) => choice.probability(place),
            Self::Ideal => place,
            Self::Deterministic(ref reference) => reference.response(x).probability(),
        }
    }
}

#[derive(Debug)]
pub(super) struct Tallier {
    /// The spec with so many bits that its probability is ν.
    finest: Reference,
    source: Arithmetic,
    target: Arithmetic,
    chances: Vec<Chance>,
}

impl Tallier {
    pub fn new(spec: &Spec, roundings: &[Rounding]) -> Result<Self, Error> {
        let under = |rule: Rule| {
            let spec = spec.lane().with("rule", rule.name()).and_then(|it| it.with("bits", "256"));
            spec.map(|spec| Reference::new(&spec)).map_err(|error| Error(error.to_string()))
        };
        let chances = roundings.iter().map(|rounding| match rounding.bits() {
            None => Ok(Chance::Ideal),
            Some(0) => Ok(Chance::Deterministic(Box::new(under(rounding.rule())?))),
            Some(bits) => Ok(Chance::Stochastic(Choice::new(rounding.rule(), bits, false, false))),
        });
        Ok(Self {
            finest: under(Rule::Sr)?,
            source: Arithmetic::new(spec.source(), Rounding::NEAREST),
            target: spec.into(),
            chances: chances.collect::<Result<_, Error>>()?,
        })
    }

    pub fn tally(&self, values: &[f64]) -> Tally {
        let mut tally = Tally::new(self.chances.len());
        for &value in values {
            let x = self.source.nearest(value);
            tally.rounded_to_source += count(!x.flags.is_empty());
            let response = self.finest.response(x.code);
            if overflows(response.away()) {
                self.add_out_of_range(x.code, &response, &mut tally);
            } else if !(self.finest.spec().relu() && value < 0.0) {
                self.add(x.code, &response, &mut tally);
            }
        }
        tally
    }

    fn add(&self, code: u32, response: &Response, tally: &mut Tally) {
        let x = self.source.value(code);
        let magnitude_of = |code: u32| self.target.value(code).abs();
        let [lo, hi] = [response.toward(), response.away()].map(|it| magnitude_of(it.y.low_u32()));
        let least_normal = magnitude_of(self.target.format().min_normal_code());
        tally.subnormal += count(x != 0.0 && x.abs() < least_normal);
        tally.magnitude += x.abs();
        tally.squares += x * x;
        if lo == x.abs() {
            return;
        }
        for (row, chance) in tally.rows.iter_mut().zip(&self.chances) {
            let q = chance.of(code, response.probability());
            let growth = (lo - x.abs()) + q * (hi - lo);
            row.bias += growth * x.signum();
            row.growth += growth;
            row.variance += (hi - lo) * (hi - lo) * q * (1.0 - q);
            // Flushing can make both results zero.
            row.never_up += count(q == 0.0 || hi == lo);
        }
    }

    fn add_out_of_range(&self, code: u32, response: &Response, tally: &mut Tally) {
        let (x, format) = (self.source.value(code), self.target.format());
        let has_sign = x > 0.0 || format.is_signed();
        tally.out_of_range += 1.0;
        tally.magnitude_out_of_range += x.abs();
        tally.excess += x.abs() - count(has_sign) * self.target.value(format.max_code());
        for (row, chance) in tally.rows.iter_mut().zip(&self.chances) {
            let always = overflows(response.toward());
            row.overflow += if always { 1.0 } else { chance.of(code, response.probability()) };
        }
    }
}

fn overflows(outcome: Outcome) -> bool {
    outcome.flags.contains(Flags::OVERFLOW)
}

fn count(condition: bool) -> f64 {
    u8::from(condition).into()
}
