//! The vectors of a testbench: a suite, or a file that already exists.

use std::{
    io::{self, BufWriter, Seek, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, bail, ensure};
use sr_check::compare::{self, Scoreboard};
use sr_eda::{Options, Testbench};
use sr_hw::Datapath;
use sr_spec::{Spec, SpecArgs, Unit};
use sr_vectors::{Encoder, FileFormat, Header, Output, Reader};

use super::{LogArgs, SuiteArgs, choose_spec};
use crate::{cli::console, suite::Generator};

#[derive(clap::Args)]
#[command(next_help_heading = "Vectors", about = None, long_about = None)]
pub struct VectorArgs {
    /// Use this vector file, in any format, instead of a suite; its header may give the spec
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["suite", "inputs", "count", "repeat", "shard"])]
    vectors: Option<PathBuf>,
    #[command(flatten)]
    pub suite: SuiteArgs,
    #[command(flatten)]
    pub log: LogArgs,
    #[command(flatten)]
    spec: SpecArgs,
}

pub enum Vectors {
    Suite(Box<Generator>),
    File(Box<Reader>),
}

impl VectorArgs {
    pub fn open(&self) -> anyhow::Result<(Spec, Vectors)> {
        if let Some(path) = &self.vectors {
            let reader = self.log.open(Some(path))?;
            let spec = choose_spec(self.spec.draft()?, &reader, None)?;
            return Ok((spec, Vectors::File(Box::new(reader))));
        }
        let spec = self.spec.resolve()?;
        let generator = self.suite.generator(&spec)?;
        Ok((spec, Vectors::Suite(Box::new(generator))))
    }
}

impl Vectors {
    /// The seed of the suite, which also seeds the stalls.
    pub fn seed(&self) -> u64 {
        match self {
            Self::Suite(generator) => generator.header().seed,
            Self::File(reader) => reader.header().and_then(|header| header.seed),
        }
        .unwrap_or_default()
    }

    /// Writes the testbench's vector file into `folder`, and returns the count.
    pub fn write(self, spec: &Spec, options: &Options, folder: &Path) -> anyhow::Result<u64> {
        let mut output = Output::create(folder.join(Testbench::VECTORS))?;
        let count = match self {
            Self::Suite(generator) => {
                let count = generator.len();
                Testbench::check_count(count)?;
                let bar = console::progress("vectors", Some(count));
                generator.write(&mut output, FileFormat::Memh, |done| bar.set_position(done))?;
                count
            }
            Self::File(reader) => copy(*reader, spec, options, &mut output)?,
        };
        output.commit()?;
        Ok(count)
    }
}

/// A file whose results are not the model's would have the design held to two standards, so it is
/// refused. Where it leaves something open, such as the flags, the model fills that in.
fn copy(
    reader: Reader,
    spec: &Spec,
    options: &Options,
    output: &mut Output,
) -> anyhow::Result<u64> {
    let name = reader.name().to_owned();
    let (model, encoder) = (Datapath::new(spec), Encoder::new(spec, FileFormat::Memh));
    let leniency = compare::Options::default().any_nan(options.any_nan).no_flags(options.no_flags);
    let mut scoreboard = Scoreboard::new(model.clone(), leniency);
    // The header comes first but holds the count, so the lines wait in a file of their own.
    let mut lines = BufWriter::new(tempfile::tempfile().context("cannot make a temporary file")?);
    let mut batches = reader.results(model.signature());
    let (mut text, mut written) = (Vec::new(), Ok(()));
    scoreboard.read(&mut batches, |_, logged| {
        let mut batch = logged.batch().clone();
        model.fill(&mut batch);
        text.clear();
        encoder.batch(&batch, &mut text);
        if written.is_ok() {
            written = lines.write_all(&text);
        }
    })?;
    written.context("cannot write a temporary file")?;
    if let Some(note) = batches.skipped_note() {
        console::note(format_args!("note: {note}"));
    }
    let verdict = scoreboard.finish()?;
    if let Some(first) = &verdict.first {
        bail!(
            "{name}:{}: {} of the file's results, from this one on, are not this spec's; \
             `vecgen check` on the file says why",
            first.got.line,
            verdict.mismatches
        );
    }
    if let Some(error) = &verdict.simulator_error {
        bail!("{name} is the log of a run that failed: {error}");
    }
    ensure!(verdict.passed(), "{name} is incomplete");

    let mut lines = lines.into_inner()?;
    lines.rewind()?;
    output.write_all(&encoder.opening(&Header::new(spec, "file", verdict.vectors)))?;
    io::copy(&mut lines, output)?;
    Ok(verdict.vectors)
}
