//! A tensor's greatest finite magnitude.

use multiversion::multiversion;
use sr_spec::{Blocking, Format};

use crate::array::Input;

const PIECE: usize = 1 << 16;

/// `x` holds codes of `source`, in elements of at most 8 bytes.
pub(super) fn amax(source: Format, x: &Input<'_>) -> f32 {
    let code = |bytes: &[u8]| bytes.iter().rfold(0, |high: u64, &byte| high << 8 | u64::from(byte));
    f32::from_bits(match x.element_size {
        // From the end, so that the start is still in the cache when its blocks are read.
        4 => {
            let pieces = x.bytes.as_chunks().0.rchunks(PIECE);
            Blocking::amax(source, pieces.map(|piece| greatest(source, piece).into()))
        }
        size => Blocking::amax(source, x.bytes.chunks_exact(size).map(code)),
    })
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn greatest(source: Format, codes: &[[u8; 4]]) -> u32 {
    let (sign, max) = (source.sign_mask(), source.max_code());
    let magnitudes = codes.iter().map(|&code| u32::from_le_bytes(code) & !sign);
    magnitudes.fold(0, |greatest, it| greatest.max(if it <= max { it } else { 0 }))
}
