//! Where the vectors of a log can be found again.

use std::path::{Path, PathBuf};

use sr_vectors::{Batch, Layout, Reader, Record};

use super::spool::Spool;

/// Vectors to a visit.
pub(super) const STRETCH: usize = 8192;

/// Takes a stretch of the log, and says whether it wants another.
pub(super) type Visitor<'a> = dyn FnMut(&[Record]) -> bool + 'a;

pub(super) enum Archive {
    /// A regular file, of which so many vectors were judged.
    File {
        path: PathBuf,
        layout: Layout,
        vectors: u64,
    },
    Spool(Spool),
}

impl Archive {
    /// Shows `visit` the vectors, from the first on. An error is a clause that says what failed.
    pub fn replay(&mut self, visit: &mut Visitor) -> Result<(), String> {
        match self {
            Self::File { path, layout, vectors } => reread(path, *layout, *vectors, visit)
                .map_err(|cause| format!("the log could not be read again ({cause})")),
            Self::Spool(spool) => spool
                .replay(visit)
                .map_err(|cause| format!("the copy of the log could not be read ({cause})")),
        }
    }
}

fn reread(
    path: &Path,
    layout: Layout,
    mut left: u64,
    visit: &mut Visitor,
) -> Result<(), Box<dyn std::error::Error>> {
    let mut records = Reader::open(Some(path))?.records(layout);
    let mut stretch = Vec::new();
    while left > 0 {
        let batch = records.next_batch()?.ok_or("it has become shorter")?;
        let count = if let Batch::Block(block) = batch { block.len() } else { 1 };
        for index in 0..left.min(count as u64) as usize {
            stretch.push(match batch {
                Batch::Block(block) => block.record(index),
                Batch::One(record) => record,
            });
            left -= 1;
            if stretch.len() == STRETCH || left == 0 {
                if !visit(&stretch) {
                    return Ok(());
                }
                stretch.clear();
            }
        }
    }
    Ok(())
}
