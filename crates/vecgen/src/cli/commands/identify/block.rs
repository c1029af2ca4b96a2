//! `vecgen identify --block`.

use std::{
    fs,
    io::{self, Cursor, Read},
    path::Path,
    sync::Arc,
};

use anyhow::Context;
use sr_check::identify::{block_distance, block_ports};
use sr_spec::{Draft, Format, Spec};
use sr_vectors::Reader;

use crate::cli::flags::LogArgs;

/// The ports are chosen on so much of a log.
const SNIFFED_BYTES: usize = 1 << 15;

/// The flags that say that a black box quantises blocks.
#[derive(clap::Args)]
#[command(next_help_heading = "Block", about = None, long_about = None)]
pub struct Block {
    /// How many elements share a scale [default: from the log's header, or no block]
    #[arg(long, value_name = "N")]
    block: Option<String>,
    /// Any scaling with the black box's ports: floor, given or te [default: whichever fits]
    #[arg(long, value_name = "RULE")]
    scaling: Option<String>,
}

impl Block {
    pub(super) fn is_given(&self) -> bool {
        self.block.is_some() || self.scaling.is_some()
    }

    /// Opens the log. If it is a quantiser's, this also gives a spec with its ports.
    pub(super) fn open(
        &self,
        reading: &LogArgs,
        path: Option<&Path>,
        [to, from]: [Option<Format>; 2],
    ) -> anyhow::Result<(Reader, Option<Spec>)> {
        let [to, from] = [to, from].map(|format| format.map(|it| it.to_string()));
        let mut known = Draft::default();
        for (key, value) in
            [("to", &to), ("from", &from), ("block", &self.block), ("scaling", &self.scaling)]
        {
            value
                .iter()
                .try_for_each(|value| known.set(key, value))
                .with_context(|| format!("--{key}"))?;
        }
        let stated = |reader: &Reader| {
            let spec = reader.header().map(|it| &it.spec).filter(|it| it.scaling().is_some());
            spec.map(|spec| spec.draft().overridden_by(known.clone()).finish()).transpose()
        };
        if self.block.is_none() && self.scaling.is_none() {
            let reader = reading.open(path)?;
            let ports = stated(&reader)?;
            return Ok((reader, ports));
        }
        let (name, bytes) = read(path)?;
        let open = |bytes: Arc<[u8]>| {
            Reader::new(Cursor::new(bytes), &name).map(|it| it.with_options(reading.options()))
        };
        let reader = open(bytes.clone())?;
        if let Some(ports) = stated(&reader)? {
            return Ok((reader, Some(ports)));
        }

        let end = bytes.iter().skip(SNIFFED_BYTES).position(|&byte| byte == b'\n');
        let start: Arc<[u8]> = bytes[..end.map_or(bytes.len(), |it| SNIFFED_BYTES + it + 1)].into();
        let distance = |ports: &Spec| {
            let mut log = open(start.clone()).ok()?.results(&ports.signature());
            block_distance(&mut log, ports)
        };
        // If none can be read, reading the log as the first says why.
        let all = block_ports(&known)?
            .into_iter()
            .map(|ports| (distance(&ports).unwrap_or(f64::MAX), ports));
        Ok((reader, all.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, ports)| ports)))
    }
}

fn read(path: Option<&Path>) -> anyhow::Result<(String, Arc<[u8]>)> {
    let (name, bytes) = match path.filter(|&path| path != Path::new("-")) {
        Some(path) => (path.display().to_string(), fs::read(path)),
        None => {
            let mut bytes = Vec::new();
            ("standard input".to_owned(), io::stdin().read_to_end(&mut bytes).map(|_| bytes))
        }
    };
    let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
    Ok((name, bytes.into()))
}
