//! `vecgen identify --block`.

use std::{fs::File, io, path::Path};

use anyhow::Context;
use sr_check::identify::{block_distance, block_ports};
use sr_spec::{Draft, Format, Spec};
use sr_vectors::{Batches, Reader};

use crate::cli::flags::LogArgs;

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

    /// What these flags and the formats say.
    pub(super) fn known(&self, formats: [Option<Format>; 2]) -> anyhow::Result<Draft> {
        let [to, from] = formats.map(|format| format.map(|format| format.to_string()));
        let mut known = Draft::default();
        for (key, value) in
            [("to", &to), ("from", &from), ("block", &self.block), ("scaling", &self.scaling)]
        {
            let set = value.iter().try_for_each(|value| known.set(key, value));
            set.with_context(|| format!("--{key}"))?;
        }
        Ok(known)
    }

    /// Opens the log. If it is a quantiser's, this also gives a spec with its ports, of those for
    /// which `read` gives vectors.
    pub(super) fn open(
        &self,
        reading: &LogArgs,
        path: Option<&Path>,
        formats: [Option<Format>; 2],
        is_hidden: bool,
        read: impl Fn(Reader, &Spec) -> Batches,
    ) -> anyhow::Result<(Reader, Option<Spec>)> {
        let known = self.known(formats)?;
        let stated = |reader: &Reader| {
            let spec =
                reader.header().map(|header| &header.spec).filter(|spec| spec.scaling().is_some());
            spec.map(|spec| spec.draft().overridden_by(known.clone()).finish()).transpose()
        };
        if !self.is_given() {
            let reader = reading.open(path)?;
            let ports = stated(&reader)?;
            return Ok((reader, ports));
        }

        // The start of the log is read once for each set of ports.
        let (name, file) = rereadable(path)?;
        let open = || {
            let mut file = file.try_clone()?;
            io::Seek::rewind(&mut file)?;
            anyhow::Ok(Reader::new(file, &name)?.with_options(reading.options()))
        };
        if let Some(ports) = stated(&open()?)? {
            return Ok((open()?, Some(ports)));
        }
        let (mut nearest, mut tried) = ((f64::MAX, None), Vec::new());
        for ports in block_ports(&known)? {
            // A hidden word's ports matter only in that the log can be read with them.
            let others = (ports.source(), ports.scaling());
            if is_hidden && tried.contains(&others) {
                continue;
            }
            let mut log = read(open()?, &ports);
            // If the log is damaged, the ports that get furthest in it tell best what is wrong.
            let unreadable = |log: &Batches| 2.0 + 1.0 / (1.0 + log.count_read() as f64);
            let distance = block_distance(&mut log, &ports).unwrap_or_else(|| unreadable(&log));
            tried.extend((distance <= 1.0).then_some(others));
            if distance < nearest.0 {
                nearest = (distance, Some(ports));
            }
        }
        Ok((open()?, nearest.1))
    }
}

/// The name of the log, and the log itself or, if it is a pipe, a temporary copy.
fn rereadable(path: Option<&Path>) -> anyhow::Result<(String, File)> {
    let copy = |source: &mut dyn io::Read| {
        tempfile::tempfile().and_then(|mut file| io::copy(source, &mut file).map(|_| file))
    };
    let (name, file) = match path.filter(|&path| path != Path::new("-")) {
        Some(path) if path.is_file() => (path.display().to_string(), File::open(path)),
        Some(path) => {
            (path.display().to_string(), File::open(path).and_then(|mut pipe| copy(&mut pipe)))
        }
        None => ("standard input".to_owned(), copy(&mut io::stdin())),
    };
    Ok((name.clone(), file.with_context(|| format!("cannot read {name}"))?))
}
