//! The vectors of a testbench: a suite, or a file that already exists.

use std::{
    io::{self, BufWriter, Seek, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, anyhow, bail, ensure};
use sr_check::{
    compare::Scoreboard,
    scope::{Assumptions, Domain},
};
use sr_eda::{Design, Options, Testbench};
use sr_hw::Datapath;
use sr_spec::{Flags, Role, Spec, SpecArgs, Unit};
use sr_vectors::{Encoder, FileFormat, Header, Output, Reader};

use super::{Assume, DesignArgs, LogArgs, SuiteArgs, assumptions_by_mode, choose_spec};
use crate::{
    cli::{console, design_scope},
    suite::Generator,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Vectors", about = None, long_about = None)]
pub struct VectorArgs {
    /// Use this file of vectors, or of inputs alone, instead of a suite; its header may give the spec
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
    File(Box<Reader>, Assumptions),
}

impl VectorArgs {
    /// The design, its spec, and the vectors of each of its modes that meet the assumptions. The
    /// spec of a design with modes is that of the first.
    pub fn open(
        &self,
        design: &DesignArgs,
        assume: &Assume,
    ) -> anyhow::Result<(Design, Spec, Vec<Vectors>)> {
        let open_file =
            || self.vectors.as_deref().map(|path| self.log.open(Some(path))).transpose();
        let (mut file, flags) = (open_file()?, self.spec.draft()?);
        let design = design.resolve_under(flags.clone())?;
        let mut specs: Vec<_> = design.modes().iter().map(|mode| mode.spec().clone()).collect();
        if specs.is_empty() {
            specs.push(match &file {
                Some(reader) => choose_spec(flags, reader, None)?,
                None => self.spec.resolve()?,
            });
        }
        let mut vectors = Vec::new();
        for (spec, assumptions) in
            specs.iter().zip(assumptions_by_mode(&design, &specs[0], assume)?)
        {
            // Each mode reads the file for itself.
            let reader = if vectors.is_empty() { file.take() } else { open_file()? };
            vectors.push(match reader {
                Some(reader) => Vectors::File(Box::new(reader), assumptions),
                None => Vectors::Suite(Box::new(self.suite.generator_under(spec, &assumptions)?)),
            });
        }
        Ok((design, specs.swap_remove(0), vectors))
    }
}

impl Vectors {
    /// The seed of the suite, which also seeds the stalls.
    pub fn seed(&self) -> u64 {
        match self {
            Self::Suite(generator) => generator.header().seed,
            Self::File(reader, _) => reader.header().and_then(|header| header.seed),
        }
        .unwrap_or_default()
    }

    /// The assumptions that these vectors meet.
    pub fn assumptions(&self, spec: &Spec) -> anyhow::Result<Assumptions> {
        Ok(match self {
            Self::Suite(generator) => Assumptions::new(spec, generator.domain().assumptions)?,
            Self::File(_, assumptions) => assumptions.clone(),
        })
    }

    /// Writes a testbench's vector file. Returns the count, and what the assumptions have left out.
    pub fn write(
        self,
        spec: &Spec,
        options: &Options,
        path: &Path,
    ) -> anyhow::Result<(u64, Domain)> {
        let mut output = Output::create(path)?;
        let written = match self {
            Self::Suite(generator) => {
                let count = generator.len();
                Testbench::check_count(count)?;
                let bar = console::progress("vectors", Some(count));
                generator.write(&mut output, FileFormat::Memh, |done| bar.set_position(done))?;
                (count, generator.domain())
            }
            Self::File(reader, assumptions) => {
                copy(*reader, spec, &assumptions, options, &mut output)?
            }
        };
        output.commit()?;
        Ok(written)
    }
}

/// A file whose results are not the model's would have the design compared with two models, so it is
/// refused. Where it leaves something open, such as the flags or all outputs, the model fills that in.
fn copy(
    reader: Reader,
    spec: &Spec,
    assumptions: &Assumptions,
    options: &Options,
    output: &mut Output,
) -> anyhow::Result<(u64, Domain)> {
    let name = reader.name().to_owned();
    let made_under = reader.header().map(|header| header.assumptions.clone()).unwrap_or_default();
    let (model, encoder) = (Datapath::new(spec), Encoder::new(spec, FileFormat::Memh));
    let leniency = design_scope::leniency(options, Flags::all());
    let mut scoreboard = Scoreboard::new(model.clone(), leniency);
    // The header comes first but holds the count, so the lines wait in a file of their own.
    let mut lines = BufWriter::new(tempfile::tempfile().context("cannot make a temporary file")?);
    let mut batches = reader.inputs(model.signature());
    let result = model.signature().with_role(Role::Result);
    let (mut text, mut count, mut left_out) = (Vec::new(), 0, 0);
    while let Some(logged) = batches.next_batch().map_err(|error| unusable(&name, error))? {
        let admitted = assumptions.filter(logged);
        count += admitted.len() as u64;
        left_out += (logged.len() - admitted.len()) as u64;
        if result.is_some_and(|result| !logged.absent().contains(&result)) {
            scoreboard.take(&admitted)?;
        }
        let mut batch = admitted.batch().clone();
        model.fill(&mut batch);
        text.clear();
        encoder.batch(&batch, &mut text);
        lines.write_all(&text).context("cannot write a temporary file")?;
    }
    if let Some(note) = batches.skipped_note() {
        console::note(format_args!("note: {note}"));
    }
    ensure!(count > 0, "the assumptions ({assumptions}) leave no vector of {name}");
    if scoreboard.vectors() > 0 {
        let score = scoreboard.finish()?;
        if let Some(first) = &score.first {
            bail!(
                "{name}:{}: {} of the file's results, from this one on, are not this spec's; \
                 `vecgen check` on the file says why",
                first.got.line,
                score.mismatches
            );
        }
    }

    let mut lines = lines.into_inner()?;
    lines.rewind()?;
    output.write_all(&encoder.opening(&Header::new(spec, "file", count)))?;
    io::copy(&mut lines, output)?;
    let mut domain = Domain::new(assumptions, left_out);
    domain.made_under = made_under;
    Ok((count, domain))
}

fn unusable(name: &str, error: sr_vectors::Error) -> anyhow::Error {
    if error.is_simulator_error() {
        anyhow!("{name} is the log of a run that failed: {error}")
    } else if error.is_incomplete() {
        anyhow!("{name} is incomplete: {error}")
    } else {
        error.into()
    }
}
