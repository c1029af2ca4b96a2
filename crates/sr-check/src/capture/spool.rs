//! Columns of cells, in memory while they are short, and then in an unnamed temporary file.

use std::{
    io::{self, Seek, SeekFrom, Write},
    sync::{Arc, Mutex},
};

use tempfile::SpooledTempFile;

use crate::byte_planes::{append_column, read_columns};

/// The rows that are written, and later read, at once.
pub(super) const CHUNK_ROWS: usize = 1 << 13;
const MAX_BYTES_IN_MEMORY: usize = 16 << 20;

/// Rows are added at the end, and read from the start.
#[derive(Debug, Clone)]
pub(super) struct Spool {
    /// Clones share the file. Each appends to it, and knows only its own chunks.
    file: Arc<Mutex<SpooledTempFile>>,
    chunks: Vec<Chunk>,
    /// The columns of the rows that follow the last chunk.
    pub pending: Vec<Vec<u32>>,
}

/// In the file, a column is only as wide as its greatest cell. So the unused columns of a field of
/// open width take no room.
#[derive(Debug, Clone)]
struct Chunk {
    offset: u64,
    rows: usize,
    bytes_per_cell: Vec<usize>,
}

impl Default for Spool {
    fn default() -> Self {
        let file = Arc::new(Mutex::new(SpooledTempFile::new(MAX_BYTES_IN_MEMORY)));
        Self { file, chunks: Vec::new(), pending: Vec::new() }
    }
}

impl Spool {
    /// Moves the pending rows to the file, if they fill a chunk.
    pub fn write_if_full(&mut self) -> io::Result<()> {
        let rows = self.pending[0].len();
        if rows < CHUNK_ROWS {
            return Ok(());
        }
        let (mut bytes, mut bytes_per_cell) = (Vec::new(), Vec::new());
        for column in &mut self.pending {
            let width = bit_len(column).div_ceil(8) as usize;
            append_column(&mut bytes, column, width);
            bytes_per_cell.push(width);
            column.clear();
        }
        let mut file = self.file.lock().expect("no holder of the lock panics");
        self.chunks.push(Chunk { offset: file.seek(SeekFrom::End(0))?, rows, bytes_per_cell });
        file.write_all(&bytes)
    }

    /// The columns of each chunk in turn.
    pub fn read(&self) -> impl Iterator<Item = Vec<Vec<u32>>> {
        let read = |chunk| self.read_chunk(chunk).expect("a file that only we hold can be read");
        let has_pending = self.pending.first().is_some_and(|column| !column.is_empty());
        self.chunks.iter().map(read).chain(has_pending.then(|| self.pending.clone()))
    }

    fn read_chunk(&self, chunk: &Chunk) -> io::Result<Vec<Vec<u32>>> {
        let mut file = self.file.lock().expect("no holder of the lock panics");
        file.seek(SeekFrom::Start(chunk.offset))?;
        let mut columns = vec![vec![0; chunk.rows]; chunk.bytes_per_cell.len()];
        read_columns(&mut *file, &mut columns, &chunk.bytes_per_cell)?;
        Ok(columns)
    }
}

/// The width of the greatest of `cells`.
pub(super) fn bit_len(cells: &[u32]) -> u32 {
    u32::BITS - cells.iter().fold(0, |all, cell| all | cell).leading_zeros()
}
