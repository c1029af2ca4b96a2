//! Recommends an r for a long sum or inner product ([`Question`]), or a matrix product ([`Gemm`]).
//!
//! ```
//! use sr_analysis::{Arithmetic, Reduction, Rounding, advice::Question};
//!
//! let fp16 = Arithmetic::new("fp16".parse()?, Rounding::IDEAL);
//! let advice = Question::new(Reduction::Sum, fp16, 500).answer(|| ())?;
//! assert_eq!((advice.rule_of_thumb, advice.recommended), (5, 5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod choice;
mod gemm;
mod matrix;
mod question;
mod words;

pub use choice::{Advice, Row, Trial};
pub(crate) use choice::{bias, figures};
pub use gemm::Gemm;
pub use matrix::Matrix;
pub use question::Question;
pub use words::Words;
