//! The flags of `vecgen identify`, and what it asks of a log.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use sr_check::{
    identify::{self, Answer},
    log::{Capture, Error},
};
use sr_spec::Format;
use sr_vectors::Records;

use super::{answer::answer, statistical::Statistical};
use crate::cli::{
    console::Status,
    flags::{Judging, LogArgs},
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
    #[command(flatten)]
    reading: LogArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    args.judging.begin()?;
    let reader = args.reading.open(args.log.as_deref())?;
    // A header tells how the inputs were made. Its other keys say nothing of the black box.
    let header = reader.header().map(|header| &header.spec);
    let fields = header.map(|spec| spec.signature());
    let mut names = fields.iter().flat_map(|it| it.fields()).map(|field| field.name());
    ensure!(names.all(|name| matches!(name, "x" | "r" | "y" | "flags")), Error::OtherUnit);
    let source = args.from.or(header.map(|spec| spec.source()));
    let target = args.to.or(header.map(|spec| spec.target())).with_context(|| {
        format!("{} has no header to take the target from; give it, as in --to e4m3", reader.name())
    })?;

    let options = args.judging.options();
    if args.statistical.is_on() {
        let estimate = |records: &mut Records| {
            let log = Capture::read_without_r(records, target, options)?;
            identify::estimate(&log, target, source, args.statistical.false_alarm)
        };
        answer(
            reader,
            &args.judging,
            estimate,
            |it| matches!(it, Answer::Fit(it) if it.findings.is_empty()),
        )
    } else {
        let identify = |records: &mut Records| {
            identify::identify(&Capture::read(records, target, options)?, target, source)
        };
        answer(reader, &args.judging, identify, |it| matches!(it, Answer::Fit(_)))
    }
}
