//! What the search knows of converters.

mod behaviours;
mod conversion;
mod faults;
mod faulty;
mod lane;
mod sound;

pub(super) use conversion::Conversion;
pub use faulty::FaultyConverter;
