//! The unsigned integer that holds any field of a vector.

use std::{fmt, ops};

use ruint::aliases::U256;

/// An unsigned integer of up to 256 bits: an input, a random word or a result.
///
/// `+` and `-` wrap, and a shift by 256 or more gives zero. `{:x}` and `{:b}` take a width.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word(U256);

impl Word {
    /// The width of the widest field.
    pub const BITS: u32 = 256;
    /// Zero.
    pub const ZERO: Self = Self(U256::ZERO);
    /// One.
    pub const ONE: Self = Self(U256::ONE);

    /// 2^`bits` − 1.
    #[inline]
    pub fn ones(bits: u32) -> Self {
        !(!Self::ZERO << bits)
    }

    /// From 64-bit limbs, lowest first.
    #[inline]
    pub const fn from_limbs(limbs: [u64; 4]) -> Self {
        Self(U256::from_limbs(limbs))
    }

    /// The 64-bit limbs, lowest first.
    #[inline]
    pub const fn limbs(self) -> [u64; 4] {
        self.0.into_limbs()
    }

    /// From 32-bit parts, lowest first. Those after the eighth are dropped.
    #[inline]
    pub fn from_parts(parts: impl IntoIterator<Item = u32>) -> Self {
        let mut limbs = [0; 4];
        for (index, part) in parts.into_iter().take(8).enumerate() {
            limbs[index / 2] |= u64::from(part) << (32 * (index % 2));
        }
        Self::from_limbs(limbs)
    }

    /// The eight 32-bit parts, lowest first.
    #[inline]
    pub fn parts(self) -> impl Iterator<Item = u32> {
        (0..8).map(move |index| (self.limbs()[index / 2] >> (32 * (index % 2))) as u32)
    }

    /// From bare hex digits. `None` if there are none, one is not hex, or the value is too wide.
    pub fn from_hex(digits: &str) -> Option<Self> {
        let is_hex = !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_hexdigit());
        is_hex.then(|| U256::from_str_radix(digits, 16).ok().map(Self))?
    }

    /// The low 32 bits.
    #[inline]
    pub const fn low_u32(self) -> u32 {
        self.limbs()[0] as u32
    }

    /// The low 64 bits.
    #[inline]
    pub const fn low_u64(self) -> u64 {
        self.limbs()[0]
    }

    /// Bit `index`, where 0 is the lowest.
    #[inline]
    pub fn bit(self, index: u32) -> bool {
        self.0.bit(index as usize)
    }

    /// This word with bit `index` set to `value`.
    #[inline]
    #[must_use]
    pub fn with_bit(mut self, index: u32, value: bool) -> Self {
        self.0.set_bit(index as usize, value);
        self
    }

    /// The `width` bits from bit `low` up.
    #[inline]
    #[must_use]
    pub fn field(self, low: u32, width: u32) -> Self {
        (self >> low) & Self::ones(width)
    }

    /// The least width that holds the value.
    #[inline]
    pub fn bit_len(self) -> u32 {
        self.0.bit_len() as u32
    }

    /// How many bits are 1.
    #[inline]
    pub fn count_ones(self) -> u32 {
        self.0.count_ones() as u32
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Word {
            #[inline]
            fn from(value: $integer) -> Self {
                let value = u128::from(value);
                Self::from_limbs([value as u64, (value >> 64) as u64, 0, 0])
            }
        }
    )*};
}
from_integers!(u8, u16, u32, u64, u128);

macro_rules! operators {
    ($($name:ident $method:ident($right:ty): $body:expr;)*) => {$(
        impl ops::$name<$right> for Word {
            type Output = Self;
            #[inline]
            fn $method(self, right: $right) -> Self {
                Self($body(self.0, right))
            }
        }
    )*};
}
operators! {
    Add add(Word): |a: U256, b: Word| a.wrapping_add(b.0);
    Sub sub(Word): |a: U256, b: Word| a.wrapping_sub(b.0);
    BitAnd bitand(Word): |a: U256, b: Word| a & b.0;
    BitOr bitor(Word): |a: U256, b: Word| a | b.0;
    BitXor bitxor(Word): |a: U256, b: Word| a ^ b.0;
    Shl shl(u32): |a: U256, n: u32| a.wrapping_shl(n as usize);
    Shr shr(u32): |a: U256, n: u32| a.wrapping_shr(n as usize);
}

impl ops::Not for Word {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

macro_rules! formats {
    ($($name:ident),*) => {$(
        impl fmt::$name for Word {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::$name::fmt(&self.0, f)
            }
        }
    )*};
}
formats!(Display, LowerHex, UpperHex, Binary);

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#x}", self.0)
    }
}
