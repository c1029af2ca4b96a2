//! `vecgen eval`.

use std::{io::Write, path::PathBuf};

use rayon::prelude::*;
use sr_check::scope::Log;
use sr_hw::Datapath;
use sr_spec::{Batch, SpecArgs, Unit};
use sr_vectors::{Encoder, FileFormat, Output};

use crate::cli::console::{self, Status, write_error};
use crate::cli::flags::LogArgs;

/// Cells that one thread fills at a time.
const TASK_CELLS: usize = 1 << 15;

/// Convert your own inputs: lines of `x r` in, lines of `x r y flags` out
///
/// All fields are hex, and a deterministic rule takes no r. Each line is answered as soon as it
/// arrives, so another program can drive this one through a pair of pipes.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  echo 3f880000 8000 | vecgen eval --to e4m3 --bits 16")]
pub struct Args {
    /// The inputs; results that follow them on a line are replaced [default: standard input]
    file: Option<PathBuf>,
    /// The file to write; it is replaced only once it is whole [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: LogArgs,
    #[command(flatten)]
    spec: SpecArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let spec = args.spec.resolve()?;
    let (model, encoder) = (Datapath::new(&spec), Encoder::new(&spec, FileFormat::Testfloat));
    let mut output = Output::to(args.output.as_deref())?;
    let mut batches = args.reading.open(args.file.as_deref())?.inputs(model.signature());
    while let Some(logged) = batches.next_batch()? {
        let pieces = answers(&model, &encoder, logged.batch());
        pieces.iter().try_for_each(|piece| output.write_all(piece)).map_err(write_error)?;
        if batches.may_wait() {
            output.flush().map_err(write_error)?;
        }
    }
    output.commit().map_err(write_error)?;
    Log::of(&batches).lines().into_iter().chain(batches.skipped_note()).for_each(console::note);
    Ok(Status::Fine)
}

/// The lines for the inputs of `batch`, in pieces.
fn answers(model: &Datapath, encoder: &Encoder, batch: &Batch) -> Vec<Vec<u8>> {
    let step = TASK_CELLS.div_ceil(batch.columns().len());
    let task = |first: usize| {
        let (mut part, mut lines) = (Batch::new(model.signature(), 0), Vec::new());
        part.extend_from(batch, first..batch.len().min(first + step));
        model.fill(&mut part);
        encoder.batch(&part, &mut lines);
        lines
    };
    (0..batch.len()).into_par_iter().step_by(step).map(task).collect()
}
