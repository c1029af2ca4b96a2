//! Reads a spec file as text, however an editor saved it.

use std::{fs::File, io::Read, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;

const MOST_BYTES: usize = 1 << 20;

pub(crate) fn check_size(bytes: usize) -> Result<(), Error> {
    if bytes > MOST_BYTES {
        Err(Error::new("too large for a spec; the limit is 1 MiB"))
    } else {
        Ok(())
    }
}

pub(crate) fn read(path: &Path) -> Result<String, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::new(format!("cannot read the spec: {error}")))?;
    check_size(bytes.len())?;
    // `decode` lets a byte-order mark overrule the guess, and drops the mark.
    Ok(guess_encoding(&bytes).decode(&bytes).0.into_owned())
}

/// Keys and values are ASCII, so a wrong guess of code page can spoil only comments and notes.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [0, _, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
