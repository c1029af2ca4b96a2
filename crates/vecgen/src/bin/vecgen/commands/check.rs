//! `vecgen check`.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use sr_check::compare::Comparer;
use sr_spec::SpecArgs;
use sr_vectors::{Layout, Reader};

use crate::{
    console::{self, Status},
    flags::{Judging, choose_spec},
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
    spec: SpecArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let draft = args.spec.draft()?;
    let path = args.log.as_deref().filter(|path| *path != Path::new("-"));
    ensure!(
        path.is_some() || args.expect.as_deref() != Some(Path::new("-")),
        "the log and --expect cannot both be standard input; name a file for one of them"
    );
    let expected = args.expect.as_deref().map(|path| Reader::open(Some(path))).transpose()?;
    let log = Reader::open(path)?;
    let spec = choose_spec(draft, &log, expected.as_ref())?;
    if args.statistical.is_on() {
        return args.statistical.check(&spec, log, &args.judging);
    }

    let mut comparer = Comparer::new(&spec, args.judging.options());
    if let Some(path) = path.filter(|path| can_reread(path)) {
        comparer.reread_from(path);
    }
    if let Some(expected) = expected {
        comparer.expect(expected.records(Layout::inputs(&spec)))?;
    }
    let bar = console::progress("vectors", log.header().map(|header| header.count));
    let mut records = log.records(Layout::results(&spec));
    comparer.read_with_progress(&mut records, |count| bar.set_position(count))?;
    let verdict = comparer.finish()?;
    drop(bar);

    if let Some(note) = records.skipped_note() {
        console::note(format_args!("note: {note}"));
    }
    args.judging.report(&verdict)
}

/// On some systems `/dev/stdin` and `/dev/fd/N` open again at the old position.
fn can_reread(path: &Path) -> bool {
    path.is_file() && !path.starts_with("/dev/fd") && path != Path::new("/dev/stdin")
}
