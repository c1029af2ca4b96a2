//! A wide field as C and DPI-C hold it.

use std::array;

/// A field of up to 256 bits. It has the layout that DPI-C gives `bit [255:0]`.
#[repr(C)]
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Word {
    /// 32 bits each, lowest first.
    pub limbs: [u32; 8],
}

impl Word {
    pub(crate) fn get(self) -> sr_spec::Word {
        let limb = |index: usize| u64::from(self.limbs[index]);
        sr_spec::Word::from_limbs(array::from_fn(|i| limb(2 * i) | (limb(2 * i + 1) << 32)))
    }

    pub(crate) fn new(word: sr_spec::Word) -> Self {
        let limbs = word.limbs();
        Self { limbs: array::from_fn(|i| (limbs[i / 2] >> (32 * (i % 2))) as u32) }
    }
}
