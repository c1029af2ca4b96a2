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
    /// Read the lines that hold this text, as in 'x={x} lfsr={r} q={y}'; may be repeated
    #[arg(long = "pattern", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<String>,
    /// Waive the numbers with this label, or the lines that hold this text; may be repeated
    #[arg(long = "ignore", value_name = "LABEL|FORMAT", allow_hyphen_values = true)]
    ignored: Vec<String>,
    /// Stop at any number in the log that is neither a field nor waived
    #[arg(long)]
    strict: bool,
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
        let mut options = ReadOptions::default()
            .decimal(self.decimal)
            .allow_errors(self.allow_errors)
            .strict(self.strict);
        for (field, name) in &self.columns {
            options = options.column(field, name);
        }
        for pattern in &self.patterns {
            options = options.pattern(pattern);
        }
        for text in &self.ignored {
            options = options.ignore(text);
        }
        options
    }
}
