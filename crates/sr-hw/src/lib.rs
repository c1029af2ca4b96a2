//! The stochastic rounding datapath: a bit-exact model, its traces and its SystemVerilog.
//!
//! The datapath is stated once, in `src/stages/`, over a small set of hardware operations. It is
//! then read three ways: on machine words for speed, on bit vectors for a [`Trace`], and as a
//! netlist for [`Datapath::rtl`]. So all three have the same wires under the same names.
//!
//! ```
//! use sr_hw::Datapath;
//! use sr_spec::{Row, Unit};
//!
//! let adder = Datapath::new(&"{op: add, to: fp16, bits: 4}".parse()?);
//!
//! // 1 − 2^−24 lies just below 1, so only the word 0 leaves it there.
//! let mut row = Row::new(adder.signature());
//! row.set_word(0, 0x3c00u32.into());
//! row.set_word(1, 0x8001u32.into());
//! assert_eq!(adder.complete(&row).to_string(), "3c00 8001 0 3bff 01");
//! # Ok::<(), sr_spec::Error>(())
//! ```
//!
//! A [`Converter`] gives a conversion's datapath plain words and slices:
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
mod circuit;
mod datapath;
mod hardware;
mod plan;
mod program;
mod readings;
mod released;
mod rtl;
mod stages;
mod trace;
mod waveform;

pub use batch::{Code, InstructionSet};
pub use datapath::Datapath;
pub use released::{BatchError, Converter};
pub use rtl::ModuleNameError;
pub use trace::{Trace, Wire};
