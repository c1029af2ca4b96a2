//! Joins the shards of `gen`.

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use anyhow::{Context, ensure};
use sr_vectors::{Batch, Columns, Encoder, Header, Layout, Reader, Shard};

use super::roll::{self, Entry};
use crate::cli::{
    console::{self, Status, write_error},
    flags::Destination,
};

pub fn merge(files: &[PathBuf], destination: Option<&Destination>) -> anyhow::Result<Status> {
    let output = destination.map(Destination::open).transpose()?;
    let bar = console::progress("shards read", Some(files.len() as u64));
    let shards = roll::call(bar.wrap_iter(files.iter()).map(|path| inspect(path)).collect())?;
    drop(bar);
    let whole = shards[0].1.for_shard(Shard::WHOLE);
    if let Some((mut output, format)) = output {
        let encoder = Encoder::new(&whole.spec, format);
        output.write_all(&encoder.opening(&whole)).map_err(write_error)?;
        let (bar, mut bytes) =
            (console::progress("shards written", Some(shards.len() as u64)), Vec::new());
        for (path, header) in bar.wrap_iter(shards.iter()) {
            read(path, header, |batch| {
                bytes.clear();
                encode(&encoder, batch, &mut bytes, fits_columns(header));
                output.write_all(&bytes).map_err(write_error)
            })?;
        }
        output.commit().map_err(write_error)?;
    }
    console::note(format_args!("all {} shards are whole: {} vectors", shards.len(), whole.total));
    Ok(Status::Fine)
}

fn inspect(path: &Path) -> anyhow::Result<Entry<(&Path, Header)>> {
    let name = path.display().to_string();
    let header = Reader::open(Some(path))?.header().cloned().with_context(|| {
        format!("{name}: no header says which shard it is; write shards as memh or bin, and give merge the --format")
    })?;
    let or_none = |value: Option<String>| value.unwrap_or_else(|| "none".to_owned());
    let run = vec![
        ("spec", header.spec.to_string()),
        ("suite", header.suite.clone()),
        ("tensor", or_none(header.inputs.clone())),
        ("seed", or_none(header.seed.map(|seed| seed.to_string()))),
        ("repeat", header.repeat.to_string()),
        ("total", header.total.to_string()),
        ("generator", header.generator.clone()),
    ];
    let (shard, contents) = (header.shard, read(path, &header, |_| Ok(())));
    Ok(Entry { name, run, shard, contents: contents.map(|()| (path, header)) })
}

/// Gives `each` the vectors of a shard, and fails unless they are just as many as it should have.
fn read(
    path: &Path,
    header: &Header,
    mut each: impl FnMut(Batch<'_>) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let (name, due) = (path.display(), header.for_shard(header.shard).count);
    if due == 0 {
        return Ok(());
    }
    let mut records = Reader::open(Some(path))?.records(Layout::results(&header.spec));
    while let Some(batch) = records.next_batch()? {
        let first = match batch {
            Batch::Block(block) => block.record(0),
            Batch::One(record) => record,
        };
        let is_whole = first.flags.is_some() && !first.y_unknown && !first.flags_unknown;
        ensure!(is_whole, "{name}, line {}: the vector is damaged", first.line);
        each(batch)?;
    }
    let count = records.count_read();
    ensure!(count == due, "{name}: it has {count} vectors, but shard {} has {due}", header.shard);
    Ok(())
}

/// A block can also come from unpadded lines of a wider spec.
fn fits_columns(Header { spec, .. }: &Header) -> bool {
    spec.x_bits().max(spec.r_bits()).max(spec.y_bits()) <= u32::BITS
}

fn encode(encoder: &Encoder, batch: Batch<'_>, bytes: &mut Vec<u8>, fits_columns: bool) {
    match batch {
        Batch::Block(block) if fits_columns => {
            let flags = block.flags().unwrap_or_default();
            encoder.columns(Columns { x: block.x(), r: block.r(), y: block.y(), flags }, bytes);
        }
        Batch::Block(block) => {
            (0..block.len()).for_each(|row| encoder.vector(&block.record(row).vector(), "", bytes));
        }
        Batch::One(record) => encoder.vector(&record.vector(), "", bytes),
    }
}
