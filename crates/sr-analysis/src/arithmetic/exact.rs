//! The exact result of an operation, kept as a formula so that any of its bits can be had.
//!
//! The leading 64 bits come from machine integers and settle all but about one rounding in 2^16.
//! The others come from big integers.

use num_bigint::{BigInt, BigUint};
use sr_ref::Expansion;

/// ±significand·2^(exponent − 63), where the significand is zero or has its top bit set.
#[derive(Debug, Clone, Copy)]
pub(super) struct Term {
    pub negative: bool,
    pub significand: u64,
    pub exponent: i32,
}

impl Term {
    /// ±`integer`·2^`scale`.
    #[inline(always)]
    pub fn new(negative: bool, integer: u64, scale: i32) -> Self {
        let zeros = integer.leading_zeros();
        Self { negative, significand: integer << (zeros % 64), exponent: scale + 63 - zeros as i32 }
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.significand == 0
    }

    /// The product of two terms that have at most 32 bits each.
    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        let product = (self.significand >> 32) * (other.significand >> 32);
        Self::new(self.negative != other.negative, product, self.exponent + other.exponent - 62)
    }

    #[inline(always)]
    fn scale(self) -> i32 {
        self.exponent - 63
    }
}

/// A finite result. Only the variant `Term` is ever zero.
#[derive(Debug, Clone, Copy)]
pub(super) enum Exact {
    Term(Term),
    /// The term of greater magnitude first.
    Sum(Term, Term),
    Quotient(Term, Term),
    Root(Term),
}

/// A result cut to 64 bits.
#[derive(Debug, Clone, Copy)]
pub(super) struct Head {
    pub term: Term,
    /// Whether the cut dropped anything.
    pub sticky: bool,
}

impl Head {
    /// `integer` is not zero. If `sticky`, it has at least 64 bits.
    #[inline(always)]
    fn new(negative: bool, integer: u128, scale: i32, sticky: bool) -> Self {
        let zeros = integer.leading_zeros();
        let (top, exponent) = (integer << zeros, scale + 127 - zeros as i32);
        let term = Term { negative, significand: (top >> 64) as u64, exponent };
        Self { term, sticky: sticky | (top as u64 != 0) }
    }
}

impl Exact {
    #[inline(always)]
    pub fn head(&self) -> Head {
        match *self {
            Self::Term(term) => Head { term, sticky: false },
            Self::Sum(large, small) => {
                let gap = (large.exponent - small.exponent).min(127);
                let widened = |term: Term| u128::from(term.significand) << 63;
                let aligned = widened(small) >> gap;
                let sticky = aligned << gap != widened(small);
                // Subtracting the dropped bits borrows one, and leaves some of it over.
                let total = if large.negative == small.negative {
                    widened(large) + aligned
                } else {
                    widened(large) - aligned - u128::from(sticky)
                };
                Head::new(large.negative, total, large.scale() - 63, sticky)
            }
            Self::Quotient(a, b) => {
                let (above, below) = (u128::from(a.significand) << 64, u128::from(b.significand));
                let scale = a.exponent - b.exponent - 64;
                Head::new(a.negative != b.negative, above / below, scale, above % below != 0)
            }
            Self::Root(a) => {
                let shift = 64 - (a.scale() & 1);
                let square = u128::from(a.significand) << shift;
                let root = square.isqrt();
                Head::new(false, root, (a.scale() - shift) / 2, root * root != square)
            }
        }
    }

    /// The 32 bits of the magnitude from the weight 2^`scale` up, and whether any below is set.
    #[cold]
    fn digit(self, scale: i32) -> (u32, bool) {
        let big = |term: Term| BigUint::from(term.significand);
        let (integer, sticky) = match self {
            Self::Term(a) => divide(big(a), 1, a.scale() - scale),
            Self::Sum(large, small) => {
                let signed = |term: Term| {
                    let magnitude = BigInt::from(big(term) << (term.exponent - small.exponent));
                    if term.negative { -magnitude } else { magnitude }
                };
                divide((signed(large) + signed(small)).into_parts().1, 1, small.scale() - scale)
            }
            Self::Quotient(a, b) => divide(big(a), b.significand, a.exponent - b.exponent - scale),
            Self::Root(a) => {
                // ⌊√y⌋ = ⌊√⌊y⌋⌋.
                let (square, sticky) = divide(big(a), 1, a.scale() - 2 * scale);
                let root = square.sqrt();
                let sticky = sticky || &root * &root != square;
                (root, sticky)
            }
        };
        (integer.iter_u32_digits().next().unwrap_or(0), sticky)
    }
}

/// A result with its head, which is worked out once.
pub(super) struct Expanded<'a>(pub &'a Exact, pub Head);

impl Expansion for Expanded<'_> {
    #[inline(always)]
    fn leading(&self) -> (u64, i32) {
        let Head { term, sticky } = self.1;
        (term.significand | u64::from(sticky), term.scale())
    }

    #[inline(always)]
    fn bits_from(&self, exponent: i32) -> (u32, bool) {
        self.0.digit(exponent)
    }
}

/// ⌊`above`·2^`shift` / `below`⌋, and whether there is a remainder.
fn divide(above: BigUint, below: u64, shift: i32) -> (BigUint, bool) {
    let (above, below) = (above << shift.max(0), BigUint::from(below) << (-shift).max(0));
    (&above / &below, above % below != BigUint::ZERO)
}
