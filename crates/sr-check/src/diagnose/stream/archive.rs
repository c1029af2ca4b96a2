//! Where the vectors of a log can be found again.

use std::{
    io::{self, Read, Seek, Write},
    path::{Path, PathBuf},
};

use sr_spec::{Field, Signature};
use sr_vectors::{ReadOptions, Reader};
use tempfile::SpooledTempFile;

use crate::{
    byte_planes::{append_column, read_columns},
    diagnose::types::vectors::{Vectors, flags, flags_mut},
    scope::Options,
};

/// Cells to a visit. It is fixed, so that a diagnosis does not depend on how the log was read.
const STRETCH: usize = 1 << 17;

/// Takes a stretch of the log, and says whether it wants another.
type Visitor<'a> = dyn FnMut(&Vectors) -> bool + 'a;

pub(crate) enum Archive {
    /// A regular file, of which so many vectors were judged.
    File {
        path: PathBuf,
        reading: ReadOptions,
        vectors: u64,
    },
    Copy(LogCopy),
}

impl Archive {
    /// Shows `visit` the vectors, from the first on. An error is a clause that says what failed.
    pub fn replay(
        &mut self,
        signature: &Signature,
        options: Options,
        visit: &mut Visitor,
    ) -> Result<(), String> {
        let (size, mut stretch) =
            (STRETCH / signature.column_count(), Vectors::new(signature, options));
        let mut wants_more = true;
        let mut gather = |vectors: &Vectors| {
            let mut from = 0;
            while from < vectors.len() && wants_more {
                let to = vectors.len().min(from + size - stretch.len());
                stretch.extend_from(vectors, from..to);
                from = to;
                if stretch.len() == size {
                    wants_more =
                        visit(&std::mem::replace(&mut stretch, Vectors::new(signature, options)));
                }
            }
            wants_more
        };
        match self {
            Self::File { path, reading, vectors } => {
                reread(path, reading, signature, options, *vectors, &mut gather)
                    .map_err(|cause| format!("the log could not be read again ({cause})"))?;
            }
            Self::Copy(copy) => (copy.replay(options, &mut gather))
                .map_err(|cause| format!("the copy of the log could not be read ({cause})"))?,
        }
        if stretch.len() > 0 {
            visit(&stretch);
        }
        Ok(())
    }
}

fn reread(
    path: &Path,
    reading: &ReadOptions,
    signature: &Signature,
    options: Options,
    mut left: u64,
    visit: &mut Visitor,
) -> Result<(), Box<dyn std::error::Error>> {
    let mut batches = Reader::open(Some(path))?.with_options(reading.clone()).results(signature);
    while left > 0 {
        let logged = batches.next_batch()?.ok_or("it has become shorter")?;
        let mut vectors = Vectors::of_logged(logged, options);
        let count = left.min(vectors.len() as u64);
        vectors.batch.resize(count as usize);
        left = if visit(&vectors) { left - count } else { 0 };
    }
    Ok(())
}

const MAX_IN_MEMORY: usize = 4 << 20;
const UNKNOWN: u8 = 0x80;

/// A compact copy of a log that can be read only once: in memory while it is short, then in an
/// unnamed temporary file.
///
/// A stretch is its length, and then each column in as few bytes a cell as hold it. The top bit of
/// the flags marks X or Z.
pub(crate) struct LogCopy {
    file: SpooledTempFile,
    signature: Signature,
    /// The bytes of a cell, for each column.
    widths: Vec<usize>,
    stretches: u64,
    /// How many bytes of vectors it holds.
    pub bytes: u64,
    buffer: Vec<u8>,
}

impl LogCopy {
    pub fn new(signature: &Signature) -> Self {
        let columns = signature.fields().iter().flat_map(Field::column_bits);
        let widths = columns.map(|(_, bits)| bits.len().div_ceil(8)).collect();
        let (file, signature) = (SpooledTempFile::new(MAX_IN_MEMORY), signature.clone());
        Self { file, signature, widths, stretches: 0, bytes: 0, buffer: Vec::new() }
    }

    pub fn add(&mut self, vectors: &Vectors) -> io::Result<()> {
        self.buffer.clear();
        for (column, &width) in vectors.batch.columns().iter().zip(&self.widths) {
            append_column(&mut self.buffer, column, width);
        }
        let flags = self.buffer.iter_mut().rev().zip(vectors.unknown.iter().rev());
        flags.for_each(|(flags, &is_unknown)| *flags |= if is_unknown { UNKNOWN } else { 0 });
        self.stretches += 1;
        self.bytes += self.buffer.len() as u64;
        self.file.write_all(&vectors.len().to_le_bytes())?;
        self.file.write_all(&self.buffer)
    }

    /// Shows `visit` each stretch, until it wants no more. Nothing may be added after this.
    pub fn replay(&mut self, options: Options, visit: &mut Visitor) -> io::Result<()> {
        self.file.rewind()?;
        for _ in 0..self.stretches {
            let mut len = [0; size_of::<usize>()];
            self.file.read_exact(&mut len)?;
            let mut vectors = Vectors::new(&self.signature, options);
            vectors.batch.resize(usize::from_le_bytes(len));
            read_columns(&mut self.file, vectors.batch.columns_mut(), &self.widths)?;
            vectors.unknown =
                flags(&vectors.batch).iter().map(|&cell| cell as u8 & UNKNOWN != 0).collect();
            flags_mut(&mut vectors.batch).iter_mut().for_each(|cell| *cell &= !u32::from(UNKNOWN));
            if !visit(&vectors) {
                break;
            }
        }
        Ok(())
    }
}
