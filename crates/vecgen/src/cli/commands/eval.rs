//! `vecgen eval`.

use std::{io::Write, path::PathBuf};

use rayon::prelude::*;
use sr_hw::Converter;
use sr_spec::SpecArgs;
use sr_vectors::{
    Batch, Block, Columns, Encoder, FileFormat, Layout, Output, Reader, Record, Vector,
};

use crate::cli::console::{self, Status, write_error};

/// Lines that one thread converts at a time.
const TASK_LINES: usize = 1 << 13;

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
    spec: SpecArgs,
}

struct Evaluator {
    converter: Converter,
    encoder: Encoder,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let spec = args.spec.resolve()?;
    let encoder = Encoder::new(&spec, FileFormat::Testfloat);
    let evaluator = Evaluator { converter: Converter::new(&spec), encoder };
    let mut output = Output::to(args.output.as_deref())?;
    let mut records = Reader::open(args.file.as_deref())?.records(Layout::inputs(&spec));
    while let Some(batch) = records.next_batch()? {
        let pieces = match batch {
            Batch::Block(block) => evaluator.block(block)?,
            Batch::One(record) => vec![evaluator.records([record])?],
        };
        pieces.iter().try_for_each(|piece| output.write_all(piece)).map_err(write_error)?;
        if records.may_wait() {
            output.flush().map_err(write_error)?;
        }
    }
    output.commit().map_err(write_error)?;
    records.skipped_note().into_iter().for_each(console::note);
    Ok(Status::Fine)
}

impl Evaluator {
    fn records(&self, records: impl IntoIterator<Item = Record>) -> anyhow::Result<Vec<u8>> {
        let mut lines = Vec::new();
        for Vector { x, r, .. } in records.into_iter().map(|record| record.vector()) {
            self.encoder.vector(&Vector::new(x, r, self.converter.convert(x, r)?), "", &mut lines);
        }
        Ok(lines)
    }

    fn block(&self, block: &Block) -> anyhow::Result<Vec<Vec<u8>>> {
        let task = |first: usize| {
            let rows = first..block.len().min(first + TASK_LINES);
            if !self.converter.takes_slices() {
                return self.records(rows.map(|row| block.record(row)));
            }
            let (x, r) = (&block.x()[rows.clone()], block.r().get(rows).unwrap_or_default());
            let (mut y, mut flags, mut lines) = (vec![0; x.len()], vec![0; x.len()], Vec::new());
            self.converter.convert_slice(x, r, &mut y, Some(&mut flags))?;
            self.encoder.columns(Columns { x, r, y: &y, flags: &flags }, &mut lines);
            Ok(lines)
        };
        (0..block.len()).into_par_iter().step_by(TASK_LINES).map(task).collect()
    }
}
