//! How many random bits does stochastic rounding need?
//!
//! | to | use |
//! |---|---|
//! | compute with each exact result rounded once | [`Arithmetic`] |
//! | bound the error of a sum or an inner product | [`Bounds`] |
//! | find what converting a tensor costs at each r | [`bias`] |
//! | repeat the paper's experiments | [`study`] |
//! | get a recommendation | [`advice`] |
//!
//! The paper is E.-M. El Arar, M. Fasi, S.-I. Filip and M. Mikaitis, "Probabilistic error analysis
//! of limited-precision stochastic rounding". As there, p is the precision and u_p = 2^(1−p).
//!
//! ```
//! use rand_chacha::{ChaCha8Rng, rand_core::SeedableRng};
//! use sr_analysis::{Arithmetic, Operation, Rounding, rule_of_thumb};
//!
//! let count_to = |n: u64, rounding: Rounding| {
//!     let fp16 = Arithmetic::new(sr_spec::Format::FP16, rounding);
//!     let (one, mut rng) = (fp16.nearest(1.0).code, ChaCha8Rng::seed_from_u64(0));
//!     fp16.value((0..n).fold(0, |sum, _| fp16.apply(Operation::Add(sum, one), &mut rng).code))
//! };
//! // Rounding to nearest stagnates, and seven random bits keep counting.
//! assert_eq!(count_to(6000, Rounding::NEAREST), 2048.0);
//! assert!((count_to(6000, Rounding::sr(rule_of_thumb(6000))?) - 6000.0).abs() < 300.0);
//! # Ok::<(), sr_analysis::Error>(())
//! ```

pub mod advice;
mod arithmetic;
pub mod bias;
mod bounds;
pub mod cli;
mod error;
mod input;
mod rounding;
pub mod study;

pub use arithmetic::{Arithmetic, Operation, Rounded};
pub use bounds::{Bound, Bounds, Reduction, rule_of_thumb};
pub use error::Error;
pub use rounding::Rounding;
