//! `vecgen identify`.

mod statistical;

use std::{fmt::Display, path::PathBuf, time::Duration};

use anyhow::Context;
use indicatif::ProgressBar;
use serde::Serialize;
use sr_check::{
    identify::{self, Answer},
    log::{self, Log},
};
use sr_spec::Format;
use sr_vectors::{Reader, Records};

pub use statistical::Statistical;

use crate::cli::{
    console::{self, Status, print_json},
    flags::Judging,
};

/// Find the spec that an unknown converter follows, and print it as YAML
///
/// Each line is `x r y [flags]` in hex, or `x y [flags]` if the converter takes no random word. Any
/// log will do, but the probe suite leaves least undecided. The operand's width and the count of
/// lanes come from the log. The answer is checked against every line, and `--spec` takes it as it is.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen gen --to e4m3 --bits 32 --suite probe --format testfloat | cut -d' ' -f1,2 > probes.txt
  ./black_box < probes.txt | vecgen identify --to e4m3 > found.yaml
  vecgen identify --to bf16 --statistical repeated.log")]
pub struct Args {
    /// The log [default: standard input]
    log: Option<PathBuf>,
    /// The target [default: from the log's header]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    /// The source: binary32, fp16 or bf16 [default: from the log's header, or whichever fits]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    #[command(flatten)]
    statistical: Statistical,
    #[command(flatten)]
    judging: Judging,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let reader = Reader::open(args.log.as_deref())?;
    // A header tells how the inputs were made. Its other keys say nothing of the black box.
    let header = reader.header().map(|header| &header.spec);
    let source = args.from.or(header.map(|spec| spec.source()));
    let target = args.to.or(header.map(|spec| spec.target())).with_context(|| {
        format!("{} has no header to take the target from; give it, as in --to e4m3", reader.name())
    })?;

    let (options, json) = (args.judging.options(), args.judging.json);
    if args.statistical.is_on() {
        let answer = with_records(reader, |records| {
            let log = Log::read_without_r(records, target, options)?;
            identify::estimate(&log, target, source, args.statistical.false_alarm)
        })?;
        let is_sound = matches!(&answer, Answer::Fit(estimate) if estimate.findings.is_empty());
        report(&answer, json, is_sound)
    } else {
        let answer = with_records(reader, |records| {
            identify::identify(&Log::read(records, target, options)?, target, source)
        })?;
        report(&answer, json, matches!(answer, Answer::Fit(_)))
    }
}

/// Runs `judge` on the log's records, names the log in any error, and notes what was skipped.
fn with_records<T>(
    reader: Reader,
    judge: impl FnOnce(&mut Records) -> Result<T, log::Error>,
) -> anyhow::Result<T> {
    let mut records = reader.records(Log::layout());
    let spinner = ProgressBar::new_spinner().with_message(format!("judging {}", records.name()));
    spinner.enable_steady_tick(Duration::from_millis(200));
    let result = judge(&mut records);
    spinner.finish_and_clear();
    if let Some(note) = records.skipped_note().filter(|_| records.count_read() > 0) {
        console::note(format_args!("note: {note}"));
    }
    result.map_err(|error| match error {
        log::Error::Read(_) | log::Error::Spec(_) | log::Error::NotStochastic(_) => error.into(),
        _ => anyhow::Error::new(error).context(records.name().to_owned()),
    })
}

fn report(answer: &(impl Display + Serialize), json: bool, passed: bool) -> anyhow::Result<Status> {
    if json { print_json(answer) } else { console::print(answer) }?;
    Ok(Status::of(passed))
}
