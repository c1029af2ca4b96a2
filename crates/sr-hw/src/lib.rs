//! The stochastic rounding datapath: a bit-exact model, its traces and its SystemVerilog.
//!
//! The datapath is stated once, in `src/stages/`, over a small set of hardware operations. It is
//! then read three ways: on machine words for speed, on bit vectors for a [`Trace`], and as a
//! netlist for [`Converter::rtl`]. So all three have the same wires under the same names.
//!
//! ```
//! use sr_hw::Converter;
//!
//! let converter = Converter::new(&"{to: e4m3, bits: 16, overflow: saturate}".parse()?);
//!
//! // 1.0625 lies halfway from 1 (0x38) to 1.125 (0x39).
//! let x = 1.0625f32.to_bits();
//! assert_eq!(converter.convert(x, 0x7fffu32)?.y, 0x38u32.into());
//! assert_eq!(converter.convert(x, 0x8000u32)?.y, 0x39u32.into());
//!
//! let mut y = [0u8; 2];
//! converter.convert_slice(&[x, x], &[0x7fff, 0x8000], &mut y, None)?;
//! assert_eq!(y, [0x38, 0x39]);
//!
//! assert!(converter.trace(x, 0x8000u32)?.to_string().contains("01001|0000000000000000"));
//! assert!(converter.rtl().contains("module sr_convert"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod batch;
mod converter;
mod datapath;
mod hardware;
mod plan;
mod readings;
mod rtl;
mod stages;
mod trace;
mod waveform;

pub use batch::{BatchError, Code, InstructionSet};
pub use converter::Converter;
pub use datapath::Datapath;
pub use rtl::ModuleNameError;
pub use trace::{Trace, Wire};
