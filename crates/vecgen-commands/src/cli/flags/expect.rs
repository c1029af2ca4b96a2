//! `--expect`: the vectors that the design was given, which are not its log.

use std::{
    fs::{self, File},
    io::{self, BufReader, Read},
    path::{Path, PathBuf},
};

use anyhow::ensure;
use sr_vectors::Reader;

use crate::cli::console;

const ADVICE: &str = "so nothing was checked; give the log that the simulation wrote";

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Expect {
    /// The vectors that the design was given; a log that lacks any of them fails
    #[arg(long, value_name = "FILE", conflicts_with = "statistical")]
    expect: Option<PathBuf>,
}

impl Expect {
    /// Opens the file, unless it is the `log` itself. `None` stands for standard input.
    pub fn open(&self, log: Option<&Path>) -> anyhow::Result<Option<Reader>> {
        let Some(path) = self.expect.as_deref() else { return Ok(None) };
        let file = Some(path).filter(|path| *path != Path::new("-"));
        ensure!(
            file.is_some() || log.is_some(),
            "the log and --expect cannot both be standard input; name a file for one of them"
        );
        ensure!(
            identity(file).is_none() || identity(file) != identity(log),
            "--expect {} is the log itself, {ADVICE}",
            path.display()
        );
        Ok(Some(Reader::open(Some(path))?))
    }

    /// Looks again at a `log` that passed. `is_generated` if it has the header of the --expect file,
    /// and nothing but the lines that `gen` writes below that.
    pub fn check_is_no_copy(&self, log: Option<&Path>, is_generated: bool) -> anyhow::Result<()> {
        let Some(path) = &self.expect else { return Ok(()) };
        let name = path.display();
        ensure!(!is_generated, "the log is a copy of --expect {name}, header and all, {ADVICE}");
        // With no header, a right log may have just these bytes.
        if log.is_some_and(|log| have_same_bytes(log, path).unwrap_or(false)) {
            console::note(format_args!("warning: the log has the bytes of {name}; is it a copy?"));
        }
        Ok(())
    }
}

/// What all names of one file share: links, and a redirected standard input.
#[cfg(unix)]
fn identity(path: Option<&Path>) -> Option<(u64, u64)> {
    use std::os::{fd::AsFd, unix::fs::MetadataExt};

    let of_stdin = || File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata();
    path.map_or_else(of_stdin, fs::metadata).ok().map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: Option<&Path>) -> Option<PathBuf> {
    fs::canonicalize(path?).ok()
}

fn have_same_bytes(one: &Path, other: &Path) -> io::Result<bool> {
    if !one.is_file() || !other.is_file() || one.metadata()?.len() != other.metadata()?.len() {
        return Ok(false);
    }
    // The start of a long file says enough for a warning.
    let start = |path| BufReader::new(File::open(path)?).take(1 << 20).bytes().collect();
    let [one, other]: [io::Result<Vec<u8>>; 2] = [one, other].map(start);
    Ok(one? == other?)
}
