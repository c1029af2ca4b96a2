//! The integer types that a slice of results may have.

use std::ops::Range;

/// An integer that holds a target's code: `u8`, `u16` or `u32`.
pub trait Code: Copy + Sealed {}

/// Public in name only: no other crate can reach it, so none can implement `Code`.
pub trait Sealed: Sized {
    fn codes(slice: &mut [Self]) -> Codes<'_>;
}

/// A slice of results. Its type is a value, so that the datapath is compiled once for all three.
pub enum Codes<'a> {
    U8(&'a mut [u8]),
    U16(&'a mut [u16]),
    U32(&'a mut [u32]),
}

impl Codes<'_> {
    /// The elements in `range`, if they are as wide as a loop makes them.
    #[inline(always)]
    pub(crate) fn in_place(&mut self, range: Range<usize>) -> Option<&mut [u32]> {
        if let Self::U32(codes) = self { Some(&mut codes[range]) } else { None }
    }
}

macro_rules! codes {
    ($($variant:ident $integer:ty),*) => {
        $(
            impl Code for $integer {}

            impl Sealed for $integer {
                fn codes(slice: &mut [Self]) -> Codes<'_> {
                    Codes::$variant(slice)
                }
            }
        )*

        impl Codes<'_> {
            /// Narrows `codes` into the elements from `start` on.
            #[inline(always)]
            pub(crate) fn write(&mut self, start: usize, codes: &[u32]) {
                match self {
                    $(Self::$variant(slice) => {
                        for (element, &code) in slice[start..].iter_mut().zip(codes) {
                            *element = code as $integer;
                        }
                    })*
                }
            }
        }
    };
}
codes!(U8 u8, U16 u16, U32 u32);
