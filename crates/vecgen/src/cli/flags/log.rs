//! How a log is read.

use std::path::Path;

use sr_vectors::{ReadOptions, Reader};

/// The flags of every command that reads a log.
#[derive(clap::Args)]
#[command(next_help_heading = "Log", about = None, long_about = None)]
pub struct LogArgs {
    /// Read a field from the column or label NAME, as in y=dut_out; may be repeated
    #[arg(long = "column", value_name = "FIELD=NAME", value_parser = column)]
    columns: Vec<(String, String)>,
    /// Read digits that name no base as decimal, as %d prints them [default: hex]
    #[arg(long)]
    decimal: bool,
    /// Do not fail for the error lines of a simulator or a testbench
    #[arg(long)]
    pub allow_errors: bool,
}

fn column(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=').map(|(field, name)| (field.trim(), name.trim())) {
        Some((field, name)) if !field.is_empty() && !name.is_empty() => {
            Ok((field.to_ascii_lowercase(), name.to_owned()))
        }
        _ => Err("write a field and its name in the log, as in y=dut_out"),
    }
}

impl LogArgs {
    /// Opens a log, or standard input for `None` or `-`.
    pub fn open(&self, path: Option<&Path>) -> Result<Reader, sr_vectors::Error> {
        Ok(Reader::open(path)?.with_options(self.options()))
    }

    /// What the flags say.
    pub fn options(&self) -> ReadOptions {
        let options = ReadOptions::default().decimal(self.decimal).allow_errors(self.allow_errors);
        self.columns.iter().fold(options, |all, (field, name)| all.column(field, name))
    }
}
