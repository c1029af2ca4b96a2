//! Formats, specs, signatures and vendor profiles for stochastic rounding, as validated data.
//!
//! A [`Draft`] collects keys from YAML, a [`Profile`] or flags. It becomes a [`Spec`] once, and a
//! `Spec` cannot be invalid. This crate holds no rounding logic.
//!
//! ```
//! use sr_spec::{Profile, Spec};
//!
//! let spec: Spec = "{to: e4m3, bits: 16, overflow: saturate}".parse()?;
//! assert_eq!(spec.target().decode(spec.target().max_code()), 448.0);
//! assert_eq!(spec.with("bits", "exact")?.bits(), 20);
//!
//! let packed = Profile::named("blackwell-e4m3x4")?.spec().clone();
//! let widths: Vec<_> = packed.signature().fields().iter().map(|field| field.bits()).collect();
//! assert_eq!(widths, [128, 32, 32, 5]); // x, r, y and flags
//! # Ok::<(), sr_spec::Error>(())
//! ```

#[cfg(feature = "clap")]
mod args;
mod blocking;
mod dot;
mod draft;
mod error;
mod evidence;
mod format;
mod ideal_bits;
mod key_values;
mod kind;
mod lanes;
mod layout;
mod options;
mod outcome;
mod print;
mod profile;
mod released;
mod roundings;
mod scaling;
mod set;
mod spec;
mod text;
mod unit;
mod validate;
mod word;
mod yaml;

#[cfg(feature = "clap")]
pub use args::SpecArgs;
pub use blocking::Blocking;
pub use draft::Draft;
pub use error::{Error, WidthError};
pub use evidence::Evidence;
pub use format::{Class, Format, Parts, Specials, power};
pub use options::{Align, Flush, FlushAt, Nan, Op, Overflow, RoundOn, Rule, Tininess, Zeros};
pub use outcome::{Flags, Outcome};
pub use profile::Profile;
pub use scaling::{Scaling, SrZero};
pub use spec::Spec;
pub use text::read_yaml_text;
pub use unit::{Batch, Column, Field, Role, Row, Signature, Unit};
pub use word::Word;
// For our own crates.
#[doc(hidden)]
pub use {
    format::Vocabulary,
    kind::{Operator, UnitKind},
    unit::transpose,
    yaml::read_yaml_settings,
};
