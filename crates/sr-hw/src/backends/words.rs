//! The datapath on machine words: each bus is an unsigned integer wide enough for it.

use std::{
    marker::PhantomData,
    ops::{BitAnd, BitOr, Not},
};

use sr_spec::Word;

use super::plain_flags;
use crate::{
    circuit::Circuit,
    hardware::{Bus, Hardware},
};

/// Holds 32 kept bits, 256 trailing bits and a few more. Only a sum that is kept whole is wider.
pub(crate) type U320 = ruint::Uint<320, 5>;

/// An unsigned integer whose shifts give zero once they pass its width, as Verilog's do.
pub(crate) trait Unsigned:
    Copy + Ord + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    fn from_u32(value: u32) -> Self;
    fn from_word(value: Word) -> Self;
    fn low_u32(self) -> u32;
    fn left(self, amount: u32) -> Self;
    fn right(self, amount: u32) -> Self;
    fn sum(self, other: Self) -> Self;
    fn product(self, other: Self) -> Self;
    /// It stops at zero.
    fn difference(self, other: Self) -> Self;

    #[inline(always)]
    fn ones(width: u32) -> Self {
        !(!Self::from_u32(0)).left(width)
    }
}

macro_rules! unsigned {
    ($(#[$arithmetic:meta] $integer:ty: $from_word:expr, $low_u32:expr, $left:expr, $right:expr;)*) => {$(
        impl Unsigned for $integer {
            #[inline(always)]
            fn from_u32(value: u32) -> Self {
                Self::from(value)
            }

            #[inline(always)]
            fn from_word(value: Word) -> Self {
                $from_word(value.limbs())
            }

            #[inline(always)]
            fn low_u32(self) -> u32 {
                $low_u32(self)
            }

            #[$arithmetic]
            fn left(self, amount: u32) -> Self {
                $left(self, amount as _)
            }

            #[$arithmetic]
            fn right(self, amount: u32) -> Self {
                $right(self, amount as _)
            }

            #[$arithmetic]
            fn sum(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[$arithmetic]
            fn product(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }

            #[$arithmetic]
            fn difference(self, other: Self) -> Self {
                self.saturating_sub(other)
            }
        }
    )*};
}

unsigned! {
    #[inline(always)]
    u32: |[low, ..]: [u64; 4]| low as u32, |a| a, u32::unbounded_shl, u32::unbounded_shr;
    #[inline(always)]
    u64: |[low, ..]: [u64; 4]| low, |a| a as u32, u64::unbounded_shl, u64::unbounded_shr;
    // A copy of its arithmetic in each stage would take seconds to compile.
    #[inline(never)]
    U320: |[a, b, c, d]: [u64; 4]| U320::from_limbs([a, b, c, d, 0]), |a: U320| a.as_limbs()[0] as u32,
        U320::wrapping_shl, U320::wrapping_shr;
}

#[derive(Clone, Copy)]
pub(crate) struct Words<U>(pub PhantomData<U>);

/// The outputs of `circuit`, with every bus in a `U`. Bits above an input's width are ignored.
#[inline(always)]
pub(crate) fn outputs<U: Unsigned>(circuit: &impl Circuit, operands: &[Word], r: Word) -> [U; 2] {
    let hardware = Words::<U>(PhantomData);
    let bus = |value, width| Bus { hardware, bits: U::from_word(value) & U::ones(width), width };
    let [first, second] = circuit.build(
        #[inline(always)]
        |index| bus(operands[index], circuit.operand_bits(index)),
        bus(r, circuit.random_bits()),
    );
    [first.bits, second.bits]
}

impl<U: Unsigned> Hardware for Words<U> {
    type Bits = U;
    type Flag = bool;

    const IS_HOT: bool = size_of::<U>() <= size_of::<u64>();

    plain_flags!(true, false);

    #[inline(always)]
    fn constant(self, _width: u32, value: u32) -> U {
        U::from_u32(value)
    }

    #[inline(always)]
    fn slice(self, a: Bus<Self>, low: u32, width: u32) -> U {
        a.bits.right(low) & U::ones(width)
    }

    #[inline(always)]
    fn concat(self, high: Bus<Self>, low: Bus<Self>) -> U {
        high.bits.left(low.width) | low.bits
    }

    #[inline(always)]
    fn add(self, a: Bus<Self>, b: Bus<Self>) -> U {
        a.bits.sum(b.bits)
    }

    #[inline(always)]
    fn multiply(self, a: Bus<Self>, b: Bus<Self>) -> U {
        a.bits.product(b.bits)
    }

    #[inline(always)]
    fn saturating_sub(self, a: Bus<Self>, b: Bus<Self>) -> U {
        a.bits.difference(b.bits)
    }

    #[inline(always)]
    fn shift_right(self, a: Bus<Self>, amount: Bus<Self>) -> U {
        a.bits.right(amount.bits.low_u32())
    }

    #[inline(always)]
    fn shifts_out(self, a: Bus<Self>, amount: Bus<Self>) -> bool {
        self.shift_right(a, amount).left(amount.bits.low_u32()) != a.bits
    }

    #[inline(always)]
    fn invert(self, a: Bus<Self>) -> U {
        !a.bits & U::ones(a.width)
    }

    #[inline(always)]
    fn merge(self, a: Bus<Self>, b: Bus<Self>) -> U {
        a.bits | b.bits
    }

    #[inline(always)]
    fn greater(self, a: Bus<Self>, b: Bus<Self>) -> bool {
        a.bits > b.bits
    }

    #[inline(always)]
    fn equal(self, a: Bus<Self>, b: Bus<Self>) -> bool {
        a.bits == b.bits
    }

    #[inline(always)]
    fn mux(self, select: bool, one: Bus<Self>, zero: Bus<Self>) -> U {
        std::hint::select_unpredictable(select, one.bits, zero.bits)
    }
}
