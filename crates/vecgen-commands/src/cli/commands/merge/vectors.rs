//! Joins the shards of `gen`.

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use anyhow::{Context, bail, ensure};
use sr_spec::Batch;
use sr_vectors::{Encoder, Header, Reader, Shard};

use super::shards::{self, Entry};
use crate::cli::{
    console::{self, Status, write_error},
    flags::Destination,
};

pub fn merge(files: &[PathBuf], destination: Option<&Destination>) -> anyhow::Result<Status> {
    let output = destination.map(Destination::open).transpose()?;
    let bar = console::progress("shards read", Some(files.len() as u64));
    let shards = shards::gather(bar.wrap_iter(files.iter()).map(|path| inspect(path)).collect())?;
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
                encoder.batch(batch, &mut bytes);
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
        ("--assume", format!("`{}`", header.assumptions.join(", "))),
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
    mut each: impl FnMut(&Batch) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let (name, due) = (path.display(), header.for_shard(header.shard).count);
    if due == 0 {
        return Ok(());
    }
    let mut batches = Reader::open(Some(path))?.results(&header.spec.signature());
    while let Some(logged) = batches.next_batch()? {
        let unknown = logged.unknown().first().map(|&(index, _)| index);
        if let Some(index) = logged.absent().first().map(|_| 0).or(unknown) {
            bail!("{name}, line {}: the vector is damaged", logged.line(index));
        }
        each(logged.batch())?;
    }
    let count = batches.count_read();
    ensure!(count == due, "{name}: it has {count} vectors, but shard {} has {due}", header.shard);
    Ok(())
}
