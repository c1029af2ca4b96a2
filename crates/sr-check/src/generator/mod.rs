//! Judges a generator by the words that it gave, in order.
//!
//! A [`Meter`] measures the [`Harm`] that they do to a long sum, and names its cause. Uniformity
//! proves little, since a counter is uniform. Nor is significance harm: a Weyl sequence fails any
//! test of independence, and has less error than ideal words.
//!
//! ```
//! use sr_check::generator::Meter;
//!
//! let mut meter = Meter::new(13, 1, Meter::SUM_LENGTH);
//! (0..20_000).for_each(|step| meter.step(&[step % 8192]));
//! let harm = meter.finish(1e-6);
//! assert!(harm.is_harmful() && harm.causes[0].starts_with("a counter"));
//! ```
//!
//! A [`Survey`] lists the stuck bits of one lane, its period, and the words that never occur.
//!
//! ```
//! use sr_check::generator::Survey;
//!
//! // A 4-bit LFSR gives every word but 0, which is worth 1/32 of a last place.
//! let lfsr = std::iter::successors(Some(1u32), |q| Some((q << 1 | (q >> 3 ^ q >> 2) & 1) & 15));
//! let words: Vec<_> = lfsr.take(1000).map(Into::into).collect();
//! let survey = Survey::new(&"{to: e4m3, bits: 4}".parse()?, &words, 1e-6);
//! assert_eq!((survey.period, survey.missing, survey.bias), (Some(15), Some(1), 1.0 / 32.0));
//! assert!(survey.passed());
//! # Ok::<(), sr_spec::Error>(())
//! ```

mod causes;
mod harm;
mod survey;
mod watched;

pub use harm::{Harm, Measure, Meter};
pub use survey::Survey;
#[doc(hidden)]
pub use watched::Watched;
