//! The five formats of a vector file.

use std::{fmt, path::Path, str::FromStr};

use crate::{Error, error::quoted};

/// The format of a vector file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileFormat {
    /// A `//` header, then one `$readmemh` word a line: `3f880000_8000_39_01`.
    #[default]
    Memh,
    /// TestFloat's lines, with no header: `3F880000 8000 39 01`.
    Testfloat,
    /// A row of names, then `0x3f880000,0x8000,0x39,0x01`.
    Csv,
    /// One object a line: `{"x":"0x3f880000","r":"0x8000","y":"0x39","flags":"0x01"}`.
    Jsonl,
    /// A header, then fixed little-endian records.
    Bin,
}

impl FileFormat {
    /// Every format.
    pub const ALL: &'static [Self] =
        &[Self::Memh, Self::Testfloat, Self::Csv, Self::Jsonl, Self::Bin];

    /// The name that `--format` takes.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Memh => "memh",
            Self::Testfloat => "testfloat",
            Self::Csv => "csv",
            Self::Jsonl => "jsonl",
            Self::Bin => "bin",
        }
    }

    /// The format that a file's extension stands for: its name, or `.txt` or `.tv` for `testfloat`
    /// and `.ndjson` for `jsonl`.
    pub fn from_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "txt" | "tv" => Some(Self::Testfloat),
            "ndjson" => Some(Self::Jsonl),
            name => name.parse().ok(),
        }
    }
}

impl FromStr for FileFormat {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(text));
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            Error::new(format!("unknown format {}; choose from {}", quoted(text), names.join(", ")))
        })
    }
}

impl fmt::Display for FileFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
