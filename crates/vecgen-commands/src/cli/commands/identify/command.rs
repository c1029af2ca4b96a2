//! The flags of `vecgen identify`, and what it asks of a log.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use sr_check::{
    capture::Capture,
    identify::{self, Answer},
    scope::{Options, Scope},
};
use sr_eda::Design;
use sr_spec::{Format, Spec};
use sr_vectors::{Batches, Reader};

use super::{block::Block, design::Rtl, operation::Operation};
use crate::cli::{
    commands::{
        black_box::{Statistical, answer},
        sim::Probing,
    },
    console::Status,
    flags::{Assume, Judging, LogArgs},
};

/// Find the spec that an unknown unit follows, and print it as YAML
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
  vecgen identify --op dot --terms 16 --a fp16 --to binary32 mma.log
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
    assume: Assume,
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
        return of_design(&args, &design);
    }
    let read = |reader, ports: &Spec| args.batches(reader, Some(ports));
    let (reader, ports) = args.block.open(
        &args.reading,
        args.log.as_deref(),
        [args.to, args.from],
        args.statistical.is_on(),
        read,
    )?;
    if let Some(ports) = &ports {
        let operation = args.operation.resolve(ports.target(), None, None)?;
        ensure!(operation.is_none(), "only a conversion has a scale; leave --op out");
    }
    of_log(&args, reader, ports, args.judging.options(), None)
}

impl Args {
    /// A block's `r` is one of its ports, unless its word is hidden.
    fn batches(&self, reader: Reader, unit: Option<&Spec>) -> Batches {
        match unit.filter(|spec| spec.scaling().is_some() && !self.statistical.is_on()) {
            Some(block) => reader.results(&block.signature()),
            None => Capture::batches(reader, unit),
        }
    }
}

fn of_design(args: &Args, design: &Design) -> anyhow::Result<Status> {
    let target = args.to.context("give the design's target, as in --to e4m3")?;
    let operation = args.operation.resolve(target, args.from, None)?;
    let mut options = sr_eda::Options::default();
    (options.any_nan, options.no_flags) = (args.judging.any_nan, args.judging.no_flags);
    options.any_zero = args.judging.any_zero;
    (options.statistical, options.allow_errors) =
        (args.statistical.is_on(), args.reading.allow_errors);
    let (simulator, source, operation) = (args.rtl.simulator, args.from, operation.as_ref());
    let folder = tempfile::tempdir().context("cannot make a working folder; check TMPDIR")?;
    let block =
        args.block.is_given().then(|| args.block.known([args.to, args.from])).transpose()?;
    ensure!(
        block.is_none() || operation.is_none(),
        "only a conversion has a scale; leave --op out"
    );
    let clauses = &args.assume.with(design.assumptions());
    let probing = Probing { design, options, simulator, target, source, operation, block, clauses };
    match probing.run(folder.path())? {
        Ok(probed) => of_log(args, probed.log, probed.block, probed.leniency, Some(probed.scope)),
        Err(faults) => {
            let json = serde_json::json!({"fits": false, "causes": [faults]});
            args.judging.deliver(&faults, &json, None).map(|()| Status::Wrong)
        }
    }
}

/// `block` has the ports, if the log is a quantiser's. The log of a simulation comes with its scope,
/// and has only vectors that meet the assumptions.
fn of_log(
    args: &Args,
    reader: Reader,
    block: Option<Spec>,
    options: Options,
    simulated: Option<Scope>,
) -> anyhow::Result<Status> {
    // A header tells how the inputs were made. Its other keys say nothing of the black box.
    let header = reader.header().map(|header| &header.spec);
    let target = args.to.or(header.map(Spec::target)).with_context(|| {
        format!("{} has no header to take the target from; give it, as in --to e4m3", reader.name())
    })?;
    let unit =
        if block.is_some() { block } else { args.operation.resolve(target, args.from, header)? };
    let (source, rate) = (args.from.or(header.map(Spec::source)), args.statistical.false_alarm);

    let made_under = reader.header().map(|header| header.assumptions.clone()).unwrap_or_default();
    let converter = converter_ports(target, source, header).filter(|_| simulated.is_none());
    let batches = args.batches(reader, unit.as_ref().or(converter.as_ref()));
    let read = |batches: &mut Batches| {
        let mut log = Capture::read_batches(batches, target, options, !args.statistical.is_on())?;
        if let Some(scope) = simulated {
            log.scope = scope;
            return Ok(log);
        }
        log.scope.note_log(batches, made_under);
        identify::assuming(log, &args.assume.with(&[]), unit.as_ref(), target, source)
    };
    if args.statistical.is_on() {
        let estimate = |batches: &mut Batches| match &unit {
            Some(unit) => identify::estimate_unit(&read(batches)?, unit, rate),
            None => identify::estimate(&read(batches)?, target, source, rate),
        };
        answer(
            batches,
            &args.judging,
            estimate,
            |found| matches!(found, Answer::Fit(fit) if fit.findings.is_empty()),
        )
    } else {
        let identify = |batches: &mut Batches| match &unit {
            Some(unit) => identify::identify_unit(&read(batches)?, unit),
            None => identify::identify(&read(batches)?, target, source),
        };
        answer(batches, &args.judging, identify, |found| matches!(found, Answer::Fit(_)))
    }
}

/// A converter with these formats, which tell the reader how its numbers may be written. It has one
/// lane, unless the header says otherwise.
fn converter_ports(target: Format, source: Option<Format>, header: Option<&Spec>) -> Option<Spec> {
    let source = source.unwrap_or(Format::BINARY32);
    let stated = header.filter(|spec| (spec.source(), spec.target()) == (source, target)).cloned();
    let plain = || format!("{{to: {target}, from: {source}, rule: rne}}").parse().ok();
    stated.or_else(plain)
}
