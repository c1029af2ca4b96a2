//! The datapath on AVX2: eight vectors at once, each bus in a 32-bit element.
#![allow(unsafe_code, reason = "SIMD intrinsics")]

use std::arch::x86_64::*;

use super::{
    float_mode, ones,
    vector::{Kernel, Vector},
};
use crate::hardware::{Bus, Hardware, Shifted};

/// Proof that the processor has AVX2.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Avx2(());

/// Runs intrinsics that touch no memory, in a method of `Avx2`.
macro_rules! avx2 {
    ($intrinsics:expr) => {
        // SAFETY: an `Avx2` exists only where the processor has AVX2.
        unsafe { $intrinsics }
    };
}

impl Avx2 {
    pub fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    pub fn run(self, kernel: &mut impl Kernel) -> usize {
        #[target_feature(enable = "avx2")]
        fn run(avx2: Avx2, kernel: &mut impl Kernel) -> usize {
            kernel.run(avx2)
        }
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { run(self, kernel) }
    }
}

/// `mask`, with its origin hidden. Once the compiler knows that a mask came from a comparison, it
/// packs it into 16-bit elements and back around each operation, which costs more than it saves.
#[inline]
#[target_feature(enable = "avx2")]
fn opaque(mut mask: __m256i) -> __m256i {
    // SAFETY: the template is a comment, so nothing runs.
    unsafe {
        std::arch::asm!("/* {0} */", inout(ymm_reg) mask, options(pure, nomem, nostack, preserves_flags))
    };
    mask
}

/// A flag is the top bit of each element, which is all that a blend looks at.
impl Hardware for Avx2 {
    type Bits = __m256i;
    type Flag = __m256i;

    const IS_HOT: bool = true;
    const HAS_HOST_BINARY32: bool = true;

    #[inline(always)]
    fn constant(self, _width: u32, value: u32) -> __m256i {
        avx2!(_mm256_set1_epi32(value as i32))
    }

    #[inline(always)]
    fn slice(self, a: Bus<Self>, low: u32, width: u32) -> __m256i {
        let shifted = avx2!(_mm256_srlv_epi32(a.bits, self.constant(32, low)));
        if low + width == a.width {
            shifted
        } else {
            self.and(shifted, self.constant(32, ones(width)))
        }
    }

    #[inline(always)]
    fn concat(self, high: Bus<Self>, low: Bus<Self>) -> __m256i {
        self.or(avx2!(_mm256_sllv_epi32(high.bits, self.constant(32, low.width))), low.bits)
    }

    #[inline(always)]
    fn add(self, a: Bus<Self>, b: Bus<Self>) -> __m256i {
        avx2!(_mm256_add_epi32(a.bits, b.bits))
    }

    #[inline(always)]
    fn multiply(self, a: Bus<Self>, b: Bus<Self>) -> __m256i {
        avx2!(_mm256_mullo_epi32(a.bits, b.bits))
    }

    #[inline(always)]
    fn saturating_sub(self, a: Bus<Self>, b: Bus<Self>) -> __m256i {
        avx2!(_mm256_sub_epi32(_mm256_max_epu32(a.bits, b.bits), b.bits))
    }

    #[inline(always)]
    fn shift_right(self, a: Bus<Self>, amount: Bus<Self>) -> __m256i {
        avx2!(_mm256_srlv_epi32(a.bits, amount.bits))
    }

    #[inline(always)]
    fn shifts_out(self, a: Bus<Self>, amount: Bus<Self>) -> __m256i {
        let restored = avx2!(_mm256_sllv_epi32(self.shift_right(a, amount), amount.bits));
        self.not(self.equal(Bus { bits: restored, ..a }, a))
    }

    #[inline(always)]
    fn invert(self, a: Bus<Self>) -> __m256i {
        avx2!(_mm256_xor_si256(a.bits, self.constant(32, ones(a.width))))
    }

    #[inline(always)]
    fn merge(self, a: Bus<Self>, b: Bus<Self>) -> __m256i {
        self.or(a.bits, b.bits)
    }

    /// Signed, which `widest` allows for.
    #[inline(always)]
    fn greater(self, a: Bus<Self>, b: Bus<Self>) -> __m256i {
        avx2!(opaque(_mm256_cmpgt_epi32(a.bits, b.bits)))
    }

    #[inline(always)]
    fn equal(self, a: Bus<Self>, b: Bus<Self>) -> __m256i {
        avx2!(opaque(_mm256_cmpeq_epi32(a.bits, b.bits)))
    }

    #[inline(always)]
    fn mux(self, select: __m256i, one: Bus<Self>, zero: Bus<Self>) -> __m256i {
        let [select, one, zero] = avx2!([
            _mm256_castsi256_ps(select),
            _mm256_castsi256_ps(one.bits),
            _mm256_castsi256_ps(zero.bits)
        ]);
        avx2!(_mm256_castps_si256(_mm256_blendv_ps(zero, one, select)))
    }

    /// As a float, a number has the exponent of its leading 1. With a 0 after that, no rounding mode
    /// can change it. Bit 31 makes it negative, which reads as a yet greater exponent.
    #[inline(always)]
    fn shift_out_zeros(self, a: Bus<Self>, most: u32) -> Option<Shifted<Self>> {
        let sparse = avx2!(_mm256_andnot_si256(_mm256_srli_epi32::<1>(a.bits), a.bits));
        let field = avx2!(_mm256_srli_epi32::<23>(_mm256_castps_si256(_mm256_cvtepi32_ps(sparse))));
        let zeros = self.saturating_sub(self.literal(32, 126 + a.width), Bus { bits: field, ..a });
        let count = avx2!(_mm256_min_epu32(zeros, self.constant(32, most)));
        Some(Shifted { bits: avx2!(_mm256_sllv_epi32(a.bits, count)), count })
    }

    #[inline(always)]
    fn host_binary32(self, a: Bus<Self>, divides: bool, b: Bus<Self>) -> __m256i {
        let [a, b] = avx2!([_mm256_castsi256_ps(a.bits), _mm256_castsi256_ps(b.bits)]);
        let result = avx2!(if divides { _mm256_div_ps(a, b) } else { _mm256_mul_ps(a, b) });
        let (nan, is_nan) =
            avx2!((_mm256_set1_ps(float_mode::NAN), _mm256_cmp_ps::<_CMP_UNORD_Q>(result, result)));
        avx2!(_mm256_castps_si256(_mm256_blendv_ps(result, nan, is_nan)))
    }

    #[inline(always)]
    fn pick(self, a: Bus<Self>, index: u32) -> __m256i {
        avx2!(_mm256_sllv_epi32(a.bits, self.constant(32, 31 - index)))
    }

    #[inline(always)]
    fn to_bus(self, a: __m256i) -> __m256i {
        avx2!(_mm256_srli_epi32::<31>(a))
    }

    #[inline(always)]
    fn flag(self, value: bool) -> __m256i {
        self.constant(32, if value { u32::MAX } else { 0 })
    }

    #[inline(always)]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        avx2!(_mm256_and_si256(a, b))
    }

    #[inline(always)]
    fn or(self, a: __m256i, b: __m256i) -> __m256i {
        avx2!(_mm256_or_si256(a, b))
    }

    #[inline(always)]
    fn not(self, a: __m256i) -> __m256i {
        avx2!(_mm256_xor_si256(a, self.flag(true)))
    }
}

impl Vector for Avx2 {
    const ELEMENTS: usize = 8;

    #[inline(always)]
    fn has_ieee_mode(self) -> bool {
        float_mode::is_ieee()
    }

    #[inline(always)]
    fn load(self, values: &[u32]) -> __m256i {
        // SAFETY: the slice has 32 bytes, and the load needs no alignment.
        unsafe { _mm256_loadu_si256(values[..8].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, bits: __m256i, values: &mut [u32]) {
        // SAFETY: the slice has 32 bytes, and the store needs no alignment.
        unsafe { _mm256_storeu_si256(values[..8].as_mut_ptr().cast(), bits) }
    }
}
