//! What a black box did, held in memory for [`identify`](crate::identify) and
//! [`statistics`](crate::statistics).

mod error;
mod keys;
mod line;
mod lines;
mod operands;
mod read;
mod source;

pub use error::Error;
pub(crate) use keys::{changed, check_has_no_scale, frames, shapes, wired};
pub(crate) use line::{Line, fits};
pub use lines::Capture;
pub(crate) use operands::Operands;
