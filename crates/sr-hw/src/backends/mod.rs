//! The back ends: each implements the hardware operations, and so evaluates any circuit its own way.

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
pub(crate) mod bits;
pub(crate) mod expression;
#[cfg(target_arch = "x86_64")]
mod float_mode;
mod naming;
pub(crate) mod netlist;
pub(crate) mod vector;
pub(crate) mod widest;
pub(crate) mod words;

/// The flag operations of a back end whose `Flag` has Rust's `&`, `|` and `!`.
macro_rules! plain_flags {
    ($set:expr, $clear:expr) => {
        #[inline(always)]
        fn flag(self, value: bool) -> Self::Flag {
            if value { $set } else { $clear }
        }

        #[inline(always)]
        fn and(self, a: Self::Flag, b: Self::Flag) -> Self::Flag {
            a & b
        }

        #[inline(always)]
        fn or(self, a: Self::Flag, b: Self::Flag) -> Self::Flag {
            a | b
        }

        #[inline(always)]
        fn not(self, a: Self::Flag) -> Self::Flag {
            !a
        }
    };
}
use plain_flags;

/// 2^`width` − 1, for a width up to 32.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn ones(width: u32) -> u32 {
    ((1u64 << width) - 1) as u32
}
