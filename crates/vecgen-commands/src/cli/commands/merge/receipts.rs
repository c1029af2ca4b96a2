//! Joins the receipts of `verify --shard I/N --json`.

use std::{
    fs::File,
    io::{self, Read, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};
use sr_check::sweep::Sweep;
use sr_spec::Spec;
use sr_vectors::{Output, Shard};

use super::shards::{self, Entry};
use crate::cli::{
    console::{self, Status},
    flags::Destination,
};

const MAX_BYTES: u64 = 1 << 24;

#[derive(Debug, Deserialize, Serialize)]
struct Receipt {
    command: Command,
    spec: Spec,
    shard: Shard,
    inputs: u64,
    pairs: u64,
    passed: bool,
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Command {
    Verify,
}

pub fn is_receipt(path: &Path) -> bool {
    read_start(path, 1 << 12)
        .is_ok_and(|text| text.trim_start().starts_with('{') && text.contains("\"command\""))
}

pub fn merge(files: &[PathBuf], destination: Option<&Destination>) -> anyhow::Result<Status> {
    let entries: Vec<_> = files.iter().flat_map(|path| entries(path)).collect();
    // A failure is a verdict, whatever else is missing.
    let mut passed = true;
    for Entry { name, shard, contents, .. } in entries.iter().flatten() {
        if contents.as_ref().is_ok_and(|receipt| !receipt.passed) {
            console::print(format_args!("FAIL: shard {shard} found a mismatch; see {name}\n"))?;
            passed = false;
        }
    }
    if !passed {
        return Ok(Status::Wrong);
    }
    let receipts = shards::gather(entries)?;
    let sum = |count: fn(&Receipt) -> u64| receipts.iter().map(count).fold(0, u64::saturating_add);
    let (inputs, pairs) = (sum(|receipt| receipt.inputs), sum(|receipt| receipt.pairs));
    let spec = receipts[0].spec.clone();
    let all = Sweep::try_new(&spec).context("no sweep can have given these receipts")?.inputs();
    ensure!(inputs == all, "the shards cover {inputs} inputs, but there are {all}; run them again");
    ensure!(
        pairs >= inputs,
        "the shards checked only {pairs} pairs for {inputs} inputs; run them again"
    );
    if let Some(destination) = destination {
        let whole =
            Receipt { command: Command::Verify, spec, shard: Shard::WHOLE, inputs, pairs, passed };
        let mut output = Output::to(destination.output.as_deref())?;
        writeln!(output, "{}", serde_json::to_string(&whole)?)?;
        output.commit()?;
    }
    console::note(format_args!(
        "all {} shards passed: {inputs} inputs, {pairs} pairs",
        receipts.len()
    ));
    Ok(Status::Fine)
}

/// A file may hold several receipts, as the output of GNU parallel does.
fn entries(path: &Path) -> Vec<anyhow::Result<Entry<Receipt>>> {
    let name = path.display().to_string();
    let text = match read_start(path, MAX_BYTES) {
        Ok(text) if text.trim().is_empty() => {
            return vec![Err(anyhow::anyhow!("{name}: it is empty"))];
        }
        Ok(text) => text,
        Err(error) => return vec![Err(error).context(format!("{name}: cannot read it"))],
    };
    let entry = |receipt: serde_json::Result<Receipt>| {
        let receipt =
            receipt.with_context(|| format!("{name}: no whole receipt of `verify --json`"))?;
        let run = vec![("spec", receipt.spec.to_string())];
        Ok(Entry { name: name.clone(), run, shard: receipt.shard, contents: Ok(receipt) })
    };
    serde_json::Deserializer::from_str(&text).into_iter().map(entry).collect()
}

fn read_start(path: &Path, max_bytes: u64) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(max_bytes).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
