//! Where vectors are written.

use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use sr_vectors::{FileFormat, Output};

/// Where vectors go, and in which format.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Destination {
    /// The file to write; it is replaced only once it is whole [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The file's format [default: as the extension of -o says, else memh]
    #[arg(long, value_name = "F", ignore_case = true, value_parser = format_parser())]
    pub format: Option<FileFormat>,
}

impl Destination {
    pub fn open(&self) -> anyhow::Result<(Output, FileFormat)> {
        let by_name = || FileFormat::from_path(self.output.as_deref()?);
        let format = self.format.or_else(by_name).unwrap_or_default();
        let extension = self.output.as_deref().and_then(Path::extension);
        anyhow::ensure!(
            extension.is_none_or(|extension| !extension.eq_ignore_ascii_case("gz")),
            "vectors are not written compressed; leave out -o, and add `| gzip > FILE`"
        );
        anyhow::ensure!(
            format != FileFormat::Bin || self.output.is_some() || !io::stdout().is_terminal(),
            "the bin format is not text; add -o FILE, or pipe it"
        );
        Ok((Output::to(self.output.as_deref())?, format))
    }

    /// The destination, if it is a file on disk.
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.is_file() && !path.starts_with("/dev"))
    }
}

fn format_parser() -> impl TypedValueParser<Value = FileFormat> {
    PossibleValuesParser::new(FileFormat::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse())
}
