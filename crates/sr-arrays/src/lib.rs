//! Arrays through any unit, as C and NumPy hold them. It needs only the unit's signature.
//! [`TensorLayout`] takes whole tensors through a block format, and [`Matmul`] whole matrices
//! through a dot product.
//!
//! ```
//! use sr_arrays::{Input, Output, evaluate};
//!
//! let unit = sr_hw::Datapath::new(&"{from: fp16, to: e4m3, bits: 4}".parse()?);
//! let x = [0x3c40_u16; 2].map(u16::to_le_bytes); // 1.0625, twice
//! let inputs = [Input::new("x", x.as_flattened(), 2), Input::new("r", &[7, 8], 1)];
//! let mut y = [0; 2];
//! evaluate(&unit, 2, &inputs, None, &mut [Output::new("y", &mut y, 1)])?;
//! assert_eq!(y, [0x38, 0x39]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod array;
mod chain;
mod error;
mod evaluate;
mod fields;
mod matmul;
mod seed;
mod tensor;
mod words;

pub use array::{Array, Input, Output};
pub use chain::{Chain, Instruction};
pub use error::Error;
pub use evaluate::evaluate;
pub use fields::{field_bits, field_index, respond};
pub use matmul::Matmul;
pub use seed::Seed;
pub use tensor::{Randomness, Scaled, TensorLayout};
