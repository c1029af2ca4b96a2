//! `vecgen check`.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::ensure;
use sr_check::compare::{Comparer, Mismatch, Verdict};
use sr_spec::{Role, SpecArgs};
use sr_vectors::Reader;

use crate::cli::{
    console::{self, Status},
    flags::{Assume, Expect, Judging, LogArgs, choose_spec},
};

/// Judge a log of a design's results, and say what is wrong
///
/// A vector is `x r y [flags]` in hex, in that order or by label, wherever it stands in a line; a
/// deterministic rule has no `r`. Other lines are skipped and counted, but a simulator's error fails
/// the log. The spec may come from the header of the log or of the --expect file.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen check --to e4m3 --bits 16 --overflow saturate sim.log
  ./simv | vecgen check --expect e4m3.memh")]
pub struct Args {
    /// The log [default: standard input]
    log: Option<PathBuf>,
    #[command(flatten)]
    expect: Expect,
    #[command(flatten)]
    assume: Assume,
    #[command(flatten)]
    statistical: super::black_box::Statistical,
    #[command(flatten)]
    pub(super) judging: Judging,
    #[command(flatten)]
    reading: LogArgs,
    #[command(flatten)]
    spec: SpecArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    args.judging.begin()?;
    let draft = args.spec.draft()?;
    let path = args.log.as_deref().filter(|path| *path != Path::new("-"));
    let expected = args.expect.open(path)?;
    let again = rereadable(path);
    let log = args.reading.open(path)?;
    let spec = choose_spec(draft, &log, expected.as_ref())?;
    let assumptions = args.assume.resolve(&spec, &[])?;
    if args.statistical.is_on() {
        return args.statistical.check(&spec, log, &assumptions, &args.judging);
    }

    let has_same_header = expected
        .as_ref()
        .and_then(Reader::header)
        .is_some_and(|header| log.header() == Some(header));
    // These leave no vector out, since a header must not loosen a check. But a pass rests on them.
    let headers = expected.iter().chain([&log]).filter_map(Reader::header);
    let made_under =
        headers.map(|header| header.assumptions.clone()).find(|clauses| !clauses.is_empty());
    let mut comparer = Comparer::new(&spec, args.judging.options());
    comparer.assume(assumptions);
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
    let mut verdict = comparer.finish()?;
    verdict.scope.note_log(&batches, made_under.unwrap_or_default());
    drop(bar);
    if verdict.passed() {
        args.expect.check_is_no_copy(path, has_same_header && batches.is_as_generated())?;
    }
    ensure!(
        !is_right_in_decimal(&verdict),
        "the results of {} are wrong in hex, but those looked at are right in decimal; print them \
         with %h, or print every field with %d and add --decimal",
        batches.name()
    );

    if let Some(note) = batches.skipped_note() {
        console::note(format_args!("note: {note}"));
    }
    args.judging.report(&verdict)
}

/// Whether each example of a wrong result has the right one's digits in decimal, as where a
/// testbench prints the inputs with `%h` and the result with `%d`.
fn is_right_in_decimal(verdict: &Verdict) -> bool {
    let is_so = |Mismatch { got, want, .. }: &Mismatch| {
        want.signature().with_role(Role::Result).is_some_and(|y| {
            let digits = format!("{:x}", got.row.word(y));
            got.row.word(y) != want.word(y) && digits == want.word(y).to_string()
        })
    };
    verdict.first.as_ref().is_some_and(is_so)
        && verdict.classes.iter().all(|group| is_so(&group.simplest))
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
