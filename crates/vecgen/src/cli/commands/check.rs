//! `vecgen check`.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::ensure;
use sr_check::compare::Comparer;
use sr_spec::SpecArgs;
use sr_vectors::Reader;

use crate::cli::{
    console::{self, Status},
    flags::{Judging, LogArgs, choose_spec},
};

/// Judge a log of a design's results, and say what is wrong
///
/// Each line is `x r y [flags]` in hex, with no `r` under a deterministic rule, or a vector in any
/// format that `gen` writes. Other lines are skipped and counted. The spec may come from the header
/// of the log or of the --expect file.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen check --to e4m3 --bits 16 --overflow saturate sim.log
  ./simv | vecgen check --expect e4m3.memh")]
pub struct Args {
    /// The log [default: standard input]
    log: Option<PathBuf>,
    /// The vectors that the design was given; a log that lacks any of them fails
    #[arg(long, value_name = "FILE", conflicts_with = "statistical")]
    expect: Option<PathBuf>,
    #[command(flatten)]
    statistical: super::identify::Statistical,
    #[command(flatten)]
    judging: Judging,
    #[command(flatten)]
    reading: LogArgs,
    #[command(flatten)]
    spec: SpecArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    args.judging.begin()?;
    let draft = args.spec.draft()?;
    let path = args.log.as_deref().filter(|path| *path != Path::new("-"));
    ensure!(
        path.is_some() || args.expect.as_deref() != Some(Path::new("-")),
        "the log and --expect cannot both be standard input; name a file for one of them"
    );
    let expected = args.expect.as_deref().map(|path| Reader::open(Some(path))).transpose()?;
    let again = rereadable(path);
    let log = args.reading.open(path)?;
    let spec = choose_spec(draft, &log, expected.as_ref())?;
    if args.statistical.is_on() {
        return args.statistical.check(&spec, log, &args.judging);
    }

    let mut comparer = Comparer::new(&spec, args.judging.options());
    if let Some(path) = again {
        comparer.reread_with(path, log.options());
    }
    if let Some(expected) = expected {
        comparer.expect_inputs(expected.inputs(&spec.signature()))?;
    }
    let bar = console::progress("vectors", log.header().map(|header| header.count));
    let mut batches = log.results(&spec.signature());
    // Within the pool, this thread shares the work instead of sleeping through each block.
    rayon::scope(|_| comparer.read_batches(&mut batches, |count| bar.set_position(count)))?;
    let verdict = comparer.finish()?;
    drop(bar);

    if let Some(note) = batches.skipped_note() {
        console::note(format_args!("note: {note}"));
    }
    args.judging.report(&verdict)
}

/// A path that opens the log again at its start, which spares a copy of it.
fn rereadable(path: Option<&Path>) -> Option<&Path> {
    let Some(path) = path else {
        // Linux opens a redirected file afresh, and tells how far it has been read.
        let state = fs::read_to_string("/proc/self/fdinfo/0").ok()?;
        let is_at_start = state.lines().any(|line| line.split_whitespace().eq(["pos:", "0"]));
        return Some(Path::new("/proc/self/fd/0")).filter(|path| is_at_start && path.is_file());
    };
    // On some systems these open again at the old position.
    let is_descriptor = path.starts_with("/dev/fd") || path == Path::new("/dev/stdin");
    (path.is_file() && !is_descriptor).then_some(path)
}
