//! YAML: specs, formats and files of settings, all through one parser and one form of error.

mod format;
mod parser;
mod settings;
mod spec;

pub(crate) use format::format;
pub use settings::read_yaml_settings;
pub(crate) use spec::{draft, list};
