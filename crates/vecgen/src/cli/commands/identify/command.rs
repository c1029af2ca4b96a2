//! The flags of `vecgen identify`, and what it asks of a log.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use sr_check::{
    capture::{Capture, Error},
    compare::Options,
    identify::{self, Answer},
};
use sr_eda::Design;
use sr_spec::Format;
use sr_vectors::{Batches, Reader};

use super::{
    answer::{answer, answer_to},
    block::Block,
    design::Rtl,
    operation::Operation,
    statistical::Statistical,
};
use crate::cli::{
    commands::sim::Probing,
    console::Status,
    flags::{Judging, LogArgs},
};

/// Find the spec that an unknown converter or operation follows, and print it as YAML
///
/// Each line is `x r y [flags]` in hex, or `x y [flags]` if the converter takes no random word; an
/// operation has `a b [c]` for `x`. Any log will do, but the probe suite leaves least undecided.
/// The operand's width and the count of lanes come from the log. The answer is checked against
/// every line, and `--spec` takes it as it is.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen gen --to e4m3 --bits 32 --suite probe --format testfloat | cut -d' ' -f1,2 > probes.txt
  ./black_box < probes.txt | vecgen identify --to e4m3 > found.yaml
  vecgen identify --to e4m3 cvt.sv --top cvt
  vecgen identify --to bf16 --statistical repeated.log
  vecgen identify --op add --to fp16 adder.log
  vecgen identify --to e2m1 --block 32 quantiser.log")]
pub struct Args {
    /// The log, or the first of a design's files [default: standard input]
    log: Option<PathBuf>,
    /// The target [default: from the log's header]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    /// A conversion's source [default: from the log's header, or whichever fits]
    #[arg(long, value_name = "FORMAT", value_parser = Format::parse_source)]
    from: Option<Format>,
    #[command(flatten)]
    operation: Operation,
    #[command(flatten)]
    block: Block,
    #[command(flatten)]
    statistical: Statistical,
    #[command(flatten)]
    pub(in crate::cli::commands) judging: Judging,
    #[command(flatten)]
    reading: LogArgs,
    #[command(flatten)]
    rtl: Rtl,
}

pub fn run(mut args: Args) -> anyhow::Result<Status> {
    args.judging.begin()?;
    if let Some(design) = args.rtl.resolve(args.log.as_deref())? {
        ensure!(
            !args.block.is_given(),
            "for a block, log the design with `vecgen sim --keep` first"
        );
        return of_design(&args, &design);
    }
    let (reader, ports) =
        args.block.open(&args.reading, args.log.as_deref(), [args.to, args.from])?;
    if let Some(ports) = ports {
        ensure!(!args.statistical.is_on(), Error::HasScale);
        let operation = args.operation.resolve(ports.target(), None, None)?;
        ensure!(operation.is_none(), "only a conversion has a scale; leave --op out");
        let identify =
            |log: &mut Batches| identify::identify_block(log, &ports, args.judging.options());
        let log = reader.results(&ports.signature());
        return answer_to(log, &args.judging, identify, |it| matches!(it, Answer::Fit(_)));
    }
    of_log(&args, reader, args.judging.options())
}

fn of_design(args: &Args, design: &Design) -> anyhow::Result<Status> {
    let target = args.to.context("give the design's target, as in --to e4m3")?;
    let operation = args.operation.resolve(target, args.from, None)?;
    let mut options = sr_eda::Options::default();
    (options.any_nan, options.no_flags) = (args.judging.any_nan, args.judging.no_flags);
    (options.statistical, options.allow_errors) =
        (args.statistical.is_on(), args.reading.allow_errors);
    let (simulator, source, operation) = (args.rtl.simulator, args.from, operation.as_ref());
    let folder = tempfile::tempdir().context("cannot make a working folder; check TMPDIR")?;
    match (Probing { design, options, simulator, target, source, operation }).run(folder.path())? {
        Ok(probed) => of_log(args, probed.log, probed.leniency),
        Err(faults) => {
            let json = serde_json::json!({"fits": false, "causes": [faults]});
            args.judging.deliver(&faults, &json, None).map(|()| Status::Wrong)
        }
    }
}

fn of_log(args: &Args, reader: Reader, options: Options) -> anyhow::Result<Status> {
    // A header tells how the inputs were made. Its other keys say nothing of the black box.
    let header = reader.header().map(|header| &header.spec);
    let target = args.to.or(header.map(|spec| spec.target())).with_context(|| {
        format!("{} has no header to take the target from; give it, as in --to e4m3", reader.name())
    })?;

    let operation = args.operation.resolve(target, args.from, header)?;
    let (operation, source) = (operation.as_ref(), args.from.or(header.map(|spec| spec.source())));

    let (judging, rate) = (&args.judging, args.statistical.false_alarm);
    let read =
        |batches: &mut Batches, keeps_r| Capture::read_batches(batches, target, options, keeps_r);
    if args.statistical.is_on() {
        let estimate = |batches: &mut Batches| match operation {
            Some(operation) => {
                identify::estimate_operation(&read(batches, false)?, operation, rate)
            }
            None => identify::estimate(&read(batches, false)?, target, source, rate),
        };
        answer(
            reader,
            operation,
            judging,
            estimate,
            |it| matches!(it, Answer::Fit(it) if it.findings.is_empty()),
        )
    } else {
        let identify = |batches: &mut Batches| match operation {
            Some(operation) => identify::identify_operation(&read(batches, true)?, operation),
            None => identify::identify(&read(batches, true)?, target, source),
        };
        answer(reader, operation, judging, identify, |it| matches!(it, Answer::Fit(_)))
    }
}
