//! An integer times a power of two: every value that arises from codes, at any width.

use std::{
    cmp::Ordering,
    ops::{Add, Mul, Sub},
};

use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use sr_spec::Word;

use crate::exact::Exact;

/// `units`·2^`exponent`.
#[derive(Debug, Clone)]
pub(crate) struct Dyadic {
    units: BigUint,
    exponent: i32,
}

impl Dyadic {
    pub fn new(units: Word, exponent: i32) -> Self {
        Self { units: BigUint::new(units.parts().collect()), exponent }
    }

    pub fn rational(&self) -> BigRational {
        BigRational::from_integer(self.units.clone().into()).scaled(self.exponent)
    }

    /// Both numbers as multiples of one power of two, and its exponent.
    fn common(&self, other: &Self) -> (BigUint, BigUint, i32) {
        let exponent = self.exponent.min(other.exponent);
        let units = |it: &Self| &it.units << (it.exponent - exponent);
        (units(self), units(other), exponent)
    }
}

impl Exact for Dyadic {
    fn integer(value: u64) -> Self {
        Self { units: value.into(), exponent: 0 }
    }

    fn scaled(&self, exponent: i32) -> Self {
        Self { units: self.units.clone(), exponent: self.exponent + exponent }
    }

    fn whole(&self) -> Self {
        Self { units: &self.units >> (-self.exponent).max(0), exponent: self.exponent.max(0) }
    }

    fn exponent(&self) -> i32 {
        self.units.bits() as i32 - 1 + self.exponent
    }

    fn to_word(&self) -> Word {
        let whole = self.whole();
        Word::from_parts(whole.units.iter_u32_digits()) << whole.exponent as u32
    }

    fn to_f64(&self) -> f64 {
        self.units.to_f64().unwrap_or(f64::INFINITY) * 2f64.powi(self.exponent)
    }
}

impl PartialEq for Dyadic {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Dyadic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let binade = |it: &Self| (!it.units.is_zero()).then(|| it.exponent());
        Some(match (binade(self), binade(other)) {
            (Some(left), Some(right)) if left == right => {
                let (left, right, _) = self.common(other);
                left.cmp(&right)
            }
            (left, right) => left.cmp(&right),
        })
    }
}

impl Add for Dyadic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (left, right, exponent) = self.common(&other);
        Self { units: left + right, exponent }
    }
}

impl Sub for Dyadic {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let (left, right, exponent) = self.common(&other);
        Self { units: left - right, exponent }
    }
}

impl Mul for Dyadic {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self { units: self.units * other.units, exponent: self.exponent + other.exponent }
    }
}
