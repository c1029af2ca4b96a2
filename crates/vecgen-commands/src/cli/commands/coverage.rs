//! `vecgen coverage`.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use sr_check::scope::Assumptions;
use sr_hw::Datapath;
use sr_spec::{Batch, Role, Spec, SpecArgs, Unit};
use sr_vectors::{Batches, Logged, Output};

use crate::cli::{
    console::{self, Status, print_json},
    flags::{Assume, LogArgs, choose_spec},
};
use crate::coverage::{Coverage, Report};

/// Grade a vector file or log, and list its holes, each with a vector that fills it
///
/// Each line has the unit's inputs in hex, such as `x r`, and may go on with its outputs; any format
/// that `gen` writes will do too. The spec may come from the file's header. This grades the inputs;
/// `vecgen check` judges the results.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen coverage --to e4m3 --bits 16 --overflow saturate sim.log --html coverage.html
  vecgen gen --to fp16 --suite random --count 100000 | vecgen coverage --fail-under 100")]
pub struct Args {
    /// The vectors or log [default: standard input]
    file: Option<PathBuf>,
    /// List every hole, not three of each family
    #[arg(long)]
    all: bool,
    /// Print the report as JSON, with every hole
    #[arg(long)]
    json: bool,
    /// Also write the report as one HTML page, with a map of exponent × class
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Leave out the bins that only flags can show, as for a log of results without flags
    #[arg(long)]
    no_flags: bool,
    /// Exit 1 if less than this share of the reachable bins is covered
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    fail_under: Option<f64>,
    #[command(flatten)]
    assume: Assume,
    #[command(flatten)]
    reading: LogArgs,
    #[command(flatten)]
    spec: SpecArgs,
}

/// How many vectors are graded at a time.
const BATCH: usize = 1 << 16;

fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("choose a number from 0 to 100")
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let draft = args.spec.draft()?;
    let reader = args.reading.open(args.file.as_deref())?;
    let spec = choose_spec(draft, &reader, None)?;
    let total = reader.header().map(|header| header.count);
    let made_under = reader.header().map(|header| header.assumptions.clone()).unwrap_or_default();
    let assumptions = args.assume.resolve(&spec, &[])?;
    let mut batches = reader.inputs(&spec.signature());
    let mut report = grade(&spec, &assumptions, &mut batches, total, args.no_flags)?;
    ensure!(
        report.vectors > 0,
        "the assumptions ({assumptions}) leave no vector, so nothing was graded"
    );
    report.scope.note_log(&batches, made_under);

    if let Some(path) = &args.html {
        Output::write_file(path, report.html().as_bytes())
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    match (args.json, args.all) {
        (true, _) => print_json(&report)?,
        (false, true) => console::print(format_args!("{report:#}"))?,
        (false, false) => console::print(&report)?,
    }
    let missed = args.fail_under.filter(|&least| report.percent() < least);
    if let Some(least) = missed {
        console::note(format_args!("coverage is {}%, which is under {least}%", report.percent()));
    }
    Ok(Status::of(missed.is_none()))
}

fn grade(
    spec: &Spec,
    assumptions: &Assumptions,
    batches: &mut Batches,
    total: Option<u64>,
    no_flags: bool,
) -> anyhow::Result<Report> {
    let bar = console::progress("vectors", total);
    let (datapath, mut first_wrong) = (Datapath::new(spec), None);
    let mut pending = Batch::new(datapath.signature(), 0);
    let mut next = batches.next_batch()?;
    let lacks_flags =
        next.is_some_and(|first| has(first, Role::Result) && !has(first, Role::Flags));
    let mut coverage =
        if no_flags || lacks_flags { Coverage::without_flags(spec) } else { Coverage::new(spec) };
    coverage.assume(assumptions)?;
    while let Some(logged) = next {
        first_wrong =
            first_wrong.or_else(|| first_wrong_line(&datapath, &assumptions.filter(logged)));
        pending.extend_from(logged.batch(), 0..logged.len());
        bar.inc(logged.len() as u64);
        next = batches.next_batch()?;
        if pending.len() >= BATCH || next.is_none() {
            coverage.record_batch(&pending);
            pending.resize(0);
        }
    }
    drop(bar);

    if let Some(note) = batches.skipped_note() {
        console::note(format_args!("note: {note}"));
    }
    if lacks_flags && !no_flags {
        console::note("note: the results have no flags, so bins that only flags show are left out");
    }
    if let Some(line) = first_wrong {
        console::note(format_args!(
            "warning: {}, line {line}: the result is not the spec's, so either the design or the \
             spec is wrong; `vecgen check` says how",
            batches.name()
        ));
    }
    Ok(coverage.report())
}

fn has(logged: &Logged, role: Role) -> bool {
    logged.signature().with_role(role).is_some_and(|field| !logged.absent().contains(&field))
}

/// The first line with a result, if the log has results, that is not the model's.
fn first_wrong_line(datapath: &Datapath, logged: &Logged) -> Option<u64> {
    let result =
        logged.signature().with_role(Role::Result).filter(|_| has(logged, Role::Result))?;
    let mut right = logged.batch().clone();
    datapath.fill(&mut right);
    if right.field(result) == logged.batch().field(result) && logged.unknown().is_empty() {
        return None;
    }
    let columns = || right.field(result).iter().zip(logged.batch().field(result));
    let is_wrong = |&index: &usize| {
        columns().any(|(right, given)| right[index] != given[index])
            || logged.unknown_fields(index).any(|field| field == result)
    };
    (0..logged.len()).find(is_wrong).map(|index| logged.line(index))
}
