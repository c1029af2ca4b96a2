//! The datapath on AVX-512: sixteen vectors at once, each bus in a 32-bit element.
#![allow(unsafe_code, reason = "SIMD intrinsics")]

use std::arch::x86_64::*;

use super::{
    float_mode, ones, plain_flags,
    vector::{Kernel, Vector},
};
use crate::hardware::{Bus, Hardware, Shifted};

/// Proof that the processor has AVX-512 F, BW, CD and DQ.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Avx512(());

/// Runs intrinsics that touch no memory, in a method of `Avx512`.
macro_rules! avx512 {
    ($intrinsics:expr) => {
        // SAFETY: an `Avx512` exists only where the processor has AVX-512.
        unsafe { $intrinsics }
    };
}

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let is_there = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512cd")
            && is_x86_feature_detected!("avx512dq");
        is_there.then_some(Self(()))
    }

    pub fn run(self, kernel: &mut impl Kernel) -> usize {
        #[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512dq")]
        fn run(avx512: Avx512, kernel: &mut impl Kernel) -> usize {
            kernel.run(avx512)
        }
        // SAFETY: `self` proves that the processor has these features.
        unsafe { run(self, kernel) }
    }
}

/// A flag is a mask, with a bit for each element.
impl Hardware for Avx512 {
    type Bits = __m512i;
    type Flag = __mmask16;

    const IS_HOT: bool = true;
    const HAS_HOST_BINARY32: bool = true;

    plain_flags!(__mmask16::MAX, 0);

    #[inline(always)]
    fn constant(self, _width: u32, value: u32) -> __m512i {
        avx512!(_mm512_set1_epi32(value as i32))
    }

    #[inline(always)]
    fn slice(self, a: Bus<Self>, low: u32, width: u32) -> __m512i {
        avx512!(_mm512_and_si512(
            _mm512_srlv_epi32(a.bits, self.constant(32, low)),
            self.constant(32, ones(width))
        ))
    }

    #[inline(always)]
    fn concat(self, high: Bus<Self>, low: Bus<Self>) -> __m512i {
        avx512!(_mm512_or_si512(
            _mm512_sllv_epi32(high.bits, self.constant(32, low.width)),
            low.bits
        ))
    }

    #[inline(always)]
    fn add(self, a: Bus<Self>, b: Bus<Self>) -> __m512i {
        avx512!(_mm512_add_epi32(a.bits, b.bits))
    }

    #[inline(always)]
    fn multiply(self, a: Bus<Self>, b: Bus<Self>) -> __m512i {
        avx512!(_mm512_mullo_epi32(a.bits, b.bits))
    }

    #[inline(always)]
    fn saturating_sub(self, a: Bus<Self>, b: Bus<Self>) -> __m512i {
        avx512!(_mm512_sub_epi32(_mm512_max_epu32(a.bits, b.bits), b.bits))
    }

    #[inline(always)]
    fn shift_right(self, a: Bus<Self>, amount: Bus<Self>) -> __m512i {
        avx512!(_mm512_srlv_epi32(a.bits, amount.bits))
    }

    #[inline(always)]
    fn shifts_out(self, a: Bus<Self>, amount: Bus<Self>) -> __mmask16 {
        avx512!(_mm512_cmpneq_epu32_mask(
            _mm512_sllv_epi32(self.shift_right(a, amount), amount.bits),
            a.bits
        ))
    }

    #[inline(always)]
    fn invert(self, a: Bus<Self>) -> __m512i {
        avx512!(_mm512_xor_si512(a.bits, self.constant(32, ones(a.width))))
    }

    #[inline(always)]
    fn merge(self, a: Bus<Self>, b: Bus<Self>) -> __m512i {
        avx512!(_mm512_or_si512(a.bits, b.bits))
    }

    #[inline(always)]
    fn greater(self, a: Bus<Self>, b: Bus<Self>) -> __mmask16 {
        avx512!(_mm512_cmpgt_epu32_mask(a.bits, b.bits))
    }

    #[inline(always)]
    fn equal(self, a: Bus<Self>, b: Bus<Self>) -> __mmask16 {
        avx512!(_mm512_cmpeq_epu32_mask(a.bits, b.bits))
    }

    #[inline(always)]
    fn mux(self, select: __mmask16, one: Bus<Self>, zero: Bus<Self>) -> __m512i {
        avx512!(_mm512_mask_blend_epi32(select, zero.bits, one.bits))
    }

    #[inline(always)]
    fn shift_out_zeros(self, a: Bus<Self>, most: u32) -> Option<Shifted<Self>> {
        let zeros =
            avx512!(_mm512_lzcnt_epi32(_mm512_sllv_epi32(a.bits, self.constant(32, 32 - a.width))));
        let count = avx512!(_mm512_min_epu32(zeros, self.constant(32, most)));
        Some(Shifted { bits: avx512!(_mm512_sllv_epi32(a.bits, count)), count })
    }

    #[inline(always)]
    fn host_binary32(self, a: Bus<Self>, divides: bool, b: Bus<Self>) -> __m512i {
        let [a, b] = avx512!([_mm512_castsi512_ps(a.bits), _mm512_castsi512_ps(b.bits)]);
        let result = avx512!(if divides { _mm512_div_ps(a, b) } else { _mm512_mul_ps(a, b) });
        let (nan, is_nan) = avx512!((
            _mm512_set1_ps(float_mode::NAN),
            _mm512_cmp_ps_mask::<_CMP_UNORD_Q>(result, result)
        ));
        avx512!(_mm512_castps_si512(_mm512_mask_blend_ps(is_nan, result, nan)))
    }
}

impl Vector for Avx512 {
    const ELEMENTS: usize = 16;

    #[inline(always)]
    fn has_ieee_mode(self) -> bool {
        float_mode::is_ieee()
    }

    #[inline(always)]
    fn load(self, values: &[u32]) -> __m512i {
        // SAFETY: the slice has 64 bytes, and the load needs no alignment.
        unsafe { _mm512_loadu_si512(values[..16].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, bits: __m512i, values: &mut [u32]) {
        // SAFETY: the slice has 64 bytes, and the store needs no alignment.
        unsafe { _mm512_storeu_si512(values[..16].as_mut_ptr().cast(), bits) }
    }
}
