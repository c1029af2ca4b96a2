//! The stochastic rounding model for C, C++ and SystemVerilog DPI-C.
//!
//! C includes `include/sr_capi.h`, which is generated from these items, and SystemVerilog imports
//! `include/sr_capi_pkg.sv`. Rust programs should use `sr-hw` itself.
//!
//! ```
//! use std::ptr::null_mut;
//! use sr_capi::{Status, sr_close, sr_convert, sr_open_yaml};
//!
//! let (mut converter, mut y, mut flags) = (null_mut(), 0, 0);
//! // SAFETY: each pointer is null or points to a live value, and the handle is closed once.
//! unsafe {
//!     let yaml = c"{to: e4m3, bits: 16}".as_ptr();
//!     assert_eq!(sr_open_yaml(yaml, &mut converter, null_mut()), Status::Ok);
//!     sr_convert(converter, 0x3f88_0000, 0x8000, &mut y, &mut flags, null_mut());
//!     sr_close(converter);
//! }
//! assert_eq!((y, flags), (0x39, 0x01));
//! ```
//!
//! # Safety
//!
//! One contract holds for every function. A pointer is null, or aligned and valid for its type (an
//! array, for `count` elements). Text ends in NUL. A handle comes from an `sr_open_` function and
//! is not used after [`sr_close`]; a vector likewise.
//! No other thread writes to an argument during a call.

#![expect(unsafe_code, reason = "this crate is the C boundary")]
#![expect(clippy::missing_safety_doc, reason = "the one contract is stated above")]

mod convert;
mod converter;
mod evaluate;
mod fields;
mod guard;
mod handle;
mod inspect;
mod matmul;
mod pointer;
mod ports;
mod slice;
mod status;
mod tensor;
mod text;
mod vector;
mod word;

pub use convert::{sr_convert, sr_convert_wide};
pub use converter::Converter;
pub use evaluate::{Array, sr_evaluate, sr_evaluate_seeded};
pub use fields::{
    sr_field_count, sr_field_format, sr_field_is_input, sr_field_lane_bits, sr_field_lanes,
    sr_field_name,
};
pub use handle::{
    sr_bits, sr_close, sr_lane_count, sr_open_file, sr_open_profile, sr_open_yaml, sr_r_bits,
    sr_spec, sr_x_bits, sr_y_bits,
};
pub use inspect::{sr_decode, sr_threshold, sr_trace, sr_with_lane_word};
pub use matmul::{Matrix, sr_matmul};
pub use ports::{
    sr_vector_close, sr_vector_get, sr_vector_open, sr_vector_set, sr_vector_threshold,
    sr_vector_trace,
};
pub use slice::{sr_convert_seeded, sr_convert_slice, sr_convert_slice_wide};
pub use status::Status;
pub use tensor::{Tensor, sr_dequantize, sr_quantize, sr_tensor_bytes};
pub use text::{sr_free_text, sr_text};
pub use vector::Vector;
pub use word::Word;

/// Flag: a discarded bit was 1, or the result overflowed or was flushed.
pub const SR_INEXACT: u8 = 0x01;
/// Flag: the result is tiny and inexact.
pub const SR_UNDERFLOW: u8 = 0x02;
/// Flag: the rounded value is beyond the target's range.
pub const SR_OVERFLOW: u8 = 0x04;
/// Flag: a signalling NaN, or a NaN or an infinity that does not come out as one.
pub const SR_INVALID: u8 = 0x10;
