//! What the search knows of converters.

mod behaviours;
mod conversion;
mod entry;
mod faults;
mod faulty;
mod lane;
mod roundings;
mod sound;

pub(super) use conversion::Conversion;
pub use faulty::FaultyConverter;
