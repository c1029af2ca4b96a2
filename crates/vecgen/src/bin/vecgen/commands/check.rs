//! `vecgen check`.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use serde::Serialize;
use sr_check::compare::{Comparer, Options, Verdict};
use sr_spec::{Draft, Spec, SpecArgs};
use sr_vectors::{Layout, Reader};

use crate::console::{self, Status};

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

/// The flags of every command that judges.
#[derive(clap::Args)]
#[command(next_help_heading = "Verdict", about = None, long_about = None)]
pub struct Judging {
    /// Print the verdict as JSON
    #[arg(long)]
    pub json: bool,
    /// Let any NaN match any NaN
    #[arg(long)]
    pub any_nan: bool,
    /// Compare results only, not flags
    #[arg(long)]
    pub no_flags: bool,
}

impl Judging {
    pub fn options(&self) -> Options {
        Options::default().any_nan(self.any_nan).no_flags(self.no_flags)
    }

    /// Prints `verdict` as text or as JSON.
    pub fn report(&self, verdict: &Verdict) -> anyhow::Result<Status> {
        match self.json {
            true => print_json(verdict)?,
            false => console::print(verdict)?,
        }
        Ok(Status::of(verdict.passed()))
    }
}

pub fn print_json(value: &impl Serialize) -> anyhow::Result<()> {
    console::print(format_args!("{}\n", serde_json::to_string_pretty(value)?))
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

/// Flags that name a target are a whole spec, as in every other command, so that no header can
/// loosen what the user asked for. Other flags change the header's spec.
pub(super) fn choose_spec(
    flags: Draft,
    log: &Reader,
    expected: Option<&Reader>,
) -> anyhow::Result<Spec> {
    let readers = || expected.into_iter().chain([log]);
    let headers = || readers().filter_map(|reader| Some((reader.name(), &reader.header()?.spec)));
    let spec = if flags.has("to") {
        flags.finish()?
    } else {
        let (_, header) = headers().next().with_context(|| {
            format!(
                "{} has no header to take the spec from; give it with --to, --spec or --profile",
                log.name()
            )
        })?;
        header.draft().overridden_by(flags).finish()?
    };
    for (name, header) in headers().filter(|(_, header)| **header != spec) {
        let (theirs, ours) = (differences(header, &spec), differences(&spec, header));
        let contrast = format!("the header of {name} has {theirs}, but the spec given has {ours}");
        ensure!(
            Layout::results(header) == Layout::results(&spec),
            "{contrast}, so the fields differ in width; give the header's spec, or no spec at all"
        );
        console::note(format_args!("warning: {contrast}; the log is held to the spec given"));
    }
    Ok(spec)
}

/// The keys of `spec` that `other` does not share.
fn differences(spec: &Spec, other: &Spec) -> String {
    let shared = other.entries();
    let own = spec.entries().into_iter().filter(|entry| !shared.contains(entry));
    let own: Vec<_> = own.map(|(key, value)| format!("`{key}: {value}`")).collect();
    if own.is_empty() { "one plain lane".to_owned() } else { own.join(", ") }
}
